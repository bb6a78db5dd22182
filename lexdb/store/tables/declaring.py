"""What the declarations of all tables share."""

from typing import Any

from sqlalchemy import (
    Column,
    DateTime,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    Table,
    func,
    text,
)
from sqlalchemy.schema import SchemaItem

SCHEMA = "lexdb_store"

metadata = MetaData(
    schema=SCHEMA,
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "ck": "%(table_name)s_%(constraint_name)s_check",
    },
)


def required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def now(name: str) -> Column[Any]:
    return required(name, DateTime(timezone=True), server_default=func.now())


def corpus_id() -> Column[Any]:
    return Column("corpus_id", ForeignKey("corpora.id", ondelete="CASCADE"), nullable=False)


def id_in(table: str, name: str, kind: Any = Integer) -> Column[Any]:
    """A reference to a row of the same corpus.

    The foreign key is made between the two partitions, not their parents: there it is checked in
    one pass after loading, and locks no other corpus.
    """
    return required(name, kind, info={"references": table})


def index_as_shown(table: str, column: str) -> Index:
    """For a column that its view shows as null where it is empty."""
    return Index(f"{table}_{column}_shown_idx", text(f"nullif({column}, '')"))


def by_corpus(name: str, key: str, *items: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        required("corpus_id", Integer),
        *items,
        PrimaryKeyConstraint(*key.split(), "corpus_id"),
        postgresql_partition_by="LIST (corpus_id)",
    )
