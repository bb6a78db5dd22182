"""Rows that are known by a 63-bit hash: splitting them, and filtering them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int64s, Mask, UInt8s, rows_by_part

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
