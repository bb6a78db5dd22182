"""Imported dictionaries and thesauri."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "resources",
        sa.Column("id", sa.Integer(), sa.Identity(always=False), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("langs", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("entries", sa.Integer(), nullable=False),
        sa.Column("sources", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("digests", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column(
            "imported", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.CheckConstraint(
            "kind IN ('dictionary', 'thesaurus')", name=op.f("resources_kind_check")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("resources_pkey")),
        sa.UniqueConstraint("name", name=op.f("resources_name_key")),
        schema=SCHEMA,
    )
    op.create_table(
        "glosses",
        sa.Column("resource_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("entry", sa.Integer(), nullable=False),
        sa.Column("sense", sa.SmallInteger(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("word", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("reading", sa.Text(), nullable=False),
        sa.Column("upos", sa.Text(), nullable=False),
        sa.Column("translation_lang", sa.Text(), nullable=False),
        sa.Column("translation", sa.Text(), nullable=False),
        sa.Column("translation_key", sa.Text(), nullable=False),
        sa.Column("tags", sa.Text(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["resource_id"],
            ["lexdb_store.resources.id"],
            name=op.f("glosses_resource_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("resource_id", "id", name=op.f("glosses_pkey")),
        schema=SCHEMA,
    )
    op.create_index(op.f("glosses_key_idx"), "glosses", ["key"], unique=False, schema=SCHEMA)
    op.create_index(
        op.f("glosses_reading_idx"), "glosses", ["reading"], unique=False, schema=SCHEMA
    )
    op.create_index(
        op.f("glosses_translation_idx"),
        "glosses",
        ["translation"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_index(
        op.f("glosses_translation_key_idx"),
        "glosses",
        ["translation_key"],
        unique=False,
        schema=SCHEMA,
    )
    op.create_index(
        op.f("glosses_word_idx"),
        "glosses",
        ["word"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_table(
        "group_links",
        sa.Column("resource_id", sa.Integer(), nullable=False),
        sa.Column("group_id", sa.Integer(), nullable=False),
        sa.Column("other_id", sa.Integer(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.CheckConstraint(
            "relation IN ('hypernym', 'antonym')", name=op.f("group_links_relation_check")
        ),
        sa.ForeignKeyConstraint(
            ["resource_id"],
            ["lexdb_store.resources.id"],
            name=op.f("group_links_resource_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "resource_id", "group_id", "relation", "other_id", name=op.f("group_links_pkey")
        ),
        schema=SCHEMA,
    )
    op.create_index(
        op.f("group_links_other_id_idx"), "group_links", ["other_id"], unique=False, schema=SCHEMA
    )
    op.create_table(
        "group_words",
        sa.Column("resource_id", sa.Integer(), nullable=False),
        sa.Column("group_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("word", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["resource_id"],
            ["lexdb_store.resources.id"],
            name=op.f("group_words_resource_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "resource_id", "group_id", "position", name=op.f("group_words_pkey")
        ),
        schema=SCHEMA,
    )
    op.create_index(
        op.f("group_words_key_idx"), "group_words", ["key"], unique=False, schema=SCHEMA
    )
    op.create_index(
        op.f("group_words_word_idx"),
        "group_words",
        ["word"],
        unique=False,
        schema=SCHEMA,
        postgresql_using="hash",
    )
    op.create_table(
        "groups",
        sa.Column("resource_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("code", sa.Text(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("upos", sa.Text(), nullable=False),
        sa.Column("definition", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["resource_id"],
            ["lexdb_store.resources.id"],
            name=op.f("groups_resource_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("resource_id", "id", name=op.f("groups_pkey")),
        schema=SCHEMA,
    )
