"""Which translation fits in which context.

A translation is text and no word id, since from comparable corpora it is another corpus's word.
"""

from sqlalchemy import REAL, CheckConstraint, Column, Index, Integer, Text

from lexdb.store.tables.declaring import by_corpus, id_in, required

# The translations of each ambiguous word. Those that mean much the same share a sense.
senses = by_corpus(
    "senses",
    "word_id translation",
    id_in("words", "word_id"),
    required("sense", Integer),  # from 1, the commonest first
    required("count", Integer),  # its links; from comparable corpora, its frequency in the other
    Column("example_segment", Integer),
    required("translation", Text),
    required("translation_lang", Text),
)

sense_scores = by_corpus(
    "sense_scores",
    "word_id method relation context_id translation",
    id_in("words", "word_id"),
    id_in("words", "context_id"),
    required("score", REAL),
    required("count", Integer),  # how often the three were seen together; 0 if it is inferred
    required("method", Text),
    required("relation", Text),
    required("translation", Text),
    Index(None, "context_id"),
    CheckConstraint("score >= 0", name="score"),
)
