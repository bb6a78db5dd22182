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

from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.posteriors import LANES
from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s, Mask, stable_order
from lexdb.methods.kernels import kernel

SMOOTHING = 4.0
NULL_SMOOTHING = 50.0  # or in a corpus of a few lines the null word would explain everything
NULL_PROBABILITY = 0.25
MIN_PROBABILITY = 1e-4  # a pair below this in both directions is pruned
CLASSES = 64  # the commonest types have jumps of their own; all others share the last class
JUMP_BACKOFF = 100.0  # the weight, in jumps, of the pooled distribution within a class
JUMP_FLOOR = 0.05


class PairIndex(NamedTuple):
    """The pairs of types. Source type s has those from starts[s] up to starts[s + 1]."""

    starts: Int64s
    targets: Int32s

    def only(self, kept: Mask) -> "PairIndex":
        at = np.flatnonzero(kept)
        return PairIndex(at.searchsorted(self.starts), self.targets[at])


class Direction(NamedTuple):
    """What one direction knows about the side that it generates. See `posteriors.hmm`."""

    nulls: Float32s  # by type
    classes: Int32s  # by type
    jumps: Float32s
    sums: Float32s


@dataclass(frozen=True)
class Model:
    pairs: PairIndex
    emissions: Float32s  # rows of p(t | s), p(s | t); a last row of zeros answers for pair -1
    forward: Direction
    backward: Direction
    frequencies: tuple[Int64s, Int64s]  # by source type, and by target type


def no_jumps(bitext: Bitext) -> Float64s:
    """Zero counts, by direction, class and distance."""
    return np.zeros((2, CLASSES, 2 * bitext.longest + 1))


def estimate(
    bitext: Bitext, pairs: PairIndex, counts: Float32s, jumps: Float64s, fixed: Mask
) -> tuple[Model, Mask]:
    """The model for the expected counts of pairs and of jumps, and which of the pairs it keeps.

    It keeps all that are `fixed`.
    """
    by_source, by_target = np.zeros(bitext.source.size), np.zeros(bitext.target.size)
    _add_up(*pairs, counts, by_source, by_target)
    shares = [(1 / (total + SMOOTHING)).astype(np.float32) for total in (by_source, by_target)]
    forward = counts * np.repeat(shares[0], np.diff(pairs.starts))
    backward = counts * shares[1][pairs.targets]
    kept = (forward >= MIN_PROBABILITY) | (backward >= MIN_PROBABILITY) | (counts >= 1) | fixed
    emissions = np.zeros((np.count_nonzero(kept) + 1, 2), np.float32)
    emissions[:-1, 0], emissions[:-1, 1] = forward.compress(kept), backward.compress(kept)
    model = Model(
        pairs.only(kept),
        emissions,
        _direction(bitext.target, by_target, jumps[0]),
        _direction(bitext.source, by_source, jumps[1]),
        (bitext.source.frequencies, bitext.target.frequencies),
    )
    return model, kept


def _direction(side: Side, linked: NDArray[np.number], jump_counts: Float64s) -> Direction:
    unlinked = np.maximum(side.frequencies - linked, 0) + 0.1
    nulls = unlinked / (unlinked.sum() + NULL_SMOOTHING) * NULL_PROBABILITY / (1 - NULL_PROBABILITY)
    classes = np.full(side.size, CLASSES - 1, np.int32)
    commonest = side.by_frequency[: CLASSES - 1]
    classes[commonest] = np.arange(len(commonest))
    jumps = np.pad(_smooth_jumps(jump_counts), [(0, 0), (LANES, LANES)])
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


def find_pairs(pairs: PairIndex, block: Bitext) -> Int32s:
    """For each cell, by sentence, source and target token, the index of its pair of types, or -1.

    The source tokens are taken type by type, with that type's pairs spread over an array of the
    target types. That is several times as fast as a hash table, and takes no memory.
    """
    source, target = block.source, block.target
    starts, widths = (
        np.repeat(own, source.lengths) for own in (target.offsets[:-1], target.lengths)
    )
    order = stable_order(source.types)
    found = np.empty(widths.sum(), np.int32)
    rows = np.column_stack([source.types, starts, widths, widths.cumsum() - widths]).take(order, 0)
    _look_up(*pairs, rows, target.types, np.full(target.size, -1, np.int32), found)
    return found


@kernel
def _look_up(
    starts: Int64s, targets: Int32s, rows: Int64s, types: Int32s, latest: Int32s, found: Int32s
) -> None:
    """A row is a source type, its first target token, their number, and its first cell."""
    for row in range(len(rows)):
        s = rows[row, 0]
        if row == 0 or s != rows[row - 1, 0]:
            for pair in range(np.uint64(starts[s]), np.uint64(starts[s + 1])):
                latest[np.uint32(targets[pair])] = pair
        first, token, cell = np.int32(starts[s]), np.uint64(rows[row, 1]), np.uint64(rows[row, 3])
        for k in range(np.uint64(rows[row, 2])):
            own = latest[np.uint32(types[token + k])]
            found[cell + k] = own | (own - first) >> 31  # -1 if it is of an earlier source type


@kernel
def _add_up(
    starts: Int64s, targets: Int32s, counts: Float32s, by_source: Float64s, by_target: Float64s
) -> None:
    for s in range(len(starts) - 1):
        for pair in range(starts[s], starts[s + 1]):
            by_source[s] += counts[pair]
            by_target[targets[pair]] += counts[pair]
