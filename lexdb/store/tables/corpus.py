"""The catalogue, and the analysed text."""

from sqlalchemy import (
    REAL,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Identity,
    Index,
    Integer,
    PrimaryKeyConstraint,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
)
from sqlalchemy.dialects.postgresql import JSONB

from lexdb.store.tables.declaring import (
    by_corpus,
    corpus_id,
    id_in,
    index_as_shown,
    metadata,
    now,
    required,
)

corpora = Table(
    "corpora",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    required("name", Text, unique=True),
    required("segments", Integer),
    required("fingerprint", Text),  # changes with every import
    now("created"),
    CheckConstraint("name <> ''", name="name"),
)

sides = Table(
    "sides",
    metadata,
    corpus_id(),
    required("side", SmallInteger),
    required("lang", Text),
    Column("analyzer", Text),  # null while all the text came with its own analysis
    required("tokenized", Boolean),
    required("sentences", Integer),
    required("tokens", BigInteger),
    PrimaryKeyConstraint("corpus_id", "side"),
    UniqueConstraint("corpus_id", "lang"),
)

sources = Table(
    "sources",
    metadata,
    corpus_id(),
    required("first_segment", Integer),
    required("segments", Integer),
    required("name", Text),
    required("digest", Text),  # of the segments, so encoding and compression do not matter
    now("imported"),
    Column("folder", Text, nullable=False, server_default=""),  # that `name` starts from, if known
    PrimaryKeyConstraint("corpus_id", "first_segment"),
    UniqueConstraint("corpus_id", "digest"),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    corpus_id(),
    required("job", Text),
    required("parameters", JSONB),
    required("inputs", JSONB),
    required("versions", JSONB),
    required("signature", Text),
    required("status", Text),
    now("started"),
    Column("finished", DateTime(timezone=True)),
    Column("rows", BigInteger),
    Column("message", Text),
    Index(None, "corpus_id", "job"),
    CheckConstraint("status IN ('running', 'done', 'failed', 'interrupted')", name="status"),
)

words = by_corpus(
    "words",
    "id",
    required("id", Integer),
    required("side", SmallInteger),
    required("lemma", Text, index=True),
    required("key", Text, index=True),
    required("upos", Text),
    required("reading", Text),  # reading and lexeme are the commonest among the word's forms
    required("lexeme", Text),
    required("count", BigInteger),
    index_as_shown("words", "reading"),
    index_as_shown("words", "lexeme"),
)

forms = by_corpus(
    "forms",
    "id",
    required("id", Integer),
    id_in("words", "word_id"),
    required("form", Text),
    required("key", Text, index=True),
    required("xpos", Text),
    required("feats", Text),
    required("reading", Text, index=True),
    required("lexeme", Text, index=True),
    required("count", BigInteger),
    Index(None, "word_id"),
    Index(None, "form", postgresql_using="hash"),  # a form may be too long for a B-tree
)

deprels = by_corpus(
    "deprels",
    "id",
    required("id", SmallInteger),
    required("name", Text),
)

sentences = by_corpus(
    "sentences",
    "segment side",
    required("segment", Integer),
    required("side", SmallInteger),
    required("length", Integer),  # in tokens
    required("quality", REAL),  # as an example sentence, from 0 to 1
    Column("doc", Text),
    required("text", Text),
    Column("conllu", Text),
    CheckConstraint("segment > 0", name="segment"),
)

tokens = by_corpus(
    "tokens",
    "segment side position",
    required("segment", Integer),
    required("side", SmallInteger),
    id_in("deprels", "deprel_id", SmallInteger),
    required("position", Integer),
    id_in("words", "word_id"),
    id_in("forms", "form_id"),
    required("head", Integer),  # 0 for a root, -1 with no tree
    required("start", Integer),
    required("stop", Integer),
    Index(None, "word_id", "segment"),
    CheckConstraint("position > 0 AND head >= -1 AND start <= stop", name="place"),
)
