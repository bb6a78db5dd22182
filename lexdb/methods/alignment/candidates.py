"""The first pass: which pairs of types are worth a parameter.

A large corpus has far more co-occurring pairs than fit in memory, and nearly all are chance. So
the pass takes one type s at a time, and holds only that type's row. With c counting sentences,

    association(s, t) = c(s, t) / sqrt(c(s) c(t))

Each sentence with s has one vote, and shares it among the types of its translation in proportion
to their association with s. A pair stays if it wins enough votes from either side.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Protocol, TypeVar

import numpy as np
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext, Side, blocks
from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel

T = TypeVar("T")
R = TypeVar("R")

MIN_SHARE = 0.003  # of the votes of s
ENOUGH_VOTES = 0.3  # whatever the share, so that a common word keeps its rarer translations
BLOCK_SENTENCES = 200_000


class Executor(Protocol):
    """Like `map`: applies a pure function to each item, and yields the results in order."""

    def __call__(self, step: Callable[[T], R], items: Iterable[T], /) -> Iterator[R]: ...


def candidate_pairs(bitext: Bitext, executor: Executor = map) -> sparse.csr_array:
    """A source × target matrix of first counts: the mean of the two sides' votes."""
    source, target = _incidence(bitext.source), _incidence(bitext.target)
    return (_votes(source, target, executor) + _votes(target, source, executor).T) / 2


def _incidence(side: Side) -> sparse.csr_array:
    """Sentences × types, with an entry where the sentence has the type."""
    marks = np.ones(len(side.types), np.bool_)
    offsets = side.offsets.astype(np.int32 if len(marks) < 2**31 else np.int64)
    shape = len(side.lengths), side.size
    matrix = sparse.csr_array((marks, side.types.copy(), offsets), shape=shape)
    matrix.sum_duplicates()
    return matrix


def _votes(voters: sparse.csr_array, other: sparse.csr_array, run: Executor) -> sparse.csr_array:
    index = voters.tocsc()
    sentences = np.bincount(other.indices, minlength=other.shape[1])
    weights = (1 / np.sqrt(np.maximum(sentences, 1))).astype(np.float32)
    step = partial(_vote_block, other.indptr, other.indices, weights)
    cuts = blocks(np.diff(index.indptr), BLOCK_SENTENCES)
    rows = (index.indptr[start : stop + 1] for start, stop in cuts)
    parts = list(run(step, ((own - own[0], index.indices[own[0] : own[-1]]) for own in rows)))
    return sparse.vstack(parts, "csr") if parts else sparse.csr_array((0, len(weights)))


def _vote_block(
    offsets: Int32s, types: Int32s, weights: Float32s, block: tuple[Int32s, Int32s]
) -> sparse.csr_array:
    rows, sentences = block
    found = _vote(rows, sentences, offsets, types, weights, MIN_SHARE, ENOUGH_VOTES)
    return sparse.csr_array(found, shape=(len(rows) - 1, len(weights)))


@kernel(error_model="numpy")
def _vote(
    rows: Int32s,
    sentences: Int32s,
    offsets: Int32s,
    types: Int32s,
    weights: Float32s,
    min_share: float,
    enough: float,
) -> tuple[Float32s, Int32s, Int64s]:
    """The kept votes in CSR form. Voter s occurs in sentences[rows[s]:rows[s + 1]]."""
    capacity = 0
    for s in range(len(rows) - 1):
        capacity += int(max(1 / min_share, (rows[s + 1] - rows[s]) / enough)) + 1
    kept_votes, kept_types = np.empty(capacity, np.float32), np.empty(capacity, np.int32)
    ends = np.zeros(len(rows), np.int64)
    association, shares = np.zeros(len(weights)), np.zeros(len(weights))
    met = np.empty(len(weights) + 1, np.int32)
    kept = 0
    for s in range(len(rows) - 1):
        own = sentences[rows[s] : rows[s + 1]]
        seen = 0
        for sentence in own:
            for t in types[offsets[sentence] : offsets[sentence + 1]]:
                met[seen] = t
                seen += association[t] == 0
                association[t] += weights[t]  # c(s) is the same all along the row, and cancels
        for sentence in own:
            translation = types[offsets[sentence] : offsets[sentence + 1]]
            total = 0.0
            for t in translation:
                total += association[t]
            for t in translation:
                shares[t] += 1 / total
        for t in met[:seen]:
            votes = association[t] * shares[t]
            if votes >= min(min_share * len(own), enough):
                kept_votes[kept], kept_types[kept] = votes, t
                kept += 1
            association[t] = shares[t] = 0
        ends[s + 1] = kept
    return kept_votes[:kept].copy(), kept_types[:kept].copy(), ends
