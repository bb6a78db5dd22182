"""Reviewers' decisions."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "decisions",
        sa.Column("id", sa.Integer(), sa.Identity(always=False), nullable=False),
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("word", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("upos", sa.Text(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.Column("other_lang", sa.Text(), nullable=False),
        sa.Column("other", sa.Text(), nullable=False),
        sa.Column("other_key", sa.Text(), nullable=False),
        sa.Column("other_upos", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("reviewer", sa.Text(), nullable=False),
        sa.Column(
            "decided", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.Column("undoes", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "(action = 'undo') = (undoes IS NOT NULL)", name=op.f("decisions_undoes_check")
        ),
        sa.CheckConstraint(
            "action IN ('accept', 'reject', 'add', 'undo')", name=op.f("decisions_action_check")
        ),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("decisions_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("decisions_pkey")),
        sa.UniqueConstraint("undoes", name=op.f("decisions_undoes_key")),
        schema=SCHEMA,
    )
    op.create_index(
        op.f("decisions_key_idx"),
        "decisions",
        ["key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("decisions_other_idx"),
        "decisions",
        ["other"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("decisions_word_idx"),
        "decisions",
        ["word"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_table(
        "verdicts",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("decision_id", sa.Integer(), nullable=False),
        sa.Column("turned", sa.Boolean(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("word", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("upos", sa.Text(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.Column("other_lang", sa.Text(), nullable=False),
        sa.Column("other", sa.Text(), nullable=False),
        sa.Column("other_key", sa.Text(), nullable=False),
        sa.Column("other_upos", sa.Text(), nullable=False),
        sa.Column("review", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "review IN ('accepted', 'rejected', 'added')", name=op.f("verdicts_review_check")
        ),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("verdicts_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("decision_id", "turned", name=op.f("verdicts_pkey")),
        schema=SCHEMA,
    )
    op.create_index(
        op.f("verdicts_key_idx"),
        "verdicts",
        ["key"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("verdicts_other_idx"),
        "verdicts",
        ["other"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("verdicts_word_idx"),
        "verdicts",
        ["word"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
