"""Sentence patterns, and the words and phrases that their variables stand for.

The source is of the earlier side. Every row serves both directions.
"""

from sqlalchemy import REAL, BigInteger, Boolean, Index, Integer, SmallInteger, Table, Text
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.schema import SchemaItem

from lexdb.store.tables.declaring import by_corpus, required


def _entries(name: str, *items: SchemaItem) -> Table:
    return by_corpus(
        name,
        "source_side target_side id",
        required("source_side", SmallInteger),
        required("target_side", SmallInteger),
        required("id", Integer),  # best first
        required("count", Integer),
        required("score", REAL),
        required("segment", Integer),  # an example
        *items,
        required("source", Text),
        required("target", Text),
        Index(None, "source", postgresql_using="hash"),  # it may be too long for a B-tree
        Index(None, "target", postgresql_using="hash"),
    )


pattern_words = _entries("pattern_words")

pattern_phrases = _entries(
    "pattern_phrases",
    required("source_start", SmallInteger),  # in the example, in tokens from 0
    required("source_stop", SmallInteger),
    required("target_start", SmallInteger),
    required("target_stop", SmallInteger),
    required("matched", Boolean),  # a word pattern found it
)

# A row stands for every set of its spans that do not overlap. A pair with no spans has no row.
patterns = by_corpus(
    "patterns",
    "segment source_side target_side phrasal",
    required("segment", Integer),
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    required("subsets", BigInteger),
    required("beta", REAL),  # with nothing replaced
    required("phrasal", Boolean),
    required("source", Text),  # one of the patterns
    required("target", Text),
    # Five numbers a span: start and stop in the source, and in the target, in tokens from 0; and
    # what replacing it adds to beta, in hundredths.
    required("spans", ARRAY(Integer)),
    Index(None, "source", postgresql_using="hash"),
    Index(None, "target", postgresql_using="hash"),
)
