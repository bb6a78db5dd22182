"""Words that go together."""

from sqlalchemy import (
    REAL,
    CheckConstraint,
    Column,
    Index,
    Integer,
    Text,
)
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, id_in, required, shown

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
    Column("surface", Text),
    Column("translation", Text),
    # Four numbers an occurrence, the best example first: the segment, and the positions of the
    # head and the dependent, then 0 or one more position to mark. A unit stands at its own head.
    Column("places", ARRAY(Integer)),
    *shown("word_id", "lang", "lemma", "upos"),
    *shown("collocate_id", "lemma", "upos"),
    Index(None, "collocate_id"),
    CheckConstraint("count > 0", name="count"),
)
