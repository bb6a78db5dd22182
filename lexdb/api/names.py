"""Names."""

from lexdb.api.finding import Finding


class Names(Finding):
    pass
