"""Sentence pairs as the aligner sees them: each token is a small integer, its type."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from lexdb.methods.alignment.spelling import Types
from lexdb.methods.arrays import Int8s, Int16s, Int32s, Int64s, Mask
from lexdb.methods.text import Text

_BY_TOKEN = "types", "positions", "widths", "words", "deprels", "heads"


@dataclass(frozen=True)
class Side:
    """Sentence i has the tokens offsets[i]:offsets[i + 1]. Types lie in range(size)."""

    offsets: Int64s
    types: Int32s  # by token
    positions: Int32s  # its position in the text's sentence
    widths: Int32s  # how many of the text's tokens it stands for
    words: Int32s
    deprels: Int16s
    heads: Int16s  # the distance to its head, which is 0 if it has none
    categories: Int8s  # by type: a `Category`

    @classmethod
    def of(cls, text: Text, types: Types, only: Mask | None = None) -> "Side":
        """With `only`, the other words are left out. A split-off ending joins its stem."""
        positions = np.arange(len(text.words)) - text.offsets[text.sentence_of]
        wanted = np.ones(len(positions), np.bool_) if only is None else only[text.words]
        joined = types.endings[text.forms] & wanted & np.roll(wanted, 1) & (positions > 0)
        starts = wanted & ~joined
        kept, numbers = np.flatnonzero(starts), np.cumsum(starts) - 1
        heads = text.head_of[kept]
        distances = (numbers[heads] - numbers[kept]) * ((heads >= 0) & wanted[heads])
        return cls(
            np.searchsorted(kept, text.offsets),
            types.of_word[text.words[kept]],
            positions[kept].astype(np.int32),
            np.bincount(numbers[wanted]).astype(np.int32),
            text.words[kept],
            text.deprels[kept].astype(np.int16),
            distances.astype(np.int16),
            types.categories,
        )

    @classmethod
    def join(cls, parts: Sequence["Side"]) -> "Side":
        offsets = np.cumsum(np.concatenate([[0], *(part.lengths for part in parts)]))
        columns = {name: np.concatenate([vars(part)[name] for part in parts]) for name in _BY_TOKEN}
        return replace(parts[0], offsets=offsets, **columns)

    @property
    def size(self) -> int:
        return len(self.categories)

    @cached_property
    def lengths(self) -> Int64s:
        return np.diff(self.offsets)

    @cached_property
    def frequencies(self) -> Int64s:
        return np.bincount(self.types, minlength=self.size)

    @cached_property
    def by_frequency(self) -> Int64s:
        """The types, the commonest first."""
        return np.argsort(-self.frequencies, kind="stable")

    def bare(self) -> "Side":
        """With nothing by token but the types, which is all that training has to send."""
        columns: dict[str, Any] = {name: vars(self)[name][:0] for name in _BY_TOKEN[1:]}
        return replace(self, **columns)

    def only(self, sentences: Mask) -> "Side":
        """The other sentences are emptied, so every sentence keeps its index."""
        offsets = np.concatenate([[0], np.cumsum(self.lengths * sentences)])
        kept = np.repeat(sentences, self.lengths)
        return self._with(offsets, kept)

    def select(self, sentences: Mask) -> "Side":
        """Without the other sentences."""
        offsets = np.concatenate([[0], np.cumsum(self.lengths[sentences])])
        return self._with(offsets, np.repeat(sentences, self.lengths))

    def cut(self, start: int, stop: int) -> "Side":
        """The sentences in range(start, stop)."""
        offsets = self.offsets[start : stop + 1]
        return self._with(offsets - offsets[0], slice(offsets[0], offsets[-1]))

    def _with(self, offsets: Int64s, kept: Mask | slice) -> "Side":
        columns = {name: vars(self)[name][kept] for name in _BY_TOKEN}
        return replace(self, offsets=offsets, **columns)


@dataclass(frozen=True)
class Bitext:
    source: Side
    target: Side

    def __len__(self) -> int:
        return len(self.source.lengths)

    @property
    def longest(self) -> int:
        return int(max(self.source.lengths.max(initial=0), self.target.lengths.max(initial=0)))

    def cut(self, start: int, stop: int) -> "Bitext":
        return Bitext(self.source.cut(start, stop), self.target.cut(start, stop))

    def alignable(self, max_length: int) -> tuple["Bitext", int]:
        """Empty the pairs that lack a side or are too long, and count the latter."""
        paired = np.minimum(self.source.lengths, self.target.lengths) > 0
        long = paired & (np.maximum(self.source.lengths, self.target.lengths) > max_length)
        kept = paired & ~long
        if not (self.source.lengths + self.target.lengths)[~kept].any():
            return self, 0
        return Bitext(self.source.only(kept), self.target.only(kept)), int(long.sum())


def blocks(costs: Int64s, budget: int) -> Iterator[tuple[int, int]]:
    """Cut the items into ranges (start, stop) that cost about `budget` each.

    The cuts depend on the data alone. Adding up the blocks' results in order therefore gives the
    same floating-point sums on any number of workers.
    """
    spent = (np.cumsum(costs) - costs) // budget
    starts = np.flatnonzero(np.diff(spent, prepend=-1))
    return pairwise([*starts.tolist(), len(costs)])
