"""Which analyses and which jobs' rows are current. Imports no job, so that `status` is quick."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from importlib.metadata import version
from itertools import product
from pathlib import Path
from typing import Any

from lexdb.analysis import analyzer_version, choose_analyzer
from lexdb.errors import LexdbError
from lexdb.jobs import JOBS, Job
from lexdb.jobs.corpus.analyzers import todays_analyzer
from lexdb.queries.review.verdicts import term_verdicts
from lexdb.store.changes import was_corrected
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, find_corpus
from lexdb.store.resources import DICTIONARY, THESAURUS, find_resource
from lexdb.store.runs import Recipe, Run, import_versions, last_runs, published_runs
from lexdb.store.subsets import find_subset

LIBRARIES = ("numpy", "scipy", "numba", "scikit-learn")
WITH_CORPUS = "with_corpus"
FILE_OPTIONS = "labels", "weights"
DECISIONS = "decisions"
# Among a run's parameters, but no option: by language pair, the links that came from a file.
IMPORTED = "imported"
ADDED = "text was added"


@dataclass(frozen=True)
class JobStatus:
    """Whether one job's rows are up to date.

    Attributes:
        corpus: The name of the corpus.
        job: The job's name, as `run` takes it.
        state: `current`, `stale` or `missing`.
        reason: Why it is stale, or is missing although it has run; else empty.
        rows: How many rows its last run stored, or None if it is missing.
        finished: When that run ended, or None if it is missing.
    """

    corpus: str
    job: str
    state: str
    reason: str
    rows: int | None
    finished: datetime | None


def jobs_for(corpus: Corpus, runs: Mapping[str, Run]) -> list[Job]:
    """On one language, a job for two counts from when it has run with another corpus."""
    return [
        job
        for job in JOBS.values()
        if job.name in runs or (not job.on_request and (corpus.pairs or not job.parallel))
    ]


def needs_of(job: Job, parameters: Mapping[str, Any]) -> tuple[str, ...]:
    """With another corpus, a job reads the two texts and no job's rows."""
    return () if parameters.get(WITH_CORPUS) else job.needs


def imported_segments(imported: Mapping[str, Any], langs: tuple[str, str]) -> int:
    """How many segments, from the first, have imported links between the two languages."""
    return int(imported.get(",".join(langs), {}).get("segments", 0))


def _is_all_imported(corpus: Corpus, parameters: Mapping[str, Any]) -> bool:
    """Then no method, library or other job had a part in the rows, so none can outdate them."""
    return IMPORTED in parameters and all(
        imported_segments(parameters[IMPORTED], pair) == corpus.segments for pair in corpus.pairs
    )


def recipe_for(
    connection: Connection,
    job: Job,
    corpus: Corpus,
    parameters: Mapping[str, Any],
    runs: Mapping[str, Run],
) -> Recipe:
    """The options `with_corpus`, `dictionary`, `thesaurus` and those of files name inputs too."""
    if _is_all_imported(corpus, parameters):
        return Recipe(job.name, parameters, {"corpus": corpus.fingerprint}, {})
    inputs = {name: runs[name].signature for name in needs_of(job, parameters) if name in runs}
    if name := parameters.get(WITH_CORPUS):
        other = find_corpus(connection, name)
        inputs[f"corpus {name}"] = other.fingerprint if other else ""
        for owner, needed in product(filter(None, (corpus, other)), job.comparable):
            if run := published_runs(connection, owner.id).get(needed):
                inputs[f"{needed} of {owner.name}"] = run.signature
    for kind in (DICTIONARY, THESAURUS):
        if name := parameters.get(kind):
            resource = find_resource(connection, name)
            digests = resource.digests if resource else []
            inputs[f"{kind} {name}"] = " ".join(digest[:16] for digest in digests)
    for option in filter(parameters.get, FILE_OPTIONS):
        # Absolute, since a later `build` may start in another folder.
        path = Path(parameters[option]).absolute()
        parameters, name = {**parameters, option: str(path)}, f"{option} file {path}"
        known = runs[job.name].recipe.inputs if job.name in runs else {}
        # A file that has moved outdates nothing: the rows still follow from what it held.
        inputs[name] = _digest(path) or known.get(name, "")
    if job.reviewed and (verdicts := term_verdicts(connection, corpus)):
        said = sorted((*v.pair, v.kind, v.review == "rejected") for v in verdicts)
        inputs[DECISIONS] = hashlib.sha256(repr(said).encode()).hexdigest()[:16]
    versions = {"method": str(job.version), **_library_versions()}
    return Recipe(job.name, parameters, {"corpus": corpus.fingerprint, **inputs}, versions)


def job_statuses(
    connection: Connection, corpus: Corpus, with_parent: bool = False
) -> dict[str, JobStatus]:
    """A run stays current whatever options it was given, until its input or its method changes.

    `with_parent` counts a subset's jobs as stale while it lags behind its parent.
    """
    runs, earlier = published_runs(connection, corpus.id), last_runs(connection, corpus.id)
    statuses: dict[str, JobStatus] = {}
    subset = find_subset(connection, corpus) if with_parent else None
    behind = f"corpus {subset.parent} has changed" if subset and subset.outdated else ""
    for job in jobs_for(corpus, earlier):
        run = runs.get(job.name)
        if run is None:
            reason = "the text was reanalysed" if job.name in earlier else ""
            statuses[job.name] = JobStatus(corpus.name, job.name, "missing", reason, None, None)
            continue
        is_imported = _is_all_imported(corpus, run.recipe.parameters)
        needs = () if is_imported else needs_of(job, run.recipe.parameters)
        waiting = [n for n in needs if n in statuses and statuses[n].state != "current"]
        now = recipe_for(connection, job, corpus, run.recipe.parameters, runs)
        reason = _difference(run.recipe, now) or behind
        if reason == ADDED and was_corrected(connection, corpus, run.finished):
            reason = "the text was changed"
        reason = reason or (f"{waiting[0]} is {statuses[waiting[0]].state}" if waiting else "")
        state = "stale" if reason else "current"
        statuses[job.name] = JobStatus(corpus.name, job.name, state, reason, run.rows, run.finished)
    return statuses


def other_versions(used: Sequence[Mapping[str, str]], lang: str, version: str) -> list[str]:
    """Those among a corpus's `import_versions` that analysed some of the language's text."""
    return list(dict.fromkeys(each[lang] for each in used if each.get(lang, version) != version))


def outdated_langs(connection: Connection, corpus: Corpus) -> tuple[str, ...]:
    """Those with text that a reanalysis would give to another analyser, or version of one."""
    used, outdated = import_versions(connection, corpus.id), []
    for side in corpus.sides:
        if side.analyzer:
            # An analyser or dictionary that is gone could analyse nothing again.
            with suppress(LexdbError, OSError, ImportError):
                name = todays_analyzer(connection, corpus, side)
                spec = choose_analyzer(side.lang, name, side.tokenized)
                if other_versions(used, side.lang, analyzer_version(spec)):
                    outdated.append(side.lang)
    return tuple(outdated)


def _difference(old: Recipe, new: Recipe) -> str:
    if IMPORTED in old.parameters and not old.inputs["corpus"]:
        return "links were imported for only some languages or segments"
    if old.inputs.get(DECISIONS) != new.inputs.get(DECISIONS):
        return "decisions on terms have changed"
    for name, signature in new.inputs.items():
        if old.inputs.get(name) != signature:
            change = "has changed" if signature else "was dropped"
            return ADDED if name == "corpus" else f"{name} {change}"
    for name, release in new.versions.items():
        if old.versions.get(name) != release:
            return "its method has changed" if name == "method" else f"{name} is now {release}"
    return ""


def _digest(path: Path) -> str:
    """Empty for what cannot be read, and for a pipe, which reading would use up."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    except OSError:
        return ""


@cache
def _library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}
