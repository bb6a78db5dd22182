"""Workers on a Dask cluster.

Dask sees only bytes and built-in functions, so its scheduler needs no lexdb, and a worker that
lacks lexdb fails in a task, where the error can be reported.
"""

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from itertools import count
from typing import Any, TypeVar
from uuid import uuid4

from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.errors import LexdbError, UsageError
from lexdb.jobs.engine.pickling import dumps
from lexdb.jobs.engine.workers import remote
from lexdb.jobs.engine.workers.threads import in_order

try:
    from distributed import Client, KilledWorker
    from distributed.comm.addressing import get_address_host_port
except ImportError as error:
    raise LexdbError(
        "--scheduler needs Dask; install lexdb with its extra: pip install 'lexdb[dask]'"
    ) from error

T = TypeVar("T")
R = TypeVar("R")

CONNECT_SECONDS = 5.0
FIRST_WORKER_SECONDS = 10.0
NEXT_WORKER_SECONDS = 120.0  # in the middle of a job, where giving up costs more
_MORE = "start them with a higher --memory-limit"
_RUN = f"__import__('importlib').import_module('{remote.__name__}').run(step, shard)"


class Cluster:
    """A connection to a scheduler whose workers have this version of lexdb."""

    def __init__(self, address: str) -> None:
        self._address, self._turns = _checked(address), count()
        # Dask logs a traceback for each failure that it also raises.
        self._log = logging.getLogger("distributed")
        self._level = self._log.level
        self._log.setLevel(logging.CRITICAL)
        try:
            self._client: Any = Client(
                address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False
            )
        except (OSError, RuntimeError) as error:
            self._log.setLevel(self._level)
            raise LexdbError(
                f"no Dask scheduler answers at {address}; start one with `dask scheduler`, or "
                "leave out --scheduler"
            ) from error
        try:
            with self._explained():
                threads = self._threads(FIRST_WORKER_SECONDS)
            list(self.spread(str, threads))
        except BaseException:
            self.close()
            raise

    def spread(
        self, step: Callable[[T], R], shards: Iterable[T], analyzers: Iterable[AnalyzerSpec] = ()
    ) -> Iterator[R]:
        packed = remote.pack(step, analyzers)
        with self._explained():
            # A task and not scattered data: the scheduler keeps it, should every worker die.
            shared = self._client.submit(BytesIO, packed, key=f"step-{uuid4().hex}")
            ahead = 2 * len(self._threads(NEXT_WORKER_SECONDS))
        del packed
        yield from in_order(partial(self._submit, _name(step), shared), shards, ahead, self._result)

    def close(self) -> None:
        self._client.close()
        self._log.setLevel(self._level)

    def _submit(self, name: str, shared: Any, shard: object) -> Any:
        names = {"step": shared, "shard": dumps(shard)}
        with self._explained():
            threads = self._threads(NEXT_WORKER_SECONDS)
            # Left alone, Dask would keep the shards on the one worker that already has the step.
            worker = threads[next(self._turns) % len(threads)]
            key = f"{name}-{uuid4().hex}"
            return self._client.submit(
                eval, _RUN, names, key=key, workers=[worker], allow_other_workers=True
            )

    def _result(self, future: Any) -> Any:
        running = time.monotonic()
        with self._explained():
            while True:
                try:
                    return pickle.loads(future.result(timeout=1))
                except TimeoutError:
                    if future.status == "error":
                        future.result()
                self._threads(NEXT_WORKER_SECONDS)
                workers = self._client.scheduler_info()["workers"].values()
                if {worker.get("status") for worker in workers} != {"paused"}:
                    running = time.monotonic()
                elif time.monotonic() > running + NEXT_WORKER_SECONDS:
                    raise LexdbError(
                        f"the workers of {self._address} have paused for lack of memory; {_MORE}"
                    )

    def _threads(self, patience: float) -> list[str]:
        """Each worker's address, once for each of its threads."""
        deadline = time.monotonic() + patience
        while not (threads := self._connected().nthreads()):
            if time.monotonic() > deadline:
                raise LexdbError(
                    f"the scheduler at {self._address} has no workers; start some with "
                    f"`dask worker {self._address} --nworkers N --nthreads 1`"
                )
            time.sleep(0.1)
        return [worker for worker in sorted(threads) for _ in range(threads[worker])]

    def _connected(self) -> Any:
        if self._client.status != "running":
            raise ConnectionError
        return self._client

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                yield
        except ImportError as error:
            raise LexdbError(
                f"a worker of {self._address} cannot run lexdb ({error}); install the same "
                "version on every machine"
            ) from error
        except KilledWorker as error:
            raise LexdbError(
                f"workers of {self._address} keep dying on one shard, perhaps for lack of memory; "
                f"{_MORE}"
            ) from error
        except (CancelledError, OSError) as error:
            raise LexdbError(
                f"the work on the scheduler at {self._address} was broken off "
                f"({str(error).partition(chr(10))[0] or 'connection lost'}); run the command again"
            ) from error


def _checked(address: str) -> str:
    try:
        host, port = get_address_host_port(address)
    except (ValueError, TypeError, NotImplementedError):
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise UsageError(f"--scheduler takes an address such as tcp://HOST:8786, not {address!r}")
    return address


def _name(step: Callable[..., object]) -> str:
    """What Dask's dashboard calls the step's tasks."""
    function = step.func if isinstance(step, partial) else step
    module = function.__module__.removeprefix("lexdb.")
    return f"{module}.{getattr(function, '__name__', type(function).__name__)}"
