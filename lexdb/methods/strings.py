"""A vocabulary's strings as arrays, which workers share and NumPy can search."""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, mask_of, offsets_of, ranges, sum_runs

_ENCODING = "utf-32-le", "surrogatepass"


@dataclass(frozen=True)
class Strings:
    """String i has the code points codes[offsets[i]:offsets[i + 1]]."""

    offsets: Int64s
    codes: NDArray[np.uint32]

    @classmethod
    def of(cls, strings: Collection[str]) -> "Strings":
        sizes = np.fromiter(map(len, strings), np.int64, len(strings))
        return cls(offsets_of(sizes), np.frombuffer("".join(strings).encode(*_ENCODING), "<u4"))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> str:
        return str(self.codes[self.offsets[index] : self.offsets[index + 1]].data, *_ENCODING)

    def __iter__(self) -> Iterator[str]:
        text = str(self.codes.data, *_ENCODING)
        return iter([text[start:stop] for start, stop in pairwise(self.offsets.tolist())])

    def take(self, rows: Int64s | Int32s) -> "Strings":
        starts = self.offsets[rows]
        sizes = self.offsets[rows + 1] - starts
        return Strings(offsets_of(sizes), self.codes[ranges(starts, sizes)])

    def characters(self, test: Callable[[str], object]) -> Mask:
        """Whether each code point passes the test."""
        passes = np.zeros(self.codes.max(initial=0) + 1, np.bool_)
        passes[self.codes] = True
        passes[passes] = [bool(test(chr(code))) for code in np.flatnonzero(passes).tolist()]
        return passes[self.codes]

    def count(self, test: Callable[[str], object]) -> Int64s:
        """How many characters of each string pass the test."""
        return sum_runs(self.characters(test).astype(np.int64), self.offsets)

    def among(self, wanted: Iterable[str]) -> Mask:
        """Whether each string is one of these, none of which is empty."""
        wanted, found = frozenset(wanted), np.zeros(len(self), np.bool_)
        if wanted and len(self.codes):
            initials = mask_of(np.array([ord(one[0]) for one in wanted]), sys.maxunicode + 1)
            rows = np.flatnonzero(initials.take(self.codes.take(self.offsets[:-1], mode="clip")))
            rows = rows[self.offsets[rows + 1] - self.offsets[rows] <= max(map(len, wanted))]
            found[rows] = [string in wanted for string in self.take(rows)]
        return found
