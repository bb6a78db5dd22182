"""Which pairs stay.

Of N sentence pairs, two phrases that occur once, and together, have a significance of log N
(Johnson and others, 2007). `strict` pruning asks for more than that, and `lenient` for as much.

That test alone would lose a phrase whose translation is inflected differently each time. So a pair
that its lemmas support stays too, and a word that has no other pair keeps its commonest one.

A function that takes a side needs all the pairs of each phrase on that side.
"""

from math import log

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s, Mask, stable_order
from lexdb.methods.keys import Groups
from lexdb.methods.phrases.hashing import Rows
from lexdb.methods.phrases.spans import join_keys

_MARGIN = 1e-4  # around log N, against rounding errors
MARGINS = {"strict": _MARGIN, "lenient": -_MARGIN, "none": -np.inf}


def is_significant(significance: Float64s, sentences: int, pruning: str) -> Mask:
    return significance > log(max(sentences, 1)) + MARGINS[pruning]


def is_word(pairs: Rows, side: str) -> Mask:
    return np.asarray((pairs[f"{side}_variants"][:, 1:2] < 0).all(axis=1))


def fallbacks(pairs: Rows, side: str) -> Mask:
    """The commonest pair of each word that has no `significant` one."""
    phrases, chosen = Groups.of(pairs[side]), np.zeros(len(pairs[side]), np.bool_)
    uncovered = phrases.sums(pairs["significant"])[phrases.numbers] == 0
    rows = np.flatnonzero(uncovered & is_word(pairs, side))
    chosen[rows] = _ranks(pairs, phrases, rows) == 0
    return chosen


def in_excess(pairs: Rows, side: str, most: int) -> Mask:
    """The pairs that are not among the `most` commonest of their phrase. 0 sets no limit."""
    phrases, excess = Groups.of(pairs[side]), np.zeros(len(pairs[side]), np.bool_)
    if most:
        rows = np.flatnonzero(phrases.sizes[phrases.numbers] > most)
        excess[rows] = _ranks(pairs, phrases, rows) >= most
    return excess


def _ranks(pairs: Rows, phrases: Groups, rows: Int64s) -> Int64s:
    """For some pairs, how many of them have the same phrase and are commoner, or else tighter."""
    keys, numbers = join_keys(pairs["source"][rows], pairs["target"][rows]), phrases.numbers[rows]
    order = stable_order(numbers, -pairs["count"][rows], -pairs["tight_sides"][rows], keys)
    ranks, numbers = np.empty(len(rows), np.int64), numbers[order]
    ranks[order] = np.arange(len(rows)) - np.searchsorted(numbers, numbers)
    return ranks
