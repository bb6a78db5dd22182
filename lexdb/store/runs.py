"""The record of what ran: with which parameters, on which input, and how it ended."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

import psycopg
from psycopg.types.json import Jsonb

from lexdb.store import locks
from lexdb.store.connection import Connection, fetch_value

# The run that numbers a corpus's words afresh. No earlier run's rows outlive it.
REANALYSIS = "reanalyze"
CORRECTION = "correct"  # an edit, an exclusion, a removal or an undo
NAMED = "named"  # among the parameters of an import or reanalysis: the languages of --analyzer
_DONE = "lexdb_store.runs WHERE corpus_id = %(corpus)s AND status = 'done'"
_SINCE_REANALYSIS = f"id >= (SELECT coalesce(max(id), 0) FROM {_DONE} AND job = '{REANALYSIS}')"


@dataclass(frozen=True)
class Recipe:
    """All that decides a job's result."""

    job: str
    parameters: Mapping[str, Any]
    inputs: Mapping[str, str]  # the corpus's fingerprint, and the signatures of earlier jobs
    versions: Mapping[str, str]

    @property
    def signature(self) -> str:
        return hashlib.sha256(json.dumps(asdict(self), sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Run:
    """A finished run."""

    recipe: Recipe
    signature: str
    finished: datetime
    rows: int


def published_runs(connection: Connection, corpus_id: int) -> dict[str, Run]:
    """For each job, the run whose rows are in the tables."""
    return _latest(connection, corpus_id, _SINCE_REANALYSIS)


def last_runs(connection: Connection, corpus_id: int) -> dict[str, Run]:
    """For each job, the last run that was done, even if a reanalysis has removed its rows."""
    return _latest(connection, corpus_id, "true")


def _latest(connection: Connection, corpus_id: int, condition: str) -> dict[str, Run]:
    found = connection.execute(
        f"""
        SELECT DISTINCT ON (job) job, parameters, inputs, versions, signature, finished, rows
        FROM {_DONE} AND {condition} ORDER BY job, id DESC
        """,
        {"corpus": corpus_id},
    )
    return {row[0]: Run(Recipe(*row[:4]), *row[4:]) for row in found}


def import_versions(connection: Connection, corpus_id: int) -> list[dict[str, str]]:
    """The version of each language's analyser in the last reanalysis and each change since."""
    found = connection.execute(
        f"SELECT versions FROM {_DONE} AND job IN ('import', '{REANALYSIS}', '{CORRECTION}')"
        f" AND {_SINCE_REANALYSIS} ORDER BY id",
        {"corpus": corpus_id},
    )
    return [versions for (versions,) in found]


def named_langs(connection: Connection, corpus_id: int) -> set[str]:
    """Those whose analyser a user has ever chosen."""
    found = connection.execute(
        f"SELECT jsonb_array_elements_text(parameters -> '{NAMED}') FROM {_DONE}",
        {"corpus": corpus_id},
    )
    return {lang for (lang,) in found}


def end_dead_runs(connection: Connection, corpus_id: int) -> None:
    """The caller is the corpus's only writer, so any unfinished run of it is dead."""
    connection.execute(
        "UPDATE lexdb_store.runs SET status = 'interrupted'"
        " WHERE corpus_id = %s AND status = 'running'",
        [corpus_id],
    )


def start_run(
    connection: Connection, corpus_id: int, recipe: Recipe, started: datetime | None = None
) -> int:
    end_dead_runs(connection, corpus_id)
    return _record(connection, corpus_id, recipe, started)


def _record(
    connection: Connection, corpus_id: int, recipe: Recipe, started: datetime | None
) -> int:
    documents = [Jsonb(part) for part in (recipe.parameters, recipe.inputs, recipe.versions)]
    run_id: int = fetch_value(
        connection,
        """
        INSERT INTO lexdb_store.runs
            (corpus_id, job, parameters, inputs, versions, signature, status, started)
        VALUES (%s, %s, %s, %s, %s, %s, 'running', coalesce(%s, now())) RETURNING id
        """,
        [corpus_id, recipe.job, *documents, recipe.signature, started],
    )
    return run_id


def end_run(
    connection: Connection,
    run_id: int,
    status: str,
    rows: int | None = None,
    message: str | None = None,
) -> None:
    connection.execute(
        "UPDATE lexdb_store.runs SET status = %s, rows = %s, message = %s,"
        " finished = clock_timestamp() WHERE id = %s AND status = 'running'",
        [status, rows, message, run_id],
    )


@contextmanager
def running(connection: Connection, corpus_id: int, recipe: Recipe) -> Iterator[int]:
    """Record a run, and its failure. The body ends it in the transaction that publishes its rows.

    A lock shows that the run is alive: without it, the `runs` view calls the run interrupted.
    Another job of the command may be running too.
    """
    run_id = _record(connection, corpus_id, recipe, None)
    try:
        with locks.holding(connection, locks.RUN, run_id):
            yield run_id
    except BaseException as error:
        status = "failed" if isinstance(error, Exception) else "interrupted"
        with suppress(psycopg.Error):
            end_run(connection, run_id, status, message=str(error) or None)
        raise
