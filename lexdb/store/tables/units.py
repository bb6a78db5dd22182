"""Lexical units: what has an entry.

A unit is a row of `words`. The job `units` adds one for each multiword unit that is not there yet,
with a count of 0, since no token has it. Such rows are never removed, so that other jobs' rows
stay valid until those run again.
"""

from sqlalchemy import BigInteger, Boolean, Index, Integer, SmallInteger, Text
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, id_in, required

# The multiword units. One may have several rows, if the text is cut into tokens in several ways.
multiwords = by_corpus(
    "multiwords",
    "pattern",
    required("pattern", BigInteger),  # the hash by which it is found in a sentence
    id_in("words", "word_id"),
    required("whole", Boolean),  # most of its occurrences are
    required("part_ids", ARRAY(Integer)),  # the units of its tokens
    Index(None, "word_id"),
)

multiword_occurrences = by_corpus(
    "multiword_occurrences",
    "segment side head word_id",
    required("segment", Integer),
    required("side", SmallInteger),
    required("whole", Boolean),  # its words do not keep their meanings, so it counts in their place
    required("head", Integer),  # one of the positions
    id_in("words", "word_id"),
    required("positions", ARRAY(Integer)),  # from 1, as in tokens
    Index(None, "word_id", "segment"),
)

# For every multiword unit, and every word with several spellings. The counts add up to the unit's.
spellings = by_corpus(
    "spellings",
    "word_id rank",
    id_in("words", "word_id"),
    required("rank", Integer),  # from 0, the commonest first
    id_in("words", "spelling_id"),  # the word of its tokens; for several tokens, the unit
    required("count", Integer),
    required("spelling", Text, index=True),
    required("key", Text, index=True),
    Index(None, "spelling_id"),
)
