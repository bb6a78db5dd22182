"""Training by agreement (Liang, Taskar and Klein, 2006), and links from the trained model.

The count of a cell is the product of its posteriors in the two directions, so each direction
learns only from what the other also believes. The product is raised to a power a little below 1,
which leaves a doubtful pair more time to prove itself. A cell is a link when the mean of its two
posteriors passes a threshold.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext, blocks
from lexdb.methods.alignment.candidates import Executor, candidate_pairs
from lexdb.methods.alignment.cells import likely_cells
from lexdb.methods.alignment.model import Model, estimate, no_jumps
from lexdb.methods.text import Floats, Links, Mask, Offsets

BLOCK_CELLS = 1_000_000
MODEL1_PASSES = 2
HMM_PASSES = 3
THRESHOLD = 0.4
SOFTENING = 0.75


def train(
    bitext: Bitext,
    prior: sparse.csr_array,
    *,
    model1_passes: int = MODEL1_PASSES,
    hmm_passes: int = HMM_PASSES,
    executor: Executor = map,
    on_pass: Callable[[], None] = lambda: None,
) -> Model:
    """`prior` (source × target) is added to the counts of every pass.

    `on_pass` is called after the choice of candidate pairs and after each pass.
    """
    model = estimate(bitext, (candidate_pairs(bitext, executor) + prior).tocoo(), no_jumps(bitext))
    on_pass()
    for ordered in [False] * model1_passes + [True] * hmm_passes:
        counts, jumps = np.zeros(len(model.sources)), no_jumps(bitext)
        step = partial(likely_cells, bitext, model, ordered=ordered)
        for cells in executor(step, _blocks(bitext)):
            agreed = (cells.forward * cells.backward) ** SOFTENING
            np.add.at(counts, cells.pair, agreed.astype(np.float64))
            jumps += cells.jumps
        learnt = sparse.csr_array((counts, (model.sources, model.targets)), shape=prior.shape)
        model = estimate(bitext, (learnt + prior).tocoo(), jumps)
        on_pass()
    return model


def link(
    bitext: Bitext,
    model: Model,
    threshold: float = THRESHOLD,
    executor: Executor = map,
    *,
    directions: bool = False,
) -> Iterator[list[Links]]:
    """For each block of successive pairs its links, then with `directions` each direction's."""

    def step(block: tuple[int, int]) -> list[Links]:
        cells = likely_cells(bitext, model, block, ordered=True)
        source = bitext.source.offsets[block[0] + cells.sentence] + cells.source
        target = bitext.target.offsets[block[0] + cells.sentence] + cells.target
        choices = [cells.forward + cells.backward > 2 * threshold]
        if directions:
            choices += [_best(target, cells.forward), _best(source, cells.backward)]
        return [
            Links(
                np.searchsorted(cells.sentence[chosen], np.arange(block[1] - block[0] + 1)),
                bitext.source.positions[source[chosen]],
                bitext.target.positions[target[chosen]],
            )
            for chosen in choices
        ]

    return executor(step, _blocks(bitext))


def _best(tokens: Offsets, posteriors: Floats) -> Mask:
    """Each token's likeliest cell, unless the token more likely comes from no word."""
    order = np.lexsort((-posteriors, tokens))
    starts = np.flatnonzero(np.diff(tokens[order], prepend=-1))
    chosen = np.zeros(len(tokens), np.bool_)
    chosen[order[starts]] = posteriors[order[starts]] > 1 - np.add.reduceat(
        posteriors[order], starts
    )
    return chosen


def _blocks(bitext: Bitext) -> Iterator[tuple[int, int]]:
    return blocks(bitext.source.lengths * bitext.target.lengths, BLOCK_CELLS)
