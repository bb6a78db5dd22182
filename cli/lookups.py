"""The commands that look words up."""

import sys
from typing import Annotated, Any

import typer

from lexdb import NotFoundError, Rows

from .entry import flat_entries, print_entries
from .kwic import print_lines
from .options import CorpusName, Db, Format, Lang, Limit, OutputFormat, Pos, open_lexicon
from .output import print_rows

app = typer.Typer()

Word = Annotated[
    str, typer.Argument(metavar="WORD", help="A headword, an inflected form or a reading.")
]


@app.command()
def lookup(
    context: typer.Context,
    word: Word,
    corpus: CorpusName = None,
    lang: Lang = None,
    pos: Pos = None,
    format: OutputFormat = Format.table,
    limit: Limit = 6,
    db: Db = None,
) -> None:
    """Show a word's whole entry.

    --limit applies to each of the entry's lists.

    Example: lexdb lookup 撮る
    """
    entries = open_lexicon(context, db, corpus).lookup(word, lang=lang, pos=pos, limit=limit)
    if format is Format.table:
        print_entries(entries)
    else:
        print_rows(entries if format is Format.json else flat_entries(entries), format)


@app.command()
def translations(
    context: typer.Context,
    word: Word,
    corpus: CorpusName = None,
    lang: Lang = None,
    pos: Pos = None,
    format: OutputFormat = Format.table,
    limit: Limit = 20,
    db: Db = None,
) -> None:
    """List a word's translations.

    Example: lexdb translations 写真
    """
    rows = open_lexicon(context, db, corpus).translations(word, lang=lang, pos=pos, limit=limit)
    _print_list(rows, format, "translation score count probability", f"translations of {word!r}")


@app.command()
def collocations(
    context: typer.Context,
    word: Word,
    relation: Annotated[
        str | None,
        typer.Option(
            "--relation",
            metavar="R",
            help="Only this relation: a whole name (obj_of:を) or a part of one (obj, を, in).",
        ),
    ] = None,
    corpus: CorpusName = None,
    lang: Lang = None,
    pos: Pos = None,
    format: OutputFormat = Format.table,
    limit: Limit = 20,
    db: Db = None,
) -> None:
    """List the words that go with a word.

    Example: lexdb collocations take --relation obj
    """
    lexicon = open_lexicon(context, db, corpus)
    rows = lexicon.collocations(word, relation=relation, lang=lang, pos=pos, limit=limit)
    what = f"collocations of {word!r}" + (f" in relation {relation!r}" if relation else "")
    _print_list(rows, format, "relation collocate count score", what)


@app.command()
def synonyms(
    context: typer.Context,
    word: Word,
    corpus: CorpusName = None,
    lang: Lang = None,
    pos: Pos = None,
    format: OutputFormat = Format.table,
    limit: Limit = 20,
    db: Db = None,
) -> None:
    """List the words that are most like a word.

    Example: lexdb synonyms 買う
    """
    rows = open_lexicon(context, db, corpus).synonyms(word, lang=lang, pos=pos, limit=limit)
    _print_list(rows, format, "synonym score same_set", f"synonyms of {word!r}")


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

    Example: lexdb sql "select collocate, score from lexdb.collocations where word = '写真'"
    """
    text = sys.stdin.read() if query == "-" else query
    rows = open_lexicon(context, db).sql(text, write=write, limit=limit)
    if rows.columns or format is Format.json:
        print_rows(rows, format)


def _print_list(rows: Rows[Any], format: Format, columns: str, what: str) -> None:
    """A table names the word only where it is not the same in every row."""
    if rows or format is not Format.table:
        varying = [c for c in ("word", "upos") if len({getattr(row, c) for row in rows}) > 1]
        print_rows(rows, format, [*varying, *columns.split()])
    if not rows:
        raise NotFoundError(f"the corpus gives no {what}")
