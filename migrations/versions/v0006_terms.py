"""Terms and their sets."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "terms",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("terms_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
