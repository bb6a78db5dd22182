"""Translations from spelling, for katakana words that are too rare to align well.

A rare katakana word k and a Latin word l that co-occur in n segments are a translation if the
transliteration grammar makes one of the other. With f for frequency and m = n² / (n + 1),

    score(k, l) = min(1, max(m / f(k) · m / f(l), LEAD · r))

The first term is what n links would score. r is the best score among the word's other translations
that were linked at most n times. A pair that the links already rank above r is left as it is.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Float64s,
    Int32s,
    Int64s,
    Mask,
    distinct,
    number_keys,
    ranges,
)
from lexdb.methods.names import Grammar, Index, build_index, search
from lexdb.methods.tags import FUNCTION_TAGS
from lexdb.methods.text import Text, Vocabulary, number_strings
from lexdb.methods.translations.dictionary import Translations

RARE = 5  # occurrences
SPELLINGS = 4  # only a word's likeliest spellings count, among all the co-occurring Latin words
# A spelling's weight for each Latin letter and the word's end. Any short word can be forced into
# any other by far-fetched rules, so the cost alone tells little.
MAX_WEIGHT = 4.5
COMMON_MARGIN = (
    1.0  # less is allowed for a common word, which co-occurs with many others by chance,
)
NAME_MARGIN = 0.5  # and more for a proper noun, whose spelling may come from any language
COMMON = 1e-4  # of all tokens
LEAD = 1.25  # over a translation that may be linked by chance
BLOCK_WORDS = 1000

_KATAKANA = re.compile("[ァ-ヺ][ァ-ヺー・=゠]{1,39}")
_LATIN = re.compile("[a-zß-öø-ɏḀ-ỿ][a-zß-öø-ɏḀ-ỿ'-]{1,39}")


@dataclass(frozen=True)
class Cooccurrences:
    """The segments that two words share."""

    sources: Int64s
    targets: Int64s
    counts: Int64s

    @classmethod
    def of(cls, codes: Sequence[Int64s]) -> "Cooccurrences":
        """From the `cooccurrences` of any number of shards, in order of source."""
        pairs, counts = np.unique(np.concatenate(codes), return_counts=True)
        return cls(pairs >> 32, pairs & 0xFFFFFFFF, counts)

    def __getitem__(self, rows: Mask | Int64s) -> "Cooccurrences":
        return Cooccurrences(self.sources[rows], self.targets[rows], self.counts[rows])

    def reversed(self) -> "Cooccurrences":
        return Cooccurrences(self.targets, self.sources, self.counts)


# A katakana word, and the greatest weight for each entry of the index that it co-occurs with.
Query = tuple[str, Int32s, Float64s]


def candidates(vocabulary: Vocabulary) -> tuple[Mask, Mask]:
    """The rare katakana words, and the Latin words that they might spell."""
    katakana, latin = (
        np.fromiter(map(bool, map(script.fullmatch, vocabulary.keys)), np.bool_)
        for script in (_KATAKANA, _LATIN)
    )
    functional = vocabulary.tagged([*FUNCTION_TAGS, "PRON"])
    return katakana & (vocabulary.counts <= RARE), latin & ~functional


def cooccurrences(one: Text, other: Text, katakana: Mask, latin: Mask) -> Int64s:
    """A code for each segment with a katakana word here and a Latin word there, and each two."""
    at = np.flatnonzero(katakana[one.words])
    found = np.unique(one.sentence_of[at].astype(np.int64) << 32 | one.words[at])
    starts, sizes = other.offsets[found >> 32], np.diff(other.offsets)[found >> 32]
    rows = np.repeat(np.arange(len(found)), sizes)
    words = other.words[ranges(starts, sizes)]
    cells = distinct((rows << 32 | words)[latin[words]])
    return np.asarray(found[cells >> 32] << 32 | cells & 0xFFFFFFFF)


def queries(together: Cooccurrences, vocabulary: Vocabulary) -> tuple[Index, Iterator[list[Query]]]:
    """All the Latin words as an index, and blocks of the katakana words to search it for."""
    common = vocabulary.counts > max(COMMON * vocabulary.counts.sum(), RARE)
    max_weights = MAX_WEIGHT + np.where(
        common, -COMMON_MARGIN, NAME_MARGIN * vocabulary.tagged(["PROPN"])
    )
    keys, numbers = number_strings(vocabulary.keys[word] for word in together.targets.tolist())
    entries = list(numbers)
    limits = max_weights[together.targets] * np.array([len(entry) + 1 for entry in entries])[keys]
    starts = np.flatnonzero(np.diff(together.sources, prepend=-1)).tolist()
    found = [
        (vocabulary.keys[together.sources[start]], keys[start:stop], limits[start:stop])
        for start, stop in pairwise([*starts, len(keys)])
    ]
    blocks = (found[start : start + BLOCK_WORDS] for start in range(0, len(found), BLOCK_WORDS))
    return build_index(entries, "latin"), blocks


def are_transliterations(index: Index, grammar: Grammar, block: Sequence[Query]) -> Mask:
    """For each co-occurrence of the block's words."""
    found = []
    for word, entries, limits in block:
        found.append(np.zeros(len(entries), np.bool_))
        for match in search(word, index, grammar, max_cost=0, limit=SPELLINGS):
            found[-1] |= (entries == match.entry) & (match.weight < limits)
    return np.concatenate(found)


def add(
    entries: Translations, pairs: Cooccurrences, counts: Int64s, keys: Int32s
) -> tuple[Translations, Mask]:
    """The entries joined with `pairs`, in order, and which were added or raised.

    `counts` has each word's frequency, and `keys` are equal for its variants in tag and case.
    """
    pairs, listed = pairs[np.argsort(-pairs.counts, kind="stable")], len(entries.word)
    words = np.concatenate([entries.word, pairs.sources])
    others = np.concatenate([entries.translation, pairs.targets])
    rows, numbers = number_keys(words, keys[others])
    word, translation = words[rows], others[rows]
    count, score, probability = (
        np.bincount(numbers[:listed], column, len(rows))
        for column in (entries.count, entries.score, entries.probability)
    )
    together = np.bincount(numbers[listed:], pairs.counts, len(rows))

    def most(values: NDArray[Any]) -> Float64s:
        """For each row, the greatest among its word's."""
        found = np.zeros(len(keys))
        np.maximum.at(found, word, values.astype(np.float64))
        return np.asarray(found[word])

    discounted = together * together / (together + 1)
    forward = np.minimum(discounted / counts[word], 1)
    backward = np.minimum(discounted / counts[translation], 1)
    rival = most(score * ((together == 0) & (count <= most(together))))
    changed = (together > 0) & (score <= rival)
    score = np.where(changed, np.minimum(np.maximum(forward * backward, LEAD * rival), 1), score)
    probability = np.where(changed, np.maximum(probability, forward), probability)
    probability = probability / np.maximum(np.bincount(word, probability)[word], 1)
    order = np.argsort(word << 32 | translation)
    numbered = (
        own[order].astype(np.int32)
        for own in (word, translation, np.where(changed, together, count))
    )
    shares = (own[order].astype(np.float32) for own in (score, probability))
    return Translations(*numbered, *shares), changed[order]  # type: ignore[arg-type]
