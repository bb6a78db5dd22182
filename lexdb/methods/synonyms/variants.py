"""Pairs that hold one word twice: サーバ and サーバー, listen and listen to, 市場 and 市場価格."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from itertools import chain
from operator import contains

import numpy as np

from lexdb.methods.arrays import Int32s, Mask, mask_of
from lexdb.methods.synonyms.dice import Sparse, as_sets, overlaps
from lexdb.methods.text import Vocabulary, number_strings

SHORTEST_STEM = 4
MIN_COMMON_LETTERS = 0.7  # as a share of the shorter word

_HAN = "[\u3400-\u9fff]"
# Joining marks, an honorific prefix, a plural suffix, and a particle within: 駅の前, 邪魔をする.
_OPTIONAL = re.compile(
    f"[-‐・ .ー]|^[おご](?={_HAN})|(?<={_HAN})(?:たち$|々$|[のを](?=.))|を(?=する$)"
)
_ONE_KANJI_VERB = re.compile(f"{_HAN}[ぁ-ん]+")
_COMPOUNDING = re.compile("[ァ-ー\u3400-\u9fff]{2,}")  # one kanji is too little: 母 and 母親


def variants(
    words: Int32s, others: Int32s, vocabulary: Vocabulary, parts: Mapping[int, Sequence[int]]
) -> Mask:
    """Whether two are spelt or read alike, or one has all the content words of the other.

    A transitive verb and its intransitive, which have one stem, are variants too.

    `parts` has the content words of each multiword unit.
    """
    involved = mask_of(np.append(words, others), len(vocabulary.keys))
    listed, (a, b) = np.flatnonzero(involved).tolist(), (np.cumsum(involved) - 1)[[words, others]]
    keys = [vocabulary.keys[word] for word in listed]
    same = overlaps(a, b, _sets([_names(word, vocabulary) for word in listed]))[2] > 0

    contents = _sets([[vocabulary.keys[p] for p in parts.get(word) or [word]] for word in listed])
    sizes = np.diff(contents[0])
    same |= overlaps(a, b, contents)[2] == np.minimum(sizes[a], sizes[b])

    compounding = np.array([bool(_COMPOUNDING.fullmatch(key)) for key in keys], np.bool_)
    lengths, spelt = np.array([*map(len, keys)]), np.array(keys, object)
    for inner, outer in (a, b), (b, a):
        rows = np.flatnonzero(compounding[inner] & (lengths[inner] <= lengths[outer]))
        same[rows] |= np.fromiter(map(contains, spelt[outer[rows]], spelt[inner[rows]]), np.bool_)
    return same


def _names(word: int, vocabulary: Vocabulary) -> list[str]:
    key, reading = vocabulary.keys[word], vocabulary.readings[word]
    names = [_OPTIONAL.sub("", key), reading, vocabulary.lexemes[word]]
    if reading and vocabulary.upos[word] == "VERB" and _ONE_KANJI_VERB.fullmatch(key):
        names.append(f"{key[0]} {reading[0]}")  # 残す and 残る, but not 閉める and 閉じる
    return [*filter(None, names)]


def _sets(strings: Sequence[Sequence[str]]) -> Sparse:
    rows = np.repeat(np.arange(len(strings)), np.fromiter(map(len, strings), np.int64))
    return as_sets(rows, number_strings(chain.from_iterable(strings))[0], len(strings))


def share_stem(words: Int32s, others: Int32s, keys: Sequence[str]) -> Mask:
    """Whether most letters of one are in the other: löschen and gelöscht, Liste and Dateiliste.

    Without a tagger, that is all that shows of derivation, compounding and missed inflection.
    A common first half is enough: удалить and удалённый.
    """

    def alike(key: str, other: str) -> bool:
        sizes = [block.size for block in SequenceMatcher(None, key, other).get_matching_blocks()]
        shorter = min(len(key), len(other))
        has_stem = max(sizes) >= max(min(SHORTEST_STEM, shorter), SHORTEST_STEM - 1)
        start = max(SHORTEST_STEM, -(-shorter // 2))
        same_start = key[:start] == other[:start] and " " not in key + other
        return same_start or (has_stem and sum(sizes) >= MIN_COMMON_LETTERS * shorter)

    pairs = zip(words.tolist(), others.tolist(), strict=True)
    return np.array([alike(*sorted((keys[a], keys[b]))) for a, b in pairs], np.bool_)
