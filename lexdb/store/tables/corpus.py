"""The catalogue, and the analysed text."""

from sqlalchemy import (
    REAL,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    Identity,
    Index,
    Integer,
    PrimaryKeyConstraint,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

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
    required("segments", Integer),  # the highest number given
    required("fingerprint", Text),  # changes whenever the text does
    now("created"),
    required("gaps", Integer, server_default="0"),  # numbers that are removed or excluded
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
    required("first_segment", Integer),  # at its first import, by which it is known
    required("segments", Integer),
    required("name", Text),
    required("digest", Text),  # of the segments, so encoding and compression do not matter
    now("imported"),
    Column("folder", Text, nullable=False, server_default=""),  # that `name` starts from, if known
    required("numbers", ARRAY(Integer)),  # of its segments, in the file's order
    required("tokenized", Boolean),
    required("meta", JSONB),  # from --meta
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
    # The run that stored it under a number that was in use before, or 0. What a job with an
    # earlier run says of this sentence was said of another text.
    required("revised", Integer, server_default="0"),
    Index("sentences_doc_idx", text('"left"(doc, 100)'), postgresql_where=text("doc IS NOT NULL")),
    CheckConstraint("segment > 0", name="segment"),
)

segment_metadata = by_corpus(
    "metadata",
    "segment key",
    required("segment", Integer),
    Column("day", Integer),  # YYYYMMDD, if the value is a date
    Column("number", Double),
    required("key", Text),
    required("value", Text),
    Index("metadata_key_value_idx", "key", text('"left"(value, 100)')),
)

# A row a sentence. Its arrays run in step, and a token's position is its subscript.
tokens = by_corpus(
    "tokens",
    "segment side",
    required("segment", Integer),
    required("side", SmallInteger),
    required("length", Integer),
    required("word_ids", ARRAY(Integer)),
    required("form_ids", ARRAY(Integer)),
    required("deprel_ids", ARRAY(SmallInteger)),
    required("heads", ARRAY(Integer)),  # 0 for a root, -1 with no tree
    required("starts", ARRAY(Integer)),
    required("stops", ARRAY(Integer)),
    Index(None, "word_ids", "form_ids", postgresql_using="gin"),
    Index("tokens_long_idx", "segment", postgresql_where=text("length > 1000")),  # for the views
)
