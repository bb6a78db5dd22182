"""Decoders of a few sentence pairs, given as words and links."""

from itertools import accumulate

import numpy as np

from lexdb.methods.mt import features
from lexdb.methods.mt.decoder import Decoder, PhraseModel
from lexdb.methods.mt.hypotheses import Word
from lexdb.methods.mt.kneser_ney import estimate_from
from lexdb.methods.mt.options import losses
from lexdb.methods.mt.phrase_index import index_phrases
from lexdb.methods.mt.preordering import Rules
from lexdb.methods.mt.symbols import SymbolTable, word_class
from lexdb.methods.phrases.aligned import Aligned, Side
from lexdb.methods.text import Links, number_strings

WEIGHTS = np.array(list(features.WEIGHTS.values()))
NO_RULES = Rules(np.zeros(0, np.int64), np.zeros(0, np.float32))
TAGS = {"the": "DET", "が": "ADP", "を": "ADP", "tom": "PROPN"}
CORPUS = [
    ("the cat eats fish", "猫 が 魚 を 食べる", "1-0 2-4 3-2"),
    ("the dog eats meat", "犬 が 肉 を 食べる", "1-0 2-4 3-2"),
    ("the cat drinks water", "ネコ が 水 を 飲む", "1-0 2-4 3-2"),
    ("cat", "猫", "0-0"),
    ("tom drinks", "飲む", "1-0"),
    ("12 fish", "13 魚", "0-0 1-1"),
    ("alarm clock", "目覚まし", "0-0 1-0"),
    ("never linked", "無", ""),
]


def offsets_of(rows):
    return np.array([0, *accumulate(map(len, rows))])


def links_of(rows):
    i, j = np.array([link for row in rows for link in row], np.int32).reshape(-1, 2).T
    return Links(offsets_of(rows), i, j)


def decoder_of(corpus, window=6, copying=False):
    texts = [[pair[side].split() for pair in corpus] for side in (0, 1)]
    ids = number_strings(key for text in texts for line in text for key in line)[1]
    types = [np.array([ids[key] for line in text for key in line], np.int32) for text in texts]
    sides = [Side(offsets_of(text), t, 2 * t + 1) for text, t in zip(texts, types, strict=True)]
    links = links_of([[tuple(map(int, x.split("-"))) for x in pair[2].split()] for pair in corpus])
    classes = np.array([word_class(key, TAGS.get(key, "NOUN")) for key in ids], np.int8).repeat(2)
    symbols = SymbolTable(list(ids), list(ids), [], {"eat": ids.get("eats", 0)})
    index = index_phrases(Aligned.of(*sides, links), 4)
    costs = losses(index, classes, len(ids))
    phrases = PhraseModel(index, NO_RULES, symbols, classes, 4, window, copying, costs)
    return Decoder(phrases, estimate_from(texts[1], 3))


def words(text):
    lemmas = {"ate": "eat"}
    return [Word(k, lemmas.get(k, k), TAGS.get(k, "NOUN"), -1, "") for k in text.split()]
