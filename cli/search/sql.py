"""The command that runs SQL."""

import codecs
import sys
from contextlib import suppress
from typing import Annotated

import typer

from lexdb import InputError

from ..options import (
    Db,
    Format,
    Limit,
    OutputFormat,
    open_lexicon,
)
from ..render.output import print_rows

app = typer.Typer()


@app.command()
def sql(
    context: typer.Context,
    query: Annotated[
        str, typer.Argument(metavar="QUERY", help="One or more statements; - is standard input.")
    ],
    write: Annotated[bool, typer.Option("--write", help="Allow changes.")] = False,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Run SQL, read-only unless --write.

    Example: lexdb sql "select collocate, score from collocations where word = '写真'
    order by score desc limit 10"
    """
    text = _standard_input() if query == "-" else query
    rows = open_lexicon(context, db).sql(text, write=write, limit=limit)
    if rows.columns or format is Format.json:
        print_rows(rows, format)


def _standard_input() -> str:
    """Unicode if it can be, since Windows gives a pipe the code page whatever is in it."""
    data = sys.stdin.buffer.read()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in "utf-16" if utf16 else "utf-8-sig", sys.stdin.encoding:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError("the query on standard input is not in UTF-8; save it so")
