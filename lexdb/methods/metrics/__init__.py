"""Scoring translations. Segments' statistics stand apart from their sum, for cheap resampling."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Tokens = Sequence[str]
Numbers = NDArray[np.float64]


class Metric(Protocol):
    @property
    def settings(self) -> Mapping[str, object]:
        """All that decides its scores, for the signature."""

    def statistics(
        self, hypotheses: Sequence[Tokens], references: Sequence[Sequence[Tokens]]
    ) -> Numbers:
        """A row for each segment. references[i] holds segment i's references, at least one."""

    def segment_scores(self, statistics: Numbers) -> Numbers:
        """A score for each row."""

    def corpus_scores(self, totals: Numbers) -> Numbers:
        """A score for each row of `totals`, which is a sum of some segments' statistics."""
