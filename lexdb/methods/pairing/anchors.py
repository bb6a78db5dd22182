"""The band of the table of sentences within which a path is sought, so that the work is linear.

Two sentences that share rare terms are a candidate anchor. The band follows the heaviest chain of
candidates that ascends on both sides, and between two anchors covers every path if they are near.
"""

import numpy as np
from scipy import sparse

from lexdb.methods.arrays import Float32s, Float64s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.pairing.evidence import Band
from lexdb.methods.pairing.lexicon import Lexicon

WHOLE = 10_000  # cells of a table, or between two anchors, that are all searched
MARGIN = 6  # sentences either side of the chain
WIDEST = 60  # either side of the diagonal between two distant anchors
RARE = 200  # the most pairs of sentences that a pair of terms may make candidates of
CANDIDATES = 5  # kept for each sentence
LEAST_WEIGHT = 9.0  # Σ p · log(sentences / those with the term)


def search_band(
    source: sparse.csr_array,
    target: sparse.csr_array,
    lengths: tuple[Float64s, Float64s],
    lexicon: Lexicon,
) -> Band:
    """Row i has the j for which a path may have passed just i source and j target sentences."""
    n, m = source.shape[0], target.shape[0]
    chain = _anchors(source, target, lexicon) if n * m > WHOLE else np.zeros((0, 2), np.int64)
    points = np.concatenate([[[0, 0]], chain, [[n, m]]])
    ours, theirs = (np.append(0, np.cumsum(each + 1)) for each in lengths)
    # Between anchors, the diagonal goes by the characters passed.
    passed = np.interp(ours, ours[points[:, 0]], theirs[points[:, 1]])
    diagonal = np.searchsorted(theirs, passed)
    stretch = np.minimum(np.searchsorted(points[:, 0], np.arange(n + 1), "right"), len(points) - 1)
    before, after = points[stretch - 1], points[stretch]
    reach = np.where(np.prod(after - before, axis=1) <= WHOLE, m, WIDEST)
    starts = np.maximum(diagonal - reach, before[:, 1])
    stops = np.minimum(diagonal + reach, after[:, 1])
    return around(starts, stops, m, MARGIN)


def around(starts: Int64s, stops: Int64s, columns: int, margin: int) -> Band:
    """A connected, ascending band with a margin on all sides of these closed ranges."""
    rows = np.arange(len(starts))
    starts = np.minimum.accumulate(np.append(0, starts[1:])[::-1])[::-1]
    stops = np.maximum.accumulate(np.maximum(stops, np.append(starts[1:], columns)))
    starts = starts[np.maximum(rows - margin, 0)] - margin
    stops = stops[np.minimum(rows + margin, rows[-1])] + margin + 1
    return Band.of(np.maximum(starts, 0), np.minimum(stops, columns + 1))


def _anchors(source: sparse.csr_array, target: sparse.csr_array, lexicon: Lexicon) -> Int64s:
    pairs = (lexicon.forward + lexicon.backward).tocoo()
    ours, theirs = source.sum(axis=0)[pairs.row], target.sum(axis=0)[pairs.col]
    rare = (ours * theirs > 0) & (ours * theirs <= RARE) & (pairs.data > 0.2)
    surprise = np.log(max(source.shape[0], target.shape[0]) / np.maximum(ours, theirs)[rare])
    weights = np.minimum(pairs.data[rare], 1) * surprise
    links = sparse.csr_array((weights, (pairs.row[rare], pairs.col[rare])), pairs.shape)
    found = (source @ links @ target.T).tocoo()
    kept = np.flatnonzero(found.data >= LEAST_WEIGHT)
    kept = kept[np.lexsort((-found.data[kept], found.row[kept]))]
    rows = found.row[kept]
    kept = kept[np.arange(len(kept)) - np.searchsorted(rows, rows) < CANDIDATES]
    kept = kept[np.lexsort((-found.col[kept], found.row[kept]))]  # so no chain has a row twice
    points = np.column_stack([found.row[kept], found.col[kept]]).astype(np.int64)
    weights = found.data[kept].astype(np.float32)
    chain = points[_heaviest_chain(points[:, 1].copy(), weights, target.shape[0])]
    # A true anchor has a neighbour on much the same diagonal, and a chance one seldom does.
    steps = np.diff(chain, axis=0)
    is_steady = np.abs(steps[:, 0] - steps[:, 1]) <= 3 + steps.min(axis=1, initial=10**9) // 3
    supported = np.append(is_steady, False) | np.append(False, is_steady)
    return np.asarray(chain[supported[: len(chain)] & (chain[:, 0] > 0)])


@kernel
def _heaviest_chain(columns: Int64s, weights: Float32s, size: int) -> Int64s:
    """The indices of the heaviest strictly ascending subsequence, by a Fenwick tree."""
    totals, earlier = np.zeros(len(columns) + 1), np.full(len(columns), -1)  # totals[-1] stays 0
    best, last = np.full(size + 1, -1), -1
    for index, column in enumerate(columns):
        node = column
        while node > 0:
            if totals[best[node]] > totals[earlier[index]]:
                earlier[index] = best[node]
            node -= node & -node
        totals[index], node = totals[earlier[index]] + weights[index], column + 1
        while node <= size:
            if totals[index] > totals[best[node]]:
                best[node] = index
            node += node & -node
        if totals[index] > totals[last]:
            last = index
    chain, length = np.empty(len(columns), np.int64), 0
    while last >= 0:
        chain[length], last, length = last, earlier[last], length + 1
    return chain[:length][::-1]
