"""Machine translation: scoring it, judging the metrics, and choosing among systems."""
