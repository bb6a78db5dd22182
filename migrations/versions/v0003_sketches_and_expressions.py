"""Word sketches, the evidence for synonyms, and expressions."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "expressions",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("expressions_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
