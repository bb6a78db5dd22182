"""Reviewers' decisions. They name words by their text, since ids do not outlive a rebuild."""

from typing import Any

from sqlalchemy import (
    Boolean,
    CheckConstraint,
    Column,
    Identity,
    Index,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
)

from lexdb.store.tables.declaring import corpus_id, metadata, now, required


def _entry() -> list[Column[Any]]:
    """What was decided on. A part that does not apply, or is not known, is empty."""
    names = "kind lang word key upos relation other_lang other other_key other_upos"
    return [required(name, Text) for name in names.split()]


# The history: rows are only added. An undo repeats the entry of the decision that it takes back.
decisions = Table(
    "decisions",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    corpus_id(),
    required("action", Text),
    *_entry(),
    required("note", Text),
    required("reviewer", Text),
    now("decided"),
    Column("undoes", Integer, unique=True),
    Index(None, "key", postgresql_using="hash"),  # it may be too long for a B-tree
    Index(None, "word", postgresql_using="hash"),
    Index(None, "other", postgresql_using="hash"),
    CheckConstraint("action IN ('accept', 'reject', 'add', 'undo')", name="action"),
    CheckConstraint("(action = 'undo') = (undoes IS NOT NULL)", name="undoes"),
)

# What the history comes to. A pair of words stands twice, once from each.
verdicts = Table(
    "verdicts",
    metadata,
    corpus_id(),
    required("decision_id", Integer),
    required("turned", Boolean),
    *_entry(),
    required("review", Text),
    PrimaryKeyConstraint("decision_id", "turned"),
    Index(None, "key", postgresql_using="hash"),
    Index(None, "word", postgresql_using="hash"),
    Index(None, "other", postgresql_using="hash"),
    CheckConstraint("review IN ('accepted', 'rejected', 'added')", name="review"),
)
