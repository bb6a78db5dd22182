"""NIST (Doddington, 2002): n-gram precision in which rare n-grams count for more.

    info(w₁…wₙ) = log₂(count(w₁…wₙ₋₁) / count(w₁…wₙ)), counted in all the references
    score = Σₙ (info of the matched n-grams / n-grams in the hypothesis) · penalty
    penalty = exp(β · ln² min(1, hypothesis length / mean reference length))

An n-gram matches as often as it occurs in any one reference of its segment.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.errors import UsageError
from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.metrics import Metric, Tokens
from lexdb.methods.mt.metrics.numbered import Numbered, distinct, numbered

# Two thirds of the references' length halves the score.
_BETA = math.log(0.5) / math.log(1.5) ** 2


@dataclass(frozen=True)
class Nist(Metric):
    """In bits, from 0 with no upper bound. A segment's score depends on all the references."""

    order: int = 5

    def __post_init__(self) -> None:
        if self.order < 1:
            raise UsageError(f"NIST's order must be at least 1, not {self.order}")

    @property
    def settings(self) -> Mapping[str, object]:
        return {"order": self.order}

    def statistics(
        self, hypotheses: Sequence[Tokens], references: Sequence[Sequence[Tokens]]
    ) -> Float64s:
        """Matched information by order, n-grams by order, and the mean reference length."""
        text, vocabulary = numbered(hypotheses, references)
        segments, lengths = len(hypotheses), np.diff(text.starts)
        rows = np.zeros((segments, 2 * self.order + 1))
        rows[:, -1] = np.diff(text.starts[text.firsts]) / np.diff(text.firsts)
        remaining = np.repeat(text.starts[1:], lengths) - np.arange(len(text.words))
        references_start = text.starts[segments]
        # The n-gram at each position, and its count in the references. At first it is the 0-gram.
        grams = np.zeros_like(text.words)
        counts = np.array([len(text.words) - references_start])
        for n in range(self.order):
            positions = np.flatnonzero((remaining > n) & (counts[grams] > 0))
            keys, found = distinct(grams[positions] * len(vocabulary) + text.words[positions + n])
            prefixes = counts[keys // max(1, len(vocabulary))]
            # The last number stands for every n-gram that cannot match.
            counts = np.bincount(found[positions >= references_start], minlength=len(keys) + 1)
            information = np.append(np.log2(prefixes / np.maximum(counts[:-1], 1)), 0.0)
            grams = np.full_like(text.words, len(keys))
            grams[positions] = found
            rows[:, n] = _matched(text, grams, information)
            rows[:, self.order + n] = np.maximum(lengths[:segments] - n, 0)
        return rows

    def corpus_scores(self, totals: Float64s) -> Float64s:
        information, grams = totals[:, : self.order], totals[:, self.order : -1]
        ratio = np.minimum(1, np.maximum(grams[:, 0], 1) / np.maximum(totals[:, -1], 1))
        precision = (information / np.maximum(grams, 1)).sum(axis=1)
        return np.asarray(precision * np.exp(_BETA * np.log(ratio) ** 2))


@kernel
def _matched(text: Numbered, grams: Int64s, information: Float64s) -> Float64s:
    """By segment, the information of the hypothesis's n-grams, clipped to a reference's counts."""
    starts, firsts = text.starts, text.firsts
    sums = np.zeros(len(firsts) - 1)
    seen = np.zeros(len(information), np.int64)
    allowed = np.zeros(len(information), np.int64)
    for segment in range(len(sums)):
        for k in range(firsts[segment], firsts[segment + 1]):
            for gram in grams[starts[k] : starts[k + 1]]:
                seen[gram] += 1
                allowed[gram] = max(allowed[gram], seen[gram])
            for gram in grams[starts[k] : starts[k + 1]]:
                seen[gram] = 0
        for gram in grams[starts[segment] : starts[segment + 1]]:
            if allowed[gram]:
                allowed[gram] -= 1
                sums[segment] += information[gram]
        for gram in grams[starts[firsts[segment]] : starts[firsts[segment + 1]]]:
            allowed[gram] = 0
    return sums
