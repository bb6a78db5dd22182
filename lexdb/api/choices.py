"""Choices."""

from lexdb.api.finding import Finding


class Choices(Finding):
    pass
