"""The tables of schema `lexdb_store`. Linguists read them through the views of schema `lexdb`.

Every large table has one partition for each corpus. Word, form and deprel ids count from 0 within
a corpus, so a job can use them as array indices. A `side` is a language's place in its corpus.
"""

from typing import Any

from sqlalchemy import (
    REAL,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    ForeignKey,
    Identity,
    Index,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
    func,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB
from sqlalchemy.schema import SchemaItem

SCHEMA = "lexdb_store"

metadata = MetaData(
    schema=SCHEMA,
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "ck": "%(table_name)s_%(constraint_name)s_check",
    },
)


def _required(name: str, kind: Any, **options: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, **options)


def _now(name: str) -> Column[Any]:
    return _required(name, DateTime(timezone=True), server_default=func.now())


def _corpus() -> Column[Any]:
    return Column("corpus_id", ForeignKey("corpora.id", ondelete="CASCADE"), nullable=False)


def _id_in(table: str, name: str, kind: Any = Integer) -> Column[Any]:
    """A reference to a row of the same corpus.

    The foreign key is made between the two partitions, not their parents: there it is checked in
    one pass after loading, and locks no other corpus.
    """
    return _required(name, kind, info={"references": table})


def _by_corpus(name: str, key: str, *items: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        _required("corpus_id", Integer),
        *items,
        PrimaryKeyConstraint(*key.split(), "corpus_id"),
        postgresql_partition_by="LIST (corpus_id)",
    )


corpora = Table(
    "corpora",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    _required("name", Text, unique=True),
    _required("segments", Integer),
    _required("fingerprint", Text),  # changes with every import
    _now("created"),
    CheckConstraint("name <> ''", name="name"),
)

sides = Table(
    "sides",
    metadata,
    _corpus(),
    _required("side", SmallInteger),
    _required("lang", Text),
    Column("analyzer", Text),  # null while all the text came with its own analysis
    _required("tokenized", Boolean),
    _required("sentences", Integer),
    _required("tokens", BigInteger),
    PrimaryKeyConstraint("corpus_id", "side"),
    UniqueConstraint("corpus_id", "lang"),
)

sources = Table(
    "sources",
    metadata,
    _corpus(),
    _required("first_segment", Integer),
    _required("segments", Integer),
    _required("name", Text),
    _required("digest", Text),  # of the segments, so encoding and compression do not matter
    _now("imported"),
    PrimaryKeyConstraint("corpus_id", "first_segment"),
    UniqueConstraint("corpus_id", "digest"),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, Identity(), primary_key=True),
    _corpus(),
    _required("job", Text),
    _required("parameters", JSONB),
    _required("inputs", JSONB),
    _required("versions", JSONB),
    _required("signature", Text),
    _required("status", Text),
    _now("started"),
    Column("finished", DateTime(timezone=True)),
    Column("rows", BigInteger),
    Column("message", Text),
    Index(None, "corpus_id", "job"),
    CheckConstraint("status IN ('running', 'done', 'failed', 'interrupted')", name="status"),
)

words = _by_corpus(
    "words",
    "id",
    _required("id", Integer),
    _required("side", SmallInteger),
    _required("lemma", Text, index=True),
    _required("key", Text, index=True),
    _required("upos", Text),
    _required("reading", Text),  # reading and lexeme are the commonest among the word's forms
    _required("lexeme", Text),
    _required("count", BigInteger),
)

forms = _by_corpus(
    "forms",
    "id",
    _required("id", Integer),
    _id_in("words", "word_id"),
    _required("form", Text),
    _required("key", Text, index=True),
    _required("xpos", Text),
    _required("feats", Text),
    _required("reading", Text, index=True),
    _required("lexeme", Text, index=True),
    _required("count", BigInteger),
    Index(None, "word_id"),
    Index(None, "form", postgresql_using="hash"),  # a form may be too long for a B-tree
)

deprels = _by_corpus(
    "deprels",
    "id",
    _required("id", SmallInteger),
    _required("name", Text),
)

sentences = _by_corpus(
    "sentences",
    "segment side",
    _required("segment", Integer),
    _required("side", SmallInteger),
    _required("length", Integer),  # in tokens
    _required("quality", REAL),  # as an example sentence, from 0 to 1
    Column("doc", Text),
    _required("text", Text),
    Column("conllu", Text),
    CheckConstraint("segment > 0", name="segment"),
)

tokens = _by_corpus(
    "tokens",
    "segment side position",
    _required("segment", Integer),
    _required("side", SmallInteger),
    _id_in("deprels", "deprel_id", SmallInteger),
    _required("position", Integer),
    _id_in("words", "word_id"),
    _id_in("forms", "form_id"),
    _required("head", Integer),  # 0 for a root, -1 with no tree
    _required("start", Integer),
    _required("stop", Integer),
    Index(None, "word_id", "segment"),
    CheckConstraint("position > 0 AND head >= -1 AND start <= stop", name="place"),
)

# One row a sentence pair, since links are always read and written a pair at a time.
links = _by_corpus(
    "links",
    "segment source_side target_side",
    _required("segment", Integer),
    _required("source_side", SmallInteger),
    _required("target_side", SmallInteger),
    _required("source_positions", ARRAY(Integer)),  # from 1, as in tokens
    _required("target_positions", ARRAY(Integer)),
    CheckConstraint("source_side < target_side", name="sides"),
    CheckConstraint("cardinality(source_positions) = cardinality(target_positions)", name="pairs"),
)

# Each pair stands twice, once from each language.
translations = _by_corpus(
    "translations",
    "word_id translation_id",
    _id_in("words", "word_id"),
    _id_in("words", "translation_id"),
    _required("count", Integer),
    _required("score", REAL),
    _required("probability", REAL),  # of the translation, given the word
    Index(None, "translation_id"),
    CheckConstraint("score BETWEEN 0 AND 1", name="score"),
)

# Each pair stands twice: `obj` from the verb, `obj_of` from the noun.
collocations = _by_corpus(
    "collocations",
    "word_id relation collocate_id",
    _id_in("words", "word_id"),
    _id_in("words", "collocate_id"),
    _required("count", Integer),
    _required("score", REAL),  # logDice
    _required("pmi", REAL),
    _required("log_likelihood", REAL),
    _required("relation", Text),
    Index(None, "collocate_id"),
    CheckConstraint("count > 0", name="count"),
)

context_vectors = _by_corpus(
    "context_vectors",
    "word_id relation context_id",
    _id_in("words", "word_id"),
    _id_in("words", "context_id"),
    _required("count", Integer),
    _required("weight", REAL),
    _required("relation", Text),
    Index(None, "context_id"),
    CheckConstraint("weight > 0", name="weight"),
)

synonyms = _by_corpus(
    "synonyms",
    "word_id synonym_id",
    _id_in("words", "word_id"),
    _id_in("words", "synonym_id"),
    _required("score", REAL),
    Index(None, "synonym_id"),
    CheckConstraint("word_id <> synonym_id", name="other"),
)

synonym_sets = _by_corpus(
    "synonym_sets",
    "word_id",
    _id_in("words", "word_id"),
    _required("set_id", Integer, index=True),
)


def table_named(name: str) -> Table:
    return metadata.tables[f"{SCHEMA}.{name}"]


def partitioned_tables() -> list[Table]:
    """In the order of their declaration, so a table comes after those that it refers to."""
    return [t for t in metadata.tables.values() if t.dialect_options["postgresql"]["partition_by"]]
