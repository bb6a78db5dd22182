"""Systems of translation. They stand under a name, which need not be an imported corpus's."""

from typing import Any

from sqlalchemy import (
    Column,
    Double,
    ForeignKey,
    Identity,
    Integer,
    PrimaryKeyConstraint,
    Table,
    Text,
    UniqueConstraint,
)

from lexdb.store.tables.declaring import metadata, now, required


def _by_system(name: str, key: str, *columns: Column[Any]) -> Table:
    owner: Column[Any] = Column("system_id", ForeignKey("mt_systems.id", ondelete="CASCADE"))
    return Table(name, metadata, owner, *columns, PrimaryKeyConstraint("system_id", *key.split()))


mt_systems = Table(
    "mt_systems",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    required("corpus", Text),
    required("name", Text),
    required("lang", Text),
    required("digest", Text),  # of its output
    now("stored"),
    UniqueConstraint("corpus", "name"),
)

mt_outputs = _by_system("mt_outputs", "line", required("line", Integer), required("text", Text))

# Those that the system's scores were computed against.
mt_references = _by_system(
    "mt_references",
    "line number",
    required("line", Integer),
    required("number", Integer),
    required("text", Text),
)

mt_scores = _by_system(
    "mt_scores",
    "metric",
    required("metric", Text),
    required("score", Double),
    Column("low", Double),
    Column("high", Double),
    Column("baseline", Text),
    Column("p_value", Double),
    required("signature", Text),
    required("segment_signature", Text),
)

mt_segment_scores = _by_system(
    "mt_segment_scores",
    "metric line",
    required("metric", Text),
    required("line", Integer),
    required("score", Double),
)

mt_judgements = _by_system(
    "mt_judgements",
    "line number",
    required("line", Integer),
    required("number", Integer),  # in the table's order, since a line may be judged many times
    required("score", Double),
)
