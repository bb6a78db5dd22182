"""The phrase table."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0005"
down_revision = "0004"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "phrase_pairs",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source_id", sa.Integer(), nullable=False),
        sa.Column("target_id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("forward", sa.REAL(), nullable=False),
        sa.Column("backward", sa.REAL(), nullable=False),
        sa.Column("lexical_forward", sa.REAL(), nullable=False),
        sa.Column("lexical_backward", sa.REAL(), nullable=False),
        sa.Column("significance", sa.REAL(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("chunks", sa.Integer(), nullable=False),
        sa.Column("tight_source", sa.Integer(), nullable=False),
        sa.Column("tight_target", sa.Integer(), nullable=False),
        sa.Column("monotone_before", sa.Integer(), nullable=False),
        sa.Column("monotone_after", sa.Integer(), nullable=False),
        sa.Column("swap_before", sa.Integer(), nullable=False),
        sa.Column("swap_after", sa.Integer(), nullable=False),
        sa.Column("links", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "source_id", "target_id", "corpus_id", name=op.f("phrase_pairs_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("phrase_pairs_target_id_idx"),
        "phrase_pairs",
        ["target_id"],
        unique=False,
        schema=SCHEMA,
    )
    op.create_table(
        "phrases",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("lemma_key", sa.Text(), nullable=False),
        sa.Column("form_ids", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("word_ids", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("phrases_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("phrases_key_idx"),
        "phrases",
        ["key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("phrases_lemma_key_idx"),
        "phrases",
        ["lemma_key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("phrases_text_idx"),
        "phrases",
        ["text"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
