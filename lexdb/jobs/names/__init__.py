"""Transliteration against a list, which is indexed once and kept."""
