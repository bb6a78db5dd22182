"""Senses."""

from lexdb.api.finding import Finding


class Senses(Finding):
    pass
