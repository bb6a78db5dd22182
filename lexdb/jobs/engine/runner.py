"""Running jobs: check the options, record the run, publish its rows in one transaction.

The caller holds the corpus's writer lock.
"""

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import Field, asdict, fields, replace
from importlib import import_module
from typing import Any

from lexdb.errors import LexdbError, UsageError
from lexdb.jobs import JOBS, Job
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.publishing import Writer, publish
from lexdb.jobs.engine.reports import JobReport
from lexdb.jobs.engine.scheduling import run_side_by_side
from lexdb.jobs.engine.staleness import (
    IMPORTED,
    WITH_CORPUS,
    job_statuses,
    jobs_for,
    needs_of,
    recipe_for,
)
from lexdb.memory import release_memory
from lexdb.store import runs


def job_options(job: Job) -> tuple[Field[Any], ...]:
    return fields(_module(job).Options)


def option_flag(name: str) -> str:
    """`with` is a keyword in Python, so that option alone has another name there."""
    return "--with" if name == WITH_CORPUS else "--" + name.replace("_", "-")


def run_stale(ctx: JobContext) -> list[JobReport]:
    """Bring every job up to date. One that ran before keeps the options that it was given."""
    return _refresh_all(ctx, _suited(ctx))


def refresh_jobs(ctx: JobContext, names: Collection[str]) -> list[JobReport]:
    """Bring these jobs up to date, after those whose rows they read."""
    needed, suited = set(names), _suited(ctx)
    for job in reversed(JOBS.values()):
        if job.name in needed:
            needed.update(other.name for other in suited if other.name in job.needs)
    return _refresh_all(ctx, [job for job in JOBS.values() if job.name in needed])


def run_job(ctx: JobContext, job: Job, options: Mapping[str, Any]) -> JobReport:
    """Run a job, current or not, after any stale job whose rows it reads."""
    corpus = ctx.corpus
    if job.parallel and not corpus.pairs and not (job.comparable and options.get(WITH_CORPUS)):
        mend = "; name a corpus of another language and a dictionary: --with NAME --dictionary NAME"
        raise LexdbError(
            f"{job.name} needs two languages, and corpus {corpus.name!r} has only "
            f"{corpus.langs[0]}{mend if job.comparable else ''}"
        )
    checked = _checked(job, options)
    refresh_jobs(ctx, {other.name for other in _suited(ctx)} & {*needs_of(job, options)})
    earlier = runs.published_runs(ctx.connection, corpus.id).get(job.name)
    ctx.shared.jobs += 1
    report = _run(ctx, job, checked)
    if earlier and IMPORTED in earlier.recipe.parameters:
        what = job.importable
        ctx.progress.note(
            f"The imported {what} were replaced; `lexdb import {what}` restores them."
        )
    return report


def _suited(ctx: JobContext) -> list[Job]:
    return jobs_for(ctx.corpus, runs.last_runs(ctx.connection, ctx.corpus.id))


def _refresh_all(ctx: JobContext, jobs: Sequence[Job]) -> list[JobReport]:
    statuses = job_statuses(ctx.connection, ctx.corpus)
    current = {name for name, status in statuses.items() if status.state == "current"}
    due = [job for job in jobs if job.name not in current]
    ctx.shared.jobs += len(due)
    # Translation's jobs come last and alone: they set limits on the whole process's threads.
    first, reports = [job for job in jobs if not job.on_request], []
    if ctx.workers > 1 and len({*due} & {*first}) > 1:
        for job in due:
            _module(job)  # two threads that import one library may each get half of it
        reports = run_side_by_side(ctx, first, _refresh)
    return reports + [_refresh(ctx, job) for job in jobs[len(reports) :]]


def _refresh(ctx: JobContext, job: Job, writer: Writer | None = None) -> JobReport:
    status = job_statuses(ctx.connection, ctx.corpus).get(job.name)
    if status and status.state == "current":
        return JobReport(job.name, False, status.rows or 0, 0.0)
    earlier = runs.last_runs(ctx.connection, ctx.corpus.id).get(job.name)
    options = dict(earlier.recipe.parameters) if earlier else {}
    kept = {IMPORTED: options.pop(IMPORTED)} if IMPORTED in options else {}
    known = {field.name for field in job_options(job)}  # an older lexdb may have had others
    checked = _checked(job, {name: options[name] for name in known & set(options)})
    return _run(ctx, job, checked, writer, **kept)


def _run(
    ctx: JobContext, job: Job, options: Any, writer: Writer | None = None, **kept: Any
) -> JobReport:
    """`kept` describes the rows that were imported, which the job is to leave as they are."""
    began = time.perf_counter()
    connection, corpus = ctx.connection, ctx.corpus
    published = runs.published_runs(connection, corpus.id)
    recipe = recipe_for(connection, job, corpus, asdict(options) | kept, published)
    ctx = replace(ctx)  # without what an earlier job's context has cached
    ctx.progress.stage(f"Running job {job.name}")
    release_memory()  # of the import, or of the job before
    rows = publish(ctx, recipe, lambda: _module(job).run(ctx, options, **kept), writer)
    return JobReport(job.name, True, rows, time.perf_counter() - began)


def _checked(job: Job, options: Mapping[str, Any]) -> Any:
    known = {field.name: field for field in job_options(job)}
    for name, value in options.items():
        if name not in known:
            raise UsageError(f"{job.name} has no option {name!r}; it has {', '.join(known)}")
        _check_value(known[name], value)
    return _module(job).Options(**options)


def _check_value(field: Field[Any], value: Any) -> None:
    flag, limits = option_flag(field.name), field.metadata
    kind: Any = field.type
    if not isinstance(value, kind) and not (isinstance(value, int) and isinstance(0.5, kind)):
        raise UsageError(f"{flag} cannot take {value!r}")
    if limits["choices"] and value not in limits["choices"]:
        raise UsageError(f"{flag} takes one of {', '.join(limits['choices'])}, not {value!r}")
    if isinstance(value, int | float) and not limits["least"] <= value <= limits["most"]:
        raise UsageError(f"{flag} takes {limits['least']:g} to {limits['most']:g}, not {value}")


def _module(job: Job) -> Any:
    return import_module(f"lexdb.jobs.{job.module}")
