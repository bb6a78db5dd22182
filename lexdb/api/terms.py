"""Terms."""

from lexdb.api.finding import Finding


class Terms(Finding):
    pass
