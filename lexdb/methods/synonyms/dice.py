"""Each word's nearest neighbours by Dice† (Curran and Moens 2002).

    Dice†(a, b) = 2 · Σ_c min(w(a,c), w(b,c)) / Σ_c (w(a,c) + w(b,c))

The search walks from a word to its contexts and on to the other words of each context, so only
pairs that share a context are ever touched. A context of n words costs n² steps, so the search
skips one that more than MAX_CONTEXT_WORDS words have.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel

MAX_CONTEXT_WORDS = 20_000

# The row starts, column numbers and values of a sparse matrix.
Sparse = tuple[Int64s, Int32s, Float32s]


@dataclass(frozen=True)
class Neighbours:
    """Pairs in order of word, then of falling score, then of neighbour."""

    words: Int32s
    others: Int32s
    scores: Float32s
    shared: Int32s  # contexts

    def where(self, keep: Mask) -> "Neighbours":
        return Neighbours(self.words[keep], self.others[keep], self.scores[keep], self.shared[keep])

    @property
    def ranks(self) -> Int64s:
        """Each neighbour's rank in its word's list, from 0."""
        return np.arange(len(self.words)) - np.searchsorted(self.words, self.words)

    @property
    def keys(self) -> Int64s:
        """A number for each ordered pair."""
        return self.words.astype(np.int64) << 32 | self.others

    def ranked(self, top: int) -> "Neighbours":
        """Put in order, with no more than `top` for a word."""
        order = np.lexsort((self.others, -self.scores, self.words))
        found = Neighbours(*(column[order] for column in vars(self).values()))
        return found.where(found.ranks < top)

    def matrix(self, size: int) -> csr_array:
        return csr_array((self.scores, (self.words, self.others)), shape=(size, size))


@dataclass(frozen=True)
class Index:
    """Context vectors, by word and by context."""

    by_word: Sparse
    by_context: Sparse
    totals: Float64s
    classes: Int64s  # by context: the class whose copy it is
    columns: Int64s  # by context: its column in the matrix that was indexed

    @property
    def words(self) -> Int32s:
        """Those that have a vector."""
        return np.flatnonzero(self.totals).astype(np.int32)


def build_index(vectors: csr_array, classes: Int32s) -> Index:
    """Index a words × contexts matrix. Only words of one class will be compared."""
    # Each class gets its own copy of a context, so no walk leads out of the class.
    cells = vectors.tocoo()
    keys = classes[cells.row].astype(np.int64) << 32 | cells.col
    distinct, columns = np.unique(keys, return_inverse=True)
    split = csr_array((cells.data, (cells.row, columns)), shape=(len(classes), len(distinct)))
    totals = np.bincount(cells.row, cells.data, len(classes)).astype(np.float64)
    origins = distinct >> 32, distinct & 0xFFFFFFFF
    walked = np.bincount(columns)[columns] <= MAX_CONTEXT_WORDS
    members = cells.data[walked], (columns[walked], cells.row[walked])
    by_context = csr_array(members, shape=split.shape[::-1])
    return Index(as_arrays(split), as_arrays(by_context), totals, *origins)


def nearest(
    words: Int32s, index: Index, top: int, min_shared: int = 1, min_evidence: float = 0
) -> Neighbours:
    """For each of `words`, the `top` most similar that share `min_shared` contexts with it.

    A pair's evidence is its score times its shared contexts: the fewer, the higher it must score.
    """
    limits = top, min_shared, float(min_evidence)
    return from_rankings(
        words, *_search(words, index.by_word, index.by_context, index.totals, *limits)
    )


def compare(words: Int32s, others: Int32s, index: Index) -> tuple[Float32s, Int32s]:
    """Dice† of each word with its other, and how many contexts the two share."""
    overlap, _, shared = _overlaps(words, others, index.by_word)
    totals = index.totals[words] + index.totals[others]
    return (2 * overlap / np.where(shared, totals, 1)).astype(np.float32), shared


def cosine(words: Int32s, others: Int32s, index: Index) -> Float32s:
    """Unlike Dice†, it heeds the heaviest contexts most, and is fair to the rarer word."""
    return row_cosines(words, others, index.by_word)


def row_cosines(words: Int32s, others: Int32s, vectors: Sparse) -> Float32s:
    """The columns of each row must be in order."""
    starts, _, weights = vectors
    rows = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    norms = np.sqrt(np.bincount(rows, weights**2, len(starts) - 1))
    _, products, shared = _overlaps(words, others, vectors)
    return np.asarray(products / np.where(shared, norms[words] * norms[others], 1), np.float32)


def mean_cosine(index: Index) -> Float32s:
    """For each word, its mean cosine over the words of its class, counting 0 with itself."""
    starts, contexts, weights = index.by_word
    size = len(index.totals)
    rows = np.repeat(np.arange(size), np.diff(starts))
    normalised = weights / np.sqrt(np.bincount(rows, weights**2, size))[rows]
    others = np.bincount(contexts, normalised)[contexts] - normalised
    members = np.bincount(index.classes[contexts[starts[index.words]]])[index.classes[contexts]]
    return np.bincount(rows, normalised * others / members, size).astype(np.float32)


def from_rankings(words: Int32s, others: Int32s, scores: Float32s, shared: Int32s) -> Neighbours:
    """From tables with a row for each word, in which -1 is no neighbour."""
    found = others >= 0
    return Neighbours(np.repeat(words, found.sum(1)), others[found], scores[found], shared[found])


def join(parts: Iterable[Neighbours]) -> Neighbours:
    none = np.zeros(0, np.int32)
    parts = [Neighbours(none, none, np.zeros(0, np.float32), none), *parts]
    return Neighbours(
        np.concatenate([part.words for part in parts]),
        np.concatenate([part.others for part in parts]),
        np.concatenate([part.scores for part in parts]),
        np.concatenate([part.shared for part in parts]),
    )


def as_arrays(matrix: csr_array) -> Sparse:
    starts, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    return starts, columns, matrix.data.astype(np.float32)


@kernel
def _search(
    words: Int32s,
    by_word: Sparse,
    by_context: Sparse,
    totals: Float64s,
    top: int,
    min_shared: int,
    min_evidence: float,
) -> tuple[Int32s, Float32s, Int32s]:
    others = np.full((len(words), top), -1, np.int32)
    scores, shared = np.zeros(others.shape, np.float32), np.zeros(others.shape, np.int32)
    word_starts, contexts, weights = by_word
    context_starts, members, member_weights = by_context
    overlap = np.zeros(len(totals), np.float64)
    common = np.zeros(len(totals), np.int32)
    touched = np.zeros(len(totals), np.int32)
    for row in range(len(words)):
        word, size = words[row], 0
        for i in range(word_starts[word], word_starts[word + 1]):
            for j in range(context_starts[contexts[i]], context_starts[contexts[i] + 1]):
                other = members[j]
                if common[other] == 0:
                    touched[size] = other
                    size += 1
                common[other] += 1
                overlap[other] += min(weights[i], member_weights[j])
        for other in touched[:size]:
            if other != word and common[other] >= min_shared:
                score = np.float32(2 * overlap[other] / (totals[word] + totals[other]))
                if score * common[other] >= min_evidence:
                    insert(others[row], scores[row], other, score)
        for rank in range(others.shape[1]):
            shared[row, rank] = common[others[row, rank]]
        for other in touched[:size]:
            overlap[other] = common[other] = 0
    return others, scores, shared


@kernel
def _overlaps(words: Int32s, others: Int32s, by_word: Sparse) -> tuple[Float64s, Float64s, Int32s]:
    starts, contexts, weights = by_word
    products = np.zeros(len(words), np.float64)
    overlap, shared = np.zeros(len(words), np.float64), np.zeros(len(words), np.int32)
    for pair in range(len(words)):
        i, j = starts[words[pair]], starts[others[pair]]
        while i < starts[words[pair] + 1] and j < starts[others[pair] + 1]:
            first, second = contexts[i], contexts[j]
            if first == second:
                overlap[pair] += min(weights[i], weights[j])
                products[pair] += weights[i] * weights[j]
                shared[pair] += 1
            i += first <= second
            j += second <= first
    return overlap, products, shared


@kernel(inline="always")
def insert(others: Int32s, scores: Float32s, other: int, score: np.float32) -> None:
    """Insert a word in a ranking, if it scores enough. Of equals, the lower id comes first."""
    rank = len(others)
    while rank > 0 and (
        score > scores[rank - 1] or (score == scores[rank - 1] and other < others[rank - 1])
    ):
        if rank < len(others):
            others[rank], scores[rank] = others[rank - 1], scores[rank - 1]
        rank -= 1
    if rank < len(others):
        others[rank], scores[rank] = other, score
