"""Bilingual terms."""

from sqlalchemy import REAL, Boolean, Index, Integer, SmallInteger, Text, false

from lexdb.store.tables.declaring import by_corpus, required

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

# One row for each time that a pair is counted. Positions are from 1, as in tokens.
term_places = by_corpus(
    "term_places",
    "term_id segment source_first",
    required("term_id", Integer),
    required("segment", Integer),
    required("source_first", Integer),
    required("source_last", Integer),
    required("target_first", Integer),
    required("target_last", Integer),
)
