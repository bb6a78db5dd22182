"""What a query is taken to mean, where punctuation, kana or a gap could mislead."""

import pytest


@pytest.mark.parametrize(
    ("typed", "word"),
    [("タベ*", "食べる"), ("写真。", "写真"), ("photo.", "photo"), ("it is", "it's")],
)
def test_the_headword_of_a_query(everyday, typed, word):
    assert everyday.lookup(typed, limit=1)[0].word == word


def test_an_expression_keeps_its_gap(everyday):
    query = """SELECT expression FROM expressions WHERE expression LIKE '%…%' AND lang = 'en'
               AND replace(expression, '… ', '') NOT IN (SELECT word FROM units)
               ORDER BY score DESC LIMIT 1"""
    expression = everyday.sql(query)[0]["expression"]
    assert everyday.lookup(expression, limit=1)[0].word == expression


def test_a_star_is_a_wildcard_though_the_text_has_one_there(copy, write):
    copy.import_corpus(write("a.txt", "関数*と関数名。\n"), corpus="stars", langs="ja", workers=1)
    assert copy.lookup("関*", corpus="stars")[0].word == "関数"
    assert copy.lookup("関数*", corpus="stars")[0].word == "関数"


def test_a_dictionary_confirms_a_tentative_translation_in_another_spelling(copy, write):
    def translations():
        return [row.translation for row in copy.lookup("rainbow")[0].translations]

    copy.sql(
        """INSERT INTO lexdb_store.spellings
               (corpus_id, word_id, rank, spelling_id, count, spelling, key)
           SELECT corpus_id, id, n - 1, id, 1, text, text FROM lexdb_store.words,
               unnest(ARRAY['虹', 'にじ']) WITH ORDINALITY AS s (text, n) WHERE lemma = '虹'""",
        write=True,
    )
    assert translations() == []
    copy.import_dictionary(write("edict.txt", "にじ /(n) rainbow/\n"))
    assert translations() == ["虹"]
