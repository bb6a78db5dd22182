"""Patterns, n-grams, and the decoder's table and weights."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0009"
down_revision = "0008"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "decoder_directions",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("max_length", sa.SmallInteger(), nullable=False),
        sa.Column("distortion_limit", sa.SmallInteger(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "source_side", "target_side", "corpus_id", name=op.f("decoder_directions_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "ngrams",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("later_ids", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("counts", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("log_probabilities", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("log_backoffs", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint("side", "id", "corpus_id", name=op.f("ngrams_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(op.f("ngrams_key_idx"), "ngrams", ["key"], unique=False, schema=SCHEMA)
    op.create_table(
        "pattern_phrases",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("source_start", sa.SmallInteger(), nullable=False),
        sa.Column("source_stop", sa.SmallInteger(), nullable=False),
        sa.Column("target_start", sa.SmallInteger(), nullable=False),
        sa.Column("target_stop", sa.SmallInteger(), nullable=False),
        sa.Column("matched", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "source_side", "target_side", "id", "corpus_id", name=op.f("pattern_phrases_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("pattern_phrases_source_idx"),
        "pattern_phrases",
        ["source"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("pattern_phrases_target_idx"),
        "pattern_phrases",
        ["target"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_table(
        "pattern_words",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "source_side", "target_side", "id", "corpus_id", name=op.f("pattern_words_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("pattern_words_source_idx"),
        "pattern_words",
        ["source"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("pattern_words_target_idx"),
        "pattern_words",
        ["target"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_table(
        "patterns",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("subsets", sa.BigInteger(), nullable=False),
        sa.Column("beta", sa.REAL(), nullable=False),
        sa.Column("phrasal", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("spans", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint(
            "segment",
            "source_side",
            "target_side",
            "phrasal",
            "corpus_id",
            name=op.f("patterns_pkey"),
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "word_orders",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("weight", sa.REAL(), nullable=False),
        sa.Column("first", sa.Text(), nullable=False),
        sa.Column("second", sa.Text(), nullable=False),
        sa.Column("head_place", sa.Text(), nullable=False),
        sa.Column("clue", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint(
            "source_side", "target_side", "id", "corpus_id", name=op.f("word_orders_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("word_orders_value_idx"), "word_orders", ["value"], unique=False, schema=SCHEMA
    )
    op.create_table(
        "post_editors",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("least_support", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("post_editors_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("corpus_id", name=op.f("post_editors_pkey")),
        schema=SCHEMA,
    )
    op.create_table(
        "translation_weights",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("feature", sa.Text(), nullable=False),
        sa.Column("weight", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("translation_weights_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "corpus_id", "source", "target", "feature", name=op.f("translation_weights_pkey")
        ),
        schema=SCHEMA,
    )
