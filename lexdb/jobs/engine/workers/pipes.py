"""The messages between a worker process and its parent: a length, then so many bytes.

The parent sends the name of a step's file, and then a shard or `END_OF_STEP`. The worker answers
each shard. If it has to compile a kernel, it first sends `COMPILING`.
"""

import sys
from contextlib import suppress
from typing import IO

END_OF_STEP = COMPILING = b""
GREETING = b"lexdb worker\n"  # it ends whatever a site's own code prints as Python starts
_LENGTH_BYTES = 8
_PIPE_BYTES = 1 << 20


def widen(pipe: IO[bytes]) -> None:
    """A thread reads a pipeful at a time, and after each may wait for the interpreter."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError):  # the system may have a lower limit
            import fcntl

            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    return _read(pipe, int.from_bytes(_read(pipe, _LENGTH_BYTES)))


def _read(pipe: IO[bytes], size: int) -> bytes:
    data = pipe.read(size)
    if len(data) < size:
        raise EOFError
    return data
