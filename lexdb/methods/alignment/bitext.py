"""Sentence pairs as the aligner sees them: each token is a small integer, its type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from lexdb.methods.text import Ints, Mask, Offsets, Text


@dataclass(frozen=True)
class Side:
    """Sentence i has the tokens offsets[i]:offsets[i + 1]. Types lie in range(size)."""

    offsets: Offsets
    types: Ints
    size: int
    positions: Ints  # by token, its place in the whole sentence

    @classmethod
    def of(cls, text: Text, type_of_word: Ints, size: int, only: Mask | None = None) -> "Side":
        """With `only`, the tokens of the other words are left out."""
        kept = np.arange(len(text.words)) if only is None else np.flatnonzero(only[text.words])
        positions = (kept - text.offsets[text.sentence_of[kept]]).astype(np.int32)
        offsets = np.searchsorted(kept, text.offsets)
        return cls(offsets, type_of_word[text.words[kept]], size, positions)

    @classmethod
    def join(cls, parts: Sequence["Side"], size: int) -> "Side":
        none = np.empty(0, np.int32)
        lengths = np.concatenate([np.zeros(1, np.int64), *(part.lengths for part in parts)])
        types = np.concatenate([none, *(part.types for part in parts)])
        positions = np.concatenate([none, *(part.positions for part in parts)])
        return cls(np.cumsum(lengths), types, size, positions)

    @cached_property
    def lengths(self) -> Offsets:
        return np.diff(self.offsets)

    @cached_property
    def frequencies(self) -> Offsets:
        return np.bincount(self.types, minlength=self.size)

    def only(self, sentences: Mask) -> "Side":
        """The other sentences are emptied, so every sentence keeps its index."""
        offsets = np.concatenate([[0], np.cumsum(self.lengths * sentences)])
        kept = np.repeat(sentences, self.lengths)
        return Side(offsets, self.types[kept], self.size, self.positions[kept])


@dataclass(frozen=True)
class Bitext:
    source: Side
    target: Side

    def __len__(self) -> int:
        return len(self.source.lengths)

    @property
    def longest(self) -> int:
        return int(max(self.source.lengths.max(initial=0), self.target.lengths.max(initial=0)))

    def alignable(self, max_length: int) -> tuple["Bitext", int]:
        """Empty the pairs that lack a side or are too long, and count the latter."""
        paired = np.minimum(self.source.lengths, self.target.lengths) > 0
        long = paired & (np.maximum(self.source.lengths, self.target.lengths) > max_length)
        kept = paired & ~long
        return Bitext(self.source.only(kept), self.target.only(kept)), int(long.sum())


def blocks(costs: Offsets, budget: int) -> Iterator[tuple[int, int]]:
    """Cut the items into ranges (start, stop) that cost about `budget` each.

    The cuts depend on the data alone. Adding up the blocks' results in order therefore gives the
    same floating-point sums on any number of workers.
    """
    spent = (np.cumsum(costs) - costs) // budget
    starts = np.flatnonzero(np.diff(spent, prepend=-1))
    return pairwise([*starts.tolist(), len(costs)])
