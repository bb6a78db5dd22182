"""Training by agreement (Liang, Taskar and Klein, 2006).

A cell (i, j) is a source token and a target token of one sentence pair. Its expected count is

    count(i, j) = (p_forward(i, j) · p_backward(i, j)) ^ EXPONENT

where p is the posterior of a link in each direction. So each direction learns only from what the
other also believes. An exponent a little below 1 keeps a doubtful pair alive for more passes.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext
from lexdb.methods.alignment.candidates import candidate_pairs
from lexdb.methods.alignment.categories import AFFINITY
from lexdb.methods.alignment.cells import cell_blocks, likely_cells
from lexdb.methods.alignment.model import Model, PairIndex, estimate, no_jumps
from lexdb.methods.alignment.posteriors import TINY
from lexdb.methods.alignment.spelling import Spelling
from lexdb.methods.arrays import Float32s, Float64s, Int32s
from lexdb.methods.executors import Executor

MODEL1_PASSES = 2
HMM_PASSES = 3
THRESHOLD = 0.45  # for `linking.link`
EXPONENT = 0.75


def train(
    bitext: Bitext,
    spelling: Spelling,
    known: sparse.csr_array | None = None,
    *,
    model1_passes: int = MODEL1_PASSES,
    hmm_passes: int = HMM_PASSES,
    executor: Executor = map,
    on_pass: Callable[[], None] = lambda: None,
) -> Model:
    """The prior from `spelling` and `known` (source × target) is added to the counts of every pass.

    `on_pass` is called after the choice of candidate pairs and after each pass.
    """
    pairs, votes, prior = _first_counts(bitext, spelling, known, executor)
    categories = bitext.source.categories * np.int8(len(AFFINITY)), bitext.target.categories
    kinds = np.repeat(categories[0], np.diff(pairs.starts)) + categories[1][pairs.targets]

    def maximise(pairs: PairIndex, counts: Float32s, jumps: Float64s) -> Model:
        nonlocal kinds, prior
        counts *= AFFINITY.ravel()[kinds]
        counts += prior
        model, kept = estimate(bitext, pairs, counts, jumps, prior > 0)
        kinds, prior = kinds.compress(kept), prior.compress(kept)
        on_pass()
        return model

    model = maximise(pairs, votes, no_jumps(bitext))
    del pairs, votes
    bare = Bitext(bitext.source.bare(), bitext.target.bare())
    for use_hmm in [False] * model1_passes + [True] * hmm_passes:
        counts, jumps = np.zeros(len(prior)), no_jumps(bitext)
        step = partial(_expected_counts, model, use_hmm)
        for found, pair_counts, jump_counts in executor(step, cell_blocks(bare)):
            np.add.at(counts, found, pair_counts.astype(np.float64))
            jumps += jump_counts
        model = maximise(model.pairs, counts.astype(np.float32), jumps)
    return model


def _first_counts(
    bitext: Bitext, spelling: Spelling, known: sparse.csr_array | None, executor: Executor
) -> tuple[PairIndex, Float32s, Float32s]:
    """All the pairs of types that will ever have a parameter, with their votes and their priors."""
    votes = candidate_pairs(bitext, executor)
    prior = spelling.prior(votes)
    prior = sparse.csr_array(prior if known is None else prior + known, dtype=np.complex64)
    both = votes + 1j * prior  # complex numbers keep the two apart, on the pairs of either
    pairs = PairIndex(both.indptr.astype(np.int64), both.indices.astype(np.int32, copy=False))
    return pairs, both.data.real.astype(np.float32), both.data.imag.astype(np.float32)


def _expected_counts(
    model: Model, use_hmm: bool, block: Bitext
) -> tuple[Int32s, Float32s, Float32s]:
    """The pair of types and the count of each likely cell, and the counts of jumps."""
    cells = likely_cells(block, model, use_hmm=use_hmm, count_jumps=True)
    products = np.maximum(cells.forward * cells.backward, TINY)
    return cells.pair, np.exp(EXPONENT * np.log(products)), cells.jumps  # faster than a power
