"""Systems of translation, with their outputs, scores and human judgements."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "mt_systems",
        sa.Column("id", sa.Integer(), sa.Identity(always=False), nullable=False),
        sa.Column("corpus", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column(
            "stored", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("mt_systems_pkey")),
        sa.UniqueConstraint("corpus", "name", name=op.f("mt_systems_corpus_name_key")),
        schema=SCHEMA,
    )
    op.create_table(
        "mt_judgements",
        sa.Column("system_id", sa.Integer(), nullable=False),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"],
            ["lexdb_store.mt_systems.id"],
            name=op.f("mt_judgements_system_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("system_id", "line", "number", name=op.f("mt_judgements_pkey")),
        schema=SCHEMA,
    )
    op.create_table(
        "mt_outputs",
        sa.Column("system_id", sa.Integer(), nullable=False),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"],
            ["lexdb_store.mt_systems.id"],
            name=op.f("mt_outputs_system_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("system_id", "line", name=op.f("mt_outputs_pkey")),
        schema=SCHEMA,
    )
    op.create_table(
        "mt_references",
        sa.Column("system_id", sa.Integer(), nullable=False),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"],
            ["lexdb_store.mt_systems.id"],
            name=op.f("mt_references_system_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("system_id", "line", "number", name=op.f("mt_references_pkey")),
        schema=SCHEMA,
    )
    op.create_table(
        "mt_scores",
        sa.Column("system_id", sa.Integer(), nullable=False),
        sa.Column("metric", sa.Text(), nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.Column("low", sa.Double(), nullable=True),
        sa.Column("high", sa.Double(), nullable=True),
        sa.Column("baseline", sa.Text(), nullable=True),
        sa.Column("p_value", sa.Double(), nullable=True),
        sa.Column("signature", sa.Text(), nullable=False),
        sa.Column("segment_signature", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"],
            ["lexdb_store.mt_systems.id"],
            name=op.f("mt_scores_system_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("system_id", "metric", name=op.f("mt_scores_pkey")),
        schema=SCHEMA,
    )
    op.create_table(
        "mt_segment_scores",
        sa.Column("system_id", sa.Integer(), nullable=False),
        sa.Column("metric", sa.Text(), nullable=False),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("score", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["system_id"],
            ["lexdb_store.mt_systems.id"],
            name=op.f("mt_segment_scores_system_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("system_id", "metric", "line", name=op.f("mt_segment_scores_pkey")),
        schema=SCHEMA,
    )
