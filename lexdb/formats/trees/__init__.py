"""Treebank files: SSG, Penn-style brackets and CoNLL-U."""
