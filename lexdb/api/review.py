"""Review."""

from lexdb.api.finding import Finding


class Review(Finding):
    pass
