"""64-bit keys: hashing rows into them, finding them in a set, grouping and counting them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Integers, Mask, UInt64s, add_columns, rows_by_part
from lexdb.methods.kernels import kernel

Keys = Int64s | UInt64s


@kernel
def mix(values: Any) -> Any:
    """Scatter the bits of a key or an array of keys, so that sums of hashes do not collide."""
    values = (values ^ (values >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(29))


def extend_hashes(hashes: UInt64s, values: Integers) -> UInt64s:
    """The hash of each sequence with one more value."""
    mixed: UInt64s = np.add(hashes, values, dtype=np.uint64, casting="unsafe")
    mixed *= np.uint64(0x9E3779B97F4A7C15)
    mixed ^= mixed >> np.uint64(29)
    return mixed


def hash_columns(*columns: Integers) -> UInt64s:
    """A hash of each row's values, in their order. Leading zeros do not count."""
    return reduce(extend_hashes, columns, np.zeros(len(columns[0]), np.uint64))


def hash_rows(rows: Integers) -> Int64s:
    """As `hash_columns`, of a matrix in which every zero is padding."""
    hashes = np.zeros(len(rows), np.uint64)
    for column in rows.T:
        longer, used = extend_hashes(hashes, column), column != 0
        hashes = longer if used.all() else np.where(used, longer, hashes)
    return hashes.view(np.int64)


class KeySet:
    """Distinct keys, numbered in the order given."""

    def __init__(self, keys: Keys) -> None:
        self._keys, self._slots = _signed(keys), _empty_slots(4 * len(keys))
        _enter(self._keys, self._slots)

    def __len__(self) -> int:
        return len(self._keys)

    def find(self, keys: Keys) -> Int64s:
        """Each key's number, or -1."""
        return _find(self._keys, self._slots, _signed(keys))


@dataclass(frozen=True)
class Groups:
    """Rows with equal keys. Groups are numbered in the order of their first rows."""

    numbers: Int64s  # by row
    previous: Int32s  # by row: the one before it in its group, or -1
    firsts: Int64s  # by group

    @classmethod
    def of(cls, keys: Keys) -> "Groups":
        numbers, previous = _enter(_signed(keys), _empty_slots(3 * len(keys) // 2))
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


@dataclass(frozen=True)
class KeyCounts:
    """Counts of keys. `payload` holds columns that describe each key's first occurrence."""

    keys: UInt64s
    counts: Int64s
    payload: tuple[NDArray[Any], ...] = ()

    @classmethod
    def of(cls, keys: UInt64s, *payload: NDArray[Any], counts: Int64s | None = None) -> "KeyCounts":
        """The distinct keys, in order of first appearance."""
        groups = Groups.of(keys)
        totals = np.bincount(groups.numbers, counts).astype(np.int64, copy=False)
        keys, *firsts = (column.take(groups.firsts, axis=0) for column in (keys, *payload))
        return cls(keys, totals, tuple(firsts))

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, rows: NDArray[Any]) -> "KeyCounts":
        rows = np.flatnonzero(rows) if rows.dtype == np.bool_ else rows
        payload = tuple(column.take(rows, axis=0) for column in self.payload)
        return KeyCounts(self.keys[rows], self.counts[rows], payload)

    def split(self, count: int, by: NDArray[Any] | None = None) -> list["KeyCounts"]:
        """Split by key, or by the numbers in `by`. A number has the same part in every shard."""
        numbers = (self.keys >> np.uint64(40) if by is None else by).astype(np.int32)
        return [self[rows] for rows in rows_by_part(numbers % count, count)]


def add_up(shards: Iterable[KeyCounts]) -> KeyCounts:
    """The sum of one or more shards' counts."""
    total: KeyCounts = add_columns(([shard] for shard in shards), merge)[0]
    return total


def merge(parts: Sequence[KeyCounts]) -> KeyCounts:
    rows = concatenate(parts)
    return KeyCounts.of(rows.keys, *rows.payload, counts=rows.counts)


def concatenate(parts: Sequence[KeyCounts]) -> KeyCounts:
    """As `merge`, but a key may stand several times."""
    columns = zip(*((part.keys, part.counts, *part.payload) for part in parts), strict=True)
    keys, counts, *payload = map(np.concatenate, columns)
    return KeyCounts(keys, counts, (*payload,))


def _empty_slots(least: int) -> Int32s:
    return np.full(1 << least.bit_length(), -1, np.int32)


def _signed(keys: Keys) -> Int64s:
    """So that each kernel is compiled for one type."""
    return np.ascontiguousarray(keys.view(np.int64) if keys.dtype == np.uint64 else keys, np.int64)


@kernel(inline="always")
def _slot(known: Int64s, slots: Int32s, key: int) -> int:
    """The slot that holds the key's index in `known`, or the empty one that would."""
    mask = len(slots) - 1
    slot = (key ^ key >> 29) * 0x5851F42D4C957F2D >> 32 & mask
    while slots[slot] >= 0 and known[slots[slot]] != key:
        slot = slot + 1 & mask
    return slot


@kernel
def _enter(keys: Int64s, slots: Int32s) -> tuple[Int64s, Int32s]:
    """Put each key's last row in the slots, and give `Groups.numbers` and `Groups.previous`."""
    numbers, previous, groups = np.empty(len(keys), np.int64), np.empty(len(keys), np.int32), 0
    for row in range(len(keys)):
        slot = _slot(keys, slots, keys[row])
        previous[row], slots[slot] = slots[slot], row
        if previous[row] < 0:
            numbers[row] = groups
            groups += 1
        else:
            numbers[row] = numbers[previous[row]]
    return numbers, previous


@kernel
def _find(known: Int64s, slots: Int32s, keys: Int64s) -> Int64s:
    numbers = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        numbers[i] = slots[_slot(known, slots, keys[i])]
    return numbers
