"""Thesauri."""
