"""The phrase-based decoder. Its phrase pairs are drawn from `tokens` and `links` when needed."""

from sqlalchemy import REAL, Double, Integer, PrimaryKeyConstraint, SmallInteger, Table, Text

from lexdb.store.tables.declaring import by_corpus, corpus_id, metadata, required

decoder_directions = by_corpus(
    "decoder_directions",
    "source_side target_side",
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    required("max_length", SmallInteger),
    required("distortion_limit", SmallInteger),
    required("digest", Text),  # of its word orders
)

word_orders = by_corpus(
    "word_orders",
    "source_side target_side id",
    required("source_side", SmallInteger),
    required("target_side", SmallInteger),
    required("id", Integer),
    required("weight", REAL),
    required("first", Text),
    required("second", Text),
    required("head_place", Text),
    required("clue", Text),
    required("value", Text, index=True),
)

# No job fills it, so the weights outlast every run.
translation_weights = Table(
    "translation_weights",
    metadata,
    corpus_id(),
    required("source", Text),  # a language, like the target
    required("target", Text),
    required("feature", Text),
    required("weight", Double),
    PrimaryKeyConstraint("corpus_id", "source", "target", "feature"),
)
