"""What one job of a command has read or derived, kept for the others, which may run meanwhile."""

import pickle
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing
from threading import Lock
from typing import Any, Protocol, TypeVar

from lexdb.jobs.engine.pickling import dumps
from lexdb.jobs.engine.spooling import Scratch


class _Closable(Protocol):
    def close(self) -> None: ...


T = TypeVar("T")
C = TypeVar("C", bound=_Closable)


class Memo:
    """Each value is made once, by the first thread to ask. Another waits for it."""

    def __init__(self, known: Mapping[Hashable, Any] | None = None) -> None:
        self._values = dict(known or {})
        self._locks: dict[Hashable, Lock] = {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._locks.setdefault(key, Lock()):
            if key not in self._values:
                self._values[key] = make()
            value: T = self._values[key]
            return value


class Shared:
    """The workers, the temporary file and the memos of one command."""

    def __init__(self) -> None:
        self.jobs = 0  # that are to run. With none nothing is spooled, so nothing needs closing
        self.lasting = Memo()  # of the text, which no job changes
        self.derived = Memo()  # replaced when links or words are published
        self._open, self._seeking = ExitStack(), Lock()
        self._stopped = False

    def opened(self, key: str, make: Callable[[], C]) -> C:
        return self.lasting.get(key, lambda: self._open.enter_context(closing(make())))

    def spooled(self, memo: Memo, key: Hashable, make: Callable[[], T]) -> T:
        """As `memo.get`, but the value waits on disk, and each caller gets a copy."""
        if not self.jobs:
            return make()
        span = memo.get(key, lambda: self._store(make()))
        with self._seeking:
            data = self.opened("file", Scratch).read(*span)
        value: T = pickle.loads(data)
        return value

    def until_stopped(self, shards: Iterable[T]) -> Iterator[T]:
        for shard in shards:
            if self._stopped:
                raise CancelledError
            yield shard

    def stop(self) -> None:
        """From another thread: whatever a job asks of its workers or this file now fails."""
        self._stopped = True
        self.close()

    def close(self) -> None:
        with self._seeking:
            self._open.close()

    def _store(self, item: object) -> tuple[int, int]:
        file, data = self.opened("file", Scratch), dumps(item)
        with self._seeking:
            file.append(data)
            return file.size - len(data), len(data)
