"""SSG trees, and their predicates with logical arguments."""

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    pass
