"""Terms and their sets."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "term_places",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("term_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("source_first", sa.Integer(), nullable=False),
        sa.Column("source_last", sa.Integer(), nullable=False),
        sa.Column("target_first", sa.Integer(), nullable=False),
        sa.Column("target_last", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint(
            "term_id", "segment", "source_first", "corpus_id", name=op.f("term_places_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "terms",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("forward", sa.REAL(), nullable=False),
        sa.Column("backward", sa.REAL(), nullable=False),
        sa.Column("set_id", sa.Integer(), nullable=False),
        sa.Column("centre", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("source_key", sa.Text(), nullable=False),
        sa.Column("target_key", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("terms_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(op.f("terms_set_id_idx"), "terms", ["set_id"], unique=False, schema=SCHEMA)
    op.create_index(
        op.f("terms_source_idx"),
        "terms",
        ["source"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("terms_source_key_idx"),
        "terms",
        ["source_key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("terms_target_idx"),
        "terms",
        ["target"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("terms_target_key_idx"),
        "terms",
        ["target_key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.add_column(
        "translations",
        sa.Column("transliterated", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        schema=SCHEMA,
    )
