"""How often each source is paired with each target."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import (
    Float64s,
    Int64s,
    Mask,
    join_fields,
    number_keys,
    run_starts,
)
from lexdb.methods.translations.pairs import Pairs


@dataclass(frozen=True)
class PairCounts:
    """How often each source has each target. Rows are in order of source."""

    sources: Int64s
    targets: Int64s
    counts: Int64s
    weights: Float64s
    linked: Int64s  # how often all the target's content words had a link
    compatible: Int64s  # how often its part of speech was compatible with the source's
    partial: Int64s  # how often one end was part of an idiom, or had as many links elsewhere

    @classmethod
    def of(cls, pairs: Pairs, sources: Int64s, targets: Int64s) -> "PairCounts":
        """`sources` and `targets` name the spans of each side."""
        a, b, side = pairs.sources, pairs.targets, pairs.target
        compatible, weights = pairs.is_compatible, pairs.weights
        in_whole, in_any = (
            pairs.source.within_idiom(only_whole)[a] | side.within_idiom(only_whole)[b]
            for only_whole in (True, False)
        )
        partial = (pairs.shares <= 0.5) | in_whole | (in_any & ~compatible)
        # Without trees, free phrases are taken for idioms too: zu lang, 不存在. So two words that
        # are linked only to each other, or two negations, count as whole.
        words = (a < pairs.source.size) & (b < side.size)
        mutual = (weights == 1) | (pairs.source.negative[a] & side.negative[b])
        partial &= ~(words & mutual) | (pairs.source.parsed[a] & side.parsed[b])
        flags = (each.astype(np.int64) for each in (pairs.is_linked, compatible, partial))
        return cls(sources[a], targets[b], np.ones(len(a), np.int64), weights, *flags).summed()

    @classmethod
    def join(cls, parts: Sequence["PairCounts"]) -> "PairCounts":
        return join_fields(parts).summed()

    def summed(self, names: NDArray[np.integer] | None = None) -> "PairCounts":
        """With one row for each source and target, or for each source and name of a target.

        The first of the targets of one name stands for all.
        """
        sources, targets, *values = vars(self).values()
        rows, numbers = number_keys(sources, targets if names is None else names)
        sums = (np.bincount(numbers, v, len(rows)).astype(v.dtype) for v in values)
        return PairCounts(sources[rows], targets[rows], *sums)

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, rows: Mask | Int64s | slice) -> "PairCounts":
        if not isinstance(rows, slice) and rows.dtype == np.bool_:
            rows = np.flatnonzero(rows)
        return PairCounts(*(column[rows] for column in vars(self).values()))

    @property
    def starts(self) -> Int64s:
        """Each source's first row."""
        return np.flatnonzero(run_starts(self.sources))

    def by_source(self, reduction: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """For each row, the reduction of the values of all its source's rows."""
        starts = self.starts
        return np.repeat(reduction.reduceat(values, starts), np.diff(starts, append=len(self)))
