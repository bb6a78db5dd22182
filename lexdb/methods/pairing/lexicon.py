"""Which terms translate which: by their spelling, by a word list, or as learned from pairs.

Learning is IBM Model 1 over bags of terms, in both directions, trained by agreement: a link's
expected count is the product of its two posteriors. One is taken off each count, so that a pair of
sentences is no evidence for itself.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from scipy import sparse

from lexdb.methods.arrays import (
    Float32s,
    Float64s,
    Int64s,
    number_keys,
    position_in,
)
from lexdb.methods.pairing.bags import Bags, Key

# The probability that two terms with such keys translate each other, if nothing else shares them.
KEYS = {
    (Key.SPELLING, Key.SPELLING): 0.9,
    (Key.MARK, Key.MARK): 0.6,
    (Key.COGNATE, Key.COGNATE): 0.6,
    (Key.CHARACTER, Key.CHARACTER): 0.3,
    (Key.READING, Key.ROMANISED): 0.6,
    (Key.KATAKANA, Key.LOANWORD): 0.6,
}
MOST_SHARERS = 400  # pairs of terms with one key, beyond which it says nothing
LEAST_PROBABILITY = 0.02
PASSES = 4
NULL = 0.05  # the weight of having no translation, against Σ t over the other sentence
MOST_CELLS = 3_000_000  # of sentence pairs' terms; longer texts are sampled
LONGEST_BAG = 80


class Entry(NamedTuple):
    source: str
    target: str
    forward: float  # p(target | source)
    backward: float

    def turned(self) -> "Entry":
        return Entry(self.target, self.source, self.backward, self.forward)


@dataclass(frozen=True)
class Lexicon:
    """Both matrices have a row for each source term, and a column for each target term."""

    forward: sparse.csr_array
    backward: sparse.csr_array
    # By term: the probability that it is translated by a term that the lexicon knows, which need
    # not be in these texts.
    source_mass: Float32s
    target_mass: Float32s

    @classmethod
    def of(cls, forward: sparse.csr_array, backward: sparse.csr_array) -> "Lexicon":
        return cls(forward, backward, forward.sum(axis=1), backward.sum(axis=0))

    @classmethod
    def listed(cls, entries: Iterable[Entry], source: Bags, target: Bags) -> "Lexicon":
        ours, theirs, *columns = [*zip(*entries, strict=True)] or [()] * len(Entry._fields)
        i, j = (
            np.fromiter(map(bags.ids.get, names, repeat(-1)), np.int64)
            for bags, names in ((source, ours), (target, theirs))
        )
        forward, backward = np.array(columns, np.float64)
        masses = (
            np.bincount(own + 1, values, len(bags.names) + 1)[1:].astype(np.float32)
            for own, values, bags in ((i, forward, source), (j, backward, target))
        )
        both, shape = (i >= 0) & (j >= 0), (len(source.names), len(target.names))
        matrices = (
            _matrix(values[both], i[both], j[both], shape) for values in (forward, backward)
        )
        return cls(*matrices, *masses)

    def __or__(self, other: "Lexicon") -> "Lexicon":
        """The higher of each two probabilities."""
        return Lexicon(
            self.forward.maximum(other.forward),
            self.backward.maximum(other.backward),
            np.maximum(self.source_mass, other.source_mass),
            np.maximum(self.target_mass, other.target_mass),
        )

    def turned(self) -> "Lexicon":
        forward, backward = self.backward.T.tocsr(), self.forward.T.tocsr()
        return Lexicon(forward, backward, self.target_mass, self.source_mass)

    def entries(self, source: Bags, target: Bags) -> Iterator[Entry]:
        rows, columns = (self.forward + self.backward).nonzero()
        if len(rows):
            values = self.forward[rows, columns].tolist(), self.backward[rows, columns].tolist()
            for i, j, forward, backward in zip(rows, columns, *values, strict=True):
                yield Entry(source.names[i], target.names[j], forward, backward)


def by_spelling(source: Bags, target: Bags) -> Lexicon:
    """Terms that share a key divide its probability among them."""
    meetings = {a: (b, p) for pair, p in KEYS.items() for a, b in (pair, pair[::-1])}
    ids: dict[tuple[Key, str], int] = {}
    numbers = [ids.setdefault(key, len(ids)) for key in chain(*source.keys)]
    met = [ids.get((meetings[kind][0], text), -1) for kind, text in chain(*target.keys)]
    ours, theirs = _holders(source, numbers, len(ids)), _holders(target, met, len(ids))
    sizes = np.diff(ours.indptr).astype(np.int64), np.diff(theirs.indptr).astype(np.int64)
    cells = sizes[0] * sizes[1]
    shared, listed, probabilities = (
        np.flatnonzero((cells > 0) & (cells <= MOST_SHARERS)),
        [*ids],
        [],
    )
    for kind, text in map(listed.__getitem__, shared.tolist()):
        other, probability = meetings[kind]
        # So short a likeness of sound is often chance.
        probabilities.append(
            probability / 3 if other is not kind and len(text) < 3 else probability
        )
    cells = cells[shared]
    keys, shares = np.repeat(shared, cells), np.repeat(probabilities, cells)
    down, across = np.divmod(
        np.arange(len(keys)) - np.repeat(cells.cumsum() - cells, cells), sizes[1][keys]
    )
    i = ours.indices[ours.indptr[keys] + down].astype(np.int64)
    j = theirs.indices[theirs.indptr[keys] + across].astype(np.int64)
    shape, matrices = (len(source.names), len(target.names)), []
    firsts, pairs = number_keys(i * shape[1] + j)
    for rivals in sizes[::-1]:
        best = np.zeros(len(firsts))
        np.maximum.at(best, pairs, shares / rivals[keys])
        matrices.append(_matrix(best, i[firsts], j[firsts], shape))
    found = Lexicon.of(*matrices)
    sure = np.float32(KEYS[Key.SPELLING, Key.SPELLING])
    masses = (
        np.maximum(mass, sure * bags.literal)
        for mass, bags in ((found.source_mass, source), (found.target_mass, target))
    )
    return Lexicon(found.forward, found.backward, *masses)


def _holders(bags: Bags, numbers: list[int], size: int) -> sparse.csr_array:
    """Keys × terms, from the numbers of all the terms' keys. -1 is left out."""
    keys = np.array(numbers, np.int64)
    terms = np.repeat(np.arange(len(bags.keys)), np.fromiter(map(len, bags.keys), np.int64))
    keys, terms = keys[keys >= 0], terms[keys >= 0]
    return _matrix(np.ones(len(keys)), keys, terms, (size, len(bags.keys)))


def learn(
    source: sparse.csr_array,
    target: sparse.csr_array,
    prior: Lexicon,
    most_cells: int = MOST_CELLS,
    discount: float = 1.0,
) -> Lexicon:
    """From bags that translate each other row by row. The prior breaks ties among rare terms."""
    sizes = np.diff(source.indptr).astype(np.int64), np.diff(target.indptr).astype(np.int64)
    cells = np.where(np.maximum(*sizes) <= LONGEST_BAG, sizes[0] * sizes[1], 0)
    order = np.random.default_rng(0).permutation(np.flatnonzero(cells))
    rows = np.sort(order[np.cumsum(cells[order]) <= most_cells])
    if not len(rows):
        return Lexicon.of(prior.forward * 0, prior.backward * 0)
    source, target = source[rows], target[rows]
    # A cell is a source token with a target token of the same pair.
    widths = np.repeat(np.diff(target.indptr), np.diff(source.indptr))
    ours = np.repeat(np.arange(source.nnz), widths)
    firsts = np.repeat(target.indptr[:-1], np.diff(source.indptr)) - (np.cumsum(widths) - widths)
    theirs = np.arange(len(ours)) + firsts[ours]
    width = target.shape[1]
    codes = source.indices[ours].astype(np.int64) * width + target.indices[theirs]
    at, pair = number_keys(codes)
    codes = codes[at]
    i, j = np.divmod(codes, width)
    seen = source.sum(axis=0)[i], target.sum(axis=0)[j]
    together = np.bincount(pair)
    known = np.zeros((2, len(codes) + 1), np.float32)
    for own, given in zip(known, (prior.forward.tocoo(), prior.backward.tocoo()), strict=True):
        own[position_in(codes, given.row.astype(np.int64) * width + given.col)] = given.data
    counts = 2 * together**2 / (seen[0] + seen[1]) / 4  # from the Dice coefficient
    for _ in range(PASSES):
        forward, backward = (((counts + known[n, :-1]) / (seen[n] + 1))[pair] for n in (0, 1))
        forward /= (np.bincount(theirs, forward) + NULL)[theirs]
        backward /= (np.bincount(ours, backward) + NULL)[ours]
        counts = np.bincount(pair, np.sqrt(forward * backward))
    counts = np.maximum(counts - discount, 0)
    matrices = []
    for total in seen:
        values = (counts / total).astype(np.float32)
        kept = values >= LEAST_PROBABILITY
        matrices.append(_matrix(values[kept], i[kept], j[kept], prior.forward.shape))
    return Lexicon.of(*matrices)


def _matrix(
    values: Float32s | Float64s, rows: Int64s, columns: Int64s, shape: tuple[int, int]
) -> sparse.csr_array:
    cells = rows.astype(np.int32), columns.astype(np.int32)
    return sparse.csr_array((values.astype(np.float32), cells), shape)
