"""Bilingual terms, and sets of synonymous ones."""
