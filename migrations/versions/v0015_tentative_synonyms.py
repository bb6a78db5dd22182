"""Synonyms with weak support are kept, and marked as tentative."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column(
        "synonyms",
        sa.Column("tentative", sa.Boolean(), server_default=sa.false(), nullable=False),
        schema="lexdb_store",
    )
