"""Rows of unequal lengths in one array: row r has the values offsets[r]:offsets[r + 1]."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, offsets_of, ranges


def join_ranges(starts: Int32s | Int64s, lengths: Int32s | Int64s) -> tuple[Int64s, Int64s]:
    """The offsets and the values of the ranges start:start + length, end to end."""
    return offsets_of(lengths), ranges(starts, lengths)


def select(offsets: Int64s, rows: Int64s) -> tuple[Int64s, Int64s]:
    """The offsets of some rows, and the indices of their values."""
    return join_ranges(offsets[rows], offsets[rows + 1] - offsets[rows])


def ragged(rows: Sequence[Sequence[int]]) -> tuple[Int64s, Int64s]:
    return np.cumsum([0, *map(len, rows)]), np.fromiter(chain.from_iterable(rows), np.int64)
