"""NumPy arrays by the type of their elements, their sorting and grouping, and their sums."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Int8s = NDArray[np.int8]
Int16s = NDArray[np.int16]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
UInt8s = NDArray[np.uint8]
UInt64s = NDArray[np.uint64]
Float32s = NDArray[np.float32]
Float64s = NDArray[np.float64]
Mask = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]

Number = TypeVar("Number", bound=np.number[Any])
T = TypeVar("T")

_CACHED = 50_000  # numbers that a processor's cache holds


def one_of(values: Integers, *wanted: int) -> Mask:
    """As `np.isin` for a few values, and far faster: NumPy widens bytes to meet an IntEnum."""
    found: Mask = values == int(wanted[0])
    for value in wanted[1:]:
        found |= values == int(value)
    return found


def mask_of(indexes: Integers, size: int) -> Mask:
    """True at the indexes, of which -1 is none."""
    mask = np.zeros(size + 1, np.bool_)
    mask[indexes] = True
    return mask[:-1]


def offsets_of(sizes: Integers) -> Int64s:
    """Where each of some successive runs starts, and where the last ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def ranges(starts: Integers, sizes: Integers) -> Int64s:
    """The ranges of these starts and sizes, end to end."""
    offsets = offsets_of(sizes)
    return np.repeat(starts - offsets[:-1], sizes) + np.arange(offsets[-1])


def sum_runs(values: NDArray[Number], offsets: Int64s) -> NDArray[Number]:
    """The sum of each run of integers. A run may be empty."""
    sums = np.zeros(len(values) + 1, values.dtype)
    np.cumsum(values, out=sums[1:])
    return np.diff(sums[offsets])


def run_starts(*columns: NDArray[Any]) -> Mask:
    """Whether each row differs from the one before."""
    new = np.zeros(len(columns[0]), np.bool_)
    new[:1] = True
    for column in columns:
        new[1:] |= column[1:] != column[:-1]
    return new


def distinct(values: NDArray[Number]) -> NDArray[Number]:
    """As `np.unique`, whose hash table is slower than a sort."""
    values = np.sort(values)
    return values[run_starts(values)]


def position_in(known: Integers, values: Integers) -> Int64s:
    """Each value's first index in a sorted array, or -1."""
    if not len(known):
        return np.full(len(values), -1)
    if len(known) > _CACHED and values.ndim == 1:  # searches in order find it in the cache
        order, found = np.argsort(values), np.empty(len(values), np.int64)
        found[order] = np.searchsorted(known, values[order])
    else:
        found = np.searchsorted(known, values)
    return np.where(known.take(found, mode="clip") == values, found, -1)


def among(values: Integers, others: Integers) -> Mask:
    """As `np.isin`, which would sort the two together."""
    return position_in(np.sort(others), values) >= 0


def stable_order(*columns: NDArray[Any]) -> Int64s:
    """The order of the rows by the first column, then the second, and so on. Ties keep theirs.

    NumPy sorts values many times as fast as it sorts indexes. So this is a radix sort, whose digits
    are as wide as fit beside the row's number in 64 bits.
    """
    size = len(columns[0])
    row_bits, rows, order = size.bit_length(), np.arange(size, dtype=np.uint64), None
    for digits in _digits(columns, 64 - row_bits) if size else ():
        keys = (digits if order is None else digits[order]) << np.uint64(row_bits)
        keys |= rows
        keys.sort()
        keys &= np.uint64((1 << row_bits) - 1)
        order = keys.view(np.int64) if order is None else order[keys.view(np.int64)]
    return np.arange(size) if order is None else order


def _digits(columns: Sequence[NDArray[Any]], width: int) -> Iterator[UInt64s]:
    """The rows' bits, `width` at a time from the lowest. Higher bits than those mean nothing."""
    digits, used = np.zeros(len(columns[0]), np.uint64), 0
    for column in map(_as_integers, reversed(columns)):
        values = column.astype(np.uint64)
        values -= np.uint64(int(column.min()) % 2**64)
        bits = int(values.max()).bit_length()
        digits |= values << np.uint64(used)
        while used + bits > width:
            yield digits
            values >>= np.uint64(width - used)
            digits, bits, used = values.copy(), bits - (width - used), 0
        used += bits
    yield digits


def _as_integers(column: NDArray[Any]) -> NDArray[Any]:
    """Integers that are in the order of the values."""
    if column.dtype.kind != "f":
        return column
    bits = (column + 0).view(f"i{column.itemsize}")  # the sum turns -0 into 0
    return np.asarray(np.where(bits < 0, bits ^ np.iinfo(bits.dtype).max, bits))


def number_keys(*columns: NDArray[Any]) -> tuple[Int64s, Int64s]:
    """Where each distinct row first stands, in their sorted order, and each row's number in it."""
    order = stable_order(*columns)
    new, numbers = run_starts(*(column[order] for column in columns)), np.empty_like(order)
    numbers[order] = np.cumsum(new) - 1
    return order[new], numbers


def tally(*columns: NDArray[Any]) -> Int64s:
    """For each row, how many rows are equal to it."""
    numbers = number_keys(*columns)[1]
    return np.bincount(numbers)[numbers]


def least_rows(groups: Integers, *columns: NDArray[Any]) -> Int64s:
    """For each group in order, its first row in the order of the columns."""
    order = stable_order(groups, *columns)
    return order[run_starts(groups[order])]


def rows_by_part(parts: Integers, count: int) -> list[Int64s]:
    """The rows that belong to each of `count` parts, in order."""
    small = parts.astype(np.min_scalar_type(count))  # which NumPy sorts by counting
    ends = np.bincount(parts, minlength=count).cumsum()
    return np.split(np.argsort(small, kind="stable"), ends[:-1])


def parts_of(weights: Integers, size: int) -> Int32s:
    """Each item's part, from 0, where successive items are cut into parts of about this weight."""
    before = offsets_of(weights)[:-1].clip(max=max(int(weights.sum()) - 1, 0))
    return np.cumsum(run_starts(before // size), dtype=np.int32) - 1


def join_fields(parts: Sequence[T]) -> T:
    """One dataclass of columns, with the rows of one or more in turn."""
    kind: Any = type(parts[0])
    columns = ([getattr(part, field.name) for part in parts] for field in fields(kind))
    joined: T = kind(*map(np.concatenate, columns))
    return joined


def _own_join(parts: Sequence[Any]) -> Any:
    return parts[0].join(parts)


def add_columns(
    results: Iterable[Sequence[Any]], join: Callable[[Sequence[Any]], Any] = _own_join
) -> list[Any]:
    """The sum of each column of shards' results. There is at least one shard.

    Parts wait until they are as long as the sum so far, so the work stays near linear.
    """
    columns: list[list[Any]] = []
    for result in results:
        columns = columns or [[] for _ in result]
        for parts, part in zip(columns, result, strict=True):
            parts.append(part)
            if sum(map(len, parts[1:])) > len(parts[0]):
                parts[:] = [join(parts)]
    return list(map(join, columns))
