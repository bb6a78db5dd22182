"""Which translation fits in which context.

A translation is text and no word id, since from comparable corpora it is another corpus's word.
"""

from sqlalchemy import ARRAY, REAL, Column, Index, Integer, Text

from lexdb.store.tables.declaring import by_corpus, each, id_in, packed, required

# The translations of each ambiguous word. Those that mean much the same share a sense.
senses = by_corpus(
    "senses",
    "word_id translation",
    id_in("words", "word_id"),
    required("sense", Integer),  # from 1, the commonest first
    required("count", Integer),  # its links; from comparable corpora, its estimated uses
    Column("example_segment", Integer),
    required("translation", Text, index=True),
    required("translation_lang", Text),
)

sense_scores = packed(
    "sense_scores",
    "word_id method translation",
    "relation context_id",
    128,
    id_in("words", "word_id"),
    required("method", Text),
    required("translation", Text),
    each("context_id", Integer),
    each("score", REAL),
    each("count", Integer),  # how often the three were seen together; 0 if it is inferred
    each("relation", Text),
    Index(None, "context_ids", postgresql_using="gin"),
)

# The rest is what `choose` needs of a parallel corpus. The arrays of a row run in step.
sense_counts = by_corpus(
    "sense_counts",
    "word_id rank",
    id_in("words", "word_id"),
    id_in("words", "translation_id"),
    required("rank", Integer),  # from 0, the commonest first
    required("count", Integer),
    required("relation_ids", ARRAY(Integer)),
    required("context_ids", ARRAY(Integer)),
    required("counts", ARRAY(Integer)),
)

sense_relations = by_corpus(
    "sense_relations", "id", required("id", Integer), required("name", Text)
)

sense_weights = by_corpus(
    "sense_weights",
    "lang kind term",
    required("weight", REAL),
    required("lang", Text),
    required("kind", Text),
    required("term", Text),
)

sense_neighbours = by_corpus(
    "sense_neighbours",
    "word_id",
    id_in("words", "word_id"),
    required("neighbour_ids", ARRAY(Integer)),
    required("similarities", ARRAY(Integer)),  # in thousandths
)
