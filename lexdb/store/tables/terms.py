"""Bilingual terms."""

from sqlalchemy import REAL, Boolean, Index, Integer, SmallInteger, Text, false

from lexdb.store.tables.declaring import by_corpus, each, packed, required

# The source is of the earlier side. Within two languages, ids run from the best pair down.
terms = by_corpus(
    "terms",
    "id",
    required("id", Integer),
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    required("count", Integer),
    required("score", REAL),
    required("forward", REAL),  # p(target | source)
    required("backward", REAL),
    required("set_id", Integer, index=True),
    required("centre", Boolean),
    required("source", Text),
    required("target", Text),
    required("source_key", Text),
    required("target_key", Text),
    required("tentative", Boolean, server_default=false()),  # seen once, with no other support
    Index(None, "source", postgresql_using="hash"),  # it may be too long for a B-tree
    Index(None, "target", postgresql_using="hash"),
    Index(None, "source_key", postgresql_using="hash"),
    Index(None, "target_key", postgresql_using="hash"),
)

# Each time that a pair is counted. Positions are from 1, as in tokens.
term_places = packed(
    "term_places",
    "term_id",
    "segment source_first",
    64,
    required("term_id", Integer),
    each("segment", Integer),
    each("source_first", Integer),
    each("source_last", Integer),
    each("target_first", Integer),
    each("target_last", Integer),
)
