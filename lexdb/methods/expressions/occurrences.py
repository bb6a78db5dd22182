"""The occurrences of given candidates in a text, which need not be the one they came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.expressions.forest import Forest
from lexdb.methods.expressions.growth import KINDS, grow, known_words
from lexdb.methods.keys import KeySet


class Findable(Protocol):
    @property
    def kind(self) -> str: ...

    @property
    def keys(self) -> tuple[int, ...]:
        """The keys of the candidates that it grew through, its own last."""

    @property
    def merged_keys(self) -> tuple[tuple[int, ...], ...]:
        """The keys of the others that count as this one."""


@dataclass(frozen=True)
class Occurrences:
    """Occurrence i is of patterns[i], and has the tokens tokens[offsets[i]:offsets[i + 1]]."""

    patterns: Int64s
    offsets: Int64s
    tokens: Int64s  # indexes among all the text's tokens, ascending in each occurrence

    @cached_property
    def rows(self) -> Int64s:
        """The tokens as a row each, filled up with -1."""
        sizes = np.diff(self.offsets)
        rows = np.full((len(sizes), sizes.max(initial=1)), -1)
        rows[np.arange(rows.shape[1]) < sizes[:, None]] = self.tokens
        return rows


class Matcher:
    """Finds candidates by growing only the shorter ones that lead to them."""

    def __init__(self, wanted: Sequence[Findable]) -> None:
        self.count = len(wanted)
        self._steps: dict[str, tuple[KeySet, Int64s]] = {}
        for kind in KINDS:
            own = [
                (i, keys)
                for i, one in enumerate(wanted)
                if one.kind == kind
                for keys in (one.keys, *one.merged_keys)
            ]
            steps = {key: -1 for _, keys in own for key in keys} | {keys[-1]: i for i, keys in own}
            known = KeySet(np.array([*steps], np.uint64))
            self._steps[kind] = known, np.array([*steps.values()], np.int64)

    def rows(self, forest: Forest) -> Iterator[tuple[str, Int32s, Int64s]]:
        """For each kind and length, the occurrences and their candidates' numbers."""
        for kind, (known, wanted) in self._steps.items():
            roots = np.flatnonzero(forest.usable & known_words(forest, known)).astype(np.int32)
            for rows, steps in grow(forest, kind, known, roots, forest.usable):
                found = np.flatnonzero(wanted[steps] >= 0)
                yield kind, rows.take(found, axis=0), wanted[steps[found]]

    def occurrences(self, forest: Forest) -> Occurrences:
        parts = (
            (candidate_ids, np.full(len(rows), rows.shape[1]), np.sort(rows, axis=1).ravel())
            for _, rows, candidate_ids in self.rows(forest)
        )
        candidate_ids, sizes, tokens = map(np.concatenate, zip(*parts, strict=True))
        return Occurrences(candidate_ids, np.append(0, sizes.cumsum()), tokens.astype(np.int64))
