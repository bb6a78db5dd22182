"""Patterns, n-grams, and the decoder's table and weights."""

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    pass
