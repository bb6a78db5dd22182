import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.analysis import analyzer_version, choose_analyzer, load_analyzer
from lexdb.analysis.markup import RULES, Kind, find_markup
from lexdb.analysis.tokens import NO_HEAD, ROOT

ANALYZERS = [("en", "spacy"), ("ja", "mecab"), ("en", "plain")]


def analyze(text, lang="en", name=None, tokenized=False):
    return load_analyzer(choose_analyzer(lang, name, tokenized)).analyze([text])[0]


@pytest.mark.parametrize(
    "markup",
    [
        *("``a + b``", "`git log`", ":class:`Path`", ":c:func:`!f`", ":meth:`close() <a.close>`"),
        *(":ref:`tut-files`", "|version|", "<code>a b</code>", "<filename>", "<https://a.org>"),
        *("%s", "%(name)s", "%1$s", "%1", "%@", "{0}", "{name}", "{0:.2f}", "${x}", "{{ user }}"),
        *("$HOME", "%APPDATA%", "https://a.org/b_(c)?d=1&e=2", "www.a.org", "a.b@c.co.jp"),
        *("/usr/bin/env", "~/.bashrc", r"C:\Users\me", "Lib/re.py", "setup.py", "-v", "--dry-run"),
        *("--level=3", "os.path.join()", "os.path.join(a, b)", "len()", "snake_case", "__init__"),
        *("_private", "MAX_SIZE", "**kwargs", "@property", "logging.DEBUG"),
    ],
)
def test_what_stands_for_a_noun(markup):
    for before, after in [("We use ", "."), ("ここで", "を使う。")]:
        found = find_markup(before + markup + after)
        assert found == [(len(before), len(before + markup), Kind.NOUN)]


@pytest.mark.parametrize(
    ("text", "symbols", "words"),
    [
        ("*big* **cats**", "* * ** **", "big cat"),
        ("a _big_ ~~cat~~", "_ _ ~~ ~~", "a big cat"),
        ("a :term:`file object`", ":term:` `", "a file object"),
        ("see :ref:`the rules <re-syntax>`", ":ref:` <re-syntax>`", "see the rule"),
        ("see `the rules <https://a.org>`_", "` <https://a.org>`_", "see the rule"),
        ("see [the `re` rules](a/b.md)", "[ `re` ](a/b.md)", "see the rule"),
        ("<p>two <b>cats</b></p><p>dogs<br/>", "<p> <b> </b> </p> <p> <br/>", "two cat dog"),
        ('<a href="x">big</a> <a0>cats</a0>', '<a href="x"> </a> <a0> </a0>', "big cat"),
        ("cats&nbsp;&amp; caf&eacute;", "&nbsp; &amp;", "cat café"),
        ("&Open the files", "&", "open the file"),
        ("_Open the files", "_", "open the file"),
        ("E&xit", "", "exit"),
        ("a ``dict``-like *non*-word", "``dict`` * *", "a - like non - word"),
        (r"two ``int``\ s", r"``int`` \ s", "two"),
    ],
)
def test_prose_inside_markup_stays_prose(text, symbols, words):
    tokens = analyze(text)
    assert " ".join(token.form for token in tokens if token.upos == "SYM") == symbols
    assert " ".join(token.lemma for token in tokens if token.upos != "SYM") == words


@pytest.mark.parametrize(
    "text",
    [
        *("50% of 20%of it", "a < b and c > d", "a<b and c>d", "AT&T, R&D and Q&A", "and/or"),
        *("e.g. the U.S. at 5 p.m., Ph.D.", "5 * 3 * 2, 2*3*4", "km/h, 1/2/2020", "$5 or US$10"),
        *("the word(s) [sic]", "well--that is - so -ish", "``Hi,'' he said, ``go''", "<Note>"),
        *("don`t, it`s", "It ended.Then Mr.Smith left...and", "天文_(元号)と貞観_(日本)"),
    ],
)
def test_prose_has_no_markup(text):
    assert find_markup(text) == []


@pytest.mark.parametrize(
    ("markup", "lemma"),
    [
        *(("``ValueError``", "ValueError"), (":exc:`ValueError`", "ValueError")),
        *((":c:func:`!f`", "f"), (":func:`~os.path.join`", "os.path.join"), ("`len()`", "len")),
        *((":meth:`close() <a.close>`", "close"), ("<code>a b</code>", "a b"), ("len()", "len")),
        *(("``.``", "``.``"), ("``<b>``", "<b>"), ("%s", "%s"), ("www.a.org", "www.a.org")),
    ],
)
def test_the_lemma_of_code_is_the_code(markup, lemma):
    assert analyze(f"use {markup} here", name="plain")[1][:3] == (markup, lemma, "SYM")


def test_the_tree_is_that_of_the_prose():
    tokens = analyze("Pass *the* :class:`Path` to %s.")
    assert [(token.form, token.upos, token.head, token.deprel) for token in tokens] == [
        ("Pass", "VERB", ROOT, "root"),
        ("*", "SYM", 5, "punct"),
        ("the", "DET", 5, "det"),
        ("*", "SYM", 5, "punct"),
        (":class:`Path`", "SYM", 1, "obj"),
        ("to", "ADP", 7, "case"),
        ("%s", "SYM", 1, "obl"),
        (".", "PUNCT", 1, "punct"),
    ]


def test_japanese():
    tokens = analyze("``None``を:term:`file object`に返す(&S)", "ja")
    assert [(token.form, token.upos == "SYM") for token in tokens] == [
        *[("``None``", True), ("を", False), (":term:`", True), ("file", False)],
        *[("object", False), ("`", True), ("に", False), ("返す", False), ("(&S)", True)],
    ]
    assert (tokens[0].deprel, tokens[tokens[0].head - 1].form) == ("obj", "返す")


@pytest.mark.parametrize(("lang", "name"), ANALYZERS)
def test_given_tokens_only_change_their_tag(lang, name):
    tokens = analyze("call ``a b`` <b>now</b> %s,", lang, name, tokenized=True)
    assert [token.form for token in tokens] == ["call", "``a", "b``", "<b>now</b>", "%s,"]
    assert [token.upos == "SYM" for token in tokens] == [False, True, True, False, True]


PIECES = [*"*`_<>&;-\\ \n[](){}%s.aX猫", "``", "<b>", "</b>", "&amp;", "&nbsp;", ":term:", "E&x"]


@pytest.mark.parametrize(("lang", "name"), ANALYZERS)
@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_gives_true_offsets_and_a_tree(lang, name, text):
    tokens = analyze(text, lang, name)
    assert "".join("".join(token.form for token in tokens).split()) == "".join(text.split())
    for position, token in enumerate(tokens, 1):
        assert token.form == text[token.start : token.stop] == token.form.strip() != ""
        assert (token.head == NO_HEAD) == (name == "plain")
        for _ in tokens:
            position = tokens[position - 1].head if position > ROOT else position
        assert position <= ROOT


@pytest.mark.parametrize(
    "unit", ["`", "<", "*a ", "``a ", "[", "a.", "a/", "_", "{", "<a b='", ":a", "a@", "-a", "<a>"]
)
def test_hostile_text_takes_linear_time(unit):
    started = time.process_time()
    find_markup(unit * (200_000 // len(unit)))
    assert time.process_time() - started < 5


@pytest.mark.parametrize(("lang", "name"), ANALYZERS)
def test_the_version_names_the_rules(lang, name):
    assert analyzer_version(choose_analyzer(lang, name)).endswith(f", markup {RULES}")


@pytest.mark.parametrize(
    ("lang", "text", "lemmas"),
    [
        ("fr", "RÉP_DONNÉES", ["RÉP_DONNÉES"]),
        ("ru", "имя_файла", ["имя_файла"]),
        ("de", "Ö_ffnen", ["öffnen"]),
        ("ru", "_Открыть", ["_", "открыть"]),
    ],
)
def test_markup_in_other_alphabets(lang, text, lemmas):
    assert [token.lemma.lower() for token in analyze(text, lang)] == [
        each.lower() for each in lemmas
    ]
