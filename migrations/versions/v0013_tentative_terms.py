"""Term pairs that were seen once and have no other support."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column(
        "terms",
        sa.Column("tentative", sa.Boolean(), server_default=sa.false(), nullable=False),
        schema="lexdb_store",
    )
