"""Choosing among the translations of a word."""
