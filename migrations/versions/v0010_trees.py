"""SSG trees, and their predicates with logical arguments."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "predicates",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("clause", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("argument_position", sa.Integer(), nullable=False),
        sa.Column("negated", sa.Boolean(), nullable=False),
        sa.Column("elided", sa.Boolean(), nullable=False),
        sa.Column("predicate", sa.Text(), nullable=False),
        sa.Column("voice", sa.Text(), nullable=False),
        sa.Column("role", sa.Text(), nullable=True),
        sa.Column("argument", sa.Text(), nullable=True),
        sa.Column("text", sa.Text(), nullable=True),
        sa.Column("marker", sa.Text(), nullable=True),
        sa.Column("expressed", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint(
            "segment", "side", "number", "corpus_id", name=op.f("predicates_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("predicates_argument_idx"), "predicates", ["argument"], unique=False, schema=SCHEMA
    )
    op.create_index(
        op.f("predicates_predicate_idx"), "predicates", ["predicate"], unique=False, schema=SCHEMA
    )
    op.create_table(
        "trees",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("ssg", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("segment", "side", "corpus_id", name=op.f("trees_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
