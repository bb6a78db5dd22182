"""Bytes and lists that are kept on disk."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Generic, TypeVar

from lexdb.errors import LexdbError
from lexdb.jobs.engine.pickling import dumps

T = TypeVar("T")


class Scratch:
    """Its file has no name, so nothing else can read it and no crash leaves it behind."""

    def __init__(self) -> None:
        with writing_temporary():
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self.size = 0

    def read(self, start: int, size: int) -> bytes:
        self._file.seek(start)
        return self._file.read(size)

    def append(self, data: bytes | bytearray) -> None:
        rest = memoryview(data)
        self._file.seek(self.size)
        with writing_temporary():
            while rest:
                rest = rest[self._file.write(rest) :]
        self.size += len(data)

    def close(self) -> None:
        self._file.close()


class Spool(Generic[T]):
    def __init__(self) -> None:
        self._file = Scratch()
        self._bounds = [0]

    def __len__(self) -> int:
        return len(self._bounds) - 1

    def __getitem__(self, index: int) -> T:
        start, stop = self._bounds[index], self._bounds[index + 1]
        item: T = pickle.loads(self._file.read(start, stop - start))
        return item

    def __iter__(self) -> Iterator[T]:
        return (self[index] for index in range(len(self)))

    def append(self, item: T) -> None:
        self._file.append(dumps(item))
        self._bounds.append(self._file.size)

    def truncate(self, length: int) -> None:
        del self._bounds[length + 1 :]
        self._file.size = self._bounds[-1]

    def close(self) -> None:
        self._file.close()


class Batches(Generic[T]):
    """Many small items, which go to disk a batch at a time."""

    SIZE = 1000

    def __init__(self) -> None:
        self._spool: Spool[list[T]] | None = None
        self._last: list[T] = []

    def __iter__(self) -> Iterator[T]:
        return (item for batch in self.batches() for item in batch)

    def batches(self) -> Iterator[list[T]]:
        yield from self._spool or ()
        if self._last:
            yield self._last

    def append(self, item: T) -> None:
        self._last.append(item)
        if len(self._last) == self.SIZE:
            self._spool = self._spool or Spool()
            self._spool.append(self._last)
            self._last = []

    def extend(self, items: Iterable[T]) -> None:
        for item in items:
            self.append(item)

    def close(self) -> None:
        if self._spool is not None:
            self._spool.close()


@contextmanager
def writing_temporary() -> Iterator[None]:
    """Turns a failure into an error that says what to do."""
    try:
        yield
    except OSError as error:
        place = f" in {tempfile.tempdir}" if tempfile.tempdir else ""
        raise LexdbError(
            f"cannot write a temporary file{place}: {error.strerror}; "
            "nothing was changed. Free some space, or set TMPDIR to another folder"
        ) from error
