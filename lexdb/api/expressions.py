"""Fixed expressions."""

from lexdb.api.finding import Finding


class Expressions(Finding):
    pass
