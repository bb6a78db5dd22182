"""Words that go together."""

from sqlalchemy import (
    REAL,
    CheckConstraint,
    Index,
    Integer,
    Text,
)

from lexdb.store.tables.declaring import by_corpus, id_in, required

# Each pair stands twice: `obj` from the verb, `obj_of` from the noun.
collocations = by_corpus(
    "collocations",
    "word_id relation collocate_id",
    id_in("words", "word_id"),
    id_in("words", "collocate_id"),
    required("count", Integer),
    required("score", REAL),  # logDice
    required("pmi", REAL),
    required("log_likelihood", REAL),
    required("relation", Text),
    Index(None, "collocate_id"),
    CheckConstraint("count > 0", name="count"),
)
