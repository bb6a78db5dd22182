"""The aligner's parameters, and the M step that makes them from expected counts.

Both directions share one count c(s, t) for a pair of types. With f for frequency,

    p(t | s)    = c(s, t) / (Σ_t' c(s, t') + SMOOTHING)
    p(t | null) ∝ f(t) − Σ_s c(s, t)

The smoothing keeps a rare word from claiming all the words around it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel

SMOOTHING = 4.0
NULL_SMOOTHING = 50.0  # or in a corpus of a few lines the null word would explain everything
NULL_PROBABILITY = 0.25
MIN_PROBABILITY = 1e-4  # a pair below this in both directions is pruned
CLASSES = 64  # the commonest types have jumps of their own; all others share the last class
JUMP_BACKOFF = 100.0  # the weight, in jumps, of the pooled distribution within a class
JUMP_FLOOR = 0.05


class PairIndex(NamedTuple):
    """From a pair of types to its index among the parameters.

    Source type s has an open-addressed hash table of its own, slots[starts[s]:starts[s + 1]], whose
    size is a power of two. All the look-ups for one token then fall in a few cache lines, which
    makes it needless to store an index for each cell of the corpus.
    """

    starts: Int64s
    slots: Int32s  # rows of (target type, pair); both are -1 in a free slot


class Direction(NamedTuple):
    """What one direction knows about the side that it generates. See `posteriors.hmm`."""

    nulls: Float32s  # by type
    classes: Int32s  # by type
    jumps: Float32s
    sums: Float32s


@dataclass(frozen=True)
class Model:
    sources: Int32s  # by pair
    targets: Int32s
    index: PairIndex
    emissions: Float32s  # rows of p(t | s), p(s | t); a last row of zeros answers for pair -1
    forward: Direction
    backward: Direction
    frequencies: tuple[Int64s, Int64s]  # by source type, and by target type


def no_jumps(bitext: Bitext) -> Float64s:
    """Zero counts, by direction, class and distance."""
    return np.zeros((2, CLASSES, 2 * bitext.longest + 1))


def estimate(bitext: Bitext, counts: sparse.coo_array, jumps: Float64s) -> Model:
    """The model for the expected counts of pairs (source × target) and of jumps."""
    sources, targets = counts.row.astype(np.int32), counts.col.astype(np.int32)
    by_source = np.bincount(sources, counts.data, bitext.source.size)
    by_target = np.bincount(targets, counts.data, bitext.target.size)
    forward = counts.data / (by_source + SMOOTHING)[sources]
    backward = counts.data / (by_target + SMOOTHING)[targets]
    kept = (np.maximum(forward, backward) >= MIN_PROBABILITY) | (counts.data >= 1)
    sources, targets = sources[kept], targets[kept]
    emissions = np.zeros((len(sources) + 1, 2), np.float32)
    emissions[:-1, 0], emissions[:-1, 1] = forward[kept], backward[kept]
    return Model(
        sources,
        targets,
        index_pairs(sources, targets, bitext.source.size),
        emissions,
        _direction(bitext.target, by_target, jumps[0]),
        _direction(bitext.source, by_source, jumps[1]),
        (bitext.source.frequencies, bitext.target.frequencies),
    )


def _direction(side: Side, linked: NDArray[np.number], jump_counts: Float64s) -> Direction:
    unlinked = np.maximum(side.frequencies - linked, 0) + 0.1
    nulls = unlinked / (unlinked.sum() + NULL_SMOOTHING) * NULL_PROBABILITY / (1 - NULL_PROBABILITY)
    classes = np.full(side.size, CLASSES - 1, np.int32)
    commonest = np.argsort(-side.frequencies, kind="stable")[: CLASSES - 1]
    classes[commonest] = np.arange(len(commonest))
    jumps = _smooth_jumps(jump_counts)
    sums = np.pad(np.cumsum(jumps, axis=1), [(0, 0), (1, 0)])
    return Direction(
        nulls.astype(np.float32), classes, jumps.astype(np.float32), sums.astype(np.float32)
    )


def _smooth_jumps(counts: Float64s) -> Float64s:
    """Each class backs off to all classes pooled, and those to a preference for short jumps."""
    middle = counts.shape[1] // 2
    near = 1 / (1 + np.abs(np.arange(counts.shape[1]) - (middle - 1)))
    near /= near.sum()
    pooled = counts.sum(axis=0) + JUMP_BACKOFF * near
    own = counts + JUMP_BACKOFF * pooled / pooled.sum()
    smoothed: Float64s = (1 - JUMP_FLOOR) * own / own.sum(axis=1, keepdims=True) + JUMP_FLOOR * near
    return smoothed


def index_pairs(sources: Int32s, targets: Int32s, source_types: int) -> PairIndex:
    """Number the distinct pairs (sources[k], targets[k]) by k."""
    wanted = 3 * np.bincount(sources, minlength=source_types) + 1
    sizes = 1 << np.ceil(np.log2(wanted)).astype(np.int64)
    starts = np.concatenate([[0], np.cumsum(sizes)])
    index = PairIndex(starts, np.full((starts[-1], 2), -1, np.int32))
    _fill(index, sources, targets)
    return index


@kernel(inline="always")
def _probe(slots: Int32s, start: int, mask: int, target: int) -> int:
    """The slot that holds `target`, or the free one where it belongs."""
    at = (target * 2654435761 >> 15) & mask
    while (slots[start + at, 0] != target) & (slots[start + at, 0] >= 0):
        at = (at + 1) & mask
    return start + at


@kernel
def _fill(index: PairIndex, sources: Int32s, targets: Int32s) -> None:
    starts, slots = index
    for pair in range(len(sources)):
        s = sources[pair]
        slot = _probe(slots, starts[s], starts[s + 1] - starts[s] - 1, targets[pair])
        slots[slot, 0], slots[slot, 1] = targets[pair], pair


@kernel
def find_pairs(index: PairIndex, source: Int32s, target: Int32s) -> Int32s:
    """For each cell of a sentence pair, the index of its pair of types, or -1."""
    starts, slots = index
    pairs = np.empty((len(source), len(target)), np.int32)
    for i in range(len(source)):
        start = starts[source[i]]
        mask = starts[source[i] + 1] - start - 1
        for j in range(len(target)):
            pairs[i, j] = slots[_probe(slots, start, mask, target[j]), 1]
    return pairs
