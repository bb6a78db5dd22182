"""Word links, and what is drawn from them."""

from sqlalchemy import (
    REAL,
    Boolean,
    CheckConstraint,
    Index,
    Integer,
    SmallInteger,
    false,
)
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, id_in, required, shown

# One row a sentence pair, since links are always read and written a pair at a time.
links = by_corpus(
    "links",
    "segment source_side target_side",
    required("segment", Integer),
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    required("source_positions", ARRAY(Integer)),  # from 1, as in tokens
    required("target_positions", ARRAY(Integer)),
    CheckConstraint("source_side < target_side", name="sides"),
    CheckConstraint("cardinality(source_positions) = cardinality(target_positions)", name="pairs"),
)

# Each pair stands twice, once from each language.
translations = by_corpus(
    "translations",
    "word_id translation_id",
    id_in("words", "word_id"),
    id_in("words", "translation_id"),
    required("count", Integer),
    required("score", REAL),
    required("probability", REAL),  # of the translation, given the word
    required("transliterated", Boolean, server_default=false()),
    required("tentative", Boolean, server_default=false()),  # seen once, with no other support
    *shown("word_id", "lang", "lemma", "upos"),
    *shown("translation_id", "lang", "lemma", "upos"),
    Index(None, "translation_id"),
    CheckConstraint("score BETWEEN 0 AND 1", name="score"),
)
