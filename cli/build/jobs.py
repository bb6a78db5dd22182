"""The commands that fill the tables: build, import and run."""

from collections.abc import Callable, Sequence
from dataclasses import Field
from inspect import Parameter, signature
from typing import Annotated, Any, cast

import typer
from typer.core import TyperGroup

from lexdb import UsageError
from lexdb.jobs import JOBS, Job

from ..help import Command
from ..options import (
    Columns,
    CorpusName,
    Db,
    Encoding,
    Langs,
    Scheduler,
    SkipBad,
    Workers,
    open_lexicon,
)
from ..render.progress import showing_progress
from ..render.summaries import report_build, report_import, report_jobs
from ..search import alignment
from ..trees.commands import import_app as import_trees_app
from . import resources
from .pair import Dictionaries

app = typer.Typer()
import_app = typer.Typer(
    no_args_is_help=True, help="Import a corpus, a dictionary, a thesaurus, links or trees."
)

_FILES = "Corpus files, documents, archives or folders; - is standard input."
Tokenized = Annotated[
    bool, typer.Option("--tokenized", help="Keep the text's own tokens, split on ASCII spaces.")
]
Unconfirmed = Annotated[
    bool,
    typer.Option(
        "--unconfirmed", help="Also take drafts and other translations that nobody has confirmed."
    ),
]
Relabel = Annotated[
    str,
    typer.Option(
        "--relabel",
        metavar="LABEL=LANG,…",
        show_default=False,
        help="The languages that the files' labels really stand for, such as en=ja,ja=en.",
    ),
]
Meta = Annotated[
    list[str] | None,
    typer.Option(
        "--meta", metavar="KEY=VALUE", help="Metadata for all the files' segments. May be repeated."
    ),
]
Replace = Annotated[
    bool,
    typer.Option(
        "--replace",
        help="Take each file as a new version of the source with its name, or most of its "
        "segments. By default it takes both.",
    ),
]
Append = Annotated[bool, typer.Option("--append", help="Add each file beside any of its name.")]
Pair = Annotated[
    bool,
    typer.Option(
        "--pair",
        help="Pair these files' sentences, rather than take their lines or rows as paired. "
        "Documents are paired without it.",
    ),
]
Analyzers = Annotated[
    list[str] | None,
    typer.Option(
        "--analyzer",
        metavar="LANG=NAME",
        help="A language's analyser: mecab, mecab:DICTIONARY[,USER.dic], spacy, spacy:MODEL, "
        "jieba, kiwi or plain. May be repeated.",
    ),
]


@app.command()
def build(
    context: typer.Context,
    files: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...", help=_FILES)] = None,
    corpus: CorpusName = None,
    langs: Langs = "",
    tokenized: Tokenized = False,
    analyzer: Analyzers = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    unconfirmed: Unconfirmed = False,
    relabel: Relabel = "",
    columns: Columns = "",
    meta: Meta = None,
    replace: Replace = False,
    append: Append = False,
    pair: Pair = False,
    dictionary: Dictionaries = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    db: Db = None,
) -> None:
    """Import the files, then run every job that is stale.

    Example: lexdb build examples/everyday.tsv -c everyday
    """
    with showing_progress() as progress:
        report = open_lexicon(context, db, corpus, progress).build(
            files or (),
            langs=langs,
            analyzers=by_language(analyzer or ()),
            tokenized=tokenized,
            encoding=encoding,
            skip_bad=skip_bad,
            unconfirmed=unconfirmed,
            relabel=relabel,
            columns=columns,
            meta=_by_key(meta or ()),
            replace=replace,
            append=append,
            pair=pair,
            dictionaries=dictionary or (),
            workers=workers,
            scheduler=scheduler,
        )
    report_build(report)


@import_app.command("corpus")
def import_corpus(
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help=_FILES)],
    corpus: CorpusName = None,
    langs: Langs = "",
    tokenized: Tokenized = False,
    analyzer: Analyzers = None,
    encoding: Encoding = None,
    skip_bad: SkipBad = False,
    unconfirmed: Unconfirmed = False,
    relabel: Relabel = "",
    columns: Columns = "",
    meta: Meta = None,
    replace: Replace = False,
    append: Append = False,
    pair: Pair = False,
    dictionary: Dictionaries = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    db: Db = None,
) -> None:
    """Add text to a corpus, and run no job.

    Example: lexdb import corpus examples/recipes.txt -c recipes
    """
    with showing_progress() as progress:
        report = open_lexicon(context, db, corpus, progress).import_corpus(
            files,
            langs=langs,
            analyzers=by_language(analyzer or ()),
            tokenized=tokenized,
            encoding=encoding,
            skip_bad=skip_bad,
            unconfirmed=unconfirmed,
            relabel=relabel,
            columns=columns,
            meta=_by_key(meta or ()),
            replace=replace,
            append=append,
            pair=pair,
            dictionaries=dictionary or (),
            workers=workers,
            scheduler=scheduler,
        )
    report_import(report)


def by_language(choices: Sequence[str]) -> dict[str, str]:
    for choice in choices:
        if not all(choice.partition("=")):
            raise UsageError(f"--analyzer takes LANG=NAME, such as en=plain, not {choice!r}")
    return dict(choice.split("=", 1) for choice in choices)


def _by_key(given: Sequence[str]) -> dict[str, str]:
    for each in given:
        if not all(each.partition("=")):
            raise UsageError(f"--meta takes KEY=VALUE, such as client=acme, not {each!r}")
    return dict(each.split("=", 1) for each in given)


class _JobCommands(TyperGroup):
    """Makes a job's command when it is asked for, since importing a job takes a second."""

    def list_commands(self, ctx: Any) -> list[str]:
        return list(JOBS)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in JOBS:
            return None
        job = JOBS[cmd_name]
        single = typer.Typer(add_completion=False, rich_markup_mode=None)
        description = f"{job.summary}\n\nExample: lexdb run {job.name} -c everyday"
        single.command(job.name, cls=Command, help=description)(_job_command(job))
        return typer.main.get_command(single)


def _placeholder(field: Field[Any]) -> str | None:
    named = {"labels": "FILE", "weights": "FILE", "content_tags": "TAG,…"}
    return named.get(field.name) or {int: "N", float: "X", str: "NAME"}.get(
        cast("type", field.type)
    )


def _job_command(job: Job) -> Callable[..., None]:
    """A function whose parameters are the shared options and the fields of the job's Options."""
    from lexdb.jobs.engine.runner import job_options, option_flag

    def run(
        context: typer.Context,
        corpus: CorpusName = None,
        workers: Workers = None,
        scheduler: Scheduler = None,
        db: Db = None,
        **options: Any,
    ) -> None:
        with showing_progress() as progress:
            lexicon = open_lexicon(context, db, corpus, progress)
            report = lexicon.run(job.name, workers=workers, scheduler=scheduler, **options)
        report_jobs([report])

    parameters = list(signature(run).parameters.values())[:-1]
    for field in job_options(job):
        metavar = "|".join(field.metadata["choices"]) or _placeholder(field)
        flags = [] if field.type is bool else [option_flag(field.name)]  # a switch has two
        default = typer.Option(field.default, *flags, help=field.metadata["help"], metavar=metavar)
        parameters.append(
            Parameter(field.name, Parameter.KEYWORD_ONLY, default=default, annotation=field.type)
        )
    run.__dict__["__signature__"] = signature(run).replace(parameters=parameters)
    return run


import_app.add_typer(resources.app)
import_app.add_typer(alignment.import_app)
import_app.add_typer(import_trees_app)
app.add_typer(import_app, name="import")
app.add_typer(
    typer.Typer(cls=_JobCommands, no_args_is_help=True),
    name="run",
    help="Run one job with its own options, even if it is current.",
)
