"""Pure functions over shards, on several cores, in order and in bounded memory."""

import gc
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import TypeVar

from lexdb.errors import LexdbError, UsageError

T = TypeVar("T")
R = TypeVar("R")

# Each analyser process takes some hundreds of megabytes, and one connection loads their output.
MOST_DEFAULT_WORKERS = 16


def count_workers(asked: int | None) -> int:
    if asked is None:
        from loky import cpu_count  # it knows a container's quota

        return min(int(cpu_count()), MOST_DEFAULT_WORKERS)
    if asked < 1:
        raise UsageError(f"--workers takes 1 or more, not {asked}")
    return asked


def spread(
    step: Callable[[T], R], shards: Iterable[T], workers: int, scheduler: str | None = None
) -> Generator[R, None, None]:
    """Apply a picklable, pure function to each shard, on processes here or on a cluster."""
    return map_in_processes(step, shards, workers)


def map_in_threads(step: Callable[[T], R], shards: Iterable[T], workers: int) -> Iterator[R]:
    """For steps that spend their time in NumPy, SciPy or a kernel that frees the interpreter."""
    if workers == 1:
        yield from map(step, shards)
        return
    with ThreadPoolExecutor(workers) as executor:
        yield from _in_order(executor, step, shards, ahead=workers)


def map_in_processes(
    step: Callable[[T], R], shards: Iterable[T], workers: int
) -> Generator[R, None, None]:
    """For steps that spend their time in Python. The workers never outlive this process."""
    if workers <= 1:
        yield from map(step, shards)
        return
    from multiprocessing import resource_tracker

    from loky.backend import get_context

    # Started now, because it would unblock Ctrl-C in the middle of starting a worker.
    resource_tracker.ensure_running()
    # Unlike `spawn`, loky's processes do not run the caller's script again.
    executor = ProcessPoolExecutor(workers, get_context("loky"), _start_worker, (os.getpid(),))
    try:
        yield from _in_order(executor, step, shards, ahead=3 * workers)
    except BaseException as error:
        for process in executor._processes.values():
            process.terminate()
        # Or the executor would wait for ever for the rest of a result that was being sent.
        executor._result_queue._writer.close()  # type: ignore[attr-defined]
        if isinstance(error, BrokenProcessPool):
            raise LexdbError(
                "a worker process died, perhaps for lack of memory; try fewer --workers"
            ) from error
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def _in_order(
    executor: Executor, step: Callable[[T], R], shards: Iterable[T], ahead: int
) -> Iterator[R]:
    pending: deque[Future[R]] = deque()
    for shard in shards:
        with _interrupts_put_off():
            pending.append(executor.submit(step, shard))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextmanager
def _interrupts_put_off() -> Iterator[None]:
    """A worker that starts meanwhile inherits the mask, and so is deaf to Ctrl-C from birth."""
    handler = signal.getsignal(signal.SIGINT)
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not (in_main_thread and handler and hasattr(signal, "pthread_sigmask")):
        yield
        return
    # Another thread may take the signal, and Python would still raise it in this one.
    caught = []
    signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if caught:
            signal.raise_signal(signal.SIGINT)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    # A shard is many small objects with no cycles, and searching them takes a tenth of the time.
    gc.set_threshold(200_000)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
