"""Grammatical relations between content words, their counts and their association scores."""
