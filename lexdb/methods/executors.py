"""How a method hands the blocks of its work to whatever runs them."""

from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

T = TypeVar("T")
R = TypeVar("R")


class Executor(Protocol):
    """Like `map`: applies a pure function to each item, and yields the results in order."""

    def __call__(self, step: Callable[[T], R], items: Iterable[T], /) -> Iterator[R]: ...
