"""Words that are alike."""

from sqlalchemy import (
    REAL,
    Boolean,
    CheckConstraint,
    Index,
    Integer,
    Text,
    false,
)

from lexdb.store.tables.declaring import by_corpus, each, id_in, packed, required, shown

context_vectors = packed(
    "context_vectors",
    "word_id",
    "relation context_id",
    128,
    id_in("words", "word_id"),
    each("context_id", Integer),
    each("count", Integer),
    each("weight", REAL),
    each("relation", Text),
    Index(None, "context_ids", postgresql_using="gin"),
)

synonyms = by_corpus(
    "synonyms",
    "word_id synonym_id",
    id_in("words", "word_id"),
    id_in("words", "synonym_id"),
    required("score", REAL),
    required("tentative", Boolean, server_default=false()),  # weakly supported
    *shown("word_id", "lang", "lemma", "upos"),
    *shown("synonym_id", "lemma"),
    Index(None, "synonym_id"),
    CheckConstraint("word_id <> synonym_id", name="other"),
)

# Words that are used alike but do not mean the same: antonyms and co-hyponyms.
related_words = by_corpus(
    "related_words",
    "word_id related_id",
    id_in("words", "word_id"),
    id_in("words", "related_id"),
    required("score", REAL),
    Index(None, "related_id"),
)

synonym_sets = by_corpus(
    "synonym_sets",
    "word_id",
    id_in("words", "word_id"),
    required("set_id", Integer, index=True),
)
