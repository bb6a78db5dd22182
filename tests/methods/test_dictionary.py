import numpy as np
import pytest

from lexdb.methods.text import Links, Text, Vocabulary, number_strings
from lexdb.methods.translations import dictionary
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.classes import Classes


def entries(*pairs, shards=1, lang=""):
    """From (source, target, links) with tokens as lemma/TAG, the rows by (word, translation)."""
    sides = [[pair[side].split() for pair in pairs] for side in (0, 1)]
    ids, names = number_strings(token for side in sides for tokens in side for token in tokens)
    lemmas, upos = zip(*(name.split("/") for name in names), strict=True)
    blank, keys = [""] * len(names), [lemma.lower() for lemma in lemmas]
    by_word = [lang] * len(names), lemmas, keys, upos, blank, blank, np.bincount(ids) * shards
    vocabulary = Vocabulary(*by_word, lemmas, keys, blank, blank, [""])
    classes = Classes.of(vocabulary, np.arange(len(names), dtype=np.int32))
    texts = []
    for side in sides:
        words = np.array([names[token] for tokens in side for token in tokens], np.int32)
        offsets, none = np.cumsum([0, *map(len, side)]), np.zeros_like(words)
        texts.append(Text("", 1, offsets, words, words, none - 1, none))
    cells = [[link.split("-") for link in pair[2].split()] for pair in pairs]
    i, j = np.array([cell for row in cells for cell in row], np.int32).reshape(-1, 2).T
    links = Links(np.cumsum([0, *map(len, cells)]), i, j)
    paired = pair_up(*(Side.in_units(text, classes) for text in texts), links)
    counted = PairCounts.join([dictionary.count_pairs(paired)] * shards)
    spellings = dictionary.Spellings.of(vocabulary, classes, {})
    possible = dictionary.possible_translations(counted, spellings, classes)
    rows = dictionary.translations(possible, vocabulary, spellings, classes)
    name = list(names)
    return {
        (name[word], name[translation]): (count, score, probability)
        for word, translation, count, score, probability in zip(*vars(rows).values(), strict=True)
    }


def linked(source, target, times=1):
    return [(source, target, "0-0")] * times


def test_the_score_is_the_product_of_both_probabilities():
    rows = entries(
        *linked("写真/NOUN", "picture/NOUN", 3),
        *linked("写真/NOUN", "photo/NOUN", 4),
        *linked("絵/NOUN", "picture/NOUN", 9),
    )
    there, back = 3 / 7 * 3 / 4, 3 / 12 * 3 / 4
    assert rows["写真/NOUN", "picture/NOUN"] == pytest.approx((3, there * back, there))


def test_variants_of_tag_and_case_are_one_row():
    rows = entries(
        *linked("写真/NOUN", "Picture/PROPN"),
        *linked("写真/NOUN", "picture/VERB", 2),
        *linked("写真/NOUN", "picture/NOUN", 3),
    )
    assert {pair: row[0] for pair, row in rows.items()} == {("写真/NOUN", "picture/NOUN"): 6}


def test_shards_add_up():
    pairs = [*linked("猫/NOUN", "cat/NOUN", 2), *linked("猫/NOUN", "kitten/NOUN")]
    assert entries(*pairs, shards=2) == entries(*pairs, *pairs)


def test_punctuation_is_left_out_whatever_its_tag():
    rows = entries(("猫/X 。/X ！/PUNCT", "cat/X ./X wow/X", "0-0 0-1 1-1 2-2"))
    assert list(rows) == [("猫/X", "cat/X")]


def test_a_word_of_the_same_tag_wins():
    rows = entries(*[("撮る/VERB", "take/VERB picture/NOUN", "0-0 0-1")] * 5)
    assert list(rows) == [("撮る/VERB", "take/VERB")]


@pytest.mark.parametrize(("noun", "article"), [("NOUN", "DET"), ("X", "X")])
def test_an_article_is_no_translation_of_a_noun(noun, article):
    rows = entries(
        *[(f"駅/{noun}", f"the/{article} station/{noun}", "0-0 0-1")] * 3,
        *linked(f"駅/{noun}", f"station/{noun}", 7),
        *linked(f"その/{article}", f"the/{article}", 100),
    )
    assert [other for word, other in rows if word == f"駅/{noun}"] == [f"station/{noun}"]


def test_a_function_word_needs_more_than_stray_links():
    rows = entries(*linked("た/AUX", "the/DET", 5), *[("た/AUX", "the/DET", "")] * 95)
    assert rows == {}


def test_one_link_is_noise_for_a_common_word_and_evidence_for_a_rare_one():
    rows = entries(
        *linked("猫/NOUN", "cat/NOUN", 8),
        *linked("猫/NOUN", "cupboard/NOUN"),
        *linked("雅楽/NOUN", "gagaku/NOUN"),
    )
    assert list(rows) == [("猫/NOUN", "cat/NOUN"), ("雅楽/NOUN", "gagaku/NOUN")]


def test_no_links_give_no_rows():
    assert entries(("猫/NOUN", "cat/NOUN", "")) == {}


def test_a_negation_reaches_the_later_words_of_an_auxiliary():
    lemmas, blank = ["見る", "こと", "が", "できる", "ない"], [""] * 5
    by_word = ["ja"] * 5, lemmas, lemmas, ["VERB", *["AUX"] * 4], blank, blank, np.ones(5, int)
    vocabulary = Vocabulary(*by_word, lemmas, lemmas, blank, [*blank[1:], "Polarity=Neg"], [""])
    words, heads = np.arange(5, dtype=np.int32), np.array([0, 1, 2, 2, 1], np.int32)
    text = Text("ja", 1, np.array([0, 5]), words, words, heads, np.zeros_like(words))
    assert Side.in_units(text, Classes.of(vocabulary, words)).negated[:4].all()


@pytest.mark.parametrize(("times", "kept"), [(10, False), (60, True)])
def test_latin_letters_give_way_only_to_a_usual_translation(times, kept):
    pairs = *linked("null/NOUN", "NULL/NOUN", times), *linked("null/NOUN", "부가/NOUN", 2)
    assert (("null/NOUN", "NULL/NOUN") in entries(*pairs, lang="ko")) == kept
