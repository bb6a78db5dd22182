"""Links."""

from lexdb.api.finding import Finding


class Links(Finding):
    pass
