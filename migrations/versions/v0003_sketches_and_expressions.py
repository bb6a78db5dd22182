"""Word sketches, the evidence for synonyms, and expressions."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0003"
down_revision = "0002"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "expression_places",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("expression_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("positions", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint(
            "expression_id", "segment", "corpus_id", name=op.f("expression_places_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "expression_words",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("expression_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint(
            "word_id", "expression_id", "corpus_id", name=op.f("expression_words_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "expressions",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("c_value", sa.REAL(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("expression", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("translation", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("expressions_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("expressions_expression_idx"),
        "expressions",
        ["expression"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("expressions_key_idx"),
        "expressions",
        ["key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.add_column(
        "collocations", sa.Column("phrasal_verb", sa.Text(), nullable=True), schema=SCHEMA
    )
    op.add_column("collocations", sa.Column("surface", sa.Text(), nullable=True), schema=SCHEMA)
    op.add_column("collocations", sa.Column("translation", sa.Text(), nullable=True), schema=SCHEMA)
    op.add_column(
        "collocations",
        sa.Column("places", postgresql.ARRAY(sa.Integer()), nullable=True),
        schema=SCHEMA,
    )
    op.create_index(
        op.f("collocations_phrasal_verb_idx"),
        "collocations",
        ["phrasal_verb"],
        unique=False,
        schema=SCHEMA,
    )
