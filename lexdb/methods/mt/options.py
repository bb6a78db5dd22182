"""A sentence's translation options with their tokens and links, and the words that they lose.

A content word is lost in a pair if it is linked to no content word. That costs −log₂ of the share
of its occurrences that are lost, so it is cheap for a light verb and dear for most nouns.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int8s, Int32s, Int64s, Mask
from lexdb.methods.mt import features
from lexdb.methods.mt.phrase_index import PhraseIndex
from lexdb.methods.mt.ragged import join_ranges
from lexdb.methods.mt.sampling import (
    FUNCTION,
    LENGTH,
    SOURCE_START,
    START,
    STOP,
    TARGET_START,
    TranslationOptions,
)

_PRIOR = 4  # occurrences, at the share of all content words


class Replacement(NamedTuple):
    """Text in the place of the tokens first:stop of a corpus's phrase."""

    first: int
    stop: int
    text: str

    def made_in(self, parts: Sequence[str]) -> list[str]:
        """Each part is a token, with any space before it."""
        spaced = self.first < len(parts) and parts[self.first].startswith(" ")
        return [*parts[: self.first], " " * spaced + self.text, *parts[self.stop :]]


@dataclass(frozen=True)
class Options:
    """Option o has the target tokens offsets[o]:offsets[o + 1]. Spans and links are in `order`."""

    spans: Int32s
    features: Float32s
    offsets: Int64s
    types: Int32s
    stand_ins: Int32s  # the types by which the models score them
    links: Int64s  # by token: its first and last source word, or -1 twice
    order: Int64s
    copies: Int64s  # by source word: the type of its copy
    new_keys: Sequence[str]  # of the types that follow the corpus's own
    replacements: Mapping[int, Replacement] = field(default_factory=dict)


def losses(index: PhraseIndex, classes: Int8s, types: int) -> Float32s:
    """For the source and the target, what it costs to lose each type."""
    costs = np.zeros((2, types), np.float32)
    for side, tokens in enumerate((index.sources, index.targets)):
        tokens = tokens[classes[index.variants[tokens]] != FUNCTION]
        counts = np.bincount(index.types[tokens], minlength=types)
        lost = np.bincount(index.types[tokens[_is_lost(index, classes, tokens)]], minlength=types)
        usual = (lost.sum() + 1) / (counts.sum() + 2)
        costs[side] = -np.log2((lost + _PRIOR * usual) / (counts + _PRIOR))
    return costs


def linked_options(
    sampled: TranslationOptions,
    index: PhraseIndex,
    classes: Int8s,
    costs: Float32s,
    order: Int64s,
    copies: Int64s,
    keys: Sequence[str],
) -> Options:
    spans, values = sampled
    copied, sizes = spans[:, TARGET_START] < 0, spans[:, STOP] - spans[:, START]
    _, sources = join_ranges(np.maximum(spans[:, SOURCE_START], 0), sizes)
    offsets, tokens = join_ranges(np.maximum(spans[:, TARGET_START], 0), spans[:, LENGTH])
    for column, side, own, lengths in (
        (features.UNTRANSLATED, 0, sources, sizes),
        (features.INSERTED, 1, tokens, spans[:, LENGTH]),
    ):
        lost = costs[side, index.types[own]] * _is_lost(index, classes, own)
        owners = np.repeat(np.arange(len(spans)), lengths)
        values[:, column] = np.bincount(owners, lost, len(spans)) * ~copied
    own = np.repeat(spans, spans[:, LENGTH], axis=0)
    distances = np.column_stack([index.low[tokens], index.high[tokens]])
    links = distances + (tokens + own[:, START] - own[:, SOURCE_START])[:, None]
    links = np.where(distances, np.clip(links, own[:, [START]], own[:, [STOP]] - 1), -1)
    types, starts = index.types[tokens], spans[copied, START]
    types[offsets[:-1][copied]], links[offsets[:-1][copied]] = copies[starts], starts[:, None]
    return Options(
        spans, values, offsets, types, types, links.astype(np.int64), order, copies, keys
    )


def _is_lost(index: PhraseIndex, classes: Int8s, tokens: Int32s | Int64s) -> Mask:
    """Of several links, the first and the last are looked at."""
    content, low, high = (
        classes[index.variants[tokens + distance]] != FUNCTION
        for distance in (0, index.low[tokens], index.high[tokens])
    )
    return np.asarray(content & ~((index.low[tokens] != 0) & (low | high)))
