"""A step in a file, so that all the processes of a machine share one copy of its arrays and words.

The file has the arrays' bytes, then the pickled step with their offsets, then the offset of that.
"""

import mmap
import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from lexdb.jobs.engine.pickling import Pickler
from lexdb.jobs.engine.spooling import writing_temporary
from lexdb.jobs.engine.workers.strings import PackedStrings
from lexdb.methods.text import Vocabulary

_ALIGNMENT = 64
_OFFSET_BYTES = 8
# A vocabulary's other fields repeat a few strings, and so cost a worker little.
_PACKED = "lemmas", "keys", "readings", "lexemes", "forms", "form_keys"

_Packed = dict[str, tuple[Sequence[str], PackedStrings]]  # by field, the last to be packed


class StepFiles:
    """The steps of one set of workers, in a private folder."""

    def __init__(self) -> None:
        with writing_temporary():
            self._temporary = TemporaryDirectory(prefix="lexdb-steps-", ignore_cleanup_errors=True)
        self.folder = self._temporary.name
        self._numbers = count()
        self._finished: list[Path] = []
        self._packed: _Packed = {}

    @contextmanager
    def written(self, step: object) -> Iterator[str]:
        """The name of the step's file in the folder."""
        path = Path(self.folder, str(next(self._numbers)))
        try:
            with writing_temporary(), path.open("xb") as file:
                _write_step(step, file, self._packed)
            yield path.name
        finally:
            # Windows removes no file that a worker still maps, so each is tried again later.
            self._finished = [each for each in (*self._finished, path) if not _removed(each)]

    def close(self) -> None:
        self._temporary.cleanup()


def map_step(path: Path) -> Any:
    with path.open("rb") as file:
        # Copy-on-write and not read-only, for which Numba would compile every kernel again.
        data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY))
    pickled, spans = pickle.loads(data[int.from_bytes(data[-_OFFSET_BYTES:]) :])
    return pickle.loads(pickled, buffers=[data[start : start + size] for start, size in spans])


class _Pickler(Pickler):
    def __init__(
        self, file: IO[bytes], buffers: list[pickle.PickleBuffer], packed: _Packed
    ) -> None:
        super().__init__(file, buffer_callback=buffers.append)
        self._packed = packed

    def reducer_override(self, value: Any) -> Any:
        if type(value) is not Vocabulary:
            return NotImplemented
        packed = {name: self._pack(name, getattr(value, name)) for name in _PACKED}
        return object.__new__, (Vocabulary,), vars(value) | packed

    def _pack(self, name: str, strings: Sequence[str]) -> PackedStrings:
        last = self._packed.get(name)
        if last is None or last[0] is not strings:
            last = self._packed[name] = strings, PackedStrings.of(strings)
        return last[1]


def _pickled(step: object, packed: _Packed) -> tuple[bytes, list[pickle.PickleBuffer]]:
    """Another job may add to a shared object's caches meanwhile. They are few, and only grow."""
    while True:
        pickled, buffers = BytesIO(), list[pickle.PickleBuffer]()
        try:
            _Pickler(pickled, buffers, packed).dump(step)
        except RuntimeError as error:
            if "changed size" not in str(error):
                raise
        else:
            return pickled.getvalue(), buffers


def _write_step(step: object, file: IO[bytes], packed: _Packed) -> None:
    (pickled, buffers), spans = _pickled(step, packed), []
    for buffer in buffers:
        file.write(bytes(-file.tell() % _ALIGNMENT))
        spans.append((file.tell(), file.write(buffer.raw())))
    offset = file.tell()
    pickle.dump((pickled, spans), file, 5)
    file.write(offset.to_bytes(_OFFSET_BYTES))


def _removed(path: Path) -> bool:
    with suppress(OSError):
        path.unlink(missing_ok=True)
        return True
    return False
