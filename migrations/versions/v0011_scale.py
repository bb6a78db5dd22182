"""Indexes for large corpora."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_index(
        "glosses_reading_shown_idx",
        "glosses",
        [sa.literal_column("nullif(reading, '')")],
        unique=False,
        schema=SCHEMA,
    )
    op.create_index(
        op.f("patterns_source_idx"),
        "patterns",
        ["source"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("patterns_target_idx"),
        "patterns",
        ["target"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("senses_translation_idx"), "senses", ["translation"], unique=False, schema=SCHEMA
    )
    op.create_index(
        "words_lexeme_shown_idx",
        "words",
        [sa.literal_column("nullif(lexeme, '')")],
        unique=False,
        schema=SCHEMA,
    )
    op.create_index(
        "words_reading_shown_idx",
        "words",
        [sa.literal_column("nullif(reading, '')")],
        unique=False,
        schema=SCHEMA,
    )
