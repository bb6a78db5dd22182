"""What a local worker process does: answer each shard with its step's result."""

import gc
import os
import pickle
import shutil
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from lexdb.jobs.engine.pickling import dumps
from lexdb.jobs.engine.workers.pipes import COMPILING, END_OF_STEP, GREETING, receive, send
from lexdb.jobs.engine.workers.sharing import map_step
from lexdb.memory import memory_errors, release_memory
from lexdb.methods.kernels import on_compiling


class _Parent:
    """It is reached through what were standard input and output, which no library may touch."""

    def __init__(self, folder: str) -> None:
        null = os.open(os.devnull, os.O_RDWR)
        self._input, self._output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        for standard in 0, 1:
            os.dup2(null, standard)
        self._folder, self._messages = folder, SimpleQueue[bytes]()
        self.listener = threading.Thread(target=self._listen, daemon=True)

    def greet(self) -> None:
        self._output.write(GREETING)
        self._output.flush()

    def send(self, message: bytes) -> None:
        send(self._output, message)

    def receive(self) -> bytes:
        return self._messages.get()

    def _listen(self) -> None:
        """On a thread, so that the worker ends with its parent even in the middle of a shard."""
        try:
            while True:
                self._messages.put(receive(self._input))
        except EOFError:
            shutil.rmtree(self._folder, ignore_errors=True)
        finally:
            os._exit(1)


def serve(folder: str) -> None:
    """`folder` holds the steps, and is removed if the parent is killed."""
    # A shard is many small objects with no cycles, and searching them takes a tenth of the time.
    gc.set_threshold(200_000)
    parent = _Parent(folder)
    on_compiling(lambda _: parent.send(COMPILING))
    # The parent reports a worker's end.
    with suppress(MemoryError), memory_errors():
        parent.listener.start()
        with suppress(OSError):  # from the pipe, so the parent is gone
            parent.greet()
            _serve_steps(parent, folder)
        parent.listener.join(timeout=5)
    os._exit(1)


def _serve_steps(parent: _Parent, folder: str) -> None:
    """Each step is kept until its end, since the shards of two jobs take turns."""
    steps: dict[str, Callable[[Any], Any]] = {}
    while True:
        name, shard = parent.receive().decode(), parent.receive()
        if shard == END_OF_STEP:
            steps.pop(name, None)
            release_memory()
            continue
        try:
            with memory_errors():  # here, since pickling drops an error's causes
                if name not in steps:
                    steps[name] = map_step(Path(folder, name))
                answer = dumps((steps[name](pickle.loads(shard)), None))
        except Exception as error:
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
            answer = pickle.dumps((None, error))
        parent.send(answer)
        del shard, answer
