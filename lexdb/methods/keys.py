"""64-bit hashes: finding them in a set, and counting them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, UInt64s, add_columns, rows_by_part
from lexdb.methods.kernels import kernel


@kernel
def mix(values: Any) -> Any:
    """Scatter the bits of a key or an array of keys, so that sums of hashes do not collide."""
    values = (values ^ (values >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(29))


class KeySet:
    """Distinct keys, numbered in the order given."""

    def __init__(self, keys: UInt64s) -> None:
        self._keys, self._slots = keys, _empty_slots(4 * len(keys))
        _number(keys, self._slots)

    def __len__(self) -> int:
        return len(self._keys)

    def find(self, keys: UInt64s) -> Int64s:
        """Each key's number, or -1."""
        return _find(self._keys, self._slots, keys)


@dataclass(frozen=True)
class KeyCounts:
    """Counts of keys. `payload` holds columns that describe each key's first occurrence."""

    keys: UInt64s
    counts: Int64s
    payload: tuple[NDArray[Any], ...] = ()

    @classmethod
    def of(cls, keys: UInt64s, *payload: NDArray[Any], counts: Int64s | None = None) -> "KeyCounts":
        """The distinct keys, in order of first appearance."""
        firsts, numbers = number_hashes(keys)
        totals = np.bincount(numbers, counts).astype(np.int64, copy=False)
        return cls(keys[firsts], totals, tuple(column.take(firsts, axis=0) for column in payload))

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


def number_hashes(keys: UInt64s) -> tuple[Int64s, Int64s]:
    """Where each distinct key first stands, in that order, and each key's number among them."""
    numbers, firsts = _number(keys, _empty_slots(len(keys) * 3 // 2))
    return firsts, numbers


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


@kernel(inline="always")
def _slot(known: UInt64s, slots: Int32s, key: np.uint64) -> int:
    """The slot that holds the key's index in `known`, or the empty one that would."""
    slot = np.int64(key) & (len(slots) - 1)
    while slots[slot] >= 0 and known[slots[slot]] != key:
        slot = (slot + 1) & (len(slots) - 1)
    return int(slot)


@kernel
def _number(keys: UInt64s, slots: Int32s) -> tuple[Int64s, Int64s]:
    """Each key's number among the distinct ones, and where each of those first stands."""
    numbers, firsts, count = np.empty(len(keys), np.int64), np.empty(len(keys), np.int64), 0
    for i in range(len(keys)):
        slot = _slot(keys, slots, keys[i])
        if slots[slot] < 0:
            slots[slot], numbers[i], firsts[count] = i, count, i
            count += 1
        else:
            numbers[i] = numbers[slots[slot]]
    return numbers, firsts[:count]


@kernel
def _find(known: UInt64s, slots: Int32s, keys: UInt64s) -> Int64s:
    numbers = np.empty(len(keys), np.int64)
    for i in range(len(keys)):
        numbers[i] = slots[_slot(known, slots, keys[i])]
    return numbers
