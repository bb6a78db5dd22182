"""The commands that import dictionaries and thesauri."""

from typing import Annotated

import typer

from .options import Columns, Db, Encoding, Langs, SkipBad, open_lexicon
from .progress import showing_progress
from .summaries import report_resource

app = typer.Typer()

Files = Annotated[
    list[str],
    typer.Argument(metavar="FILE...", help="Files, archives or folders; - is standard input."),
]
Name = Annotated[
    str | None, typer.Option("--name", metavar="NAME", help="By default the first file's name.")
]
InputFormat = Annotated[
    str | None,
    typer.Option(
        "--input-format", metavar="NAME", help="The files' format, if it is not detected."
    ),
]
Replace = Annotated[
    bool, typer.Option("--replace", help="Replace what the name has, rather than add to it.")
]


@app.command()
def dictionary(
    context: typer.Context,
    files: Files,
    name: Name = None,
    langs: Langs = "",
    input_format: InputFormat = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    replace: Replace = False,
    columns: Columns = "",
    db: Db = None,
) -> None:
    """Import a bilingual dictionary: EDICT, JMdict, TBX or a table of two columns.

    Example: lexdb import dictionary examples/glossary.tsv --name glossary
    """
    with showing_progress() as progress:
        report = open_lexicon(context, db, progress=progress).import_dictionary(
            files,
            name=name,
            langs=langs,
            input_format=input_format,
            encoding=encoding,
            skip_bad=skip_bad,
            replace=replace,
            columns=columns,
        )
    report_resource(report)


@app.command()
def thesaurus(
    context: typer.Context,
    files: Files,
    name: Name = None,
    langs: Langs = "",
    input_format: InputFormat = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    replace: Replace = False,
    db: Db = None,
) -> None:
    """Import a thesaurus: WordNet, WN-LMF, Sudachi's, Cilin or one group a line.

    Example: lexdb import thesaurus examples/synonyms.txt --name synonyms
    """
    with showing_progress() as progress:
        report = open_lexicon(context, db, progress=progress).import_thesaurus(
            files,
            name=name,
            langs=langs,
            input_format=input_format,
            encoding=encoding,
            skip_bad=skip_bad,
            replace=replace,
        )
    report_resource(report)
