"""What a command, its workers and the database server use while it runs. For Linux."""

import stat
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

INTERVAL = 0.25  # seconds
# Reading a process's memory takes time in proportion to it, so it is read less often as it grows.
MEMORY_SHARE = 0.02


@dataclass(frozen=True)
class Sample:
    began: float
    ended: float
    cpu: float  # the seconds used in that time, by all
    memory: int  # of the command and its workers
    server_memory: int
    temporary: int  # bytes in the command's unnamed files


def watch(command: psutil.Popen, server: psutil.Process) -> Iterator[Sample]:
    """Samples until the command has ended."""
    before, used = time.time(), _cpu(_family(server))
    sizes, memory_due = (0, 0), 0.0
    while command.returncode is None:
        with suppress(psutil.TimeoutExpired):
            command.wait(INTERVAL)
        own, servers, now = _family(command), _family(server), time.time()
        # What a process has used passes to its parent when it ends, so a sum may miss it once.
        total = max(used, _cpu(own + servers))
        if own and now >= memory_due:
            start = time.process_time()
            sizes = memory(own), memory(servers)
            memory_due = now + (time.process_time() - start) / MEMORY_SHARE
        yield Sample(before, now, total - used, *sizes, _temporary(command.pid))
        before, used = now, total


def memory(processes: Sequence[psutil.Process]) -> int:
    """With shared pages counted once (PSS)."""
    total = 0
    for process in processes:
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total


def _family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)] if process.is_running() else []
    except psutil.NoSuchProcess:
        return []


def _cpu(processes: Sequence[psutil.Process]) -> float:
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            times = process.cpu_times()
            total += times.user + times.system + times.children_user + times.children_system
    return total


def _temporary(pid: int) -> int:
    total = 0
    with suppress(OSError):
        for path in Path(f"/proc/{pid}/fd").iterdir():
            with suppress(OSError):
                file = path.stat()
                total += file.st_size if stat.S_ISREG(file.st_mode) and not file.st_nlink else 0
    return total
