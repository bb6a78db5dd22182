"""The commands `alignment`, `import links` and `evaluate alignment`."""

import shlex
from dataclasses import replace
from typing import Annotated

import typer
from rich.console import Group

from lexdb import NotFoundError, Rows

from ..options import CorpusName, Db, Encoding, Format, Gold, Limit, OutputFormat, open_lexicon
from ..render.grid import draw_grid
from ..render.output import console, first_rows, plain, print_rows, show, tell
from ..render.progress import showing_progress

MOST_TOKENS = 300  # of a side, in a grid

app = typer.Typer()
import_app = typer.Typer()
evaluate_app = typer.Typer()

Pair = Annotated[
    str,
    typer.Option(
        "--langs",
        metavar="LANG,…",
        show_default=False,
        help="The source and the target, such as ja,en. By default in the corpus's order.",
    ),
]
OneBased = Annotated[
    bool, typer.Option("--one-based", help="The file's positions count from 1, not from 0.")
]
FirstSegment = Annotated[
    int | None,
    typer.Option(
        "--first-segment",
        metavar="N",
        min=1,
        help="The segment of the gold's first line. By default the gold is for the corpus, "
        "or for the source that has as many lines.",
    ),
]


@app.command()
def alignment(
    context: typer.Context,
    segment: Annotated[int, typer.Argument(metavar="SEGMENT", help="The pair's number, from 1.")],
    corpus: CorpusName = None,
    langs: Pair = "",
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Show one sentence pair's word links: as a grid, or as rows in the other formats.

    Example: lexdb alignment 1 -c everyday
    """
    pair = open_lexicon(context, db, corpus).alignment(segment, langs=langs)
    sides = {pair.source_lang: pair.source_tokens, pair.target_lang: pair.target_tokens}
    if format is Format.table:
        source, target = (tokens[:MOST_TOKENS] for tokens in sides.values())
        within = (k for k in pair.links if max(k.source_position, k.target_position) <= MOST_TOKENS)
        links = Rows(within, pair.links.columns)
        part = replace(pair, source_tokens=source, target_tokens=target, links=links)
        lines = [
            plain(f"{lang}  {' '.join(tokens[:MOST_TOKENS])}" + " …" * (len(tokens) > MOST_TOKENS))
            for lang, tokens in sides.items()
            if tokens
        ]
        show(Group(*lines, *(draw_grid(part, console().width) if links else ())))
        if max(map(len, sides.values())) > MOST_TOKENS:
            tell(f"Only the first {MOST_TOKENS} tokens are shown; --format tsv has every link.")
    else:
        print_rows(first_rows(pair.links, limit), format)
    if not pair.links:
        lacking = " or ".join(lang for lang, tokens in sides.items() if not tokens)
        raise NotFoundError(f"segment {segment} has no {f'{lacking} text' if lacking else 'links'}")


@import_app.command("links")
def import_links(
    context: typer.Context,
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A line of i-j links a segment; - is standard input."),
    ],
    corpus: CorpusName = None,
    langs: Pair = "",
    one_based: OneBased = False,
    encoding: Encoding = None,
    db: Db = None,
) -> None:
    """Use another aligner's links, made from the tokens of `export text --tokenized`.

    The example follows that of `lexdb import trees`.

    Example: lexdb import links examples/trees.links -c bank --langs ja,en
    """
    with showing_progress() as progress:
        report = open_lexicon(context, db, corpus, progress).import_links(
            file, langs=langs, one_based=one_based, encoding=encoding
        )
    pair, name = "–".join(report.langs), shlex.quote(report.corpus)
    tell(f"Imported the {pair} links of {name} ({report.links:,}) in {report.seconds:.1f} s.")
    if report.unlinked:
        tell(f"  segments without links: {report.unlinked:,}", "yellow")
    tell(f"To build the lexicon on them: lexdb build -c {name}", "green")


@evaluate_app.command("alignment")
def evaluate_alignment(
    context: typer.Context,
    gold: Gold,
    corpus: CorpusName = None,
    langs: Pair = "",
    content_words: Annotated[
        bool, typer.Option("--content-words", help="Score only links between two content words.")
    ] = False,
    first_segment: FirstSegment = None,
    one_based: OneBased = False,
    encoding: Encoding = None,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Score the links against gold ones, sure (i-j) and possible (i?j or ipj).

    Precision, recall and AER are shares from 0 to 1, not percentages.

    Example: lexdb evaluate alignment --gold examples/everyday.links --first-segment 1 -c everyday
    """
    with showing_progress() as progress:
        rows = open_lexicon(context, db, corpus, progress).evaluate_alignment(
            gold,
            langs=langs,
            content_words=content_words,
            first_segment=first_segment,
            one_based=one_based,
            encoding=encoding,
        )
    print_rows(first_rows(rows, limit), format)
