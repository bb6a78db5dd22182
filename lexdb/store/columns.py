"""The kinds of column that a batch of rows may have, beside arrays and lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import offsets_of, ranges


@dataclass(frozen=True)
class Ragged:
    """A column of arrays: row i holds values[offsets[i]:offsets[i + 1]]."""

    offsets: NDArray[Any]
    values: Any  # an array of numbers, or Labels

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, rows: slice) -> "Ragged":
        return Ragged(self.offsets[rows.start : rows.stop + 1], self.values)


@dataclass(frozen=True)
class Labels:
    """A text column with few distinct values: row i holds names[codes[i]]."""

    codes: NDArray[Any]
    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: slice) -> "Labels":
        return Labels(self.codes[rows], self.names)


@dataclass(frozen=True)
class Joined:
    """A text column made of pieces: row i holds the names of codes[i], end to end."""

    codes: Ragged
    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: slice) -> "Joined":
        return Joined(self.codes[rows], self.names)


Column = NDArray[Any] | Sequence[Any] | Ragged | Labels | Joined
Columns = Mapping[str, Column]


def taken(column: NDArray[Any] | Labels | Ragged, rows: NDArray[Any]) -> Any:
    """Some of its rows, by their indices."""
    if isinstance(column, Labels):
        return Labels(column.codes[rows], column.names)
    if not isinstance(column, Ragged):
        return column[rows]
    sizes = np.diff(column.offsets)[rows]
    return Ragged(offsets_of(sizes), taken(column.values, ranges(column.offsets[rows], sizes)))
