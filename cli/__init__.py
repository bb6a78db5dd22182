"""The command line: parse, call the library, print."""

import atexit
import gc
import sys
from typing import Any


def main() -> None:
    """Exit status: 0 done, 1 not found or refused, 2 wrong usage, 130 interrupted."""
    # Loading modules makes many objects and no garbage, and searching them slows a look-up.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # or Python searches them all again, several times, as it ends
    try:
        from lexdb.memory import memory_errors

        from .interrupts import ending_on_interrupt
        from .watchdog import watch_memory

        with memory_errors():
            watch_memory()
            with ending_on_interrupt():
                from .root import run
            gc.freeze()
            run()
    except MemoryError as error:
        sys.exit(f"lexdb: {str(error) or 'out of memory'}")
    except KeyboardInterrupt:
        sys.exit(130)


def __getattr__(name: str) -> Any:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .root import app

    return app
