"""Phrase pairs from word links."""
