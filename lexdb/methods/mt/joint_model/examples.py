"""Linked sentence pairs as the network's training examples: one a target word, and one an end."""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.methods.mt.joint_model.network import (
    ANY,
    HISTORY,
    MARKERS,
    REACH,
    UNKNOWN,
    affiliate,
    padded,
)
from lexdb.methods.mt.ragged import join_ranges
from lexdb.methods.text import Links

LEAST_COUNT = 3  # of a form or lemma that has an embedding
TOKENS_PER_COUNT = 400_000  # in a corpus too large to be read whole, the least count grows
HIDDEN_HISTORIES = 0.1  # the share of examples whose history is cut short by ANY
_FORM, _LEMMA, _TAG = range(3)


class Language(NamedTuple):
    """Sentence s has the rows offsets[s]:offsets[s + 1]."""

    offsets: Int64s
    rows: Int32s
    parts: Int64s  # by row: the numbers of its form, lemma and tag, whose vectors add up


class Batch(NamedTuple):
    """Rows of the source come after those of the target."""

    offsets: Int64s  # by sentence, into the next two
    contexts: Int32s
    words: Int32s
    source_offsets: Int64s
    sources: Int32s


def number_rows(counts: Int64s, lemmas: Int32s, tags: Int32s) -> tuple[Int32s, Int64s]:
    """For types with these counts, lemmas and tags: the row of each, and each row's parts.

    A rare form or lemma is left out of a row. The commonest row with neither is UNKNOWN.
    """
    least = max(LEAST_COUNT, counts.sum() // TOKENS_PER_COUNT)
    forms = np.where(counts >= least, np.arange(len(counts)), -1)
    lemmas = np.where(np.bincount(lemmas, counts)[lemmas] >= least, lemmas, -1)
    distinct, rows = np.unique(np.column_stack([forms, lemmas, tags]), axis=0, return_inverse=True)
    markers = np.repeat(-2 - np.arange(MARKERS), 3).reshape(-1, 3)
    rows = rows.ravel() + MARKERS
    if (rare := np.bincount(rows, counts * (lemmas < 0))).any():
        rows[rows == rare.argmax()] = UNKNOWN
    codes = 3 * np.vstack([markers, distinct]) + (_FORM, _LEMMA, _TAG)
    return rows.astype(np.int32), np.unique(codes, return_inverse=True)[1].reshape(-1, 3)


class Examples:
    def __init__(self, source: Language, target: Language, links: Links) -> None:
        self.outputs = len(target.parts)
        self.parts = np.vstack([target.parts, source.parts + target.parts.max() + 1])
        self.sentences = np.flatnonzero(np.diff(links.offsets))
        self._source_lengths, lengths = np.diff(source.offsets), np.diff(target.offsets)
        self.lengths = lengths + 1
        self._source, self._source_starts = padded(source.rows, source.offsets, REACH, REACH + 1)
        self._source += self.outputs
        self._target, self._starts = padded(target.rows, target.offsets, HISTORY, 1)
        unlinked = np.iinfo(np.int32).max
        linked = np.full(len(target.rows), unlinked, np.int32)
        tokens = np.repeat(target.offsets[:-1], np.diff(links.offsets)) + links.target
        np.minimum.at(linked, tokens, links.source)
        linked[linked == unlinked] = -1
        self._affiliations = np.zeros((2, len(self._target)), np.int32)
        positions = join_ranges(self._starts, lengths)[1]
        self._affiliations[:, positions] = affiliate(linked, target.offsets)
        self._affiliations[:, self._starts + lengths] = self._source_lengths

    def counts(self) -> Int64s:
        """How often each target row is to be predicted."""
        _, tokens = join_ranges(self._starts[self.sentences], self.lengths[self.sentences])
        return np.bincount(self._target[tokens], minlength=self.outputs)

    def batch(self, sentences: Int64s, random: np.random.Generator) -> Batch:
        """An unlinked word goes with either neighbour, as it may belong to either's phrase."""
        lengths, firsts = self.lengths[sentences], self._source_starts[sentences]
        offsets, tokens = join_ranges(self._starts[sentences], lengths)
        centres = self._affiliations[random.integers(0, 2, len(tokens)), tokens]
        centres = centres + np.repeat(firsts, lengths)
        history = self._target[tokens[:, None] - np.arange(1, HISTORY + 1)]
        known = random.random(len(tokens)) * HISTORY / HIDDEN_HISTORIES
        history[np.arange(1, HISTORY + 1) > known[:, None]] = ANY
        windows = self._source[centres[:, None] + np.arange(-REACH, REACH + 1)]
        source_offsets, sources = join_ranges(firsts, self._source_lengths[sentences])
        contexts = np.hstack([history, windows])
        return Batch(offsets, contexts, self._target[tokens], source_offsets, self._source[sources])
