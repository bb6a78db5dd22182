"""Arrays that are slow to make, kept in the user's cache folder.

A file is a CRC-32 of the rest, a line of JSON that lists the arrays, and their bytes. The cache is
only ever a short cut: whatever is wrong with it, the caller gets its arrays.
"""

import hashlib
import json
import mmap
import os
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from lexdb.caches import cache_folder as cache_folder

MOST_FILES = 32
MOST_BYTES = 2**30
_SUFFIX, DRAFT = ".lexdb-arrays", ".lexdb-part"
_ALIGNMENT = 64
_CHECKSUM = 4  # bytes
_ABANDONED = 3600  # seconds, after which a draft's writer must have died

Arrays = Mapping[str, NDArray[Any]]


def cached(key: str, make: Callable[[], Arrays]) -> Arrays:
    """`key` must change whenever the result of `make` would."""
    path = cache_folder() / (hashlib.sha256(key.encode()).hexdigest() + _SUFFIX)
    with suppress(OSError, ValueError):
        arrays = _load(path)
        with suppress(OSError):
            os.utime(path)
        return arrays
    arrays = make()
    with suppress(OSError):
        _save(path, arrays)
        _trim(path)
    return arrays


def _load(path: Path) -> Arrays:
    with path.open("rb") as file:
        # Copy on write, since Numba would compile its kernels again for read-only arrays.
        data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    if int.from_bytes(data.read(_CHECKSUM)) != zlib.crc32(memoryview(data)[_CHECKSUM:]):
        raise ValueError(f"{path} is damaged")
    listed, arrays = json.loads(data.readline()), {}
    position = data.tell()
    for name, kind, shape in listed:
        position += -position % _ALIGNMENT
        arrays[name] = np.ndarray(shape, kind, data, position)
        position += arrays[name].nbytes
    return arrays


def _parts(arrays: Arrays) -> Iterator[bytes]:
    listed = [(name, array.dtype.str, array.shape) for name, array in arrays.items()]
    header = json.dumps(listed).encode() + b"\n"
    yield header
    position = _CHECKSUM + len(header)
    for array in arrays.values():
        padding = -position % _ALIGNMENT
        yield from (bytes(padding), array.tobytes())
        position += padding + array.nbytes


@contextmanager
def drafting(path: Path, prefix: str = "") -> Iterator[IO[bytes]]:
    """A private file in the cache, whose name starts with `prefix` until it is whole."""
    cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    path.parent.mkdir(mode=0o700, exist_ok=True)
    handle, name = tempfile.mkstemp(DRAFT, prefix, path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def _save(path: Path, arrays: Arrays) -> None:
    with drafting(path) as file:
        file.seek(_CHECKSUM)
        checksum = 0
        for part in _parts(arrays):
            file.write(part)
            checksum = zlib.crc32(part, checksum)
        file.seek(0)
        file.write(checksum.to_bytes(_CHECKSUM))


def _trim(newest: Path) -> None:
    """Remove the files that were used longest ago, and never one that is not the cache's."""
    for draft in newest.parent.glob(f"*{DRAFT}"):
        if draft.stat().st_mtime < time.time() - _ABANDONED:
            draft.unlink(missing_ok=True)
    others = [path for path in newest.parent.glob(f"*{_SUFFIX}") if path != newest]
    size = newest.stat().st_size
    for count, path in enumerate(sorted(others, key=os.path.getmtime, reverse=True), 2):
        size += path.stat().st_size
        if count > MOST_FILES or size > MOST_BYTES:
            with suppress(OSError):  # Windows removes no file that some process maps
                path.unlink()
