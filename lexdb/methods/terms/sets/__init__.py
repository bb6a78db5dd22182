"""Sets of synonymous term pairs: candidates around a centre, and an SVM that judges each."""
