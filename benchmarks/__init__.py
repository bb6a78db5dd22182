"""Scripts that measure lexdb beside its peers: `python -m benchmarks.NAME DATA`."""
