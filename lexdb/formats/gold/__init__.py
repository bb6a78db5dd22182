"""Files of right answers, for `evaluate`."""
