"""Long lists, a page at a time."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Query

from lexdb.web.visits import PageSize

T = TypeVar("T")


@dataclass(frozen=True)
class Page(Generic[T]):
    rows: list[T]
    offset: int
    limit: int
    next: int | None  # the offset of the following page


@dataclass(frozen=True)
class Window:
    limit: PageSize = 20
    offset: Annotated[int, Query(ge=0, le=10**8, description="Skip so many rows.")] = 0

    def page(self, fetch: Callable[..., Sequence[T]]) -> Page[T]:
        """From a call that takes `limit` and `offset`. One row more tells if a page follows."""
        return self._cut(fetch(limit=self.limit + 1, offset=self.offset))

    def slice(self, fetch: Callable[..., Sequence[T]]) -> Page[T]:
        """From a call that takes only `limit`."""
        return self._cut(fetch(limit=self.offset + self.limit + 1)[self.offset :])

    def groups(
        self, fetch: Callable[..., Sequence[T]], key: Callable[[T], Hashable]
    ) -> Page[list[T]]:
        """From a call whose `limit` and `offset` count groups of rows."""
        return self.page(lambda **page: [list(rows) for _, rows in groupby(fetch(**page), key)])

    def _cut(self, rows: Sequence[T]) -> Page[T]:
        following = self.offset + self.limit if len(rows) > self.limit else None
        return Page(list(rows[: self.limit]), self.offset, self.limit, following)


Paging = Annotated[Window, Depends()]
