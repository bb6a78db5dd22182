"""A model as a table to read: a score for each word, context and translation."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from lexdb.methods.arrays import Float32s, Int64s, distinct
from lexdb.methods.senses.contexts import ARGUMENTS, MOST_RELATIONS, ContextType, split_keys
from lexdb.methods.senses.model import Model

MIN_SUM_COUNT = 2  # for a row of the sentence's words, which are many


@dataclass(frozen=True)
class Cells:
    words: Int64s
    relations: Int64s
    others: Int64s
    translations: Int64s
    scores: Float32s
    counts: Int64s


def argument_cells(model: Model) -> Cells:
    """P(e | c) = (n(c, e) + p(e)) / (n(c) + 1), for each translation e seen with an argument c.

    p(e) is the translation's share of all the word's occurrences.
    """
    rows, ranks, counts, supports = _seen(model, ARGUMENTS)
    words, relations, others = split_keys(model.counts.keys[rows], model.size)
    found, candidates = model.candidates, model.candidates.rows(words, ranks)
    priors = found.counts[candidates] / np.bincount(found.words, found.counts)[words]
    scores = ((counts + priors) / (supports + 1)).astype(np.float32)
    return Cells(words, relations, others, found.translations[candidates], scores, counts)


def sum_cells(model: Model) -> Cells:
    """The share of each translation in the sentences that hold each other word."""
    seen = _seen(model, [ContextType.SENTENCE])
    rows, ranks, counts, supports = (column[seen[3] >= MIN_SUM_COUNT] for column in seen)
    words, relations, others = split_keys(model.counts.keys[rows], model.size)
    found, candidates = model.candidates, model.candidates.rows(words, ranks)
    scores = (counts / supports).astype(np.float32)
    return Cells(words, relations, others, found.translations[candidates], scores, counts)


def profiles(model: Model) -> csr_array:
    """The counts of each candidate with each argument."""
    rows, ranks, counts, _ = _seen(model, ARGUMENTS)
    words, relations, others = split_keys(model.counts.keys[rows], model.size)
    cells = model.candidates.rows(words, ranks), relations * model.size + others
    return csr_array(
        (counts.astype(np.float32), cells),
        (len(model.candidates.words), MOST_RELATIONS * model.size),
    )


def join_profiles(ranges: Sequence[csr_array]) -> csr_array:
    """The profiles of successive ranges of words, with a column for each argument seen."""
    contexts = distinct(np.concatenate([distinct(one.indices) for one in ranges]))

    def narrowed(one: csr_array) -> csr_array:
        columns = np.searchsorted(contexts, one.indices).astype(np.int32)
        return csr_array(
            (one.data, columns, one.indptr.astype(np.int32)), (one.shape[0], len(contexts))
        )

    return csr_array(vstack([*map(narrowed, ranges)], format="csr"))


def _seen(model: Model, types: Sequence[ContextType]) -> tuple[Int64s, Int64s, Int64s, Int64s]:
    """The row, rank and count of each cell of these types, and the sum of its row."""
    relations = model.counts.keys // model.size & (MOST_RELATIONS - 1)
    rows = np.flatnonzero(np.isin(model.types, types)[relations])
    cells = model.counts.table[rows].astype(np.int64).tocoo()
    return rows[cells.row], cells.col, cells.data, cells.sum(axis=1)[cells.row]
