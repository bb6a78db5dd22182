"""Score the chosen translations against those that held-out sentence pairs use."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.analysis import load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.errors import InputError, NotFoundError
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.records import ReadOptions, Segment
from lexdb.jobs.corpus.analyzers import corpus_analyzer
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.reports import Measure
from lexdb.jobs.senses.choosing import choose_many
from lexdb.jobs.senses.comparable import pair_corpora
from lexdb.jobs.senses.evaluation_cases import (
    Candidates,
    Case,
    Spelling,
    find_cases,
    linked_candidates,
    listed_candidates,
)
from lexdb.jobs.senses.sentences import encode
from lexdb.store.runs import published_runs

Analysed = Sequence[Sequence[Token]]


@dataclass(frozen=True)
class Direction:
    """A test from `lang` into `other_lang`, whose words are those of the corpus of `other`."""

    lang: str
    other_lang: str
    other: JobContext
    candidates: Candidates


@dataclass(frozen=True)
class Outcome:
    case: Case
    right: bool
    answered: bool  # by evidence, and not by frequency alone


def evaluate(
    ctx: JobContext,
    gold: str | os.PathLike[str],
    options: ReadOptions,
    lang: str | None,
    pos: str | None,
    method: str,
) -> list[Measure]:
    segments = [segment for source in read_corpus([gold], options) for segment in source.segments]
    outcomes: list[Outcome] = []
    analysed: dict[tuple[frozenset[str], str], Analysed] = {}
    for direction in directions(ctx, lang):
        langs = frozenset((direction.lang, direction.other_lang))
        pairs = [segment for segment in segments if langs <= segment.sentences.keys()]
        for owner, side in (ctx, direction.lang), (direction.other, direction.other_lang):
            if pairs and (langs, side) not in analysed:
                analysed[langs, side] = analyse(owner, side, pairs)
        if pairs:
            sentences, others = (
                analysed[langs, direction.lang],
                analysed[langs, direction.other_lang],
            )
            found = cases_of(ctx, direction, sentences, others)
            cases = [case for case in found if pos in (None, case.upos)]
            outcomes += judge(ctx, direction, sentences, cases, method)
    if not analysed:
        raise InputError(
            f"{gold}: found no sentence pairs in {direction.lang} and {direction.other_lang}; "
            "--gold takes parallel text, and --langs names its languages"
        )
    if not outcomes:
        raise NotFoundError(
            f"{gold}: no pair has an ambiguous {pos or 'word'} of corpus {ctx.corpus.name!r} "
            "with just one of its translations; give more pairs"
        )
    return measures(outcomes)


def directions(ctx: JobContext, lang: str | None) -> list[Direction]:
    corpus = ctx.corpus
    if lang:
        corpus.side(lang)
    options = published_runs(ctx.connection, corpus.id)["senses"].recipe.parameters
    if options.get("with_corpus"):
        pairing = pair_corpora(ctx, options["with_corpus"], options["dictionary"])
        if lang not in (None, pairing.lang):
            raise NotFoundError(f"corpus {corpus.name!r} has senses for {pairing.lang} only")
        candidates = listed_candidates(pairing)
        return [Direction(pairing.lang, pairing.other_lang, pairing.other, candidates)]
    pairs = [(a, next(b for b in corpus.langs if b != a)) for a in corpus.langs]
    return [Direction(*p, ctx, linked_candidates(ctx, *p)) for p in pairs if lang in (None, p[0])]


def analyse(ctx: JobContext, lang: str, segments: Sequence[Segment]) -> Analysed:
    """As the corpus's own text was, unless the file brings its analysis."""
    ctx.progress.stage(f"Analysing the {lang} gold")
    sentences = [segment.sentences[lang] for segment in segments]
    raw = list(dict.fromkeys(s.text for s in sentences if s.tokens is None))
    side = ctx.corpus.sides[ctx.corpus.side(lang)]
    spec = corpus_analyzer(ctx.connection, ctx.corpus, lang, side.tokenized)
    found = dict(zip(raw, load_analyzer(spec).analyze(raw), strict=True)) if raw else {}
    return [found[s.text] if s.tokens is None else s.tokens for s in sentences]


def cases_of(
    ctx: JobContext, direction: Direction, sentences: Analysed, others: Analysed
) -> list[Case]:
    parallel = direction.other is ctx
    given = encode(ctx, sentences, direction.lang, parallel)
    theirs = encode(direction.other, others, direction.other_lang, parallel)
    return list(find_cases(given, theirs, direction.candidates))


def judge(
    ctx: JobContext,
    direction: Direction,
    sentences: Analysed,
    cases: Sequence[Case],
    method: str | None,
) -> list[Outcome]:
    """Choose a translation for each test case, and compare it with the gold one.

    With no method, the choice is the prior of the one that ran.
    """
    theirs = direction.other.vocabulary
    lexemes = {theirs.keys[w]: theirs.lexemes[w] for w in theirs.counts.argsort(kind="stable")}
    given = encode(ctx, sentences, direction.lang, direction.other is ctx)
    rankings = choose_many(ctx, given, np.array([case.token for case in cases], np.int64), method)
    outcomes = []
    for case, ranking in zip(cases, rankings, strict=True):
        key = match_key(ranking[0].translation) if ranking else ""
        right = case.gold.matches(Spelling(key, lexemes.get(key, "")))
        outcomes.append(Outcome(case, right, bool(ranking) and not ranking[0].fallback))
    return outcomes


def measures(outcomes: Sequence[Outcome]) -> list[Measure]:
    total, cases = len(outcomes), [outcome.case for outcome in outcomes]
    right = sum(outcome.right for outcome in outcomes)
    answered = [outcome.right for outcome in outcomes if outcome.answered]
    baseline = sum(case.gold.matches(case.commonest) for case in cases)
    return [
        Measure("cases", total),
        Measure("words", len({(case.key, case.upos) for case in cases})),
        Measure("accuracy", right / total),
        Measure("coverage", len(answered) / total),
        Measure("precision", sum(answered) / max(len(answered), 1)),
        Measure("baseline_accuracy", baseline / total),
        Measure("errors_removed", (right - baseline) / max(total - baseline, 1)),
    ]
