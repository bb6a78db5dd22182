"""Imported trees, and their predicates."""

from sqlalchemy import Boolean, Column, Integer, SmallInteger, Text

from lexdb.store.tables.declaring import by_corpus, required

trees = by_corpus(
    "trees",
    "segment side",
    required("segment", Integer),
    required("side", SmallInteger),
    required("ssg", Text),
)

predicates = by_corpus(
    "predicates",
    "segment side number",
    required("segment", Integer),
    required("side", SmallInteger),
    required("number", Integer),  # of the row, within its sentence
    required("clause", Integer),
    required("position", Integer),
    required("argument_position", Integer),  # 0 for none
    required("negated", Boolean),
    required("elided", Boolean),
    required("predicate", Text, index=True),
    required("voice", Text),
    Column("role", Text),
    Column("argument", Text, index=True),
    Column("text", Text),
    Column("marker", Text),
    Column("expressed", Text),
)
