"""The commands that look after corpora: status and drop."""

import shlex
import sys
from typing import Annotated

import typer

from lexdb import CorpusStatus, LexdbError

from ..options import CorpusName, Db, Format, Limit, OutputFormat, open_lexicon
from ..render.output import console, counted, first_rows, plain, print_rows, print_table, tell
from ..render.progress import showing_progress

app = typer.Typer()


@app.command()
def status(
    context: typer.Context,
    corpus: CorpusName = None,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    db: Db = None,
) -> None:
    """Show what is there and what is stale.

    Example: lexdb status
    """
    lexicon = open_lexicon(context, db, corpus)
    corpora = first_rows(lexicon.status(), limit)
    if format is not Format.table:
        print_rows(corpora, format)
        return
    for number, each in enumerate(corpora):
        if number:
            print()
        _print_status(each)
    if corpus is None and (resources := lexicon.resources()):
        print(end="\n" * bool(corpora))
        rows = [(r.name, r.kind, ", ".join(r.langs), r.entries, r.imported) for r in resources]
        print_table(resources.columns, rows)
    stored = lexicon.evaluations()
    if rows_of_systems := [
        (each.name, len(each.systems), each.judgements, each.stored)
        for each in stored
        if corpus in (None, each.name)
    ]:
        print(end="\n" * bool(corpora or lexicon.resources()))
        print_table(("evaluation", *stored.columns[1:]), rows_of_systems)
    elif not corpora:
        tell("There is no corpus yet. Make one with: lexdb build FILE -c NAME")


@app.command()
def drop(
    context: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME", help="What to remove.")],
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    db: Db = None,
) -> None:
    """Remove a corpus with all that was made from it, or a dictionary, thesaurus or evaluation.

    The example follows that of `lexdb import corpus`.

    Example: lexdb drop recipes --yes
    """
    lexicon = open_lexicon(context, db)
    resource = next((each for each in lexicon.resources() if each.name == name), None)
    stored = next((each for each in lexicon.evaluations() if each.name == name), None)
    systems = stored and f"{len(stored.systems):,} systems, {stored.judgements:,} human judgements"
    is_corpus = any(each.corpus == name for each in lexicon.status())
    decisions = 0
    if resource:
        what = f"{resource.kind} {name!r} ({resource.entries:,} entries)"
    elif stored and not is_corpus:
        what = f"evaluation {name!r} ({systems})"
    elif not is_corpus and lexicon.has_unfinished_import(name):
        what = f"the unfinished import of {name!r}"
    else:
        corpus = lexicon.status(name)[0]
        what = f"corpus {name!r} ({corpus.segments:,} segments) and its lexicon"
        what += f" and evaluation ({systems})" * bool(stored)
        decisions = corpus.decisions
    if not yes:
        if decisions:
            tell(
                f"Warning: this also removes {counted(decisions, 'review decision')}, which no "
                "build brings back. To keep them, run `lexdb db backup` first.",
                "yellow",
            )
        if not sys.stdin.isatty():
            raise LexdbError(f"add --yes to remove {what}; nothing was removed")
        typer.confirm(f"Remove {what}?", abort=True, err=True)
    with showing_progress() as progress:
        lexicon = open_lexicon(context, db, progress=progress)
        if resource:
            lexicon.drop_resource(name)
        else:
            decisions = lexicon.drop(name)
    tell(
        f"Removed {what}"
        + f", with {counted(decisions, 'review decision')}" * bool(decisions)
        + "."
    )


def _print_status(corpus: CorpusStatus) -> None:
    sides = ", ".join(
        f"{corpus.tokens[lang]:,} {lang} tokens ({corpus.analyzers[lang] or 'as given'})"
        for lang in corpus.langs
    )
    reviews = f", {counted(corpus.decisions, 'review decision')}" * bool(corpus.decisions)
    size = plain(f" {corpus.segments:,} segments, {sides}{reviews}")
    console().print(plain(corpus.corpus, "bold"), size, soft_wrap=True)
    for each in corpus.analysis:
        lines = [f"  {each.lang}: {', '.join(each.gives) or 'tokens only'}"]
        lines += [f"    no {layer}: {effect}" for layer, effect in each.lacks.items()]
        lines += [f"    for more, {each.advice}"] * bool(each.advice)
        for line in lines:
            console().print(plain(line), soft_wrap=True)
    rows = [
        (job.job, job.state + (f": {job.reason}" if job.reason else ""), job.rows, job.finished)
        for job in corpus.jobs
    ]
    print_table(("job", "state", "rows", "finished"), rows)
    if corpus.reanalyze:
        langs, name = " and ".join(corpus.reanalyze), shlex.quote(corpus.corpus)
        advice = (
            f"The {langs} text was analysed by other analysers or versions than today's. "
            f"To bring it up to date: lexdb corpus reanalyze -c {name}"
        )
        console().print(plain(advice, "yellow"), soft_wrap=True)
