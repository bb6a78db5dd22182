"""Loops over arrays that Numba compiles."""

from collections.abc import Callable
from typing import Any

from numba import njit


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`@kernel`, or `@kernel(...)` with more of Numba's options."""
    compiled = njit(cache=True, nogil=True, **options)
    return compiled(function) if function else compiled
