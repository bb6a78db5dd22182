"""Association measures of a pair seen `joint` times, whose words occur `first` and `second` times.

A word can stand in one relation with several tokens, so a pair may outnumber one of its words.
Such a word counts as often as the pair.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlogy

from lexdb.methods.text import Offsets

Scores = NDArray[np.float64]


def log_dice(joint: Offsets, first: Offsets, second: Offsets) -> Scores:
    """14 + log₂(2·f(x,y) / (f(x) + f(y)))"""
    dice: Scores = 2 * joint / (np.maximum(first, joint) + np.maximum(second, joint))
    return 14 + np.log2(dice)


def pmi(joint: Offsets, first: Offsets, second: Offsets, total: int) -> Scores:
    """log₂(f(x,y)·N / (f(x)·f(y)))"""
    return np.log2(joint / np.maximum(first, joint) * (total / np.maximum(second, joint)))


def log_likelihood(joint: Offsets, first: Offsets, second: Offsets, total: int) -> Scores:
    """Dunning's G² = 2·Σ O·ln(O/E) over the 2 × 2 table, negative for a pair rarer than chance."""
    only_first, only_second = np.maximum(first - joint, 0), np.maximum(second - joint, 0)
    neither = np.maximum(total - joint - only_first - only_second, 0)
    cells = _entropy(joint, only_first, only_second, neither)
    rows = _entropy(joint + only_first, only_second + neither)
    columns = _entropy(joint + only_second, only_first + neither)
    g2 = 2 * np.maximum(rows + columns - cells, 0)
    return np.where(joint * neither >= only_first * only_second, g2, -g2)


def _entropy(*counts: Offsets) -> Scores:
    """The entropy of the counts' distribution, times their sum."""
    total = sum(counts)
    entropy: Scores = xlogy(total, total) - sum(xlogy(count, count) for count in counts)
    return entropy
