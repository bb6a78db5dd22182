"""RIBES (Isozaki et al., 2010): how far the words keep the reference's order.

    score = share of aligned word pairs in ascending order · precision^α · brevity^β
    brevity = min(1, exp(1 − reference length / hypothesis length))

A word is aligned through the shortest n-gram, ending or else starting with it, that occurs exactly
once in each sentence. A segment takes its best reference, and a corpus the mean of its segments.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.errors import UsageError
from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.metrics import Metric, Tokens
from lexdb.methods.mt.metrics.numbered import Numbered, numbered


@dataclass(frozen=True)
class Ribes(Metric):
    """From 0 to 1."""

    alpha: float = 0.25
    beta: float = 0.10

    def __post_init__(self) -> None:
        if not (self.alpha >= 0 and self.beta >= 0):
            raise UsageError("RIBES's alpha and beta must be 0 or more")

    @property
    def settings(self) -> Mapping[str, object]:
        return {"alpha": self.alpha, "beta": self.beta}

    def statistics(
        self, hypotheses: Sequence[Tokens], references: Sequence[Sequence[Tokens]]
    ) -> Float64s:
        """The segment's score, and 1 to count the segments."""
        text, _ = numbered(hypotheses, references)
        scores = _scores(text, float(self.alpha), float(self.beta))
        return np.column_stack([scores, np.ones_like(scores)])

    def corpus_scores(self, totals: Float64s) -> Float64s:
        return np.asarray(totals[:, 0] / np.maximum(totals[:, 1], 1))


@kernel
def _scores(text: Numbered, alpha: float, beta: float) -> Float64s:
    words, starts, firsts = text
    scores = np.zeros(len(firsts) - 1)
    for segment in range(len(scores)):
        hypothesis = words[starts[segment] : starts[segment + 1]]
        for k in range(firsts[segment], firsts[segment + 1]):
            score = _score(hypothesis, words[starts[k] : starts[k + 1]], alpha, beta)
            scores[segment] = max(scores[segment], score)
    return scores


@kernel
def _score(hypothesis: Int64s, reference: Int64s, alpha: float, beta: float) -> float:
    n, m = len(hypothesis), len(reference)
    if n == 0 or m == 0:
        return 1.0 if n == m else 0.0
    left, ranks = _contexts(hypothesis, reference, 1)
    right, right_ranks = _contexts(hypothesis, reference, -1)
    aligned = ascending = 0
    for i in range(n):
        rank = ranks[i] if left[i] <= right[i] else right_ranks[i]
        if rank >= 0:
            for earlier in range(aligned):
                ascending += ranks[earlier] < rank
            ranks[aligned] = rank
            aligned += 1
    if aligned < 2 and not aligned == m == 1:
        return 0.0
    order = ascending / (aligned * (aligned - 1) / 2) if aligned > 1 else 1.0
    return float(order * (aligned / n) ** alpha * math.exp(beta * min(0.0, 1 - m / n)))


@kernel
def _contexts(hypothesis: Int64s, reference: Int64s, step: int) -> tuple[Int64s, Int64s]:
    """For each word, the length of the shortest unique n-gram ending with it, and where it aligns.

    Such an n-gram is one word longer than any other match that ends there, in either sentence, so
    the lengths of common runs find it in quadratic time. A step of -1 reads from the right.
    """
    n, m = len(hypothesis), len(reference)
    lengths, positions = np.empty(n, np.int64), np.empty(n, np.int64)
    across, within = np.zeros(m + 2, np.int64), np.zeros(n + 2, np.int64)
    for done in range(n):
        i = done if step == 1 else n - 1 - done
        longest = runner_up = position = 0
        for seen in range(m):
            j = m - 1 - seen if step == 1 else seen
            run = across[j + 1 - step] + 1 if reference[j] == hypothesis[i] else 0
            across[j + 1] = run
            if run > runner_up:
                runner_up = min(run, longest)
                if run > longest:
                    longest, position = run, j
        for seen in range(n):
            j = n - 1 - seen if step == 1 else seen
            run = within[j + 1 - step] + 1 if hypothesis[j] == hypothesis[i] and j != i else 0
            within[j + 1] = run
            runner_up = max(runner_up, run)
        lengths[i], positions[i] = (runner_up + 1, position) if longest > runner_up else (n + 1, -1)
    return lengths, positions
