"""The first pass: which pairs of types are worth a parameter.

A large corpus has far more co-occurring pairs than fit in memory, and nearly all are chance. So
the pass takes one type s at a time, and holds only that type's row. With c counting sentences,

    association(s, t) = c(s, t) / sqrt(c(s) c(t))

Each sentence with s has one vote, and shares it among the types of its translation in proportion
to their association with s. A pair stays if it wins enough votes from either side.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext, Side, blocks
from lexdb.methods.arrays import Float32s, Float64s, Int32s
from lexdb.methods.executors import Executor
from lexdb.methods.kernels import kernel

UInt32s = NDArray[np.uint32]

MIN_SHARE = 0.003  # of the votes of s
ENOUGH_VOTES = 0.3  # whatever the share, so that a common word keeps its rarer translations
BLOCK_SENTENCES = 200_000


def candidate_pairs(bitext: Bitext, executor: Executor = map) -> sparse.csr_array:
    """A source × target matrix of first counts: the mean of the two sides' votes."""
    source, target = _incidence(bitext.source), _incidence(bitext.target)
    votes = _votes(source, target, executor) + _votes(target, source, executor).T
    votes.data /= 2
    return votes


def _incidence(side: Side) -> sparse.csc_array:
    """Sentences × types, with an entry where the sentence has the type."""
    marks = np.ones(len(side.types), np.bool_)
    offsets = side.offsets.astype(np.int32)
    shape = len(side.lengths), side.size
    matrix = sparse.csr_array((marks, side.types, offsets), shape=shape).tocsc()
    matrix.sum_duplicates()  # quick here, where the sentences of a type are in order
    return matrix


def _votes(index: sparse.csc_array, other: sparse.csc_array, run: Executor) -> sparse.csr_array:
    weights = (1 / np.sqrt(np.maximum(np.diff(other.indptr), 1))).astype(np.float32)
    by_sentence = other.tocsr()
    step = partial(
        _vote_block, _unsigned(by_sentence.indptr), _unsigned(by_sentence.indices), weights
    )
    cuts = blocks(np.diff(index.indptr), BLOCK_SENTENCES)
    rows = (index.indptr[start : stop + 1] for start, stop in cuts)
    parts = list(run(step, ((own - own[0], index.indices[own[0] : own[-1]]) for own in rows)))
    return sparse.vstack(parts, "csr") if parts else sparse.csr_array((0, len(weights)))


def _unsigned(indexes: Int32s) -> UInt32s:
    """A kernel need not test these for being negative."""
    return indexes.astype(np.int32, copy=False).view(np.uint32)


def _vote_block(
    offsets: UInt32s, types: UInt32s, weights: Float32s, block: tuple[Int32s, Int32s]
) -> sparse.csr_array:
    rows, sentences = block
    sizes = np.maximum(1 / MIN_SHARE, np.diff(rows) / ENOUGH_VOTES)
    capacity = int(np.minimum(sizes + 1, len(weights)).sum())
    votes, kept = np.empty(capacity, np.float32), np.empty(capacity, np.int32)
    ends, floors = (
        np.zeros(len(rows), np.int32),
        np.minimum(MIN_SHARE * np.diff(rows), ENOUGH_VOTES),
    )
    table = np.zeros((len(weights), 2), np.float32)
    met = np.empty(len(weights) + 1, np.uint32)
    texts = _unsigned(sentences), offsets, types
    _vote(rows, *texts, weights, floors, (table, met), (votes, kept, ends))
    cells = votes[: ends[-1]].copy(), kept[: ends[-1]].copy(), ends
    return sparse.csr_array(cells, shape=(len(rows) - 1, len(weights)))


@kernel(fastmath=True, error_model="numpy")
def _vote(
    rows: Int32s,
    sentences: UInt32s,
    offsets: UInt32s,
    types: UInt32s,
    weights: Float32s,
    floors: Float64s,
    scratch: tuple[Float32s, UInt32s],
    out: tuple[Float32s, Int32s, Int32s],
) -> None:
    """The votes from `floors` up, in CSR form. Voter s occurs in sentences[rows[s]:rows[s + 1]].

    For one voter at a time, `table` has each type's association and its share of the votes.
    """
    (table, met), (kept_votes, kept_types, ends), kept = scratch, out, 0
    for s in range(len(rows) - 1):
        seen = np.uint64(0)
        for k in range(rows[s], rows[s + 1]):
            for token in range(offsets[sentences[k]], offsets[sentences[k] + 1]):
                t = met[seen] = types[token]
                seen += np.uint64(table[t, 0] == 0)
                table[t, 0] += weights[t]  # c(s) is the same all along the row, and cancels
        for k in range(rows[s], rows[s + 1]):
            start, stop, total = offsets[sentences[k]], offsets[sentences[k] + 1], np.float32(0)
            for token in range(start, stop):
                total += table[types[token], 0]
            for token in range(start, stop):
                table[types[token], 1] += np.float32(1) / total
        for n in range(seen):
            t = met[n]
            votes, table[t, 0], table[t, 1] = table[t, 0] * table[t, 1], 0, 0
            if votes >= floors[s]:
                kept_votes[kept], kept_types[kept] = votes, t
                kept += 1
        ends[s + 1] = kept
