"""Decisions, evidence and suggestions where a word has several spellings or several tokens."""

from dataclasses import astuple

import pytest

import lexdb
from lexdb.queries.words.completions import completions
from lexdb.store.decisions import ITEM, Item

# Model-written.
TEXT = """\
ja\ten
彼は分かる。\tHe knows.
私は分かる。\tI know.
彼女は分かる。\tShe knows.
母は分かる。\tMother knows.
父はわかる。\tFather knows.
私はわかる。\tI know.
彼は計画を諦めた。\tHe gave up the plan.
私は夢を諦めた。\tI gave up the dream.
彼女は旅行を諦めた。\tShe gave up the trip.
母はそれを諦めた。\tMother gave it up.
父は夢を諦める。\tFather gives up the dream.
彼は赤い車を買った。\tHe bought a red car.
私は赤い車を見た。\tI saw a red car.
母は本を買った。\tMother bought a book.
父は本を見た。\tFather saw a book.
"""
MORE = "".join(
    f"{ja}はわかる。\tThe {en} knows.\n"
    for ja, en in (("医者", "doctor"), ("先生", "teacher"), ("学生", "student"), ("少年", "boy"))
)


def build(lexicon, path, name):
    lexicon.import_corpus(path, corpus=name)
    lexicon.run("align", corpus=name, combine="agreement")  # which links every verb of so few pairs
    for job in "units", "dictionary":
        lexicon.run(job, corpus=name)


@pytest.fixture(scope="module")
def built(module_url, tmp_path_factory):
    path = tmp_path_factory.mktemp("units") / "small.tsv"
    path.write_text(TEXT)
    with lexdb.connect(module_url, corpus="small") as lexicon:
        build(lexicon, path, "small")
        yield lexicon


@pytest.fixture
def small(built):
    built.sql("TRUNCATE lexdb_store.decisions, lexdb_store.verdicts", write=True)
    return built


def reviews(lexicon, word):
    rows = lexicon.translations(word, reviewed="all")
    return {row.translation: row.review for row in rows if row.review}


def logged(lexicon, action, word, other):
    """As a version that had no units recorded it."""
    item = Item("translation", "ja", word, word, "VERB", "", "en", other, other, "VERB")
    lexicon.sql(
        f"""INSERT INTO lexdb_store.decisions (corpus_id, action, note, reviewer, {ITEM})
            SELECT id, %s, '', 'aki' {", %s" * 10} FROM lexdb_store.corpora WHERE name = 'small'""",
        [action, *astuple(item)],
        write=True,
    )


def test_any_spelling_or_inflection_decides_on_the_entry(small):
    assert small.review("reject", "translation", "わかる", "knows").word == "わかる"
    assert reviews(small, "分かる") == {"know": "rejected"}
    assert not small.sql("SELECT FROM translations WHERE word = 'know' AND translation ~ 'かる'")
    assert [decision.word for decision in small.review_log("分かる")] == ["わかる"]
    small.review("accept", "translation", "know", "分かる")
    assert reviews(small, "わかる") == {"know": "accepted"}
    small.undo_review()
    assert reviews(small, "know") == {"分かる": "rejected"}
    small.review("reject", "translation", "gave up", "諦めた")
    assert reviews(small, "諦める") == {"give up": "rejected"}


@pytest.mark.parametrize(
    ("typed", "cited"),
    [
        (("わかる", "grasp"), ("分かる", "grasp")),
        (("断念する", "gave up"), ("断念する", "give up")),
        (("諦めました", "abandon"), ("諦める", "abandon")),
        (("諦めたい", "want to quit"), ("諦めたい", "want to quit")),
        (("諦めなかった", "persevered"), ("諦めなかった", "persevered")),
    ],
)
def test_add_cites_its_words_but_keeps_their_meaning(small, typed, cited):
    small.review("add", "translation", *typed)
    query = "SELECT word, translation FROM translations WHERE review = 'added' AND lang = 'ja'"
    assert small.sql(query).tuples() == [cited]


def test_a_sheet_cannot_contradict_itself_by_spelling(small, write):
    rows = "reject\ttranslation\tわかる\tknow\naccept\ttranslation\t分かる\tknow\n"
    with pytest.raises(lexdb.InputError, match="same entry"):
        small.import_review(write("marks.tsv", "mark\tkind\tword\tother\n" + rows))


def test_earlier_decisions_hold_for_the_united_entry(small):
    logged(small, "accept", "分かる", "know")
    logged(small, "reject", "わかる", "know")
    logged(small, "accept", "諦める", "give")
    logged(small, "add", "赤い車を買った", "purchase a red car")
    small.upgrade()
    assert reviews(small, "分かる") == {"know": "rejected"}
    assert reviews(small, "諦める") == {"give": "accepted"}
    assert reviews(small, "赤い車を買う") == {"purchase a red car": "added"}
    small.review("reject", "translation", "赤い車を買う", "purchase a red car")
    small.undo_review()
    assert reviews(small, "赤い車を買う") == {"purchase a red car": "added"}
    assert small.review_log(limit=0)[-2].word == "わかる"


def test_a_decision_follows_the_usual_spelling(lexicon, write):
    build(lexicon, write("first.tsv", TEXT), "growing")
    lexicon.review("reject", "translation", "分かる", "know")
    build(lexicon, write("more.tsv", MORE), "growing")
    assert lexicon.lookup("分かる")[0].word == "わかる"
    assert reviews(lexicon, "know") == {"わかる": "rejected"}
    assert not lexicon.sql(
        "SELECT FROM translations WHERE word = 'わかる' AND translation = 'know'"
    )


def marked(text, marks):
    return " ".join(text[start:stop] for start, stop in marks)


def test_evidence_marks_the_whole_of_both(small):
    rows = small.translation_sentences("諦める", "give up")
    found = [marked(row.translation, row.translation_marks) for row in rows]
    assert found == [*["gave up"] * 4, "gives up"]
    assert len(rows[3].translation_marks) == 2
    assert small.translation_sentences("gave up", "諦める", offset=3)[0].marks == (
        (7, 11),
        (15, 17),
    )
    rows = small.translation_sentences("know", "分かる")
    assert {marked(row.translation, row.translation_marks) for row in rows} == {"分かる", "わかる"}
    (row,) = small.translation_sentences("車を買う", "buy a car")
    assert marked(row.translation, row.translation_marks) == "bought a car"


def test_an_entry_s_concordance_has_every_spelling_and_gap(small):
    assert small.count_matches("分かる") == 4
    assert small.count_matches("分かる", entry=True) == 6
    assert "gave it up" in [line.match for line in small.concordance("give up", entry=True)]
    assert small.count_matches("give up", entry=True, translation="夢") == 2
    assert small.count_matches("give up", entry=True, not_translation="夢") == 3


def test_completions_and_suggestions_offer_units(small):
    with small._reading(None) as (connection, corpus):
        for typed, expected in ("わか", [("分かる", 6)]), ("give u", [("give up", 5)]):
            rows = completions(connection, corpus, typed, 5)
            assert [(row.word, row.count) for row in rows] == expected
    for typed, expected in ("わかゆ", ["分かる"]), ("give ub", ["give up"]):
        with pytest.raises(lexdb.UnknownWordError) as caught:
            small.translations(typed)
        assert list(caught.value.suggestions) == expected


def test_a_dictionary_is_borne_out_in_another_spelling(small, write):
    glosses = "ja\ten\nわかる\tknow\n諦める\tgive up\n"
    small.import_dictionary(write("words.tsv", glosses), name="words")
    for word, gloss in ("know", "わかる"), ("分かる", "know"), ("諦める", "give up"):
        (row,) = small.lookup(word)[0].dictionaries
        assert (row.translation, row.attested) == (gloss, True)
