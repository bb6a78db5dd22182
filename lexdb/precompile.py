"""Compile the kernels that a build needs, unless they are compiled already.

    python -m lexdb.precompile [--portable]

`setup.py` runs this where no other library than Numba is installed.
"""

import argparse
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from multiprocessing import get_context
from pkgutil import resolve_name
from typing import Any
from unittest.mock import MagicMock

from llvmlite.binding import get_host_cpu_features

from lexdb.methods.kernels import compiling, signatures

MOST_PROCESSES = 4  # of 300 MB each


class _StandIns(MetaPathFinder, Loader):
    """A mock for each missing library that lexdb imports, as Sphinx has. No kernel calls one."""

    def __init__(self) -> None:
        self.names: list[str] = []

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        frame: Any = sys._getframe(1)
        while frame.f_code.co_filename.startswith("<frozen importlib"):
            frame = frame.f_back
        by_lexdb = frame.f_globals.get("__name__", "").startswith("lexdb.")
        if not by_lexdb or name.partition(".")[0] in {"lexdb", *sys.stdlib_module_names}:
            return None
        self.names.append(name)
        return ModuleSpec(name, self, is_package=True)

    def create_module(self, spec: ModuleSpec) -> Any:
        return MagicMock(__name__=spec.name, __spec__=spec, __path__=[])

    def exec_module(self, module: Any) -> None:
        pass


@contextmanager
def missing_libraries_mocked() -> Iterator[None]:
    sys.meta_path.append(finder := _StandIns())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        for name in finder.names:  # Numba must not think that it has SciPy
            sys.modules.pop(name, None)


def compile_kernel(name: str, signature: str) -> str | None:
    """What went wrong, if anything."""
    try:
        with missing_libraries_mocked():
            kernel, arguments = resolve_name(name), signatures.from_text(signature)
        kernel.compiled.compile(arguments)
    except Exception as error:
        return f"{name} is left for its first use: {error!r}"
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description="Compile the kernels that a build needs.")
    parser.add_argument("--portable", action="store_true", help="also for other processors")
    if parser.parse_args().portable and compiling.runs_portable(get_host_cpu_features().flatten()):
        os.environ.update(compiling.PORTABLE)  # for the processes below
    processes = min(os.cpu_count() or 1, MOST_PROCESSES)
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        jobs = [pool.submit(compile_kernel, *line) for line in signatures.recorded()]
        failures = [failure for job in jobs if (failure := job.result())]
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
