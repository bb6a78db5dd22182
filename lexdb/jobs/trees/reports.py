"""What checking and converting trees tell their caller."""

from dataclasses import dataclass
from pathlib import Path

from lexdb.formats.trees.layout import printable, width

_CONTEXT = 50  # characters either side of the place


@dataclass(frozen=True)
class TreeProblem:
    file: str
    line: int  # from 1
    column: int  # in characters, from 1
    message: str
    text: str  # of the line

    @property
    def summary(self) -> str:
        return printable(f"{self.file}, line {self.line}, column {self.column}: {self.message}")

    def __str__(self) -> str:
        """The message, over the line with a caret at the place."""
        before, after = self.text[: self.column - 1].lstrip(), self.text[self.column - 1 :]
        before = printable("…" * (len(before) > _CONTEXT) + before[-_CONTEXT:])
        after = printable(after[:_CONTEXT] + "…" * (len(after) > _CONTEXT))
        return f"{self.summary}\n    {before}{after}\n    {' ' * width(before)}^"


@dataclass(frozen=True)
class TreeReport:
    trees: int  # that were sound, or were written
    problems: tuple[TreeProblem, ...]  # of the others
    files: tuple[Path, ...] = ()  # written; none for a stream
