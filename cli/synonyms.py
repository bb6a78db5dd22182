"""The commands for words that are alike."""

import typer

from .options import CorpusName, Db, Format, Lang, Limit, OutputFormat, Pos, Word, open_lexicon
from .output import print_list

app = typer.Typer()
evaluate_app = typer.Typer()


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
    print_list(rows, format, "synonym score same_set", f"synonyms of {word!r}")
