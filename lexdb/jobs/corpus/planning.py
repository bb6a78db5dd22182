"""What a reanalysis would do, and what it would cost, found before any work."""

import shlex
from collections.abc import Iterator, Mapping

from lexdb.analysis import analyzer_version, choose_analyzer
from lexdb.errors import AnalyzerError, UsageError
from lexdb.jobs import JOBS
from lexdb.jobs.corpus.analyzers import todays_analyzer
from lexdb.jobs.engine.reports import ReanalysisPlan
from lexdb.jobs.engine.staleness import (
    IMPORTED,
    WITH_CORPUS,
    imported_segments,
    other_versions,
    recipe_for,
)
from lexdb.jobs.mt.translating.readiness import is_post_editor
from lexdb.store import corpora, runs
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.mt.decoder import read_weights
from lexdb.store.sources import read_sources


def plan_reanalysis(
    connection: Connection, corpus: Corpus, asked: Mapping[str, str]
) -> ReanalysisPlan:
    changed = _changed_analyzers(connection, corpus, asked)
    if not changed:
        return ReanalysisPlan(corpus.name, {}, (), ())
    losses = *_moved_links(connection, corpus, changed), *_lost_inputs(connection, corpus)
    notes = *_tuning(connection, corpus), *_dependents(connection, corpus)
    return ReanalysisPlan(corpus.name, changed, losses, notes)


def imported_links(connection: Connection, corpus: Corpus) -> dict[tuple[str, str], int]:
    """For each language pair that has any, how many segments from the first."""
    run = runs.published_runs(connection, corpus.id).get("align")
    record = run.recipe.parameters.get(IMPORTED, {}) if run else {}
    return {pair: count for pair in corpus.pairs if (count := imported_segments(record, pair))}


def _changed_analyzers(
    connection: Connection, corpus: Corpus, asked: Mapping[str, str]
) -> dict[str, str]:
    if asked and is_post_editor(corpus):
        raise UsageError(f"{corpus.name!r} is a post-editor, whose analyser cannot be chosen")
    if strange := set(asked) - set(corpus.langs):
        raise UsageError(
            f"--analyzer names {', '.join(sorted(strange))}, but corpus {corpus.name!r} has "
            f"{', '.join(corpus.langs)}; nothing was changed"
        )
    used, changed = runs.import_versions(connection, corpus.id), {}
    for side in corpus.sides:
        lang = side.lang
        if side.analyzer is None:
            if lang in asked:
                raise UsageError(
                    f"all the corpus's {lang} text came with its own analysis, which is kept; "
                    f"leave out --analyzer {lang}={asked[lang]}"
                )
            continue
        name = asked.get(lang) or todays_analyzer(connection, corpus, side)
        spec = choose_analyzer(lang, name, side.tokenized)
        try:
            version = analyzer_version(spec)
        except AnalyzerError as error:
            if lang in asked:
                raise
            raise AnalyzerError(
                f"{error}. The corpus's {lang} text was analysed by {spec}; "
                f"--analyzer {lang}=NAME chooses another"
            ) from error
        if str(spec) != side.analyzer or other_versions(used, lang, version):
            changed[lang] = str(spec)
    return changed


def _moved_links(
    connection: Connection, corpus: Corpus, changed: Mapping[str, str]
) -> Iterator[str]:
    raw = [min(s.numbers) for s in read_sources(connection, corpus) if not s.tokenized]
    for pair, count in imported_links(connection, corpus).items():
        may_be_recut = any(first <= count for first in raw)
        if may_be_recut and changed.keys() & pair:
            yield (
                f"The imported {'–'.join(pair)} links of segments 1 to {count} cannot be kept as "
                "they are where tokens change: there they move to the new tokens that cover the "
                "same characters, and their file will no longer fit the corpus."
            )


def _lost_inputs(connection: Connection, corpus: Corpus) -> Iterator[str]:
    published = runs.published_runs(connection, corpus.id)
    for job in JOBS.values():
        if job.name in published:
            parameters = published[job.name].recipe.parameters
            inputs = recipe_for(connection, job, corpus, parameters, {}).inputs
            if gone := [name for name, signature in inputs.items() if not signature]:
                yield (
                    f"The results of {job.name} cannot be made again without {' and '.join(gone)}. "
                    f"Building will stop there until `lexdb run {job.name}` gives it other options."
                )


def _tuning(connection: Connection, corpus: Corpus) -> Iterator[str]:
    if is_post_editor(corpus):
        yield "The post-editor keeps its corrections, and the tuning done on the old tokens."
        return
    for source, target in (way for pair in corpus.pairs for way in (pair, pair[::-1])):
        if read_weights(connection, corpus, source, target):
            yield (
                f"The weights for translating {source} into {target} are kept, but were tuned on "
                "the old tokens; `lexdb mt tune` tunes them again."
            )


def _dependents(connection: Connection, corpus: Corpus) -> Iterator[str]:
    for other in corpora.list_corpora(connection):
        for job, run in runs.published_runs(connection, other.id).items():
            if other.id != corpus.id and run.recipe.parameters.get(WITH_CORPUS) == corpus.name:
                yield (
                    f"The {job} of corpus {other.name!r} draw on this one, and will be stale until "
                    f"`lexdb build -c {shlex.quote(other.name)}`."
                )
