"""The commands that translate: `mt train`, `mt tune` and `mt translate`."""

import shlex
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

import typer

from lexdb import Explanation, Rows, TranslatedLine, UsageError, UsedPhrase

from ..options import (
    CorpusName,
    Db,
    Encoding,
    Format,
    Limit,
    OutputFormat,
    Scheduler,
    Workers,
    open_lexicon,
)
from ..render.output import first_rows, plain, print_rows, print_table, tell
from ..render.progress import showing_progress
from ..render.summaries import report_jobs
from .lines import Input, LineFormat, Text, input_file, print_line, print_lines

app = typer.Typer()

Source = Annotated[str | None, typer.Option("--from", metavar="LANG", help="The source language.")]
Target = Annotated[
    str | None,
    typer.Option("--to", metavar="LANG", help="The target language, if the corpus has several."),
]


@app.command()
def train(
    context: typer.Context,
    corpus: CorpusName = None,
    source: Source = None,
    target: Target = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    db: Db = None,
) -> None:
    """Run whatever translation needs and is stale. It serves both directions.

    Example: lexdb mt train -c everyday --from en
    """
    with showing_progress() as progress:
        lexicon = open_lexicon(context, db, corpus, progress)
        report = lexicon.train_translation(source, target, workers=workers, scheduler=scheduler)
    report_jobs(report.jobs)
    name = shlex.quote(report.corpus)
    tell(f"Corpus {name} is ready to translate. Try: lexdb mt translate TEXT -c {name}", "green")


@app.command()
def tune(
    context: typer.Context,
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[DEV_FILE]...", help="Sentence pairs that are not in the corpus."),
    ] = None,
    corpus: CorpusName = None,
    source: Source = None,
    target: Target = None,
    reset: Annotated[bool, typer.Option("--reset", help="Go back to the default weights.")] = False,
    rounds: Annotated[
        int | None, typer.Option(metavar="N", help="Translate and refit at most so many times.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the random restarts.")] = 0,
    encoding: Encoding = None,
    format: OutputFormat = Format.table,
    limit: Limit = 0,
    workers: Workers = None,
    db: Db = None,
) -> None:
    """Fit the decoder's weights for one direction by minimum error rate training, and store them.

    The example follows that of `lexdb mt train`.

    Example: lexdb mt tune examples/held-out.tsv -c everyday --from en --rounds 2
    """
    if reset == bool(files):
        raise UsageError("give either a DEV_FILE of sentence pairs or --reset")
    with showing_progress() as progress:
        lexicon = open_lexicon(context, db, corpus, progress)
        if not files:
            lexicon.reset_tuning(source, target)
            tell("The default weights are back.", "green")
            return
        report = lexicon.tune_translation(
            files, source, target, rounds=rounds, seed=seed, encoding=encoding, workers=workers
        )
    measures = {"bleu_before": report.bleu_before, "bleu_after": report.bleu_after}
    measures |= {f"weight_{name}": weight for name, weight in report.weights.items()}
    rows = [{"measure": name, "value": value} for name, value in measures.items()]
    print_rows(first_rows(Rows(rows, ("measure", "value")), limit), format)
    tell("The weights are stored. BLEU is the decoder's on these lines, with case folded.", "green")


@app.command()
def translate(
    context: typer.Context,
    text: Text = None,
    corpus: CorpusName = None,
    source: Source = None,
    target: Target = None,
    input: Input = None,
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto: a good pattern, else the decoder. phrases: the decoder. patterns: "
            "sentence patterns alone, ranked by α + β + γ; it may abstain. patterns-weighted: the "
            "same, better ranked.",
        ),
    ] = "auto",
    explain: Annotated[
        bool, typer.Option("--explain", help="Show the pattern, the phrases and the scores.")
    ] = False,
    tries: Annotated[
        int | None, typer.Option(metavar="N", help="Patterns to try for a sentence.")
    ] = None,
    beam: Annotated[
        int | None, typer.Option(metavar="N", help="Hypotheses that the decoder keeps at a step.")
    ] = None,
    terms: Annotated[
        bool,
        typer.Option(help="Use accepted and added terms and translations, and no rejected one."),
    ] = True,
    transliteration: Annotated[
        bool, typer.Option(help="Write unknown names in katakana, or in Latin letters.")
    ] = True,
    encoding: Encoding = None,
    format: LineFormat = Format.table,
    workers: Workers = None,
    db: Db = None,
) -> None:
    """Translate text with a corpus, printing a line for each line.

    Without --from, the language is inferred from the text.

    The example follows that of `lexdb mt train`.

    Example: lexdb mt translate "I took a picture." -c everyday --explain
    """
    file, methods = input_file(text, input), Counter[str]()

    def counted(rows: Iterable[TranslatedLine]) -> Iterator[TranslatedLine]:
        for row in rows:
            methods[row.method] += 1
            yield row

    options: dict[str, Any] = {"method": method, "tries": tries, "beam": beam, "workers": workers}
    options |= {"terms": terms, "transliteration": transliteration}
    with showing_progress() as progress:
        lexicon = open_lexicon(context, db, corpus, progress)
        rows = (
            lexicon.translate(text or (), source, target, explain=explain, **options)
            if file is None
            else lexicon.translate_file(
                file, source, target, explain=explain, encoding=encoding, **options
            )
        )
        show = _explain if explain else lambda row: print_line(row.translation)
        print_lines(TranslatedLine, counted(rows), format, "sentences", explain, show)
    if missed := methods["abstained"]:
        total = methods.total() - methods["empty"]
        tell(f"No pattern fits {missed:,} of {total:,} lines, which are left empty.", "yellow")


def _explain(row: TranslatedLine) -> None:
    if row.line > 1:
        print()
    if not row.sentences:
        _field(f"line {row.line}", row.source)
        _field("method", "none: no pattern fits" if row.method == "abstained" else "none: no words")
    for number, sentence in enumerate(row.sentences):
        if number:
            print()
        _field(f"line {row.line}", sentence.source)
        _explain_sentence(sentence)


def _explain_sentence(sentence: Explanation) -> None:
    _field("translation", sentence.translation)
    _field("method", sentence.method)
    if pattern := sentence.pattern:
        _field("pattern", f"{pattern.source}  →  {pattern.target}")
        pair = f"{pattern.source_sentence}  →  {pattern.target_sentence}"
        _field("from", f"{pair}  (segment {pattern.segment})")
    for term in sentence.terms:
        _field(term.status, f"{term.source}  →  {term.target}")
    scores = f"α {sentence.alpha:z.1f} (phrases), β {sentence.beta:z.1f} (pattern)"
    _field("scores", f"{scores}, γ {sentence.gamma:z.1f} (n-grams)")
    rows = [(p.source, p.target, p.score, _origin(p)) for p in sentence.phrases]
    if rows:
        print_table(("phrase", "translation", "score", "segment"), rows)


def _origin(phrase: UsedPhrase) -> int | str:
    """An approved translation that was put into a phrase is not in that phrase's segment."""
    return phrase.segment if phrase.segment and phrase.origin == "phrase" else phrase.origin


def _field(name: str, value: str) -> None:
    print(f"{name:<13}{plain(value).plain}".rstrip())
