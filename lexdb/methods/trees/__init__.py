"""Sentence-structure (SSG) trees, and the frameworks that follow from them."""
