"""Synonyms without translations: the nearest words by Dice†, ranked again on more evidence.

    score(a, b) = s / (s + √(h(a) · h(b)))
    s           = ⁴√(Dice† · Π (cos + ε)) · n / (n + SHARED_SMOOTHING) · exp(SPELLING_WEIGHT · l)

The three cosines are those of the dependency contexts, the adjacent words and the content words
nearby. n dependency contexts are shared, and l is the likeness of the spellings.

h is a word's mean Dice† with its ten nearest words. It is high for a hub, which is near everything,
and for one of many co-hyponyms, such as a colour or the name of an era. Synonyms stand out from it.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Mask
from lexdb.methods.synonyms.dice import Neighbours, as_arrays, cosines_of, overlaps, squares
from lexdb.methods.text import number_strings

CANDIDATES = 60  # the fewest neighbours by Dice† that are ranked again
NEIGHBOURHOOD = 10
EPSILON = 0.01
SHARED_SMOOTHING = 5
SPELLING_WEIGHT = 1.6
ENDING_WEIGHT = 0.4  # of a piece that ends both words
MIN_SCORE = 0.5  # a synonym with less is tentative
# A Han character, or four other characters in a row, of which the ends of the word are two.
_PIECE = re.compile(
    "(?=([\u3400-\u9fff\U00020000-\U0003ffff]|[^\u3400-\u9fff\U00020000-\U0003ffff]{4}))"
)


def neighbourhoods(found: Neighbours, size: int) -> Float64s:
    """h, by word. A neighbour that a word lacks counts as 0."""
    near = found.where(found.ranks < NEIGHBOURHOOD)
    return np.asarray(np.bincount(near.words, near.scores, size) / NEIGHBOURHOOD, np.float64)


def context_evidence(found: Neighbours, cosines: Sequence[Float32s]) -> Float64s:
    """s without the spelling, for pairs that are scored by Dice†."""
    product = found.scores.astype(np.float64)
    for each in cosines:
        product *= each + EPSILON
    mean = product ** (1 / (len(cosines) + 1))
    return np.asarray(mean * found.shared / (found.shared + SHARED_SMOOTHING), np.float64)


def rescored(found: Neighbours, evidence: Float64s, likeness: Float32s, h: Float64s) -> Neighbours:
    s = evidence * np.exp(SPELLING_WEIGHT * likeness)
    scores = s / (s + np.sqrt(h[found.words] * h[found.others]))
    return replace(found, scores=scores.astype(np.float32))


def spelling_likeness(words: Int32s, others: Int32s, keys: Sequence[str]) -> Float32s:
    """The cosine of the two words' pieces, each weighted by its rarity among all these words.

    A common ending counts for less. It is a suffix or the head of a compound, which co-hyponyms
    share: 茶色 and 灰色, subway and railway.
    """
    listed, rows = np.unique(np.concatenate([words, others]), return_inverse=True)
    pieces = [sorted(_pieces(f"<{keys[word]}>")) for word in listed.tolist()]
    columns, numbers = number_strings(piece for own in pieces for piece in own)
    rarity = np.log1p(len(listed) / np.bincount(columns))
    starts = np.cumsum([0, *map(len, pieces)])
    matrix = csr_array((np.sqrt(rarity)[columns], columns, starts), (len(listed), len(numbers)))
    vectors = as_arrays(matrix.sorted_indices())
    first, second = rows.astype(np.int32).reshape(2, -1)
    likeness = cosines_of(
        overlaps(first, second, vectors)[1], first, second, squares(vectors) ** 0.5
    )
    alike = np.flatnonzero(likeness)
    pairs = zip(words[alike].tolist(), others[alike].tolist(), strict=True)
    endings = np.array([_only_ending(keys[a], keys[b]) for a, b in pairs], np.bool_)
    likeness[alike[endings]] *= ENDING_WEIGHT
    return likeness


def differ_like(found: Neighbours, tested: Mask, examples: Neighbours, keys: Sequence[str]) -> Mask:
    """Whether a tested pair differs by just what two or more pairs of the examples differ by.

    If 輸入 is coordinated with 輸出, and 入口 with 出口, then 流入 is no synonym of 流出.
    """
    seen: dict[frozenset[str], set[frozenset[str]]] = {}
    for pair in _spelt(examples, keys):
        seen.setdefault(_difference(*pair), set()).add(frozenset(pair))
    result = np.zeros(len(tested), np.bool_)
    pairs = _spelt(found.where(tested), keys)
    result[tested] = [len(seen.get(_difference(*pair), ())) > 1 for pair in pairs]
    return result


def _spelt(found: Neighbours, keys: Sequence[str]) -> Iterable[tuple[str, str]]:
    pairs = zip(found.words.tolist(), found.others.tolist(), strict=True)
    return ((keys[word], keys[other]) for word, other in pairs)


def _pieces(text: str) -> set[str]:
    return set(_PIECE.findall(text))


def _only_ending(key: str, other: str) -> bool:
    size = _common_start(key[::-1], other[::-1])
    ending = _pieces(f"{key[len(key) - size :]}>")
    return _pieces(f"<{key}>") & _pieces(f"<{other}>") <= ending


def _difference(key: str, other: str) -> frozenset[str]:
    """What is left of each without their common beginning and ending."""
    start = _common_start(key, other)
    rests = key[start:][::-1], other[start:][::-1]
    end = _common_start(*rests)
    return frozenset(rest[end:] for rest in rests)


def _common_start(key: str, other: str) -> int:
    size = 0
    for first, second in zip(key, other, strict=False):
        if first != second:
            break
        size += 1
    return size
