"""Adding up the results of shards."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any


def _own_join(parts: Sequence[Any]) -> Any:
    return parts[0].join(parts)


def add_columns(
    results: Iterable[Sequence[Any]], join: Callable[[Sequence[Any]], Any] = _own_join
) -> list[Any]:
    """The sum of each column of shards' results. There is at least one shard.

    Parts wait until they are as long as the sum so far, so the work stays near linear.
    """
    columns: list[list[Any]] = []
    for result in results:
        columns = columns or [[] for _ in result]
        for parts, part in zip(columns, result, strict=True):
            parts.append(part)
            if sum(map(len, parts[1:])) > len(parts[0]):
                parts[:] = [join(parts)]
    return list(map(join, columns))
