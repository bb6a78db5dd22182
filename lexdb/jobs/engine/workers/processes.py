"""Worker processes on this machine.

Each has pipes of its own, on which a thread here waits. So a worker that dies, even halfway
through a result, is an end of file to that thread and nothing to the others.

The usual pools do not suit. Those of `multiprocessing` run the caller's script again. loky's waits
for ever on a worker that is killed while it sends a result, and restarts one that has grown by
300 MB.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from subprocess import PIPE, Popen
from typing import IO, Any, TypeVar, cast

from lexdb.errors import LexdbError
from lexdb.jobs.engine.pickling import dumps
from lexdb.jobs.engine.workers import serving
from lexdb.jobs.engine.workers.pipes import COMPILING, END_OF_STEP, GREETING, receive, send, widen
from lexdb.jobs.engine.workers.sharing import StepFiles
from lexdb.jobs.engine.workers.threads import in_order, result_of
from lexdb.memory import out_of_memory
from lexdb.methods.kernels import note_compiling

T = TypeVar("T")
R = TypeVar("R")

TRIES = 2
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
_SERVE = f"import sys; _, at, *sys.path = sys.argv; from {serving.__name__} import serve; serve(at)"
# Ctrl-C is the parent's to handle, and does not reach a process group of the worker's own.
if sys.platform == "win32":
    from subprocess import CREATE_NEW_PROCESS_GROUP

    _OWN_GROUP: dict[str, Any] = {"creationflags": CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP: dict[str, Any] = {"process_group": 0}


class Processes:
    """Up to `size` processes, each started when a shard finds no other free.

    Several threads may spread their steps at once.
    """

    def __init__(self, size: int) -> None:
        self._size, self._closed = size, False
        self._steps = StepFiles()
        self._threads = ThreadPoolExecutor(size)
        self._lock = threading.Lock()
        self._living: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._under_way: set[str] = set()

    def spread(self, step: Callable[[T], R], shards: Iterable[T]) -> Iterator[R]:
        with self._steps.written(step) as name:
            submit = partial(self._submit, name)
            self._under_way.add(name)
            try:
                yield from in_order(submit, shards, 2 * self._size, _unpickled)
            finally:
                self._under_way.remove(name)
        with self._lock:
            for worker in self._idle:
                worker.keep_only(self._under_way)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._living:
                worker.kill()
        self._threads.shutdown(cancel_futures=True)
        self._idle.clear()
        while self._living:
            self._living.pop().close()
        self._steps.close()

    def _submit(self, step: str, shard: object) -> Future[bytes]:
        return self._threads.submit(self._run, step, dumps(shard))

    def _run(self, step: str, shard: bytes) -> bytes:
        for attempt in range(TRIES):
            worker = self._take(new=attempt > 0)
            try:
                answer = worker.ask(step, shard)
            except (EOFError, OSError):
                with self._lock:
                    self._living.remove(worker)
                    worker.close()
                continue
            with self._lock:
                worker.keep_only(self._under_way)
                self._idle.append(worker)
            return answer
        raise out_of_memory("a worker process died, perhaps for lack of memory")

    def _take(self, new: bool) -> "_Worker":
        """A second try gets a `new` worker, since whatever killed one may have killed them all."""
        with self._lock:
            if self._closed:
                raise LexdbError("the workers were stopped")
            if self._idle and not new:
                return self._idle.pop()
            self._living.add(worker := _Worker(self._steps.folder))
            return worker


def _unpickled(answer: Future[bytes]) -> Any:
    """Not on the worker's thread, which has the next shard to send."""
    result, error = pickle.loads(result_of(answer))
    if error:
        raise error
    return result


class _Worker:
    def __init__(self, folder: str) -> None:
        call = [sys.executable, "-P", "-c", _SERVE, folder, *map(str, sys.path)]
        environment = {**os.environ, **_ONE_THREAD}
        self._process = Popen(call, stdin=PIPE, stdout=PIPE, env=environment, **_OWN_GROUP)
        self._input = cast("IO[bytes]", self._process.stdin)
        self._output = cast("IO[bytes]", self._process.stdout)
        self._steps, self._greeted = set[str](), False
        widen(self._output)

    def ask(self, step: str, shard: bytes) -> bytes:
        if not self._greeted:
            self._greeted = any(line.endswith(GREETING) for line in self._output)
        self._steps.add(step)
        send(self._input, step.encode())
        send(self._input, shard)
        while (answer := receive(self._output)) == COMPILING:
            note_compiling()
        return answer

    def keep_only(self, steps: set[str]) -> None:
        for step in self._steps - steps:
            self._steps.remove(step)
            with suppress(OSError):  # its next shard will find it dead
                send(self._input, step.encode())
                send(self._input, END_OF_STEP)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.communicate()
