"""Printing. Text from a corpus is never markup, and never a terminal's escape sequence."""

import io
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TextIO

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from lexdb import NotFoundError, Rows
from lexdb.formats.writing.rows import BOM, WRITERS, cell_text
from lexdb.queries.concordance.passages import LONGEST_SHOWN, window

from ..options import Format

MARK = "bold magenta"
PIPE_WIDTH = 100
MOST_ROWS_WRAPPED = 500
LONGEST_VALUE = 40  # characters of metadata, beside a sentence

WITH_BOM = ContextVar("WITH_BOM", default=False)  # whether the command was given --bom

# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def console(stderr: bool = False) -> Console:
    stream: TextIO = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else PIPE_WIDTH
    # Rich would take a pipe on Windows for an old console, and lay its lines out differently.
    return Console(
        stderr=stderr, width=width, markup=False, emoji=False, highlight=False, legacy_windows=False
    )


def plain(text: str, style: str = "") -> Text:
    """One line, of the same length, that is safe to print."""
    return Text(_UNSAFE.sub(" ", text).replace("\t", " ").replace("\n", " "), style)


def marked(text: str, spans: Iterable[tuple[int, int]], style: str = "") -> Text:
    """The spans stand out in colour, or in brackets where there is no colour.

    Of a very long text, only the part round the first span is shown.
    """
    text, spans = window(text, spans)
    line = plain(text, style)
    if not sys.stdout.isatty():
        for start, stop in reversed(spans):
            line = Text.assemble(line[:start], "[", line[start:stop], "]", line[stop:])
        return line
    for start, stop in spans:
        line.stylize(MARK, start, stop)
    return line


def show(result: RenderableType) -> None:
    """Print a layout, without the spaces that pad its lines."""
    screen = console()
    with screen.capture() as drawn:
        screen.print(result)
    print("\n".join(line.rstrip(" ") for line in drawn.get().split("\n")), end="")


def counted(number: int, thing: str, plural: str = "") -> str:
    return f"{number:,} {thing if number == 1 else plural or thing + 's'}"


def metadata_text(
    meta: Mapping[str, str], longest: int = LONGEST_VALUE, most_keys: int | None = None
) -> str:
    """As KEY=VALUE, on one line. A long key or value is cut, to leave room for the others."""

    def cut(text: str) -> str:
        return text if len(text) <= longest else f"{text[: longest - 1]}…"

    shown = [f"{cut(key)}={cut(value)}" for key, value in meta.items()][:most_keys]
    return "  ".join([*shown, f"+{len(meta) - len(shown)}"] if len(shown) < len(meta) else shown)


def tell(message: str, style: str = "") -> None:
    """Say something that is not a result."""
    console(stderr=True).print(Text(_UNSAFE.sub(" ", message), style), soft_wrap=True)


def mention_bom(file: Path) -> None:
    if file.suffix.lower() == ".csv" and not WITH_BOM.get():
        tell("For Excel, add --bom: without a byte-order mark it garbles Japanese in CSV.")


def first_rows(rows: Rows[Any], limit: int) -> Rows[Any]:
    """For a call that takes no limit of its own."""
    return Rows(rows[: limit or None], rows.columns)


def print_rows(rows: Rows[Any], format: Format, shown: Sequence[str] = ()) -> None:
    """`shown` narrows a table to the columns worth reading; the other formats have them all."""
    if format is not Format.table:
        write_rows(rows.columns, rows.tuples(), format)
    elif rows.columns:
        if shown and any(getattr(row, "review", "") for row in rows):
            shown = [*shown, "review"]
        narrowed = Rows(rows, shown or rows.columns)
        print_table(narrowed.columns, narrowed.tuples())


def print_list(rows: Rows[Any], format: Format, columns: str, what: str) -> None:
    """A table names the word only where it is not the same in every row."""
    if rows or format is not Format.table:
        varying = [c for c in ("word", "upos") if len({getattr(row, c) for row in rows}) > 1]
        print_rows(rows, format, [*varying, *columns.split()])
    if not rows:
        raise NotFoundError(f"the corpus gives no {what}")


def write_rows(columns: Sequence[str], rows: Iterable[Sequence[Any]], format: Format) -> None:
    if not sys.stdout.isatty():
        sys.stdout.write(BOM * WITH_BOM.get())
        WRITERS[format](sys.stdout, columns, rows)
        return
    text = io.StringIO(newline=None)
    WRITERS[format](text, columns, rows)
    sys.stdout.write(_UNSAFE.sub(lambda found: f"\\u{ord(found[0]):04x}", text.getvalue()))


def print_table(
    columns: Sequence[str], rows: Sequence[Sequence[Any]], stderr: bool = False
) -> None:
    """Cells wrap only on a terminal, and only in a table short enough to be read there."""
    screen = console(stderr)
    cells = [[plain(name).plain for name in columns], *([*map(_cell, columns, r)] for r in rows)]
    # One very long cell pushes its own row aside, and does not pad all the others.
    widths = [
        max((cell_len(cell) for cell in column if len(cell) <= LONGEST_SHOWN), default=0)
        for column in zip(*cells, strict=True)
    ]
    numeric = [any(type(r[i]) in (int, float, Decimal) for r in rows) for i in range(len(columns))]
    if screen.is_terminal and len(rows) <= MOST_ROWS_WRAPPED:
        grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for name, right in zip(cells[0], numeric, strict=True):
            grid.add_column(Text(name), justify="right" if right else "left", overflow="fold")
        for row in cells[1:]:
            grid.add_row(*map(Text, row))
        screen.print(grid)
        return
    cells.insert(1, ["─" * width for width in widths])
    for row in cells:
        padded = (
            (cell.rjust if right else cell.ljust)(width - cell_len(cell) + len(cell))
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        print("  ".join(padded).rstrip(), file=screen.file)


def _cell(column: str, value: Any) -> str:
    if column == "meta" and isinstance(value, Mapping):
        value = metadata_text({key: cell_text(each) for key, each in value.items()})
    if isinstance(value, float):
        return f"{value:.3f}" if value == 0 or abs(value) >= 0.0009 else f"{value:.1e}"
    if isinstance(value, datetime):
        with suppress(OSError):  # Windows has no local time before 1970
            value = value.astimezone()
        return f"{value:%Y-%m-%d %H:%M:%S}"
    return plain(cell_text(value)).plain
