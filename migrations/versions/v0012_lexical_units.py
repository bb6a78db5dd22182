"""Lexical units with their spellings, related words, and tentative translations."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0012"
down_revision = "0011"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    _create(
        "multiwords",
        ["pattern"],
        [["word_id"]],
        pattern=sa.BigInteger(),
        word_id=sa.Integer(),
        whole=sa.Boolean(),
        part_ids=postgresql.ARRAY(sa.Integer()),
    )
    _create(
        "multiword_occurrences",
        ["segment", "side", "head", "word_id"],
        [["word_id", "segment"]],
        segment=sa.Integer(),
        side=sa.SmallInteger(),
        whole=sa.Boolean(),
        head=sa.Integer(),
        word_id=sa.Integer(),
        positions=postgresql.ARRAY(sa.Integer()),
    )
    _create(
        "spellings",
        ["word_id", "rank"],
        [["key"], ["spelling"], ["spelling_id"]],
        word_id=sa.Integer(),
        rank=sa.Integer(),
        spelling_id=sa.Integer(),
        count=sa.Integer(),
        spelling=sa.Text(),
        key=sa.Text(),
    )
    _create(
        "related_words",
        ["word_id", "related_id"],
        [["related_id"]],
        word_id=sa.Integer(),
        related_id=sa.Integer(),
        score=sa.REAL(),
    )
    op.add_column(
        "translations",
        sa.Column("tentative", sa.Boolean(), server_default=sa.false(), nullable=False),
        schema=SCHEMA,
    )


def _create(table: str, key: list[str], indexes: list[list[str]], /, **columns: Any) -> None:
    op.create_table(
        table,
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        *(sa.Column(name, kind, nullable=False) for name, kind in columns.items()),
        sa.PrimaryKeyConstraint(*key, "corpus_id", name=op.f(f"{table}_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    for names in indexes:
        op.create_index(op.f(f"{table}_{'_'.join(names)}_idx"), table, names, schema=SCHEMA)
