"""Guessed parts of speech, for languages whose analyser gives none."""
