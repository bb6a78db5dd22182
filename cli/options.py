"""Options that mean the same in every command."""

from enum import StrEnum
from typing import Annotated

import typer

from lexdb import Lexicon, Progress, UsageError
from lexdb.methods.kernels import COMPILING


class Format(StrEnum):
    table = "table"
    json = "json"
    tsv = "tsv"
    csv = "csv"


Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="FOLDER|URL",
        help="The database: a folder or a postgresql:// URL. By default LEXDB_DB, then the "
        "user's data folder.",
    ),
]
# So that a script may add --db to any command.
UnusedDb = Annotated[
    str | None, typer.Option("--db", metavar="FOLDER|URL", help="Not needed.", hidden=True)
]
CorpusName = Annotated[
    str | None,
    typer.Option("--corpus", "-c", metavar="NAME", help="The corpus, unless there is only one."),
]
Word = Annotated[
    str, typer.Argument(metavar="WORD", help="A headword, an inflected form or a reading.")
]
Lang = Annotated[
    str | None,
    typer.Option("--lang", metavar="LANG", help="The word's language, if it could be in several."),
]
Pos = Annotated[
    str | None,
    typer.Option("--pos", metavar="TAG", help="Only this part of speech: NOUN, VERB, ADJ, …"),
]
Relation = Annotated[
    str | None,
    typer.Option(
        "--relation",
        metavar="R",
        help="Only this relation: a whole name (obj_of:を) or a part of one (obj, を, in).",
    ),
]
MinCount = Annotated[
    int, typer.Option("--min-count", metavar="N", min=0, help="Only those seen this often.")
]
OutputFormat = Annotated[
    Format, typer.Option("--format", metavar="table|json|tsv|csv", help="How to print the rows.")
]
Limit = Annotated[
    int, typer.Option("--limit", metavar="N", min=0, help="At most so many rows; 0 for all.")
]
Output = Annotated[
    str | None, typer.Option("--output", "-o", metavar="FILE", help="By default standard output.")
]
Force = Annotated[
    bool,
    typer.Option("--force", help="Replace even an input, an imported file or a marked sheet."),
]
BOM_HELP = "Begin CSV or TSV with a byte-order mark, which Excel needs to read UTF-8."
Gold = Annotated[str, typer.Option("--gold", metavar="FILE", help="The right answers.")]
Workers = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="Cores to use. By default all.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="A Dask cluster to take the heavy steps, such as tcp://head:8786.",
    ),
]
Langs = Annotated[
    str,
    typer.Option(
        "--langs",
        metavar="LANG,…",
        show_default=False,
        help="The languages in order, such as ja,en, where the files do not show them.",
    ),
]
Columns = Annotated[
    str,
    typer.Option(
        "--columns",
        metavar="COLUMN,…",
        show_default=False,
        help="A table's columns to read, by label or number: source,target or ja=2,en=4.",
    ),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The files' encoding, if it is not detected."),
]
SkipBad = Annotated[
    bool, typer.Option("--skip-bad", help="Leave malformed records out, and list them.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="KEY=VALUE",
        help="Only the segments with this metadata, doc or source. Also KEY!=VALUE, KEY=A,B, "
        "KEY=A..B and KEY>=A, for numbers and dates. May be repeated.",
    ),
]
Accepted = Annotated[
    bool, typer.Option("--accepted", help="Only entries that a reviewer accepted or added.")
]
WithRejected = Annotated[
    bool, typer.Option("--with-rejected", help="Also entries that a reviewer rejected.")
]


def reviewed(accepted: bool, with_rejected: bool = False) -> str | None:
    if accepted and with_rejected:
        raise UsageError("give either --accepted or --with-rejected, not both")
    return "accepted" if accepted else "all" if with_rejected else None


class _Quiet(Progress):
    """For a command that is over in a moment, unless it has to compile."""

    def note(self, message: str) -> None:
        from .render.output import tell  # which imports this module

        if message.startswith(COMPILING):
            tell(message)


def open_lexicon(
    context: typer.Context,
    db: str | None,
    corpus: str | None = None,
    progress: Progress | None = None,
) -> Lexicon:
    """--db may stand before the command or after it. The lexicon closes when the command ends."""
    lexicon = Lexicon(db or context.find_root().obj, corpus, progress=progress or _Quiet())
    return context.with_resource(lexicon)
