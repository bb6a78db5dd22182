"""Printing. Text from a corpus is never markup, and never a terminal's escape sequence."""

import io
import re
import sys
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, TextIO

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from lexdb import Rows
from lexdb.formats.rows import WRITERS, cell_text

from .options import Format

MARK = "bold magenta"
PIPE_WIDTH = 10_000  # in effect, no wrapping

# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def console(stderr: bool = False, pipe_width: int = PIPE_WIDTH) -> Console:
    stream: TextIO = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else pipe_width
    return Console(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)


def plain(text: str, style: str = "") -> Text:
    """One line, of the same length, that is safe to print."""
    return Text(_UNSAFE.sub(" ", text).replace("\t", " ").replace("\n", " "), style)


def marked(text: str, spans: Iterable[tuple[int, int]], style: str = "") -> Text:
    """The spans stand out in colour, or in brackets where there is no colour."""
    line = plain(text, style)
    if not sys.stdout.isatty():
        for start, stop in sorted(spans, reverse=True):
            line = Text.assemble(line[:start], "[", line[start:stop], "]", line[stop:])
        return line
    for start, stop in spans:
        line.stylize(MARK, start, stop)
    return line


def tell(message: str, style: str = "") -> None:
    """Say something that is not a result."""
    console(stderr=True).print(Text(_UNSAFE.sub(" ", message), style), soft_wrap=True)


def print_rows(rows: Rows[Any], format: Format, shown: Sequence[str] = ()) -> None:
    """`shown` narrows a table to the columns worth reading; the other formats have them all."""
    if format is not Format.table:
        write_rows(rows.columns, rows.tuples(), format)
    elif rows.columns:
        narrowed = Rows(rows, shown or rows.columns)
        console().print(table(narrowed.columns, narrowed.tuples()))


def write_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: Format) -> None:
    if not sys.stdout.isatty():
        WRITERS[format](sys.stdout, columns, rows)
        return
    text = io.StringIO(newline=None)
    WRITERS[format](text, columns, rows)
    sys.stdout.write(_UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text.getvalue()))


def table(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, name in enumerate(columns):
        numeric = any(type(row[index]) in (int, float, Decimal) for row in rows)
        grid.add_column(plain(name), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        grid.add_row(*map(_cell, row))
    return grid


def _cell(value: Any) -> Text:
    if isinstance(value, Text):
        return value
    if isinstance(value, float):
        return Text(f"{value:.3f}" if value == 0 or abs(value) >= 0.001 else f"{value:.1e}")
    if isinstance(value, datetime):
        return Text(f"{value.astimezone():%Y-%m-%d %H:%M:%S}")
    return plain(cell_text(value))
