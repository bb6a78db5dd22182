"""Signs that two similar words are antonyms or co-hyponyms.

A writer chooses one of two synonyms, but sets contrasted words side by side: "true or false",
犬や猫. So they are coordinated, and co-occur in a sentence more often than by chance. Many antonyms
also show in their spelling: possible and impossible, 可能 and 不可能, input and output.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask, distinct, mask_of
from lexdb.methods.keys import KeySet
from lexdb.methods.synonyms.dice import Index, Neighbours, compare, cosine
from lexdb.methods.text import Text, Vocabulary

WINDOW = 10  # content words; it bounds the work on a segment that is a whole page
MIN_COOCCURRENCES = 2
NEAR_SHARE, COORDINATED_SHARE = 0.05, 0.01  # shares of the rarer word's occurrences
MONOLINGUAL_SHARE = 0.003  # in place of COORDINATED_SHARE, without translations
RELATED_COSINE = 0.08  # the cosine of contexts that related words need
CLOSE_COSINE = 0.2  # from here on, one coordination or one differing kanji is enough
MIN_SHARED = 3  # contexts of related words
_KANJI = re.compile("[\u3400-\u9fff]{2,}")
_COORDINATORS = ("や", "と", "か", "とか", "も", "/")  # and whatever is tagged CCONJ
_NEGATIVE_PREFIX = re.compile(
    r"(?:un|in|im|il|ir|dis|non|mis|anti)-?(?=.{3})|n(?=e(?:ver|ither)$)|[不非無未反]"
)
_OPPOSED_PREFIXES = [
    *[("in", "out"), ("in", "ex"), ("im", "ex"), ("in", "de"), ("en", "de"), ("en", "dis")],
    *[("up", "down"), ("over", "under"), ("pre", "post"), ("max", "min"), ("有", "無")],
]
_OPPOSED_PREFIX = re.compile("|".join(prefix for prefix, _ in _OPPOSED_PREFIXES))


@dataclass(frozen=True)
class Cooccurrences:
    """For each of some pairs of words, how often the two stand in one sentence."""

    near: Int64s
    coordinated: Int64s

    def __getitem__(self, rows: Int64s) -> "Cooccurrences":
        return Cooccurrences(self.near[rows], self.coordinated[rows])

    def __add__(self, other: "Cooccurrences") -> "Cooccurrences":
        return Cooccurrences(self.near + other.near, self.coordinated + other.coordinated)


def pair_keys(words: Int32s, others: Int32s) -> Int64s:
    """A number for each pair, whichever word comes first."""
    first, second = np.minimum(words, others), np.maximum(words, others)
    return np.asarray(first.astype(np.int64) << 32 | second, np.int64)


def coordinators(vocabulary: Vocabulary) -> Mask:
    return vocabulary.packed_keys.among(_COORDINATORS) | vocabulary.tagged(["CCONJ"])


def count_cooccurrences(
    pairs: KeySet, content: Mask, coordinating: Mask, text: Text, window: int = WINDOW
) -> Cooccurrences:
    """`pairs` holds `pair_keys`. The masks are by word."""
    heads = text.unit_head_of == np.arange(len(text.words))
    tokens = np.flatnonzero(heads & content[text.units])
    units, sentences = text.units[tokens], text.sentence_of[tokens]
    coordinators_so_far = np.cumsum(heads & coordinating[text.units])[tokens]
    near = []
    for gap in range(1, window + 1):
        same = sentences[:-gap] == sentences[gap:]
        keys = pair_keys(units[:-gap], units[gap:]).compress(same)
        near.append(pairs.find(keys))
        if gap == 1:
            coordinated = near[0][(np.diff(coordinators_so_far) > 0)[same]]
        near[-1] = near[-1].compress(near[-1] >= 0)
    found = np.concatenate(near), coordinated[coordinated >= 0]
    return Cooccurrences(*(np.bincount(numbers, minlength=len(pairs)) for numbers in found))


def contrasted(found: Neighbours, cooccurrences: Cooccurrences, vocabulary: Vocabulary) -> Mask:
    """Whether a pair co-occurs beyond chance, is often coordinated, or has opposed affixes."""
    counts, langs = vocabulary.counts, vocabulary.numbered("langs")[0]
    first, second = counts[found.words], counts[found.others]
    rarer, tokens = np.minimum(first, second), np.bincount(langs, counts)[langs[found.words]]
    chance = 2 * WINDOW * first * second / tokens
    near = cooccurrences.near >= np.maximum(NEAR_SHARE * rarer + chance, MIN_COOCCURRENCES)
    coordinated = cooccurrences.coordinated >= np.maximum(
        COORDINATED_SHARE * rarer, MIN_COOCCURRENCES
    )
    return near | coordinated | opposed(found.words, found.others, vocabulary.keys)


def often_coordinated(
    found: Neighbours, cooccurrences: Cooccurrences, vocabulary: Vocabulary
) -> Mask:
    """Whether a pair is coordinated often enough to be no synonyms, with no translation to go by.

    Mere co-occurrence is no sign then: expository text glosses a word by its synonyms.
    """
    rarer = np.minimum(vocabulary.counts[found.words], vocabulary.counts[found.others])
    return cooccurrences.coordinated >= np.maximum(MONOLINGUAL_SHARE * rarer, MIN_COOCCURRENCES)


def used_alike(found: Neighbours, cosines: Float32s) -> Mask:
    """Only such pairs can be `related`."""
    return (cosines >= RELATED_COSINE) & (found.shared >= MIN_SHARED)


def related(
    found: Neighbours,
    cooccurrences: Cooccurrences,
    contexts: Index,
    translations: Index | None,
    vocabulary: Vocabulary,
) -> Mask:
    """Whether a pair is used alike, and the text or its spelling shows a contrast."""
    words, others, keys = found.words, found.others, vocabulary.keys
    rarer = np.minimum(vocabulary.counts[words], vocabulary.counts[others])
    coordinated = cooccurrences.coordinated * (
        cooccurrences.coordinated >= COORDINATED_SHARE * rarer
    )
    agreement = cosine(words, others, contexts) * (found.shared >= MIN_SHARED)
    weak_sign = coordinated > 0
    if translations is not None:
        translated = (translations.totals[words] > 0) & (translations.totals[others] > 0)
        apart = translated & (compare(words, others, translations)[1] == 0)
        rows = np.flatnonzero(apart & (agreement >= CLOSE_COSINE))
        weak_sign[rows] |= np.array(
            [_differ_in_one_kanji(keys[words[r]], keys[others[r]]) for r in rows], bool
        )
        weak_sign &= apart
    strong_sign = (coordinated >= MIN_COOCCURRENCES) | opposed(words, others, keys)
    return np.asarray(
        strong_sign & (agreement >= RELATED_COSINE) | weak_sign & (agreement >= CLOSE_COSINE)
    )


def unconfirmed(found: Neighbours, cooccurrences: Cooccurrences, vocabulary: Vocabulary) -> Mask:
    """Whether a pair is neither coordinated more than once nor spelt as opposites."""
    repeated = cooccurrences.coordinated >= MIN_COOCCURRENCES
    return ~(repeated | opposed(found.words, found.others, vocabulary.keys))


def _differ_in_one_kanji(key: str, other: str) -> bool:
    """輸入する and 輸出する, 月曜日 and 火曜日."""
    differing = [a + b for a, b in zip(key, other, strict=False) if a != b]
    alike = len(key) == len(other) and len(differing) == 1
    return alike and all(map(_KANJI.match, (key, other, *differing)))


def opposed(words: Int32s, others: Int32s, keys: Sequence[str]) -> Mask:
    """Whether a negative affix, or a pair of opposed ones, is all that tells the two apart."""
    opposites = {
        word: _opposites(key)
        for word in distinct(np.append(words, others)).tolist()
        if _OPPOSED_PREFIX.match(key := keys[word])
        or _NEGATIVE_PREFIX.match(key)
        or key.endswith("less")
    }
    affixed, found = (
        mask_of(np.fromiter(opposites, np.int64), len(keys)),
        np.zeros(len(words), bool),
    )
    for own, other in (words, others), (others, words):
        rows = np.flatnonzero(affixed[own])
        pairs = zip(own[rows].tolist(), other[rows].tolist(), strict=True)
        found[rows] |= np.array([keys[b] in opposites[a] for a, b in pairs], np.bool_)
    return found


def _opposites(key: str) -> set[str]:
    found = {b + key[len(a) :] for a, b in _OPPOSED_PREFIXES if key.startswith(a)}
    if prefix := _NEGATIVE_PREFIX.match(key):
        found.add(key[prefix.end() :])
    if key.endswith("less"):
        found |= {key.removesuffix("less") + ending for ending in ("ful", "y", "")}
    return found
