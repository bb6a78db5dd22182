"""What the store needs of a `Progress`, which is declared in the layer above."""

from typing import Protocol


class Watcher(Protocol):
    def stage(self, name: str, total: int | None = None) -> None: ...

    def advance(self, steps: int = 1) -> None: ...

    def note(self, message: str) -> None: ...
