"""Shards on threads, and the order that every kind of worker keeps."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")


def map_in_threads(step: Callable[[T], R], shards: Iterable[T], workers: int) -> Iterator[R]:
    """For steps that spend their time in NumPy, SciPy or a kernel that frees the interpreter."""
    if workers == 1:
        yield from map(step, shards)
        return
    with ThreadPoolExecutor(workers) as executor:
        yield from in_order(lambda shard: executor.submit(step, shard), shards, ahead=workers)


def result_of(future: Future[R]) -> R:
    # On Windows, Ctrl-C does not end a wait, and is noticed only between two.
    while not future.done():
        wait([future], timeout=0.25)
    return future.result()


def in_order(
    submit: Callable[[T], Any],
    shards: Iterable[T],
    ahead: int,
    result: Callable[[Any], Any] = result_of,
) -> Iterator[Any]:
    """The results of the futures that `submit` gives, with at most `ahead` more under way."""
    pending: deque[Any] = deque()
    for shard in shards:
        pending.append(submit(shard))
        if len(pending) > ahead:
            yield result(pending.popleft())
    while pending:
        yield result(pending.popleft())
