"""The phrase table. `store/phrases.py` makes its rows."""

from sqlalchemy import REAL, Column, Index, Integer, SmallInteger, Text, literal_column

from lexdb.store.tables.declaring import by_corpus, each, packed, required

BLOCK = 64  # a phrase's id is its block times this, plus its number there


def _bloom_index(name: str, expression: str) -> Index:
    """A Bloom filter for each eight pages: a tenth of a hash index's size, for text of any length.

    The planner trusts it only as far as the rows are in the column's order.
    """
    return Index(
        f"phrases_{name}_idx",
        literal_column(expression).label(name),
        postgresql_using="brin",
        postgresql_ops={
            name: "text_bloom_ops(n_distinct_per_range=800, false_positive_rate=0.001)"
        },
        postgresql_with={"pages_per_range": 8},
    )


# A phrase has a row for each other language that it is paired with. The rows are nearly in the
# order of their keys. A ninth column would cost each row that has a null eight bytes.
phrases = by_corpus(
    "phrases",
    "block number",
    required("block", Integer),
    required("total", Integer),  # the counts of all its pairs, before pruning
    required("number", SmallInteger),
    required("key", Text),  # its forms' keys, between spaces
    Column("text", Text),  # null if it is the key, and empty if it is the key without spaces
    Column("lemma_key", Text),  # its words' keys, between spaces; null if that is the key
    required("form_ids", Text),  # as it is usually written and tagged, between spaces
    _bloom_index("key", "key"),
    _bloom_index("text", "(coalesce(nullif(coalesce(text, key), ''), replace(key, ' ', '')))"),
    _bloom_index("lemma_key", "(coalesce(lemma_key, key))"),
)

# The source is of the earlier side. The server compresses the arrays of a whole block.
phrase_pairs = packed(
    "phrase_pairs",
    "source_block source_side target_side",
    "source target_block target",
    256,
    required("source_block", Integer),
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    each("source", SmallInteger),  # its number in the block
    each("target_block", Integer),
    each("target", SmallInteger),
    each("count", Integer),
    each("lexical_forward", REAL),  # lex(target | source)
    each("lexical_backward", REAL),
    each("significance", REAL),
    each("segment", Integer),  # an example
    each("links", Text, "links"),  # as in Pharaoh's format
    Index(None, "target_blocks", postgresql_using="gin"),
)
