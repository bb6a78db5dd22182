"""Corpora, runs, links, translations, collocations, vectors and synonyms."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None

SCHEMA = "lexdb_store"


def upgrade() -> None:
    op.create_table(
        "corpora",
        sa.Column("id", sa.Integer(), sa.Identity(always=False), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("segments", sa.Integer(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column(
            "created", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.CheckConstraint("name <> ''", name=op.f("corpora_name_check")),
        sa.PrimaryKeyConstraint("id", name=op.f("corpora_pkey")),
        sa.UniqueConstraint("name", name=op.f("corpora_name_key")),
        schema=SCHEMA,
    )
    op.create_table(
        "sides",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("lang", sa.Text(), nullable=False),
        sa.Column("analyzer", sa.Text(), nullable=True),
        sa.Column("tokenized", sa.Boolean(), nullable=False),
        sa.Column("sentences", sa.Integer(), nullable=False),
        sa.Column("tokens", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("sides_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("corpus_id", "side", name=op.f("sides_pkey")),
        sa.UniqueConstraint("corpus_id", "lang", name=op.f("sides_corpus_id_lang_key")),
        schema=SCHEMA,
    )
    op.create_table(
        "sources",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("first_segment", sa.Integer(), nullable=False),
        sa.Column("segments", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column(
            "imported", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("sources_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("corpus_id", "first_segment", name=op.f("sources_pkey")),
        sa.UniqueConstraint("corpus_id", "digest", name=op.f("sources_corpus_id_digest_key")),
        schema=SCHEMA,
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer(), sa.Identity(always=False), nullable=False),
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("job", sa.Text(), nullable=False),
        sa.Column("parameters", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("inputs", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("versions", postgresql.JSONB(astext_type=sa.Text()), nullable=False),
        sa.Column("signature", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column(
            "started", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False
        ),
        sa.Column("finished", sa.DateTime(timezone=True), nullable=True),
        sa.Column("rows", sa.BigInteger(), nullable=True),
        sa.Column("message", sa.Text(), nullable=True),
        sa.CheckConstraint(
            "status IN ('running', 'done', 'failed', 'interrupted')", name=op.f("runs_status_check")
        ),
        sa.ForeignKeyConstraint(
            ["corpus_id"],
            ["lexdb_store.corpora.id"],
            name=op.f("runs_corpus_id_fkey"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("runs_pkey")),
        schema=SCHEMA,
    )
    op.create_index(op.f("runs_corpus_id_job_idx"), "runs", ["corpus_id", "job"], schema=SCHEMA)
    op.create_table(
        "words",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("lemma", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("upos", sa.Text(), nullable=False),
        sa.Column("reading", sa.Text(), nullable=False),
        sa.Column("lexeme", sa.Text(), nullable=False),
        sa.Column("count", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("words_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(op.f("words_key_idx"), "words", ["key"], schema=SCHEMA)
    op.create_index(op.f("words_lemma_idx"), "words", ["lemma"], schema=SCHEMA)
    op.create_table(
        "forms",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("form", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("xpos", sa.Text(), nullable=False),
        sa.Column("feats", sa.Text(), nullable=False),
        sa.Column("reading", sa.Text(), nullable=False),
        sa.Column("lexeme", sa.Text(), nullable=False),
        sa.Column("count", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("forms_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("forms_form_idx"), "forms", ["form"], schema=SCHEMA, postgresql_using="hash"
    )
    op.create_index(op.f("forms_key_idx"), "forms", ["key"], schema=SCHEMA)
    op.create_index(op.f("forms_lexeme_idx"), "forms", ["lexeme"], schema=SCHEMA)
    op.create_index(op.f("forms_reading_idx"), "forms", ["reading"], schema=SCHEMA)
    op.create_index(op.f("forms_word_id_idx"), "forms", ["word_id"], schema=SCHEMA)
    op.create_table(
        "deprels",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("id", sa.SmallInteger(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", "corpus_id", name=op.f("deprels_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "sentences",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("length", sa.Integer(), nullable=False),
        sa.Column("quality", sa.REAL(), nullable=False),
        sa.Column("doc", sa.Text(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("conllu", sa.Text(), nullable=True),
        sa.CheckConstraint("segment > 0", name=op.f("sentences_segment_check")),
        sa.PrimaryKeyConstraint("segment", "side", "corpus_id", name=op.f("sentences_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "tokens",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("side", sa.SmallInteger(), nullable=False),
        sa.Column("deprel_id", sa.SmallInteger(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("form_id", sa.Integer(), nullable=False),
        sa.Column("head", sa.Integer(), nullable=False),
        sa.Column("start", sa.Integer(), nullable=False),
        sa.Column("stop", sa.Integer(), nullable=False),
        sa.CheckConstraint(
            "position > 0 AND head >= -1 AND start <= stop", name=op.f("tokens_place_check")
        ),
        sa.PrimaryKeyConstraint(
            "segment", "side", "position", "corpus_id", name=op.f("tokens_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("tokens_word_id_segment_idx"), "tokens", ["word_id", "segment"], schema=SCHEMA
    )
    op.create_table(
        "links",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("segment", sa.Integer(), nullable=False),
        sa.Column("source_side", sa.SmallInteger(), nullable=False),
        sa.Column("target_side", sa.SmallInteger(), nullable=False),
        sa.Column("source_positions", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.Column("target_positions", postgresql.ARRAY(sa.Integer()), nullable=False),
        sa.CheckConstraint(
            "cardinality(source_positions) = cardinality(target_positions)",
            name=op.f("links_pairs_check"),
        ),
        sa.CheckConstraint("source_side < target_side", name=op.f("links_sides_check")),
        sa.PrimaryKeyConstraint(
            "segment", "source_side", "target_side", "corpus_id", name=op.f("links_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_table(
        "translations",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("translation_id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("probability", sa.REAL(), nullable=False),
        sa.CheckConstraint("score BETWEEN 0 AND 1", name=op.f("translations_score_check")),
        sa.PrimaryKeyConstraint(
            "word_id", "translation_id", "corpus_id", name=op.f("translations_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("translations_translation_id_idx"), "translations", ["translation_id"], schema=SCHEMA
    )
    op.create_table(
        "collocations",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("collocate_id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.Column("pmi", sa.REAL(), nullable=False),
        sa.Column("log_likelihood", sa.REAL(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.CheckConstraint("count > 0", name=op.f("collocations_count_check")),
        sa.PrimaryKeyConstraint(
            "word_id", "relation", "collocate_id", "corpus_id", name=op.f("collocations_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("collocations_collocate_id_idx"), "collocations", ["collocate_id"], schema=SCHEMA
    )
    op.create_table(
        "context_vectors",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("context_id", sa.Integer(), nullable=False),
        sa.Column("count", sa.Integer(), nullable=False),
        sa.Column("weight", sa.REAL(), nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.CheckConstraint("weight > 0", name=op.f("context_vectors_weight_check")),
        sa.PrimaryKeyConstraint(
            "word_id", "relation", "context_id", "corpus_id", name=op.f("context_vectors_pkey")
        ),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(
        op.f("context_vectors_context_id_idx"), "context_vectors", ["context_id"], schema=SCHEMA
    )
    op.create_table(
        "synonyms",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("synonym_id", sa.Integer(), nullable=False),
        sa.Column("score", sa.REAL(), nullable=False),
        sa.CheckConstraint("word_id <> synonym_id", name=op.f("synonyms_other_check")),
        sa.PrimaryKeyConstraint("word_id", "synonym_id", "corpus_id", name=op.f("synonyms_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(op.f("synonyms_synonym_id_idx"), "synonyms", ["synonym_id"], schema=SCHEMA)
    op.create_table(
        "synonym_sets",
        sa.Column("corpus_id", sa.Integer(), nullable=False),
        sa.Column("word_id", sa.Integer(), nullable=False),
        sa.Column("set_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("word_id", "corpus_id", name=op.f("synonym_sets_pkey")),
        schema=SCHEMA,
        postgresql_partition_by="LIST (corpus_id)",
    )
    op.create_index(op.f("synonym_sets_set_id_idx"), "synonym_sets", ["set_id"], schema=SCHEMA)
