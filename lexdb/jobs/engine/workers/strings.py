"""A vocabulary's strings as one block of bytes, which the processes of a machine can share."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pickle import PickleBuffer
from typing import Any, Self, overload

import numpy as np


class PackedStrings(Sequence[str]):
    """Each string is followed by NUL, which PostgreSQL allows in none."""

    def __init__(self, data: bytes | memoryview, size: int) -> None:
        self._data, self._size = data, size

    @classmethod
    def of(cls, strings: Sequence[str]) -> Self:
        return cls("\0".join([*strings, ""]).encode(), len(strings))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (PickleBuffer(self._data), self._size)

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[str]:
        return iter(str(self._data, "utf-8").split("\0")[:-1])

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[each] for each in range(self._size)[index]]
        starts, stops = self._bounds
        return str(self._data[starts[index] : stops[index] - 1], "utf-8")

    @cached_property
    def _bounds(self) -> tuple[memoryview, memoryview]:
        """As memoryviews, whose items are quicker to get than an array's."""
        bounds = np.append(0, 1 + np.flatnonzero(np.frombuffer(self._data, np.uint8) == 0)).data
        return bounds[:-1], bounds[1:]
