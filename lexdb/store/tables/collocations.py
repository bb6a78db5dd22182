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
    # The name, then the word's particle and the collocate's, between spaces: "obj up" is the object
    # of "give up", and "obj_of  up" its inverse. So a phrasal verb has keys of its own.
    required("relation", Text),
    Column("phrasal_verb", Text, index=True),  # the word with its particle, if it has one
    Column("surface", Text),
    Column("translation", Text),
    # Four numbers an occurrence, the best example first: the segment, and the positions of the
    # head, the dependent and a particle (or 0).
    Column("places", ARRAY(Integer)),
    Index(None, "collocate_id"),
    CheckConstraint("count > 0", name="count"),
)
