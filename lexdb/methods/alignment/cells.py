"""Both directions' posteriors for a block of sentence pairs.

A cell is a source token and a target token of one sentence pair. Training and linking both start
from the likely cells, so a new way to count or to combine the two directions needs no kernel.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import starmap

import numpy as np

from lexdb.methods.alignment.bitext import Bitext, blocks
from lexdb.methods.alignment.model import Direction, Model, find_pairs
from lexdb.methods.alignment.posteriors import LANES, hmm, model1
from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel

BLOCK_CELLS = 2_000_000
# A cell is kept if the sum of its two posteriors could make a link, or their product a count.
MIN_SUM = np.float32(0.12)
MIN_PRODUCT = np.float32(1e-4)


@dataclass(frozen=True)
class Cells:
    """The cells that may be links, ordered by sentence, source position and target position."""

    sentence: Int32s  # from the start of the block
    source: Int32s
    target: Int32s
    pair: Int32s  # among the model's pairs of types
    forward: Float32s  # the posterior that the target token comes from the source token
    backward: Float32s
    jumps: Float32s  # expected counts, by direction, class and distance, if they were asked for


def cell_blocks(bitext: Bitext) -> Iterator[Bitext]:
    """Each block holds its own text, so a worker needs only that and the model."""
    cells = bitext.source.lengths * bitext.target.lengths
    return starmap(bitext.cut, blocks(cells, BLOCK_CELLS))


def likely_cells(block: Bitext, model: Model, *, use_hmm: bool, count_jumps: bool = False) -> Cells:
    """Run the HMM if `use_hmm`, else Model 1, on the sentence pairs of a block."""
    source, target = block.source, block.target
    pairs = find_pairs(model.pairs, block)
    indexes, posteriors = np.empty((4, len(pairs)), np.int32), np.empty((2, len(pairs)), np.float32)
    jumps = np.stack([model.forward.jumps, model.backward.jumps])
    jumps = jumps if count_jumps else jumps[:, :0]
    counts = np.zeros(jumps.shape, np.float32)
    found = _fill_cells(
        (source.offsets, source.types),
        (target.offsets, target.types),
        pairs,
        model.emissions,
        model.forward,
        model.backward,
        use_hmm,
        (indexes, posteriors, counts),
    )
    sentence, i, j, pair = indexes[:, :found]
    forward, backward = posteriors[:, :found]
    return Cells(sentence, i, j, pair, forward, backward, (counts * jumps)[:, :, LANES:-LANES])


@kernel
def _infer(
    emissions: Float32s, types: Int32s, direction: Direction, use_hmm: bool, counts: Float32s
) -> None:
    nulls, classes = np.empty(len(types), np.float32), np.empty(len(types), np.int32)
    for j in range(len(types)):
        nulls[j], classes[j] = direction.nulls[types[j]], direction.classes[types[j]]
    if use_hmm:
        hmm(emissions, nulls, classes, direction.jumps, direction.sums, counts)
    else:
        model1(emissions, nulls)


@kernel
def _fill_cells(
    sources: tuple[Int64s, Int32s],
    targets: tuple[Int64s, Int32s],
    pairs: Int32s,
    emissions: Float32s,
    forward: Direction,
    backward: Direction,
    use_hmm: bool,
    out: tuple[Int32s, Float32s, Float32s],
) -> int:
    indexes, posteriors, counts = out
    found, first = np.uint64(0), 0
    for n in range(len(sources[0]) - 1):
        source = sources[1][sources[0][n] : sources[0][n + 1]]
        target = targets[1][targets[0][n] : targets[0][n + 1]]
        if len(source) == 0 or len(target) == 0:
            continue
        own = pairs[first : first + len(source) * len(target)].reshape(len(source), len(target))
        first += own.size
        of_target = np.empty((len(target), len(source)), np.float32)
        of_source = np.empty((len(source), len(target)), np.float32)
        for i in range(len(source)):
            for j in range(len(target)):
                pair = min(np.uint32(own[i, j]), np.uint32(len(emissions) - 1))
                of_target[j, i], of_source[i, j] = emissions[pair, 0], emissions[pair, 1]
        _infer(of_target, target, forward, use_hmm, counts[0])
        _infer(of_source, source, backward, use_hmm, counts[1])
        likely = np.empty(len(target), np.uint32)
        for i in range(len(source)):
            size = np.uint64(0)
            for j in range(len(target)):  # without a branch, which would often be mispredicted
                a, b, likely[size] = of_target[j, i], of_source[i, j], j
                size += np.uint64((a + b >= MIN_SUM) | (a * b >= MIN_PRODUCT))
            for k in range(size):
                at = likely[k]
                indexes[0, found], indexes[1, found], indexes[2, found] = n, i, at
                indexes[3, found] = own[i, at]
                posteriors[0, found], posteriors[1, found] = of_target[at, i], of_source[i, at]
                found += np.uint64(1)
    return int(found)
