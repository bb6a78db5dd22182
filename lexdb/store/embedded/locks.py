"""File locks, which the kernel frees when their last holder ends, however it ends."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def open_private(path: str | Path, flags: int) -> int:
    """An opener for files that only their owner may read, and that may not be links."""
    return os.open(path, flags | os.O_NOFOLLOW, 0o600)


@contextmanager
def held(path: Path) -> Iterator[int]:
    """Wait for the lock. A process that inherits the descriptor keeps it after the block."""
    import fcntl  # Not at the top: Windows lacks it, and must get as far as the server's refusal.

    descriptor = open_private(path, os.O_RDWR | os.O_CREAT)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield descriptor
    finally:
        os.close(descriptor)


def is_held(path: Path) -> bool:
    import fcntl

    try:
        descriptor = open_private(path, os.O_RDONLY)
    except (FileNotFoundError, NotADirectoryError):
        return False
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    finally:
        os.close(descriptor)
    return False
