"""The files of word alignment."""
