"""The network, which predicts a target word from those before it and from the source.

A target word is affiliated with one source word: the first that it is linked to, or else that of
a linked neighbour. Its context is the HISTORY target words before it, and the source words within
REACH of the affiliated one. With e for a word's embedding and a source of n words,

    hidden = max(0, Σ_slots e(word in the slot) · W(slot) + Σ_source e / √n · G + b)
    ln p(word | context) ≈ hidden · P · e(word) + prior(word)

Training keeps the sum over all words near 1, so a score needs no softmax.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.mt.ragged import join_ranges

HISTORY, REACH = 4, 3  # the search's kernel has a term for each word of the history
SLOTS = HISTORY + 2 * REACH + 1
# The first rows of either language. ANY stands for a history that is not known yet.
START, END, ANY, UNKNOWN = range(4)
MARKERS = UNKNOWN + 1


class Parameters(NamedTuple):
    embeddings: Float32s  # the target's rows, and then the source's
    slots: Float32s  # W, by slot: the history from its last word, then the source from the left
    sentence: Float32s  # G
    bias: Float32s
    projection: Float32s  # P
    priors: Float32s  # by target row


class Scorer(NamedTuple):
    """The network, multiplied out for one sentence and the target words that it may get.

    Those words are numbered anew, with the markers first. Logarithms are to base 2.
    """

    sources: Float32s  # by affiliation: all that the source adds to the hidden layer
    history: Float32s  # by slot and word
    outputs: Float32s  # by word
    priors: Float32s
    words: Int32s  # by token of the options
    affiliations: Int32s

    @classmethod
    def none(cls, tokens: int) -> "Scorer":
        """It gives every word 0."""
        shapes = (1, 0), (HISTORY, MARKERS, 0), (MARKERS, 0), (MARKERS,)
        a, b, c, d = (np.zeros(shape, np.float32) for shape in shapes)
        return cls(a, b, c, d, np.zeros(tokens, np.int32), np.zeros(tokens, np.int32))


@dataclass(frozen=True)
class Rows:
    """One language's words. Rare ones with the same lemma and tags share a row."""

    keys: Sequence[str]
    rows: Int32s  # by key

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return dict(zip(self.keys, self.rows.tolist(), strict=True))

    def of(self, keys: Sequence[str]) -> Int32s:
        return np.array([self._by_key.get(key, UNKNOWN) for key in keys], np.int32)


@dataclass(frozen=True)
class JointModels:
    """The networks of a direction and of its reverse. They number each language's words alike."""

    source: Rows
    target: Rows
    forward: Parameters
    reverse: Parameters

    def scorer(self, source: Int32s, targets: Int32s, affiliations: Int32s) -> Scorer:
        """For a sentence's rows, and the rows and affiliations of its options' tokens."""
        model = self.forward
        wanted = np.append(np.arange(MARKERS), targets).astype(np.int64)
        rows, words = np.unique(wanted, return_inverse=True)
        text, starts = padded(source, np.array([0, len(source)]), REACH, REACH + 1)
        own = model.embeddings[text + len(model.priors)]
        windows = own[np.arange(len(source) + 1)[:, None] + np.arange(2 * REACH + 1)]
        whole = own[starts[0] : starts[0] + len(source)].sum(axis=0) / len(source) ** 0.5
        sources = np.tensordot(windows, model.slots[HISTORY:]) + whole @ model.sentence + model.bias
        embeddings = model.embeddings[rows]
        return Scorer(
            sources,
            embeddings @ model.slots[:HISTORY],
            embeddings @ model.projection.T / log(2),
            model.priors[rows] / log(2),
            words[MARKERS:].astype(np.int32),
            affiliations.astype(np.int32),
        )

    def reverse_scores(
        self, source: Int32s, offsets: Int64s, targets: Int32s, affiliations: Int32s
    ) -> Float64s:
        """log₂ p(source | translation). Translation t has the rows offsets[t]:offsets[t + 1].

        `affiliations` has a row for each translation, with a position in it for each source word.
        """
        model, lengths = self.reverse, np.diff(offsets)
        own, _ = padded(source, np.array([0, len(source)]), HISTORY, 1)
        before = np.arange(len(source) + 1)[:, None] + np.arange(HISTORY)[::-1]
        history = np.tensordot(model.embeddings[own[before]], model.slots[:HISTORY]) + model.bias
        outputs = model.embeddings[own[HISTORY:]] @ model.projection.T
        text, starts = padded(targets, offsets, REACH, REACH + 1)
        rows, words = np.unique(text, return_inverse=True)
        embeddings = model.embeddings[rows + len(model.priors)]
        running = np.cumsum(embeddings[words], axis=0, dtype=np.float64)
        sums = running[starts + lengths - 1] - running[starts - 1]
        whole = (sums / np.maximum(lengths, 1)[:, None] ** 0.5).astype(np.float32)
        hidden = history + (whole @ model.sentence)[:, None]
        centres = starts[:, None] + np.column_stack([affiliations, lengths])
        for shift, table in enumerate(embeddings @ model.slots[HISTORY:], -REACH):
            hidden += table[words[centres + shift]]
        scores = np.maximum(hidden, 0, out=hidden).reshape(len(lengths), -1) @ outputs.ravel()
        return np.asarray((scores + model.priors[own[HISTORY:]].sum()) / log(2), np.float64)


def padded(words: Int32s, offsets: Int64s, before: int, after: int) -> tuple[Int32s, Int64s]:
    """The sentences with so many of START before each and of END after it, and their starts."""
    count = len(offsets) - 1
    starts = offsets[:-1] + np.arange(count) * (before + after) + before
    text = np.full(len(words) + count * (before + after), END, np.int32)
    text[starts[:, None] - np.arange(1, before + 1)] = START
    text[join_ranges(starts, np.diff(offsets))[1]] = words
    return text, starts


def affiliate(linked: Int32s, offsets: Int64s) -> tuple[Int32s, Int32s]:
    """Each token's link, or for one with -1 that of the nearest linked token in its sentence.

    The first result looks to the left first, and the second to the right. Both have -1 for a
    sentence with no link.
    """
    size, lengths = len(linked), np.diff(offsets)
    tokens, known = np.arange(size, dtype=np.int32), np.append(linked, np.int32(-1))
    left = np.maximum.accumulate(np.where(linked >= 0, tokens, -1))
    right = np.minimum.accumulate(np.where(linked >= 0, tokens, size)[::-1])[::-1]
    left = np.where(left >= np.repeat(offsets[:-1], lengths), known[left], -1)
    right = np.where(right < np.repeat(offsets[1:], lengths), known[right], -1)
    return np.where(left < 0, right, left), np.where(right < 0, left, right)
