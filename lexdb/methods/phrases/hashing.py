"""Rows that are known by a 63-bit hash: grouping them, splitting them, and filtering them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s, rows_by_part
from lexdb.methods.kernels import kernel

Rows = dict[str, NDArray[Any]]  # columns of one length


def take(rows: Rows, kept: Mask | Int64s) -> Rows:
    indices = np.flatnonzero(kept) if kept.dtype == np.bool_ else kept
    return {name: column.take(indices, axis=0) for name, column in rows.items()}


def join(pieces: Sequence[Rows]) -> Rows:
    return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


def split(rows: Rows, numbers: Int64s, parts: int) -> list[Rows]:
    """The rows of each part, in their order. `numbers` gives each row's part."""
    return [take(rows, own) for own in rows_by_part(numbers, parts)]


def split_by(name: str, rows: Rows, parts: int) -> list[Rows]:
    """By the top bits of a column of hashes. `parts` is a power of two."""
    return split(rows, rows[name] >> 64 - parts.bit_length(), parts)


@dataclass(frozen=True)
class Groups:
    """Rows with equal keys. Groups are numbered in the order of their first rows."""

    numbers: Int64s  # by row
    previous: Int32s  # by row: the one before it in its group, or -1
    firsts: Int64s  # by group

    @classmethod
    def of(cls, keys: Int64s) -> "Groups":
        numbers, previous = np.empty(len(keys), np.int64), np.empty(len(keys), np.int32)
        slots = np.full(1 << (3 * len(keys) // 2).bit_length(), -1, np.int32)
        _number(np.ascontiguousarray(keys), slots, numbers, previous)
        return cls(numbers, previous, np.flatnonzero(previous < 0))

    @property
    def sizes(self) -> Int64s:
        return np.bincount(self.numbers)

    def sums(self, values: NDArray[Any]) -> Int32s:
        return np.bincount(self.numbers, values).astype(np.int32)

    def changes(self, values: NDArray[Any]) -> Mask:
        """For each row, whether it opens its group, or differs from the one before it there."""
        return np.asarray((self.previous < 0) | (values[self.previous] != values))

    def commonest(self, variants: "Groups", counts: Int32s) -> Int64s:
        """For each group, the first row of its variant with the highest count, or the earliest."""
        best = np.zeros(len(self.firsts), np.int64)
        ranks = variants.sums(counts).astype(np.int64) << 32 | 0xFFFFFFFF - variants.firsts
        np.maximum.at(best, self.numbers[variants.firsts], ranks)
        return 0xFFFFFFFF - (best & 0xFFFFFFFF)


@kernel
def _number(keys: Int64s, slots: Int32s, numbers: Int64s, previous: Int32s) -> None:
    """`slots` is a hash table with linear probing, which holds the last row of each key."""
    groups, mask = 0, len(slots) - 1
    for row in range(len(keys)):
        key = keys[row]
        slot = (key ^ key >> 29) * 0x5851F42D4C957F2D >> 32 & mask
        while slots[slot] >= 0 and keys[slots[slot]] != key:
            slot = slot + 1 & mask
        previous[row], slots[slot] = slots[slot], row
        if previous[row] < 0:
            numbers[row] = groups
            groups += 1
        else:
            numbers[row] = numbers[previous[row]]


@dataclass(frozen=True)
class BloomFilter:
    """A bit for each value of a hash's top bits. It holds all that was added, and a few others."""

    bits: UInt8s  # their number is a power of two

    @property
    def shift(self) -> int:
        return 64 - (8 * len(self.bits)).bit_length()

    def add(self, keys: Int64s) -> None:
        cells = keys >> self.shift
        np.bitwise_or.at(self.bits, cells >> 3, np.uint8(1) << (cells & 7).astype(np.uint8))

    def holds(self, keys: Int64s) -> Mask:
        cells = keys >> self.shift
        return np.asarray(self.bits.take(cells >> 3) >> (cells.astype(np.uint8) & 7) & 1, np.bool_)
