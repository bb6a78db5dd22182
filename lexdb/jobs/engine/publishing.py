"""Recording a run, and putting its rows in the place of the old ones in one transaction."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lexdb.jobs.engine.context import JobContext, Tables
from lexdb.methods.text import Vocabulary
from lexdb.queries.review.citation import renew_verdicts
from lexdb.store import partitions, runs
from lexdb.store.connection import Connection
from lexdb.store.decisions import deciding
from lexdb.store.shown import with_shown

# The columns of `words`, with their names in a Vocabulary.
_WORD_FIELDS = {
    "side": "langs",
    "lemma": "lemmas",
    "key": "keys",
    "upos": "upos",
    "reading": "readings",
    "lexeme": "lexemes",
    "count": "counts",
}


@dataclass(frozen=True)
class Writer:
    """Where a job's rows go. Beside another job, that is not the connection on which it reads.

    What a transaction has read stays locked to its end, which would keep the other from publishing.
    """

    connection: Connection
    on_loaded: Callable[[], None] = lambda: None  # only the server has work left
    is_job_reading: Callable[[], bool] = lambda: False


def publish(
    ctx: JobContext,
    recipe: runs.Recipe,
    compute: Callable[[], Tables],
    writer: Writer | None = None,
) -> int:
    """Gives the number of rows.

    Rows of `words` are added to those that the text has. New `spellings` move the verdicts.
    """
    writer = writer or Writer(ctx.connection)
    connection, corpus = writer.connection, ctx.corpus
    with runs.running(connection, corpus.id, recipe) as run_id:
        tables = dict(compute())
        changed, words = list(tables), list(tables.pop("words", ()))
        respelt = "spellings" in tables
        # The reviewers' lock comes before those on the tables, as it does for a reviewer.
        with deciding(connection, corpus) if respelt else connection.transaction():
            if words:
                partitions.merge(connection, corpus.id, "words", words)
            names, rows = list(tables), 0
            for name in names:
                batches = with_shown(name, tables.pop(name), lambda: ctx.vocabulary)
                rows += partitions.stage(connection, corpus.id, name, batches)
                del batches  # before the next job is let in
            writer.on_loaded()
            partitions.replace(connection, corpus.id, names, writer.is_job_reading)
            if respelt:
                renew_verdicts(connection, corpus)
            runs.end_run(connection, run_id, "done", rows)
    if words or "links" in changed:
        ctx.forget_derived(_with_words(ctx, words))
    partitions.analyze(connection, changed)
    return rows


def _with_words(ctx: JobContext, batches: Iterable[Any]) -> Vocabulary:
    """The vocabulary as it would be read, now that these rows are in `words`."""
    vocabulary = ctx.vocabulary
    for batch in batches:
        ids, fields = np.asarray(batch["id"]).tolist(), dict[str, Any]()
        given = {**batch, "side": [ctx.corpus.langs[side] for side in batch["side"]]}
        for column, name in _WORD_FIELDS.items():
            values = list(getattr(vocabulary, name))
            values += [None] * (max(ids, default=-1) + 1 - len(values))
            for id, value in zip(ids, given[column], strict=True):
                values[id] = value
            fields[name] = tuple(values)  # as `read_vocabulary` gives them
        fields["counts"] = np.array(fields["counts"], np.int64)
        vocabulary = replace(vocabulary, **fields)
    return vocabulary
