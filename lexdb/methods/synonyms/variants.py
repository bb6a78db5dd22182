"""Pairs that hold one word twice: サーバ and サーバー, listen and listen to, 市場 and 市場価格."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.text import Vocabulary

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
    names, contents = {}, {}
    for word in np.union1d(words, others).tolist():
        spelling = _OPTIONAL.sub("", vocabulary.keys[word])
        names[word] = {spelling, vocabulary.readings[word], vocabulary.lexemes[word]} - {""}
        key, reading = vocabulary.keys[word], vocabulary.readings[word]
        if reading and vocabulary.upos[word] == "VERB" and _ONE_KANJI_VERB.fullmatch(key):
            names[word].add(f"{key[0]} {reading[0]}")  # 残す and 残る, but not 閉める and 閉じる
        contents[word] = {vocabulary.keys[part] for part in parts.get(word) or [word]}

    def within(word: int, other: int) -> bool:
        key = vocabulary.keys[word]
        compound = key in vocabulary.keys[other] and _COMPOUNDING.fullmatch(key)
        return bool(compound) or contents[word] <= contents[other]

    pairs = zip(words.tolist(), others.tolist(), strict=True)
    same = [bool(names[a] & names[b]) or within(a, b) or within(b, a) for a, b in pairs]
    return np.array(same, np.bool_)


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
