"""How much of a unit a candidate is.

    C-value(a) = log₂|a| · (f(a) − Σ_{b∈T} f(b) / |T|)

T holds the distinct extensions of a on one side, and the least value over the sides counts.

    cohesion(a) = min over the cuts of a into x and y of  log(N·f(a) / (f(x)·f(y))) / log(N / f(a))
    fixity(a)   = min over the same cuts of  f(a) / min(f(x), f(y))
    freedom(a)  = 1 − f(the commonest extension) / f(a)
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.expressions.forest import Forest, Keys
from lexdb.methods.expressions.growth import SEQUENCE, keys_of, mix
from lexdb.methods.text import Offsets

Reals = NDArray[np.float64]


def c_values(forest: Forest, kind: str, rows: Offsets, owners: Offsets) -> tuple[Reals, Reals]:
    """Each candidate's C-value and freedom. `owners` numbers the candidate of each occurrence."""
    counts = np.bincount(owners)
    nested, commonest = np.zeros(len(counts)), np.zeros(len(counts), np.int64)
    for extensions in _extensions(forest, kind, rows):
        whose = owners[extensions != 0]
        pairs = mix(extensions[extensions != 0]) << np.uint64(28) | whose.astype(np.uint64)
        pairs, times = np.unique(pairs, return_counts=True)
        extended = (pairs & np.uint64(2**28 - 1)).astype(np.int64)
        total, distinct = (np.bincount(x, minlength=len(counts)) for x in (whose, extended))
        nested = np.maximum(nested, total / np.maximum(distinct, 1))
        np.maximum.at(commonest, extended, times)
    return np.log2(rows.shape[1]) * (counts - nested), 1 - commonest / counts


def cohesions(
    forest: Forest,
    kind: str,
    rows: Offsets,
    counts: Offsets,
    shorter: Sequence[tuple[Keys, Offsets]],
) -> tuple[Reals, Reals]:
    """Cohesion and fixity, from one occurrence a candidate and the counts of earlier levels."""
    known, frequencies = map(np.concatenate, zip(*shorter, strict=True))
    order = np.argsort(known)
    size, total = rows.shape[1], len(forest.symbols)
    expected, rarer = np.zeros(len(rows)), np.zeros(len(rows))
    for cut in range(1, size):
        below = np.zeros(rows.shape, np.bool_)
        below[:, cut] = True
        for i in range(cut + 1, size):
            hangs = rows == forest.parents[rows[:, i], None]
            below[:, i] = kind == SEQUENCE or (hangs & below).any(1)
        x, y = (
            frequencies[order[np.searchsorted(known, keys, sorter=order) % len(known)]]
            for keys in (keys_of(forest, kind, rows, part) for part in (below, ~below))
        )
        expected = np.maximum(expected, x * y / total)
        rarer = np.maximum(rarer, np.minimum(x, y))
    return np.log(counts / expected) / np.log(total / counts), counts / rarer


def _extensions(forest: Forest, kind: str, rows: Offsets) -> Iterator[Keys]:
    """For each side, what extends each occurrence there, or 0. Punctuation extends nothing."""

    def symbols(tokens: Offsets) -> Keys:
        return np.asarray(forest.symbols[tokens] * (tokens >= 0))

    if kind == SEQUENCE:
        yield symbols(forest.beside(rows[:, 0], -1))
        yield symbols(forest.beside(rows[:, -1], 1))
        return
    yield symbols(forest.parents[rows[:, 0]])
    hashes, hanging = forest.hanging
    parents, own = forest.parents[rows], hashes[rows]
    for column in rows.T:
        yield hanging[column] - (own * (parents == column[:, None])).sum(1)
