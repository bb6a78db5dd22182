"""The n-gram models."""

from sqlalchemy import Integer, SmallInteger, Text
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, required

# A row holds all the n-grams that begin with one word, the shortest first. A row for each n-gram
# would take several times the room.
ngrams = by_corpus(
    "ngrams",
    "side id",
    required("id", Integer),  # within the side's model, where 0 to 2 are <unk>, <s> and </s>
    required("side", SmallInteger),
    required("key", Text, index=True),
    required("later_ids", ARRAY(Integer)),  # order - 1 an n-gram, filled up with -1
    required("counts", ARRAY(Integer)),
    required("log_probabilities", ARRAY(Integer)),  # to base 2, in millionths
    required("log_backoffs", ARRAY(Integer)),
)
