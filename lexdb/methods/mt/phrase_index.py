"""A word-aligned corpus with suffix arrays, from which phrase pairs are extracted on demand.

It replaces an unpruned phrase table, in a few bytes a token. All sentence pairs lie in one text:

    GAP source GAP target GAP source GAP target GAP
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np

from lexdb.methods.arrays import Int16s, Int32s, Int64s, UInt8s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Aligned

GAP = -1
STEPS_PER_BIT = 8  # surprisals are rounded to these steps, so that each fits in a byte
_FARTHEST = np.iinfo(np.int16).max

# Kernels widen their integers, so that each is compiled for one type and not for several.
widen = cast("Callable[[Any], int]", np.int64)


class PhraseIndex(NamedTuple):
    types: Int32s  # by token of the text
    variants: Int32s
    low: Int16s  # the signed distance to the first token that it is linked to, or 0 with no link
    high: Int16s  # and to its last
    surprisal: UInt8s  # −log₂ of its factor in a lexical weight, times STEPS_PER_BIT
    sources: Int32s  # the suffix array: source tokens, sorted by the text that starts there
    targets: Int32s  # the same for the target tokens
    starts: Int32s  # by sentence pair


def index_phrases(aligned: Aligned, longest: int) -> PhraseIndex:
    """Phrases of up to `longest` tokens can be found, in the sentence pairs that have links."""
    sides = aligned.source, aligned.target
    lengths = np.stack([np.diff(side.offsets) for side in sides], axis=1)
    starts = (np.cumsum(lengths + 1) - lengths.ravel()).reshape(-1, 2)
    size = lengths.sum() + lengths.size + 1
    usable = np.diff(aligned.link_starts[aligned.source.offsets]) > 0
    usable &= lengths.sum(axis=1) < _FARTHEST
    types, variants = np.full(size, GAP, np.int32), np.zeros(size, np.int32)
    positions, used = [], []
    for number, side in enumerate(sides):
        shifts = (starts[:, number] - side.offsets[:-1]).astype(np.int32)
        own = np.repeat(shifts, lengths[:, number]) + np.arange(len(side.types), dtype=np.int32)
        types[own], variants[own] = side.types, side.variants
        positions.append(own)
        used.append(own[np.repeat(usable, lengths[:, number])])
    ends = np.repeat(positions[0], np.diff(aligned.link_starts)), positions[1][aligned.linked]
    low, high = _extents(size, *ends)
    sources, targets = (_sort_suffixes(types, tokens, longest) for tokens in used)
    surprisal = _surprisals(types, low, ends, used)
    firsts = starts[:, 0].astype(np.int32)
    return PhraseIndex(types, variants, low, high, surprisal, sources, targets, firsts)


def _surprisals(
    types: Int32s, low: Int16s, ends: tuple[Int32s, Int32s], used: list[Int32s]
) -> UInt8s:
    """A token's factor is the mean of w(token | link) over its links, or else w(token | null).

    No link leaves a phrase pair, so the factor is the same in every pair that holds the token.
    """
    pairs = types[ends[0]].astype(np.int64) << 32 | types[ends[1]]
    distinct, counts = np.unique(pairs, return_counts=True)
    together = counts[np.searchsorted(distinct, pairs)]
    size = types.max() + 1
    null_linked = [tokens[low[tokens] == 0] for tokens in used]
    unlinked = [np.bincount(types[tokens], minlength=size) for tokens in null_linked]
    factors, links = np.zeros(len(types), np.float32), np.zeros(len(types), np.float32)
    for side, other in (0, 1), (1, 0):
        given = types[ends[other]]
        totals = np.bincount(given, minlength=size) + unlinked[other]
        np.add.at(factors, ends[side], (together / totals[given]).astype(np.float32))
        np.add.at(links, ends[side], np.float32(1))
        factors[null_linked[side]] = unlinked[side][types[null_linked[side]]] / max(
            len(null_linked[side]), 1
        )
    bits = -np.log2(np.maximum(factors / np.maximum(links, 1), 2.0 ** (-255 / STEPS_PER_BIT)))
    return np.asarray(np.rint(STEPS_PER_BIT * bits), np.uint8)


@kernel
def _extents(size: int, sources: Int32s, targets: Int32s) -> tuple[Int16s, Int16s]:
    """`low` and `high` of the index, from the two ends of each link."""
    low, high = np.zeros(size, np.int16), np.zeros(size, np.int16)
    for link in range(len(sources)):  # in order, so a token's first link is its lowest
        i, j = sources[link], targets[link]
        if j - i < _FARTHEST:
            if not low[i]:
                low[i] = j - i
            if not low[j]:
                low[j] = i - j
            high[i], high[j] = j - i, i - j
    return low, high


@kernel
def _sort_suffixes(types: Int32s, tokens: Int32s, depth: int) -> Int32s:
    """A radix sort by the first `depth` types."""
    last = len(types) - 1
    for step in range(depth - 1, -1, -1):
        buckets: Int64s = np.zeros(types.max() + 3, np.int64)
        digits, ordered = np.empty_like(tokens), np.empty_like(tokens)
        for row in range(len(tokens)):
            digits[row] = types[min(tokens[row] + step, last)] + 1
            buckets[digits[row] + 1] += 1
        buckets = np.cumsum(buckets)
        for row in range(len(tokens)):
            ordered[buckets[digits[row]]] = tokens[row]
            buckets[digits[row]] += 1
        tokens = ordered
    return tokens


@kernel
def narrow(
    types: Int32s, suffixes: Int32s, first: int, stop: int, depth: int, word: int
) -> tuple[int, int]:
    """Of suffixes that share `depth` types, the range of those that go on with `word`."""
    low, high = first, stop
    while low < high:
        middle = (low + high) >> 1
        if types[suffixes[middle] + depth] < word:
            low = middle + 1
        else:
            high = middle
    first, high = low, stop
    while low < high:
        middle = (low + high) >> 1
        if types[suffixes[middle] + depth] <= word:
            low = middle + 1
        else:
            high = middle
    return first, low
