"""The commands for words that go together."""

from typing import Annotated

import typer

from .options import CorpusName, Db, Format, Lang, Limit, OutputFormat, Pos, Word, open_lexicon
from .output import print_list

app = typer.Typer()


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
    print_list(rows, format, "relation collocate count score", what)
