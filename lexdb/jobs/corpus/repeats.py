"""Analysing a sentence once, however often an import has it, in memory of a fixed size.

A sentence's digest picks its slot in a table, and pushes out the sentence that was there. That one
is analysed again if it comes back, to the same result.
"""

import hashlib
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from lexdb.analysis.tokens import Token
from lexdb.jobs.corpus.analysing import TOKEN
from lexdb.jobs.engine.spooling import Scratch

SLOTS = 2**22  # of 20 bytes each
_HALVES = struct.Struct(">QQ").unpack_from


class Mark(NamedTuple):
    slot: int | None  # None for a sentence that brings its own analysis
    is_new: bool


class Repeats:
    """`mark` may run ahead of `complete`, as long as both see the sentences in the same order."""

    def __init__(self) -> None:
        self._checks = _table(np.uint64)
        self._offsets, self._sizes = _table(np.int64), _table(np.int32)  # in bytes, in the file
        self._file = Scratch()

    def mark(self, lang: str, sentence: str | Sequence[Token]) -> Mark:
        if not isinstance(sentence, str):
            return Mark(None, True)
        number, check = _HALVES(hashlib.sha256(f"{lang}\0{sentence}".encode()).digest())
        slot = number % SLOTS
        is_new, self._checks[slot] = self._checks[slot] != check, check
        return Mark(slot, is_new)

    def complete(
        self, marks: Sequence[Mark], lengths: Sequence[int], tokens: NDArray[np.void]
    ) -> tuple[int, list[int]]:
        """Put the repeats among the new sentences' tokens. Gives their offset, and all lengths."""
        new, taken, sizes = tokens.tobytes(), 0, (n * TOKEN.itemsize for n in lengths)
        start, block, all_lengths = self._file.size, bytearray(), []
        for slot, is_new in marks:
            if is_new:
                size = next(sizes)
                if slot is not None:
                    self._offsets[slot], self._sizes[slot] = start + len(block), size
                block += new[taken : (taken := taken + size)]
            else:
                assert slot is not None
                offset, size = self._offsets[slot], self._sizes[slot]
                if offset < start:
                    block += self._file.read(offset, size)
                else:
                    block += block[offset - start : offset - start + size]
            all_lengths.append(size // TOKEN.itemsize)
        self._file.append(block)
        return start, all_lengths

    def forget(self) -> None:
        """The sentences from now on go to other analysers, so none repeats an earlier one."""
        self._checks = _table(np.uint64)

    def tokens(self, offset: int, count: int) -> NDArray[np.void]:
        return np.frombuffer(self._file.read(offset, count * TOKEN.itemsize), TOKEN)

    def close(self) -> None:
        self._file.close()


def _table(kind: DTypeLike) -> memoryview:
    """A view reads and writes one item much more quickly than its array."""
    return np.zeros(SLOTS, kind).data
