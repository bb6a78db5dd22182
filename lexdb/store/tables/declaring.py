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
    Text,
    func,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY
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


def shown(word_id: str, *facts: str) -> list[SchemaItem]:
    """Copies of the `lang`, `lemma` or `upos` of the word in a column. A job need not give them.

    A view that adds reviewers' rows to a table's can be joined through an index only if it reads
    the table alone. So the table has what the view shows, and an index on the lemma.
    """
    prefix = word_id.removesuffix("_id")
    columns = [required(f"{prefix}_{f}", Text, info={"shows": (word_id, f)}) for f in facts]
    # With corpus_id, the planner can probe it from within a join of many tables.
    return [*columns, Index(None, f"{prefix}_lemma", "corpus_id")]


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


def each(name: str, kind: Any, plural: str = "") -> Column[Any]:
    """A column of a packed table: an array with the value `name` of each row that was given."""
    return required(plural or f"{name}s", ARRAY(kind), info={"element": name})


def packed(name: str, key: str, order: str, most: int, *items: SchemaItem) -> Table:
    """A table in which up to `most` of the rows given with one `key` are one row of arrays.

    `most` keeps a row within 2 KB, beyond which PostgreSQL stores its arrays elsewhere. `order`
    names the elements that tell a key's rows apart. `store/unpacked.py` has the rows again.
    """
    table = by_corpus(name, f"{key} part", required("part", Integer), *items)
    table.info.update(most=most, order=f"{key} {order}".split())
    return table
