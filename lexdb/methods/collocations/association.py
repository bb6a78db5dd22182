"""Association measures of a pair (x, y): `joint` is f(x,y), `first` f(x), `second` f(y), `total` N.

A token can have several dependents in one relation, so f(x,y) may exceed f(x) or f(y). The word's
frequency is then raised to f(x,y). logDice is from Rychlý (2008).
"""

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.text import Vocabulary, number_strings


def lemma_frequencies(vocabulary: Vocabulary) -> Int64s:
    """For each word, the frequency of its lemma in its language, whatever the part of speech.

    By its own count, a common word that was given a wrong tag twice would be a rare word, and its
    two pairs would outscore all the real ones.
    """
    langs, numbers = vocabulary.numbered("langs")
    lemmas = number_strings(vocabulary.lemmas)[0].astype(np.int64) * len(numbers) + langs
    return np.asarray(np.bincount(lemmas, vocabulary.counts)[lemmas], np.int64)


def log_dice(joint: Int64s, first: Int64s, second: Int64s) -> Float64s:
    """14 + log₂(2·f(x,y) / (f(x) + f(y)))"""
    dice: Float64s = 2 * joint / (np.maximum(first, joint) + np.maximum(second, joint))
    return 14 + np.log2(dice)


def pmi(joint: Int64s, first: Int64s, second: Int64s, total: int) -> Float64s:
    """log₂(f(x,y)·N / (f(x)·f(y)))"""
    return np.log2(joint / np.maximum(first, joint) * (total / np.maximum(second, joint)))


def log_likelihood(joint: Int64s, first: Int64s, second: Int64s, total: int) -> Float64s:
    """Dunning's G² = 2·Σ O·ln(O/E) over the 2 × 2 table, negative for a pair rarer than chance."""
    only_first, only_second = np.maximum(first - joint, 0), np.maximum(second - joint, 0)
    neither = np.maximum(total - joint - only_first - only_second, 0)
    cells = _entropy(joint, only_first, only_second, neither)
    rows = _entropy(joint + only_first, only_second + neither)
    columns = _entropy(joint + only_second, only_first + neither)
    g2 = 2 * np.maximum(rows + columns - cells, 0)
    return np.where(joint * neither >= only_first * only_second, g2, -g2)


def _entropy(*counts: Int64s) -> Float64s:
    """The entropy of the counts' distribution, times their sum."""
    total, *parts = (n * np.log(np.maximum(n, 1)) for n in (sum(counts), *counts))
    entropy: Float64s = total - sum(parts)
    return entropy
