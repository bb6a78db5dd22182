"""Giving memory back, and the lack of it, which each library reports in words of its own."""

import ctypes
import errno
import gc
import mmap
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from lexdb.errors import LexdbError, OutOfMemoryError

try:
    _resource: Any = import_module("resource")
except ImportError:  # Windows has no such limits
    _resource = None

_SPARE = 32 << 20  # bytes, without which any failure is put down to memory
_SIGNS = re.compile(
    "out of memory|(cannot|could not|unable to) allocate|allocation (still )?failed|bad_alloc"
    "|failed to map segment|cannot map zero-fill pages|can't start new thread",
    re.IGNORECASE,
)
# A search for garbage takes a quarter of a second, and less work than this leaves little.
_WORK_BETWEEN_COLLECTIONS = 4  # CPU seconds
_collected = 0.0


def release_memory() -> None:
    global _collected
    if time.process_time() - _collected >= _WORK_BETWEEN_COLLECTIONS:
        gc.collect()
        _collected = time.process_time()
    # glibc keeps what was freed for the thread that freed it, where the next job may not find it.
    with suppress(OSError, AttributeError):  # another C library
        ctypes.CDLL("libc.so.6").malloc_trim(0)


def memory_limit() -> int | None:
    """The bytes that `ulimit -d` or `ulimit -v` allows a process."""
    if _resource is None:
        return None
    limits = (_resource.getrlimit(kind)[0] for kind in (_resource.RLIMIT_DATA, _resource.RLIMIT_AS))
    return min((limit for limit in limits if limit != _resource.RLIM_INFINITY), default=None)


def out_of_memory(what: str = "out of memory") -> OutOfMemoryError:
    limit = memory_limit()
    more = f"raise the limit of {limit >> 20:,} MB (ulimit)" if limit else "free some memory"
    return OutOfMemoryError(
        f"{what}; {more}, or try fewer --workers or less text. "
        "Finished steps are kept, so then run the command again"
    )


@contextmanager
def memory_errors() -> Iterator[None]:
    """Turn whatever lack of memory caused into an OutOfMemoryError."""
    try:
        yield
    except (OutOfMemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in Rust is no Exception
        if _caused(error) or not (isinstance(error, LexdbError) or has_room(_SPARE)):
            raise out_of_memory() from error
        raise


def has_room(size: int) -> bool:
    """Whether the process may have so many more bytes. None of them is touched."""
    try:
        # Not `bytes(size)`: malloc has reserves, in which no library or dictionary can be mapped.
        mmap.mmap(-1, size, access=mmap.ACCESS_COPY).close()
    except (OSError, MemoryError):
        return False
    return True


def _caused(error: BaseException | None) -> bool:
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        # These may quote the user's text, or speak of the database server's memory.
        quoting = isinstance(error, LexdbError | ValueError | LookupError) or any(
            getattr(error, name, None) for name in ("sqlstate", "filename")
        )
        if not quoting and _SIGNS.search(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False
