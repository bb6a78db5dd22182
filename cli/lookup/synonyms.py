"""The commands for words that are alike."""

from collections.abc import Sequence
from typing import Annotated

import typer

from lexdb import ExplainedSynonym, Lexicon, Rows

from ..options import (
    Accepted,
    CorpusName,
    Db,
    Encoding,
    Format,
    Gold,
    Lang,
    Langs,
    Limit,
    OutputFormat,
    Pos,
    WithRejected,
    Word,
    open_lexicon,
    reviewed,
)
from ..render.output import first_rows, print_list, print_rows, print_table

SHOWN = 3  # translations or contexts in a cell of the table

app = typer.Typer()
evaluate_app = typer.Typer()


@app.command()
def synonyms(
    context: typer.Context,
    word: Word,
    corpus: CorpusName = None,
    lang: Lang = None,
    pos: Pos = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the translations and contexts that each shares.")
    ] = False,
    accepted: Accepted = False,
    with_rejected: WithRejected = False,
    format: OutputFormat = Format.table,
    limit: Limit = 20,
    db: Db = None,
) -> None:
    """List the words that are most like a word.

    Those with weak support come last, and are marked as tentative.

    Example: lexdb synonyms 価格 --explain -c everyday
    """
    lexicon, which = open_lexicon(context, db, corpus), reviewed(accepted, with_rejected)
    what = f"{'accepted ' * accepted}synonyms of {word!r}"
    if not explain:
        rows = lexicon.synonyms(word, lang=lang, pos=pos, limit=limit, reviewed=which)
        what += "" if rows or accepted else _why_none(lexicon, word, lang, pos)
        marked = " tentative" * any(row.tentative for row in rows)
        print_list(rows, format, f"synonym score same_set{marked}", what)
        return
    explained = lexicon.explain_synonyms(word, lang=lang, pos=pos, limit=limit, reviewed=which)
    if explained and format is Format.table:
        _print_explained(explained)
    else:
        what += "" if explained or accepted else _why_none(lexicon, word, lang, pos)
        print_list(explained, format, "", what)


def _why_none(lexicon: Lexicon, word: str, lang: str | None, pos: str | None) -> str:
    entry = lexicon.lookup(word, lang=lang, pos=pos, limit=1)[0]
    if entry.upos != "X":
        return ""
    analyses = lexicon.status(entry.corpus)[0].analysis
    if any(each.lang == entry.lang and "tags" in each.gives for each in analyses):
        return ""  # a tagger, too, leaves some words as X
    return (
        ": text without tags or trees shows too little of how a word is used, so a synonym must "
        "share its translations, and "
        + ("no word shares enough of them" if entry.translations else "it has none")
        + ". `lexdb status` says what the analysis gives"
    )


def _print_explained(rows: Rows[ExplainedSynonym]) -> None:
    varying = [name for name in ("word", "upos") if len({getattr(r, name) for r in rows}) > 1]
    columns = {name: [getattr(r, name) for r in rows] for name in (*varying, "synonym", "score")}
    if any(row.translations for row in rows):
        columns["translations"] = [_first(row.translations) for row in rows]
    columns["contexts"] = [_first([f"{c.relation} {c.context}" for c in r.contexts]) for r in rows]
    if any(row.tentative for row in rows):
        columns["tentative"] = [row.tentative for row in rows]
    if any(row.review for row in rows):
        columns["review"] = [row.review for row in rows]
    print_table(list(columns), list(zip(*columns.values(), strict=True)))


def _first(items: Sequence[str]) -> str:
    return ", ".join(items[:SHOWN]) + (f" (+{len(items) - SHOWN})" if len(items) > SHOWN else "")


@evaluate_app.command("synonyms")
def evaluate_synonyms(
    context: typer.Context,
    gold: Gold,
    corpus: CorpusName = None,
    langs: Langs = "",
    min_count: Annotated[
        int, typer.Option("--min-count", metavar="N", min=1, help="Only words seen this often.")
    ] = 1,
    input_format: Annotated[
        str | None,
        typer.Option(
            "--input-format",
            metavar="NAME",
            help="pairs, or a format of thesauri, if it is not detected.",
        ),
    ] = None,
    encoding: Encoding = None,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Score the synonyms against a thesaurus, or against word pairs with scores.

    Example: lexdb evaluate synonyms --gold examples/synonyms.txt -c everyday
    """
    rows = open_lexicon(context, db, corpus).evaluate_synonyms(
        gold, langs=langs, min_count=min_count, input_format=input_format, encoding=encoding
    )
    print_rows(first_rows(rows, limit), format)
