"""The commands for searching the corpus."""

from typing import Annotated

import typer

from lexdb import NotFoundError

from .kwic import print_lines
from .options import CorpusName, Db, Format, Lang, Limit, OutputFormat, open_lexicon
from .output import print_rows

app = typer.Typer()


@app.command()
def concordance(
    context: typer.Context,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="A word or a phrase.")],
    corpus: CorpusName = None,
    lang: Lang = None,
    format: OutputFormat = Format.table,
    limit: Limit = 20,
    db: Db = None,
) -> None:
    """Show a word or phrase in its sentences.

    A headword matches all its forms, and an inflected form only itself.

    Example: lexdb concordance "look forward to"
    """
    lines = open_lexicon(context, db, corpus).concordance(query, lang=lang, limit=limit)
    if format is Format.table:
        print_lines(lines)
    else:
        print_rows(lines, format)
    if not lines:
        raise NotFoundError(f"the corpus has no occurrence of {query!r}")
