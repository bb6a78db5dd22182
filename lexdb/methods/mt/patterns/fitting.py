"""Matching a sentence against all the patterns of one corpus sentence, by dynamic programming.

best(i, j) is the highest score with which the corpus sentence's first i words match the other's
first j. From there a match goes on in one of two ways:

    best(i + 1, j + 1)   ≥ best(i, j) + LITERAL          if the next two words are equal
    best(stop, j + size) ≥ best(i, j) + filler's score   if i:stop is a replaceable span

A filler is the run of `size` words that takes the place of a variable.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s
from lexdb.methods.kernels import kernel

LITERAL = 4096.0  # outweighs any fillers' scores, so the most literal words win


class Scratch(NamedTuple):
    """Working arrays, so that trying a pattern allocates nothing."""

    best: Float32s
    steps: Int32s  # the span that led to a cell, or -1, and the filler's length
    variables: Int32s  # the result: rows of (span, filler's start, filler's stop), from the right


@kernel
def make_scratch(pattern: int, sentence: int) -> Scratch:
    """For a pattern and a sentence of up to these lengths."""
    return Scratch(
        np.empty((pattern + 1, sentence + 1), np.float32),
        np.empty((pattern + 1, sentence + 1, 2), np.int32),
        np.empty((pattern, 3), np.int32),
    )


@kernel
def fit(
    pattern: Int32s,
    spans: Int32s,
    head_classes: Int32s,
    sentence: Int32s,
    fillers: Float32s,
    scratch: Scratch,
) -> tuple[int, int, float]:
    """The best match's numbers of literal words and of variables, and its fillers' score.

    With no match they are -1, 0, 0. `spans` are rows of (start, stop), by start. A filler scores
    fillers[head class of the span that it replaces, its start, its length], which may be -inf.
    """
    best, steps, variables = scratch
    m, n, first = len(pattern), len(sentence), 0
    best[: m + 1, : n + 1] = -np.inf
    best[0, 0], reached = 0, 0
    for i in range(m):
        if i > reached:
            return -1, 0, 0.0
        last = first
        while last < len(spans) and spans[last, 0] == i:
            last += 1
        for j in range(n):
            here = best[i, j]
            if here == -np.inf:
                continue
            if pattern[i] == sentence[j] and here + LITERAL > best[i + 1, j + 1]:
                best[i + 1, j + 1], steps[i + 1, j + 1, 0] = here + LITERAL, -1
                reached = max(reached, i + 1)
            for span in range(first, last):
                stop = spans[span, 1]
                for size in range(1, min(fillers.shape[2], n - j + 1)):
                    score = here + fillers[head_classes[span], j, size]
                    if score > best[stop, j + size]:
                        best[stop, j + size], reached = score, max(reached, stop)
                        steps[stop, j + size, 0], steps[stop, j + size, 1] = span, size
        first = last
    if best[m, n] == -np.inf:
        return -1, 0, 0.0
    i, j, literal, count = m, n, 0, 0
    while i:
        span, size = steps[i, j, 0], steps[i, j, 1]
        if span < 0:
            i, j, literal = i - 1, j - 1, literal + 1
        else:
            variables[count, 0], variables[count, 1], variables[count, 2] = span, j - size, j
            i, j, count = spans[span, 0], j - size, count + 1
    return literal, count, best[m, n] - literal * LITERAL
