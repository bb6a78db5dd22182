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
from lexdb.methods.text import Links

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
    bitext: Bitext, model: Model, threshold: float = THRESHOLD, executor: Executor = map
) -> Iterator[Links]:
    """The links of all the sentence pairs, a block of successive pairs at a time."""

    def step(block: tuple[int, int]) -> Links:
        cells = likely_cells(bitext, model, block, ordered=True)
        linked = cells.forward + cells.backward > 2 * threshold
        offsets = np.searchsorted(cells.sentence[linked], np.arange(block[1] - block[0] + 1))
        return Links(offsets, cells.source[linked], cells.target[linked])

    return executor(step, _blocks(bitext))


def _blocks(bitext: Bitext) -> Iterator[tuple[int, int]]:
    return blocks(bitext.source.lengths * bitext.target.lengths, BLOCK_CELLS)
