"""Analysing a corpus's stored text again: an import that reads from the database.

Words are numbered afresh, so the transaction that stores the new tokens also empties every job's
tables. The caller holds the corpus's writer lock.
"""

import time
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby
from operator import attrgetter

from lexdb.analysis import analyzer_version, choose_analyzer
from lexdb.jobs import JOBS
from lexdb.jobs.corpus.analyzers import analyzer_parameters
from lexdb.jobs.corpus.checkpoints import Checkpoints
from lexdb.jobs.corpus.dispatching import Dispatch, resumable
from lexdb.jobs.corpus.planning import imported_links
from lexdb.jobs.corpus.projecting import projected_links
from lexdb.jobs.corpus.reading import cut_shards
from lexdb.jobs.corpus.revising import next_fingerprint
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.corpus.storing import Addition
from lexdb.jobs.engine.reports import ReanalysisPlan, ReanalysisReport
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.engine.staleness import recipe_for
from lexdb.progress import Progress
from lexdb.queries.review.citation import renew_verdicts
from lexdb.store import corpora, partitions, runs
from lexdb.store.bulk import Columns
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.runs import Recipe
from lexdb.store.sentences import read_stored
from lexdb.store.sources import read_sources

# These hold no ids, and the first two belong to sentences that came with their own analysis.
UNTOUCHED = ("trees", "predicates", "metadata")

# Imported links are not those of a sentence that was changed since, whatever its tokens.
_REVISED = """SELECT revised, corpus_id, segment, side FROM lexdb_store.sentences
              WHERE corpus_id = %s AND revised > 0"""
_SET_REVISED = """UPDATE lexdb_store.sentences SET revised = %s
                  WHERE corpus_id = %s AND segment = %s AND side = %s"""


def reanalyze_corpus(
    connection: Connection,
    corpus: Corpus,
    plan: ReanalysisPlan,
    asked: Iterable[str],
    *,
    workers: int,
    progress: Progress,
    scheduler: str | None = None,
) -> ReanalysisReport:
    began, started = time.perf_counter(), datetime.now(UTC)
    sides = [
        replace(side, analyzer=plan.analyzers.get(side.lang, side.analyzer), sentences=0, tokens=0)
        for side in corpus.sides
    ]
    specs = {s.lang: choose_analyzer(s.lang, s.analyzer, s.tokenized) for s in sides if s.analyzer}
    recipe = Recipe(
        runs.REANALYSIS,
        analyzer_parameters(specs, asked),
        {"corpus": corpus.fingerprint},
        {lang: analyzer_version(spec) for lang, spec in specs.items()},
    )
    checkpoints, reused = Checkpoints(connection, corpus.name), 0
    checkpoints.remove_abandoned()
    with (
        closing(Addition(connection, None, sides)) as addition,
        resumable(checkpoints, progress, "reanalysis"),
    ):
        # One file may have been imported with its own tokens, and the next without.
        for tokenized, group in groupby(read_sources(connection, corpus), attrgetter("tokenized")):
            numbers = sorted(number for source in group for number in source.numbers)
            kept = set(corpus.langs) - plan.analyzers.keys()
            with closing(Spool[Shard]()) as shards:
                progress.stage("Reading", len(numbers))
                stored = read_stored(connection, corpus, numbers, kept)
                for shard in cut_shards(each.segment for each in stored if not each.excluded):
                    shards.append(Shard.of(shard))
                    progress.advance(len(shard))
                progress.stage("Analysing", len(numbers))
                used = {lang: replace(specs[lang], tokenized=tokenized) for lang in plan.analyzers}
                dispatch = Dispatch(used, recipe.versions, addition, checkpoints, progress)
                dispatch.run(shards, min(workers, len(shards)), scheduler)
            reused += dispatch.reused
            addition.repeats.forget()
        progress.stage("Storing")
        _publish(connection, corpus, addition, recipe, started, progress)
    tokens = {lang: addition.tokens[lang] for lang in plan.analyzers}
    seconds = time.perf_counter() - began
    return ReanalysisReport(plan, corpus.size, tokens, addition.unparsed, seconds, reused)


def _publish(
    connection: Connection,
    corpus: Corpus,
    addition: Addition,
    recipe: Recipe,
    started: datetime,
    progress: Progress,
) -> None:
    imported = imported_links(connection, corpus)
    align = runs.published_runs(connection, corpus.id).get("align")
    new = replace(corpus, fingerprint=next_fingerprint(corpus, recipe), sides=addition.sides)
    contents: Mapping[str, Iterable[Columns]] = {
        **addition.vocabulary_rows(),
        **{k: rows for k, rows in addition.text_rows().items() if k not in UNTOUCHED},
        "links": projected_links(connection, corpus, addition, imported),
    }
    with connection.transaction():
        revised = connection.execute(_REVISED, [corpus.id]).fetchall()
        rows = partitions.replace_all(connection, corpus.id, contents, UNTOUCHED, progress.note)
        with connection.cursor() as cursor:
            cursor.executemany(_SET_REVISED, revised)
        corpora.save_corpus(
            connection, new.name, new.segments, new.gaps, new.fingerprint, new.sides
        )
        run_id = runs.start_run(connection, corpus.id, recipe, started)
        runs.end_run(connection, run_id, "done", addition.tokens.total())
        if align and imported:
            links = recipe_for(connection, JOBS["align"], new, align.recipe.parameters, {})
            if revised or any(imported.get(pair, 0) < corpus.segments for pair in corpus.pairs):
                links = replace(links, inputs={**links.inputs, "corpus": ""})  # stale at once
            run_id = runs.start_run(connection, corpus.id, links, datetime.now(UTC))
            runs.end_run(connection, run_id, "done", rows["links"])
    partitions.analyze(connection, ["corpora", "sides", *contents])
    renew_verdicts(connection, new)
