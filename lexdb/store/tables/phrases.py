"""The phrase table."""

from sqlalchemy import REAL, Index, Integer, SmallInteger, Text
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, required

# A phrase has a row for each other language that it is paired with.
phrases = by_corpus(
    "phrases",
    "id",
    required("id", Integer),
    required("count", Integer),  # its occurrences in sentences that have links
    required("total", Integer),  # the counts of all its pairs, before pruning
    required("side", SmallInteger),
    required("text", Text),
    required("key", Text),  # its forms' keys, between spaces
    required("lemma_key", Text),  # its words' keys, between spaces
    required("form_ids", ARRAY(Integer)),  # as it is usually written and tagged
    required("word_ids", ARRAY(Integer)),
    Index(None, "text", postgresql_using="hash"),  # it may be too long for a B-tree
    Index(None, "key", postgresql_using="hash"),
    Index(None, "lemma_key", postgresql_using="hash"),
)

# The source is of the earlier side. The four orientations serve both directions: from the target,
# swap_before and swap_after change places.
phrase_pairs = by_corpus(
    "phrase_pairs",
    "source_id target_id",
    required("source_id", Integer),
    required("target_id", Integer),
    required("count", Integer),
    required("forward", REAL),  # p(target | source)
    required("backward", REAL),
    required("lexical_forward", REAL),
    required("lexical_backward", REAL),
    required("significance", REAL),
    required("segment", Integer),  # an example
    required("chunks", Integer),  # of the count, how often it was a chunk pair that a link leaves
    required("tight_source", Integer),  # how often the source began and ended with a linked token
    required("tight_target", Integer),
    required("monotone_before", Integer),  # how often the tokens before the two were linked
    required("monotone_after", Integer),
    required("swap_before", Integer),  # the one before the target, to the one after the source
    required("swap_after", Integer),
    required("links", Text),  # as in Pharaoh's format
    Index(None, "target_id"),
)
