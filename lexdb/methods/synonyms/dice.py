"""Each word's nearest neighbours by Dice† (Curran and Moens 2002).

    Dice†(a, b) = 2 · Σ_c min(w(a,c), w(b,c)) / Σ_c (w(a,c) + w(b,c))

The search walks from a word to its contexts and on to the other words of each context, so only
pairs that share a context are ever touched. A context of n words costs n² steps, so the search
skips one that more than MAX_CONTEXT_WORDS words have.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lexdb.methods.arrays import (
    Float32s,
    Float64s,
    Int32s,
    Int64s,
    Mask,
    join_fields,
    mask_of,
    offsets_of,
    ranges,
    run_starts,
    stable_order,
)
from lexdb.methods.kernels import kernel

MAX_CONTEXT_WORDS = 20_000

# The row starts, column numbers and values of a sparse matrix.
Sparse = tuple[Int64s, Int32s, Float32s]
# Tables with a row for each word: its neighbours or -1, their scores, and the contexts shared.
Rankings = tuple[Int32s, Float32s, Int32s]


@dataclass(frozen=True)
class Neighbours:
    """Pairs in order of word, then of falling score, then of neighbour."""

    words: Int32s
    others: Int32s
    scores: Float32s
    shared: Int32s  # contexts

    def where(self, keep: Mask | Int64s | slice) -> "Neighbours":
        return Neighbours(self.words[keep], self.others[keep], self.scores[keep], self.shared[keep])

    @property
    def ranks(self) -> Int64s:
        """Each neighbour's rank in its word's list, from 0."""
        starts = np.flatnonzero(run_starts(self.words))
        return ranges(0 * starts, np.diff(starts, append=len(self.words)))

    @property
    def keys(self) -> Int64s:
        """A number for each ordered pair."""
        return self.words.astype(np.int64) << 32 | self.others

    def ranked(self, top: int) -> "Neighbours":
        """Put in order, with no more than `top` for a word."""
        found = self.where(stable_order(self.words, -self.scores, self.others))
        return found.where(found.ranks < top)

    def matrix(self, size: int) -> csr_array:
        return csr_array((self.scores, (self.words, self.others)), shape=(size, size))


@dataclass(frozen=True)
class Index:
    """Context vectors, by word and by context."""

    by_word: Sparse
    by_context: Sparse  # its columns index `members`
    members: Int32s  # the words with a vector, by class, so that a search's sums lie close together
    totals: Float64s
    classes: Int64s  # by context: the class whose copy it is
    columns: Int64s  # by context: its column in the matrix that was indexed

    @property
    def words(self) -> Int32s:
        """Those that have a vector."""
        return np.flatnonzero(self.totals).astype(np.int32)

    @cached_property
    def norms(self) -> Float64s:
        return np.sqrt(squares(self.by_word))

    @cached_property
    def mean_cosines(self) -> Float32s:
        """For each word, its mean cosine over the words of its class, counting 0 with itself."""
        words, vectors = self.words, _as_matrix(self.by_word, len(self.classes))
        classes = self.classes[vectors.indices[vectors.indptr[words]]]
        scales, means = np.zeros(len(self.totals)), np.zeros(len(self.totals), np.float32)
        scales[words] = 1 / self.norms[words]
        with_all = (scales * (vectors @ (scales @ vectors)))[words]
        means[words] = np.maximum(with_all - 1, 0) / np.bincount(classes)[classes]
        return means


def build_index(vectors: csr_array, classes: Int32s) -> Index:
    """Index a words × contexts matrix. Only words of one class will be compared."""
    vectors.sum_duplicates()
    starts, columns, weights = as_arrays(vectors)
    sizes, contexts = np.diff(starts), np.empty(len(columns), np.int32)
    words, numbers = np.flatnonzero(sizes), np.zeros(len(classes), np.int32)
    members = words[stable_order(classes[words])].astype(np.int32)
    numbers[members] = np.arange(len(members))

    # Each class gets its own copy of a context, so no walk leads out of the class.
    origins = [np.zeros((2, 0), np.int64)]
    for own in np.split(members, np.flatnonzero(run_starts(classes[members])))[1:]:
        cells = ranges(starts[own], sizes[own])
        used, before = mask_of(columns[cells], vectors.shape[1]), sum(o.shape[1] for o in origins)
        contexts[cells] = (before - 1 + np.cumsum(used, dtype=np.int32))[columns[cells]]
        origins.append(np.stack([np.full(used.sum(), classes[own[0]]), np.flatnonzero(used)]))
    by_word, (of_class, of_column) = (starts, contexts, weights), np.hstack(origins)

    by_context = _as_matrix(by_word, len(of_class)).T.tocsr()
    sharing = np.diff(by_context.indptr)
    by_context.data[np.repeat(sharing > MAX_CONTEXT_WORDS, sharing)] = 0
    by_context.eliminate_zeros()
    by_context.indices = numbers[by_context.indices]
    totals = _row_sums(starts, weights)
    return Index(by_word, as_arrays(by_context), members, totals, of_class, of_column)


def nearest(
    words: Int32s, index: Index, top: int, min_shared: int = 1, min_evidence: float = 0
) -> Neighbours:
    """For each of `words`, the `top` most similar that share `min_shared` contexts with it.

    A pair's evidence is its score times its shared contexts: the fewer, the higher it must score.
    """
    rankings, size = empty_rankings(len(words), top), len(index.members)
    vectors = (
        index.by_word,
        index.by_context,
        index.members,
        index.totals,
        index.totals[index.members],
    )
    scratch = np.zeros((size, 2)), np.empty(size + 1, np.uint32)
    _search(words, *vectors, min_shared, float(min_evidence), *scratch, rankings)
    return from_rankings(words, *rankings)


def compare(words: Int32s, others: Int32s, index: Index) -> tuple[Float32s, Int32s]:
    """Dice† of each word with its other, and how many contexts the two share."""
    overlap, _, shared = overlaps(words, others, index.by_word)
    totals = index.totals[words] + index.totals[others]
    return (2 * overlap / np.where(shared, totals, 1)).astype(np.float32), shared


def cosine(words: Int32s, others: Int32s, index: Index) -> Float32s:
    """Unlike Dice†, it heeds the heaviest contexts most, and is fair to the rarer word."""
    return cosines_of(overlaps(words, others, index.by_word)[1], words, others, index.norms)


def cosines_of(products: Float64s, words: Int32s, others: Int32s, norms: Float64s) -> Float32s:
    return (products / np.where(products, norms[words] * norms[others], 1)).astype(np.float32)


def squares(vectors: Sparse) -> Float64s:
    """The square of each row's norm."""
    starts, _, weights = vectors
    return _row_sums(starts, weights**2)


def overlaps(words: Int32s, others: Int32s, vectors: Sparse) -> tuple[Float64s, Float64s, Int32s]:
    """For each pair of rows, over the columns that they share: Σ min, Σ product, and their number.

    It is quickest where the pairs of one word stand together.
    """
    least, products = np.zeros((2, len(words)))
    shared, cells = (
        np.zeros(len(words), np.int32),
        np.zeros(vectors[1].max(initial=0) + 1, np.int32),
    )
    words, others = np.ascontiguousarray(words, np.int32), np.ascontiguousarray(others, np.int32)
    _overlaps(words, others, vectors, cells, least, products, shared)
    return least, products, shared


def as_sets(rows: Int64s, members: Int32s, size: int) -> Sparse:
    """A row for each of `size` sets, from pairs of a set and a member, which may repeat."""
    order = stable_order(rows, members)
    order = order[run_starts(rows[order], members[order])]
    starts = offsets_of(np.bincount(rows[order], minlength=size))
    return starts, members[order].astype(np.int32), np.ones(len(order), np.float32)


def _row_sums(starts: Int64s, values: Float32s) -> Float64s:
    filled, sums = np.flatnonzero(np.diff(starts)), np.zeros(len(starts) - 1)
    sums[filled] = np.add.reduceat(values, starts[filled], dtype=np.float64)
    return sums


def _as_matrix(vectors: Sparse, width: int) -> csr_array:
    starts, columns, values = vectors
    return csr_array((values, columns, starts.astype(np.int32)), (len(starts) - 1, width))


def empty_rankings(words: int, top: int) -> Rankings:
    shape = words, top
    return np.full(shape, -1, np.int32), np.zeros(shape, np.float32), np.zeros(shape, np.int32)


def from_rankings(words: Int32s, others: Int32s, scores: Float32s, shared: Int32s) -> Neighbours:
    found = others >= 0
    return Neighbours(np.repeat(words, found.sum(1)), others[found], scores[found], shared[found])


def join(parts: Iterable[Neighbours]) -> Neighbours:
    none = np.zeros(0, np.int32)
    return join_fields([Neighbours(none, none, np.zeros(0, np.float32), none), *parts])


def as_arrays(matrix: csr_array) -> Sparse:
    starts, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    return starts, columns, matrix.data.astype(np.float32, copy=False)


@kernel
def _search(
    words: Int32s,
    by_word: Sparse,
    by_context: Sparse,
    members: Int32s,
    totals: Float64s,
    member_totals: Float64s,
    min_shared: int,
    min_evidence: float,
    sums: Float64s,
    touched: NDArray[np.uint32],
    rankings: Rankings,
) -> None:
    """`sums` has each member's overlap and shared contexts. An unsigned index needs no check."""
    word_starts, contexts, weights = by_word
    context_starts, numbers, member_weights = by_context
    for row in range(len(words)):
        word, size = words[row], 0
        for i in range(word_starts[word], word_starts[word + 1]):
            weight, start, stop = (
                weights[i],
                context_starts[contexts[i]],
                context_starts[contexts[i] + 1],
            )
            for j in range(np.uint64(start), np.uint64(stop)):
                other = np.uint32(numbers[j])
                touched[np.uint64(size)] = other
                size += sums[other, 1] == 0
                sums[other, 0] += min(weight, member_weights[j])
                sums[other, 1] += 1
        total, least = totals[word], 0.0
        for k in range(size):
            other = touched[k]
            overlap, shared, both = sums[other, 0], sums[other, 1], total + member_totals[other]
            sums[other, 0] = sums[other, 1] = 0
            if (2 * overlap >= least * both) & (shared >= min_shared):
                score = np.float32(2 * overlap / both)
                if score * shared >= min_evidence and members[other] != word:
                    insert(rankings, row, members[other], score, int(shared))
                    least = rankings[1][row, -1] * 0.999999  # a score may round up to a tie


@kernel
def _overlaps(
    words: Int32s,
    others: Int32s,
    vectors: Sparse,
    cells: Int32s,
    overlap: Float64s,
    products: Float64s,
    shared: Int32s,
) -> None:
    """`cells` has, by column, one more than the index of the last word's cell to have it."""
    starts, columns, weights = vectors
    for pair in range(len(words)):
        start, stop = starts[words[pair]], starts[words[pair] + 1]
        if start == stop:
            continue
        if pair == 0 or words[pair] != words[pair - 1]:
            for i in range(start, stop):
                cells[columns[i]] = i + 1
        for j in range(np.uint64(starts[others[pair]]), np.uint64(starts[others[pair] + 1])):
            i = cells[np.uint32(columns[j])] - 1
            if np.uint64(i - start) < np.uint64(stop - start):
                overlap[pair] += min(weights[i], weights[j])
                products[pair] += weights[i] * weights[j]
                shared[pair] += 1


@kernel(inline="always")
def insert(rankings: Rankings, row: int, other: int, score: np.float32, common: int) -> None:
    """Insert a word in a ranking, if it scores enough. Of equals, the lower id comes first."""
    others, scores, shared = rankings
    rank = top = others.shape[1]
    while rank > 0 and (
        score > scores[row, rank - 1]
        or (score == scores[row, rank - 1] and other < others[row, rank - 1])
    ):
        if rank < top:
            others[row, rank], scores[row, rank] = others[row, rank - 1], scores[row, rank - 1]
            shared[row, rank] = shared[row, rank - 1]
        rank -= 1
    if rank < top:
        others[row, rank], scores[row, rank], shared[row, rank] = other, score, common
