"""Fixed expressions."""

from sqlalchemy import REAL, Boolean, Column, Index, Integer, SmallInteger, Text, false
from sqlalchemy.dialects.postgresql import ARRAY

from lexdb.store.tables.declaring import by_corpus, each, id_in, packed, required

expressions = by_corpus(
    "expressions",
    "id",
    required("id", Integer),
    required("side", SmallInteger),
    required("count", Integer),
    required("score", REAL),
    required("c_value", REAL),
    required("kind", Text),
    required("expression", Text),
    required("key", Text),
    Column("translation", Text),  # into the corpus's first other language
    required("tentative", Boolean, server_default=false()),  # it is not shaped like a lexical unit
    Index(None, "expression", postgresql_using="hash"),  # it may be too long for a B-tree
    Index(None, "key", postgresql_using="hash"),
)

expression_words = by_corpus(
    "expression_words",
    "word_id expression_id",
    id_in("words", "word_id"),
    required("expression_id", Integer),
)

expression_places = packed(
    "expression_places",
    "expression_id",
    "segment",
    64,
    required("expression_id", Integer),
    each("segment", Integer),
    each("positions", Integer, "positions"),  # from 1, as in tokens
    required("ends", ARRAY(Integer)),  # of each segment's positions
)
