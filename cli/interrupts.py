"""Ctrl-C ends a command with status 130 and no traceback, wherever it strikes."""

import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def _interrupt_again() -> None:
    if sys.platform == "win32":  # where os.kill ends a process, whatever the signal
        signal.raise_signal(signal.SIGINT)
    else:  # where a signal that one thread raises wakes no other
        os.kill(os.getpid(), signal.SIGINT)


@contextmanager
def ending_on_interrupt() -> Iterator[None]:
    """Compiled code may turn a KeyboardInterrupt into another error, or swallow it."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    interrupted, report = False, sys.unraisablehook

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        interrupted = True
        logging.disable()  # psycopg warns of each step that it cannot unwind
        raise KeyboardInterrupt

    def swallowed(unraisable: Any) -> None:
        if not interrupted:
            report(unraisable)
        elif isinstance(unraisable.exc_value, KeyboardInterrupt):
            again = threading.Timer(0.05, _interrupt_again)
            again.daemon = True
            again.start()

    signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = swallowed
    try:
        yield
    except BaseException as error:
        if not interrupted or (isinstance(error, SystemExit) and not error.code):
            raise
        sys.exit(130)
    finally:
        # A second Ctrl-C, while Python waits for its threads, ends the process at once.
        signal.signal(signal.SIGINT, signal.SIG_DFL if interrupted else signal.default_int_handler)
        if not interrupted:
            sys.unraisablehook = report
