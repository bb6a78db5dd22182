"""The read side: SQL in, named rows out."""
