"""Mt."""

from lexdb.api.finding import Finding


class Mt(Finding):
    pass
