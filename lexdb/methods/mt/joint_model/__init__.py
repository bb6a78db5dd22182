"""A neural joint model of a translation and its source (Devlin and others, 2014)."""
