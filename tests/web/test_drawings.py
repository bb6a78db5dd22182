import re
from collections import namedtuple
from itertools import pairwise
from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st

from lexdb.formats.writing.svg import SMALL, WORD, draw_links, draw_tree, text_width

Word = namedtuple("Word", "form upos head deprel")
CAT = [
    Word("猫", "NOUN", 3, "nsubj"),
    Word("が", "ADP", 1, "case"),
    Word("寝る", "VERB", 0, "root"),
]


def texts(svg, kind):
    found = ElementTree.fromstring(svg).iterfind(f".//*[@class='{kind}']")
    return [(each.text, float(each.get("x")), float(each.get("y"))) for each in found]


def test_an_arrow_ends_at_its_dependent_and_a_longer_arc_is_higher():
    svg = draw_tree(CAT, "ja")
    places = [x for _, x, _ in texts(svg, "word")]
    pointed = {}
    for arc in ElementTree.fromstring(svg).iterfind(".//*[@class='arc']"):
        _, tip, label = arc
        x = float(re.match(r"M([\d.]+)", tip.get("d"))[1])
        pointed[label.text] = min(range(3), key=lambda i: abs(places[i] - x))
    assert pointed == {"nsubj": 0, "case": 1, "root": 2}
    heights = {label: y for label, _, y in texts(svg, "relation")}
    assert heights["root"] < heights["nsubj"] < heights["case"]


def test_wide_words_and_long_labels_get_their_room():
    assert text_width("図書館", 10) == 30
    words = [
        Word("国立国会図書館", "X", 2, "a"),
        Word("の", "X", 0, ""),
        Word(".", "X", 2, "b" * 20),
    ]
    a, b, c = (x for _, x, _ in texts(draw_tree(words, "ja"), "word"))
    assert b - a > 4 * WORD
    assert c - b > text_width("b" * 20, SMALL)


def test_a_paragraph_has_a_line_for_each_tree():
    second = [word._replace(head=word.head and word.head + 3) for word in CAT]
    one, two = (ElementTree.fromstring(draw_tree(words, "ja")) for words in (CAT, CAT + second))
    assert (len(one), len(two)) == (1, 2)
    assert one.get("width") == two.get("width")


def test_linked_words_are_grouped():
    svg = draw_links(
        ["写真", "を", "撮る"], ["take", "photos"], [(1, 2), (3, 1), (3, 2)], ("ja", "en")
    )
    linked, *alone = ElementTree.fromstring(svg)
    assert list(linked.itertext()) == ["写真", "撮る", "take", "photos"]
    assert len(linked.findall("{*}path")) == 3
    assert [list(group.itertext()) for group in alone] == [["を"], []]


def test_long_pairs_run_down_the_page():
    svg = draw_links(["単語"] * 90, ["word"] * 70, [(90, 1)], ("ja", "en"))
    assert float(ElementTree.fromstring(svg).get("width")) < 600
    heights = sorted(y for text, _, y in texts(svg, "word") if text == "単語")
    assert all(b - a > WORD for a, b in pairwise(heights))


def test_markup_stays_text_and_only_a_file_has_a_style():
    form = '</text><script>"&'
    words = [Word(form, form, 2, form), Word("x", "X", 0, "root")]
    for svg in draw_tree(words, '"><a'), draw_links([form], [form], [(1, 1)], ('"', "<")):
        assert texts(svg, "word")[0][0] == form
        assert "<script" not in svg and "style" not in svg
    assert "light dark" in draw_tree(words, "en", standalone=True)


@given(st.lists(st.builds(Word, st.text(), st.just("X"), st.none() | st.integers(0, 9), st.text())))
def test_any_words_and_heads_give_well_formed_xml(words):
    assert len(texts(draw_tree(words, "en"), "word")) == len(words)
    forms = [word.form for word in words]
    assert len(texts(draw_links(forms, [], [], ("en", "ja")), "word")) == len(words)
