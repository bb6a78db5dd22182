"""Fixed expressions: word sequences and dependency subtrees, ranked by C-value."""
