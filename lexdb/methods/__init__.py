"""The algorithms, over integer arrays: no database, no files, no printing."""
