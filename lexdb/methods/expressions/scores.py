"""Unithood: how strongly the words of a candidate a belong together. f is frequency.

    C-value(a) = log₂|a| · (f(a) − Σ_{b∈T} f(b) / |T|)

T holds the distinct extensions of a on one side, and the least value over the sides counts
(Frantzi and Ananiadou 1996). With N tokens in the language:

    cohesion(a) = min over the cuts of a into x and y of  log(N·f(a) / (f(x)·f(y))) / log(N / f(a))
    fixity(a)   = min over the same cuts of  f(a) / min(f(x), f(y))
    freedom(a)  = 1 − f(the commonest extension) / f(a)
"""

from collections.abc import Iterator

import numpy as np

from lexdb.methods.arrays import Float64s, Int32s, Int64s, UInt64s
from lexdb.methods.expressions.counting import Frequent
from lexdb.methods.expressions.forest import Forest
from lexdb.methods.expressions.growth import LONGEST, SEQUENCE, keys_of_parts
from lexdb.methods.keys import KeyCounts, mix

_SIDES = LONGEST + 1


def count_extensions(forest: Forest, kind: str, rows: Int32s, ids: Int64s) -> Iterator[KeyCounts]:
    """The extensions on each side. `ids` numbers the candidate of each occurrence."""
    for side, extensions in enumerate(_extensions(forest, kind, rows)):
        cells = (ids * _SIDES + side)[extensions != 0].astype(np.int32)
        yield KeyCounts.of(mix(extensions[extensions != 0] + mix(cells.astype(np.uint64))), cells)


def c_values(extensions: KeyCounts, sizes: Int64s, counts: Int64s) -> tuple[Float64s, Float64s]:
    """Each candidate's C-value and freedom, from the sum of `count_extensions` over the text."""
    (cells,), size = extensions.payload, len(counts) * _SIDES
    totals = np.bincount(cells, extensions.counts, size)
    nested = (totals / np.maximum(np.bincount(cells, minlength=size), 1)).reshape(-1, _SIDES)
    commonest = np.zeros(len(counts), np.int64)
    np.maximum.at(commonest, cells // _SIDES, extensions.counts)
    return np.log2(sizes) * (counts - nested.max(axis=1)), 1 - commonest / counts


def cohesions(
    forest: Forest, kind: str, rows: Int32s, counts: Int64s, frequent: Frequent
) -> tuple[Float64s, Float64s]:
    """Cohesion and fixity, from one occurrence a candidate and the counts of its parts."""
    size, total = rows.shape[1], frequent.tokens
    expected, rarer = np.zeros(len(rows)), np.zeros(len(rows))
    for cut in range(1, size):
        below = np.zeros(rows.shape, np.bool_)
        below[:, cut] = True
        for i in range(cut + 1, size):
            is_parent = rows == forest.parents[rows[:, i], None]
            below[:, i] = kind == SEQUENCE or (is_parent & below).any(1)
        parts = (frequent.known.find(keys_of_parts(forest, kind, rows, p)) for p in (below, ~below))
        # A part can be too rare to be known, if it has the same dependent many times over.
        x, y = (np.where(part >= 0, frequent.counts[part], counts) for part in parts)
        expected = np.maximum(expected, x * y / total)
        rarer = np.maximum(rarer, np.minimum(x, y))
    return np.log(counts / expected) / np.log(total / counts), counts / rarer


def _extensions(forest: Forest, kind: str, rows: Int32s) -> Iterator[UInt64s]:
    """For each side, what extends each occurrence there, or 0. Punctuation extends nothing."""

    def symbols(tokens: Int32s) -> UInt64s:
        return np.asarray(forest.symbols[tokens] * (tokens >= 0))

    if kind == SEQUENCE:
        yield symbols(forest.beside(rows[:, 0], -1))
        yield symbols(forest.beside(rows[:, -1], 1))
        return
    yield symbols(forest.parents[rows[:, 0]])
    hashes, sums = forest.dependent_hashes
    parents, own = forest.parents[rows], hashes[rows]
    for column in rows.T:
        yield sums[column] - (own * (parents == column[:, None])).sum(1)
