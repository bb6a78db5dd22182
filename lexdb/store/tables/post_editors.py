"""What tuning found for a post-editor. Its other rows are those of any corpus."""

from sqlalchemy import Double, PrimaryKeyConstraint, Table

from lexdb.store.tables.declaring import corpus_id, metadata, required

post_editors = Table(
    "post_editors",
    metadata,
    corpus_id(),
    required("least_support", Double),  # that a change needs; ∞ if none did good, −∞ to rewrite
    PrimaryKeyConstraint("corpus_id"),
)
