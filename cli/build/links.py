"""The command `links learn`."""

import shlex
from typing import Annotated

import typer

from lexdb import UsageError

from ..options import (
    CorpusName,
    Db,
    Encoding,
    Force,
    Format,
    Gold,
    Limit,
    OutputFormat,
    Workers,
    open_lexicon,
)
from ..render.output import first_rows, print_rows, tell
from ..render.progress import showing_progress
from ..search.alignment import FirstSegment, OneBased, Pair

app = typer.Typer()
links_app = typer.Typer(no_args_is_help=True, help="Learn from gold links which words to link.")


@links_app.command()
def learn(
    context: typer.Context,
    gold: Gold,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The file for the weights.")
    ],
    corpus: CorpusName = None,
    langs: Pair = "",
    first_segment: FirstSegment = None,
    one_based: OneBased = False,
    encoding: Encoding = None,
    force: Force = False,
    workers: Workers = None,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Learn weights for `run align --weights`, and print their cross-validated scores.

    The gold is as for `evaluate alignment`, and the scores are shares from 0 to 1.

    Example: lexdb links learn --gold examples/everyday.links --first-segment 1 -o links.tsv -c everyday
    """  # noqa: E501
    if output == "-":
        raise UsageError("standard output has the scores; give -o the name of a file")
    with showing_progress() as progress:
        rows = open_lexicon(context, db, corpus, progress).learn_links(
            gold,
            output,
            langs=langs,
            first_segment=first_segment,
            one_based=one_based,
            encoding=encoding,
            workers=workers,
            force=force,
        )
    print_rows(first_rows(rows, limit), format)
    named = f" -c {shlex.quote(corpus)}" if corpus else ""
    tell(f"To link with them: lexdb run align --weights {shlex.quote(output)}{named}", "green")


app.add_typer(links_app, name="links")
