"""Loops over arrays that Numba compiles.

Numba is imported when a kernel is first called. The kernels in `signatures.tsv` are compiled as
lexdb is installed, by `lexdb.precompile`, and the others on their first use.
"""

import os
from collections.abc import Callable
from functools import cached_property, partial, update_wrapper
from types import FunctionType
from typing import Any, TypeVar, overload

from lexdb.caches import kernels_note

F = TypeVar("F", bound=Callable[..., Any])

COMPILING = "Compiling numerical code, which may take a minute. Later runs will not need to."

_listener: Callable[[str], None] | None = None
_told = False


class Kernel:
    """A function that runs compiled. Numba reads `py_func`, `targetoptions` and `_numba_type_`."""

    def __init__(self, function: FunctionType, **options: Any) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self.targetoptions = {"nogil": True, "no_cfunc_wrapper": True, **options}

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.compiled(*arguments, **keywords)

    def __reduce__(self) -> str:
        return self.py_func.__qualname__

    @cached_property
    def compiled(self) -> Any:
        from lexdb.methods.kernels.compiling import dispatcher

        return dispatcher(self, self.targetoptions)

    @property
    def _numba_type_(self) -> Any:
        return self._callee._numba_type_

    @cached_property
    def _callee(self) -> Any:
        """For other kernels, which need no code to unpack Python's objects."""
        from lexdb.methods.kernels.compiling import dispatcher

        return dispatcher(self, {**self.targetoptions, "no_cpython_wrapper": True})


@overload
def kernel(function: F) -> F: ...
@overload
def kernel(**options: Any) -> Callable[[F], F]: ...
def kernel(function: Any = None, **options: Any) -> Any:
    """`@kernel`, or `@kernel(...)` with more of Numba's options."""
    return Kernel(function, **options) if function else partial(Kernel, **options)


def on_compiling(listener: Callable[[str], None] | None) -> None:
    """Name who is to be told, once, if this process or a worker of its has to compile."""
    global _listener, _told
    if listener != _listener:
        _listener, _told = listener, False


def note_compiling() -> None:
    global _told
    if _listener and not _told and os.environ.get("LEXDB_COMPILE_NOTE") != "0":
        _told = True
        _listener(" ".join(filter(None, (COMPILING, kernels_note()))))
