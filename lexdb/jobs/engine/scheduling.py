"""Two jobs at a time, so that the workers have one's shards while the other adds up or writes.

Each runs on a thread, with one connection to read and one to write. The caller's thread starts
them and passes on their progress, in the order that it would have if they ran in turn.
"""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from operator import methodcaller
from threading import Event
from typing import NamedTuple

from lexdb.jobs import Job
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.publishing import Writer
from lexdb.jobs.engine.reports import JobReport
from lexdb.progress import Progress
from lexdb.store.connection import Connection, break_off, is_busy, server_errors
from lexdb.store.partitions import count_words
from lexdb.store.poolers import another_connection

Run = Callable[[JobContext, Job, Writer | None], JobReport]

JOBS_AT_ONCE = 2
# A job's memory follows the vocabulary. With more words, the next waits until one's rows are sent.
MOST_WORDS_FOR_TWO = 750_000
_TICK, _PING = 0.05, 1.0  # seconds
# Python's own 5 ms would be the wait of each pipe and socket while another thread computes.
_SWITCH_INTERVAL = 0.001


class _Connections(NamedTuple):
    reading: Connection
    writing: Connection


class _Deferred(Progress):
    """Keeps a job's calls for the caller's thread."""

    def __init__(self) -> None:
        self._calls = deque[Callable[[Progress], None]]()

    def stage(self, name: str, total: int | None = None) -> None:
        self._calls.append(methodcaller("stage", name, total))

    def advance(self, steps: int = 1) -> None:
        self._calls.append(methodcaller("advance", steps))

    def note(self, message: str) -> None:
        self._calls.append(methodcaller("note", message))

    def pass_on(self, progress: Progress) -> None:
        while self._calls:
            self._calls.popleft()(progress)


@dataclass(frozen=True)
class _Task:
    connections: _Connections
    progress: _Deferred
    loaded: Event
    future: Future[JobReport]


def run_side_by_side(ctx: JobContext, jobs: Sequence[Job], run: Run) -> list[JobReport]:
    """Each job starts after those that it needs. Without enough connections they run in turn."""
    with ExitStack() as stack:
        opened: list[Connection] = []
        while connection := another_connection(ctx.connection):
            opened.append(stack.enter_context(closing(connection)))
            if len(opened) == 2 * JOBS_AT_ONCE:
                pairs = list(map(_Connections, opened[::2], opened[1::2]))
                with _switching_often(), ThreadPoolExecutor(JOBS_AT_ONCE) as threads:
                    return _Schedule(ctx, jobs, run, pairs, threads).reports()
    return [run(ctx, job, None) for job in jobs]


class _Schedule:
    def __init__(
        self,
        ctx: JobContext,
        jobs: Sequence[Job],
        run: Run,
        connections: Sequence[_Connections],
        threads: ThreadPoolExecutor,
    ) -> None:
        self._ctx, self._jobs, self._run = ctx, jobs, run
        self._connections, self._threads = connections, threads
        is_small = count_words(ctx.connection, ctx.corpus.id) <= MOST_WORDS_FOR_TWO
        self._most_computing = JOBS_AT_ONCE if is_small else 1
        self._tasks: dict[str, _Task] = {}
        self._pinged = time.monotonic()

    def reports(self) -> list[JobReport]:
        """A job's error is raised once the jobs before it have ended."""
        try:
            return list(map(self._report, self._jobs))
        except BaseException:
            # No thread can be interrupted. Without these, it fails at its next statement or shard.
            for pair in self._connections:
                for connection in pair:
                    break_off(connection)
            self._ctx.shared.stop()
            raise

    def _report(self, job: Job) -> JobReport:
        while True:
            running = self._start_ready()
            if task := self._tasks.get(job.name):
                task.progress.pass_on(self._ctx.progress)
                if task not in running:
                    return task.future.result()
            self._ping(running)
            wait([each.future for each in running], _TICK, FIRST_COMPLETED)

    def _start_ready(self) -> list[_Task]:
        """Gives the tasks that are running."""
        running = [task for task in self._tasks.values() if not task.future.done()]
        unfinished: set[str] = set()
        for job in self._jobs:
            task = self._tasks.get(job.name)
            if task and task not in running:
                if task.future.exception():
                    break
                continue
            free = self._free(running)
            has_memory = sum(not each.loaded.is_set() for each in running) < self._most_computing
            if not task and free and has_memory and unfinished.isdisjoint(job.needs):
                self._tasks[job.name] = self._start(job, free[0])
                running.append(self._tasks[job.name])
            unfinished.add(job.name)
        return running

    def _start(self, job: Job, connections: _Connections) -> _Task:
        progress, loaded = _Deferred(), Event()
        ctx = replace(self._ctx, connection=connections.reading, progress=progress)
        writer = Writer(connections.writing, loaded.set, self._is_job_reading)
        run = server_errors()(self._run)  # the thread that was told of a timeout must name it
        return _Task(connections, progress, loaded, self._threads.submit(run, ctx, job, writer))

    def _free(self, running: Sequence[_Task]) -> list[_Connections]:
        taken = [task.connections for task in running]
        return [pair for pair in self._connections if pair not in taken]

    def _is_job_reading(self) -> bool:
        return any(is_busy(pair.reading) for pair in self._connections)

    def _ping(self, running: Sequence[_Task]) -> None:
        """The caller's session holds the writer's lock, so no job may go on without it.

        A server or a firewall may also end a session that stays idle.
        """
        if time.monotonic() > self._pinged + _PING:
            self._pinged = time.monotonic()
            for connections in [self._ctx.connection], *self._free(running):
                for connection in connections:
                    connection.execute("SELECT")


@contextmanager
def _switching_often() -> Iterator[None]:
    before = sys.getswitchinterval()
    sys.setswitchinterval(min(before, _SWITCH_INTERVAL))
    try:
        yield
    finally:
        sys.setswitchinterval(before)
