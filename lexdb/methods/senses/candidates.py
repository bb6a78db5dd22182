"""The candidate translations among which an ambiguous word must choose.

A translation is a candidate if it has `min_count` of the word's translated occurrences, and
MIN_SHARE of them. A word is ambiguous if it has two candidates.
"""

from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Int64s, Integers, number_keys, stable_order

MOST_CANDIDATES = 24
MIN_SHARE = 0.004  # of the word's translated occurrences


@dataclass(frozen=True)
class Candidates:
    """In order of word, then of rank. Rank 0 is the word's commonest translation."""

    words: Int64s
    ranks: Int64s
    translations: Int64s
    counts: Int64s

    def rows(self, words: Int64s, ranks: Int64s) -> Int64s:
        """The row of each (word, rank)."""
        return np.searchsorted(self.words, words) + ranks


def choose_candidates(
    words: Integers, translations: Integers, min_count: int
) -> tuple[Candidates, Int64s]:
    """The candidates of the ambiguous words, and the rank of each given translation, or -1."""
    firsts, pair_of = number_keys(words, translations)
    counts, owners = np.bincount(pair_of), number_keys(words[firsts])[1]
    common = counts >= np.maximum(MIN_SHARE * np.bincount(owners, counts)[owners], min_count)
    rows = np.flatnonzero(common & (np.bincount(owners, common)[owners] > 1))
    rows = rows[stable_order(owners[rows], -counts[rows])]
    ranks = np.arange(len(rows)) - np.searchsorted(owners[rows], owners[rows])
    rows, ranks = rows[ranks < MOST_CANDIDATES], ranks[ranks < MOST_CANDIDATES]
    rank_of = np.full(len(firsts), -1)
    rank_of[rows] = ranks
    own, others = (column[firsts[rows]].astype(np.int64) for column in (words, translations))
    return Candidates(own, ranks, others, counts[rows]), rank_of[pair_of]
