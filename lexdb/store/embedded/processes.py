"""The server's processes, as its lock files name them.

A process id alone proves nothing, for it may be a zombie's or have been reused. Each server
carries a name in its command line and in the titles of its children, and only a process that
shows the name is ever signalled.
"""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Postmaster:
    """What ``postmaster.pid``, or the lock file beside a socket, says of the main process."""

    pid: int
    port: int
    sockets: Path
    tcp: bool

    @classmethod
    def read(cls, file: Path) -> "Postmaster | None":
        try:
            lines = file.read_bytes().split(b"\n")
            # A data folder's name may hold a line break, so the socket's line is searched for.
            at = next(n for n in range(4, len(lines)) if lines[n].startswith(b"/tmp/lexdb-"))
            sockets = Path(os.fsdecode(lines[at]))
            return cls(int(lines[0]), int(lines[at - 1]), sockets, tcp=bool(lines[at + 1]))
        except (FileNotFoundError, NotADirectoryError, StopIteration, IndexError, ValueError):
            return None

    def alive(self) -> bool:
        return f"--cluster_name={self.sockets.name}" in _command_line(self.pid)

    def shut_down(self) -> None:
        """Ask for a fast shutdown: roll back, write a checkpoint and end."""
        if self.alive():
            _send(self.pid, signal.SIGINT)

    def end_orphans(self) -> None:
        """End the children of a killed postmaster, which would first finish their queries."""
        import psutil

        for pid in psutil.pids():
            if _command_line(pid).startswith(f"postgres: {self.sockets.name}: "):
                _send(pid, signal.SIGQUIT)


def started_by_hand(data: Path) -> int | None:
    """The id of a postmaster that works in `data` although lexdb did not start it."""
    import psutil

    with suppress(OSError, ValueError, psutil.Error):
        process = psutil.Process(int((data / "postmaster.pid").read_bytes().split(b"\n")[0]))
        if process.name() == "postgres" and data.samefile(process.cwd()):
            return int(process.pid)
    return None


def wait_until(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


def _command_line(pid: int) -> str:
    import psutil  # Not at the top: a look-up on a running server has no use for it.

    try:
        return " ".join(psutil.Process(pid).cmdline())
    except (psutil.Error, ValueError):
        return ""


def _send(pid: int, number: signal.Signals) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, number)
