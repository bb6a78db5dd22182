import pytest

import lexdb


def marked(text, spans):
    return [text[start:stop] for start, stop in spans]


def test_an_entry_has_every_part(everyday):
    (entry,) = everyday.lookup("撮る")
    assert (entry.lang, entry.upos, entry.reading) == ("ja", "VERB", "とる")
    assert entry.translations[0].translation == "take"
    assert (entry.collocations[0].relation, entry.collocations[0].collocate) == ("obj:を", "写真")
    assert "撮影する" in [row.synonym for row in entry.synonyms]
    assert len({example.text for example in entry.examples}) == 3
    example = entry.examples[0]
    assert marked(example.text, example.marks)[0].startswith("撮")
    assert "take" in example.linked


@pytest.mark.parametrize(
    ("typed", "word"),
    [
        ("撮った", "撮る"),
        ("撮りませんでした", "撮る"),
        ("勉強しています", "勉強する"),
        ("しゃしん", "写真"),
        ("シャシン", "写真"),
        ("としょかん", "図書館"),
        ("ﾋﾟｱﾉ", "ピアノ"),
        ("ヒ\u309aアノ", "ピアノ"),
        ("took", "take"),
        ("CHILDREN", "child"),
        ("ｐｉａｎｏ", "piano"),
        ("tokyo", "Tokyo"),
        ("pianos", "piano"),
        (" camera\n", "camera"),
    ],
)
def test_a_word_is_found_as_people_type_it(everyday, typed, word):
    assert everyday.lookup(typed)[0].word == word


def test_a_reading_shows_its_other_words(everyday):
    entry = everyday.lookup("とる")[0]
    assert {"撮る", "取る"} <= {entry.word, *entry.see_also}


def test_a_part_of_speech_can_be_chosen(everyday):
    assert {entry.upos for entry in everyday.lookup("work")} >= {"NOUN", "VERB"}
    assert [entry.upos for entry in everyday.lookup("work", pos="verb")] == ["VERB"]
    with pytest.raises(lexdb.UnknownWordError, match="only as VERB"):
        everyday.lookup("撮る", pos="ADJ")


@pytest.mark.parametrize(("typed", "meant"), [("pitcure", "picture"), ("図書官", "図書館")])
def test_an_unknown_word_gets_suggestions(everyday, typed, meant):
    with pytest.raises(lexdb.UnknownWordError) as raised:
        everyday.lookup(typed)
    assert meant in raised.value.suggestions


@pytest.mark.parametrize("typed", ["'; DROP TABLE x; --", "%s", "\\", "a\0q", "%" * 400])
def test_odd_queries_are_only_text(everyday, typed):
    with pytest.raises(lexdb.UnknownWordError):
        everyday.lookup(typed)


@pytest.mark.parametrize("relation", ["obj_of:を", "obj_of", "obj", "obj:を", "を"])
def test_a_relation_is_named_whole_or_in_part(everyday, relation):
    rows = everyday.collocations("写真", relation=relation)
    assert rows[0].collocate == "撮る"
    assert {row.relation for row in rows} == {"obj_of:を"}


def test_rows_come_best_first_and_convert_to_pandas(everyday):
    frame = everyday.collocations("take", limit=0).to_pandas()
    assert len(frame) > 20 and frame["score"].is_monotonic_decreasing
    empty = everyday.collocations("take", relation="none").to_pandas()
    assert empty.empty and list(empty.columns) == list(frame.columns)


def test_a_headword_matches_all_its_forms_and_a_form_only_itself(everyday):
    def matches(query):
        return {line.match.lower() for line in everyday.concordance(query, limit=0)}

    assert matches("look forward to") == {"look forward to", "looking forward to"}
    assert matches("looking forward") == {"looking forward"}
    assert matches("Don't") == {"don't", "didn't", "doesn't"}
    assert {"写真を撮る", "写真を撮っ"} <= matches("写真を撮る")
    assert matches("写真 を 撮った") == {"写真を撮った"}
    assert matches("としょかん") == {"図書館"}
    assert matches("forward look") == set()


def test_a_concordance_has_every_occurrence_once_and_in_order(everyday):
    lines = everyday.concordance("薬", limit=0)
    expected = everyday.sql(
        "SELECT segment, text FROM tokens JOIN sentences USING (corpus, segment, lang)"
        " WHERE lemma = '薬' ORDER BY segment"
    )
    assert [(x.segment, x.left + x.match + x.right) for x in lines] == expected.tuples()
    assert ["medicine"] in [marked(x.translation, x.translation_marks) for x in lines]


def test_a_phrase_is_not_cut_inside_a_word(everyday):
    assert everyday.concordance("in the")
    with pytest.raises(lexdb.UnknownWordError):
        everyday.concordance("inthe")


def test_the_corpus_must_be_clear(copy, pairs):
    copy.import_corpus(pairs, corpus="pets", analyzers={"en": "plain"})
    with pytest.raises(lexdb.UsageError, match="everyday, pets"):
        copy.lookup("猫")
    with pytest.raises(lexdb.NotFoundError, match="no corpus 'pest'"):
        copy.lookup("猫", corpus="pest")
    with pytest.raises(lexdb.NotFoundError, match="no dictionary yet"):
        copy.translations("猫", corpus="pets")
    assert copy.lookup("猫", corpus="pets")[0].count == 2
