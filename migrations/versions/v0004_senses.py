"""Senses and their scores."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "sense_counts",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("translation_id", sa.Integer(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("relation_ids", sa.ARRAY(sa.Integer()), nullable=False),
        sa.Column("context_ids", sa.ARRAY(sa.Integer()), nullable=False),
        sa.Column("counts", sa.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint("word_id", "rank", "corpus_id", name=op.f("sense_counts_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "sense_neighbours",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("neighbour_ids", sa.ARRAY(sa.Integer()), nullable=False),
        sa.Column("similarities", sa.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint("word_id", "corpus_id", name=op.f("sense_neighbours_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "sense_relations",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("sense_relations_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "sense_scores",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("context_id", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("method", sa.Text(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.Column("translation", sa.Text(), nullable=False),
        sa.CheckConstraint("score >= 0", name=op.f("sense_scores_score_check")),
        sa.PrimaryKeyConstraint(
            "word_id",
            "method",
            "relation",
            "context_id",
            "translation",
            "corpus_id",
            name=op.f("sense_scores_pkey"),
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("sense_scores_context_id_idx"),
        "sense_scores",
        ["context_id"],
        unique=False,
        schema=SCHEMA,
    )
    op.create_table(
        "sense_weights",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("weight", sa.REAL(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("term", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "lang", "kind", "term", "corpus_id", name=op.f("sense_weights_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "senses",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("sense", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("example_segment", sa.Integer(), nullable=True),
        sa.Column("translation", sa.Text(), nullable=False),
        sa.Column("translation_lang", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("word_id", "translation", "corpus_id", name=op.f("senses_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
