"""Expressions that do not have the shape of a lexical unit."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column(
        "expressions",
        sa.Column("tentative", sa.Boolean(), server_default=sa.false(), nullable=False),
        schema="lexdb_store",
    )
