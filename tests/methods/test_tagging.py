"""Parts of speech guessed from distribution and from word links."""

import random

import numpy as np

from lexdb.methods.synonyms.variants import share_stem
from lexdb.methods.tagging.function_words import function_probabilities
from lexdb.methods.tagging.projection import TAGS, choose_tags, count_votes
from lexdb.methods.text import Links, Text, Vocabulary, number_strings


def corpus(*sides):
    """Each side is a list of sentences, whose words are `lemma` or `lemma/TAG`."""
    tokens = [[word for sentence in side for word in sentence.split()] for side in sides]
    ids, names = number_strings(word for side in tokens for word in side)
    lemmas, tags = zip(*([*name.split("/"), "X"][:2] for name in names), strict=True)
    none = [""] * len(names)
    by_word = none, lemmas, lemmas, tags, none, none, np.bincount(ids)
    texts = []
    for side, words in zip(sides, np.split(ids, np.cumsum([*map(len, tokens)])), strict=False):
        offsets = np.cumsum([0, *(len(sentence.split()) for sentence in side)])
        texts.append(Text("", 1, offsets, words, words, 0 * words - 1, 0 * words))
    return Vocabulary(*by_word, lemmas, lemmas, none, none, [""]), *texts


def test_a_noun_as_frequent_as_the_article_is_no_function_word():
    pick = random.Random(0).choice
    verbs, nouns = ([f"{stem}{n}" for n in range(60)] for stem in ("ouvrir", "colonne"))
    vocabulary, text = corpus(
        [f"{pick(verbs)} le {pick(['type', pick(nouns)])} de {pick(nouns)}" for _ in range(200)]
        + [f"{pick(verbs)} un type" for _ in range(100)]
        + [f"{pick(verbs)} un {pick(nouns)}" for _ in range(100)]
    )
    found = function_probabilities(vocabulary, [text]) > 0.5
    assert {vocabulary.lemmas[word] for word in np.flatnonzero(found)} == {"le", "de", "un"}


def test_text_with_no_frequent_word_has_no_function_words():
    vocabulary, text = corpus(["le chat", ""])
    assert not function_probabilities(vocabulary, [text]).any()


def test_a_token_has_one_vote_however_many_links():
    vocabulary, text, other = corpus(["Fremdtabelle"], ["foreign/ADJ table/NOUN ./PUNCT"])
    links = Links(np.array([0, 3]), np.array([0, 0, 0]), np.array([0, 1, 2]))
    votes = dict(zip(TAGS, count_votes(vocabulary, text, other, links)[0], strict=True))
    assert {tag: n for tag, n in votes.items() if n} == {"ADJ": 0.5, "NOUN": 0.5}


def test_votes_distribution_and_suffixes_choose_the_tag():
    rows = {
        "der": (100, 0.99, {"DET": 20, "NOUN": 25}, "DET"),  # mostly without a counterpart
        "außerhalb": (20, 0.01, {"ADP": 18}, "ADP"),
        "WITH": (20, 0.0, {"ADP": 18, "PROPN": 2}, "PROPN"),
        "neu": (30, 0.6, {"ADJ": 29}, "ADJ"),
        **{f"{stem}ieren": (9, 0.0, {"VERB": 9}, "VERB") for stem in ("kop", "not", "sort")},
        **{f"{stem}ung": (9, 0.0, {"NOUN": 9}, "NOUN") for stem in ("Sitz", "Meld", "Lös")},
        "markieren": (1, 0.0, {}, "VERB"),
        "Ordnung": (1, 0.0, {"ADP": 1}, "NOUN"),
    }
    counts, probabilities, votes, tags = zip(*rows.values(), strict=True)
    table = np.array([[row.get(tag, 0) for tag in TAGS] for row in votes], np.float32)
    given = list(rows), np.array(counts), np.array(probabilities)
    assert choose_tags(*given, table) == list(tags)
    assert choose_tags(*given, 0 * table)[:3] == ["PART", "X", "X"]


def test_words_with_one_stem():
    keys = [
        "löschen",
        "gelöscht",
        "liste",
        "dateiliste",
        "anfangen",
        "beginnen",
        "удалить",
        "удалённый",
    ]
    found = share_stem(np.int32([0, 2, 4, 6]), np.int32([1, 3, 5, 7]), keys)
    assert list(found) == [True, True, False, True]
