"""Minimum error rate training (Och, 2003): the weights under which the best candidates score
the highest corpus BLEU.

Along a line w + x·d, each candidate's score is linear in x. The upper envelope of a sentence's
candidates gives the few points where its best one changes, so BLEU is a step function of x, and
the search along the line is exact.
"""

from collections.abc import Callable, Iterable, Iterator
from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.spans import mix

Executor = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]

ORDER = 4
# A row has the matched n-grams of each order, all its n-grams, and the reference's length.
STATISTICS = 2 * ORDER + 1
RESTARTS = 4
RANDOM_DIRECTIONS = 10
MOST_SWEEPS = 3
_LEAST_GAIN = 0.01
_LONGEST_STEP = 0.15  # for weights of length 1; the n-best lists say little beyond it
_NO_MATCH = 0.1  # counted for an order with no match, so that small sets can still be ranked


class Pool(NamedTuple):
    """Sentence s has the candidates offsets[s]:offsets[s + 1], and at least one."""

    offsets: Int64s
    features: Float64s
    statistics: Int64s


@kernel
def bleu(totals: Int64s) -> float:
    """From 0 to 100. Orders longer than every candidate are left out."""
    precision, orders = 0.0, 0
    for n in range(ORDER):
        if totals[ORDER + n]:
            precision += log(max(totals[n], _NO_MATCH) / totals[ORDER + n])
            orders += 1
    if not totals[0]:
        return 0.0
    return 100 * exp(precision / orders + min(1 - totals[-1] / totals[ORDER], 0))


@kernel
def statistics(offsets: Int64s, tokens: Int64s, references: int) -> Int64s:
    """BLEU's statistics for each candidate of one sentence. The first texts are its references."""
    keys = np.zeros((len(tokens), ORDER), np.int64)  # of the n-grams that start at each token
    for start in range(len(tokens)):
        key = 0
        for n in range(min(ORDER, len(tokens) - start)):
            key = keys[start, n] = mix(key, tokens[start + n])
    reference_keys = np.sort(keys[: offsets[references]].ravel())
    limits, used = np.zeros(len(reference_keys), np.int64), np.zeros(len(reference_keys), np.int64)
    rows = np.zeros((len(offsets) - 1, STATISTICS), np.int64)
    for text in range(len(rows)):
        first, stop = offsets[text], offsets[text + 1]
        used[:] = 0
        for start in range(first, stop):
            for n in range(min(ORDER, stop - start)):
                rows[text, ORDER + n] += 1
                slot = np.searchsorted(reference_keys, keys[start, n])
                if slot < len(reference_keys) and reference_keys[slot] == keys[start, n]:
                    used[slot] += 1
                    if text < references:
                        limits[slot] = max(limits[slot], used[slot])
                    rows[text, n] += used[slot] <= limits[slot]
        closest = offsets[1]
        for other in range(1, references):
            length = offsets[other + 1] - offsets[other]
            if (abs(length - stop + first), length) < (abs(closest - stop + first), closest):
                closest = length
        rows[text, -1] = closest
    return rows[references:]


@kernel
def line_search(
    pool: Pool, scores: Float64s, slopes: Float64s, reach: float
) -> tuple[float, float]:
    """The x within ±reach at which scores + x · slopes gives the highest BLEU, and that BLEU."""
    offsets, _, rows = pool
    totals = np.zeros(STATISTICS, np.int64)
    points, changes, count = np.empty(len(scores)), np.empty((len(scores), 2), np.int64), 0
    for sentence in range(len(offsets) - 1):
        first, stop = offsets[sentence], offsets[sentence + 1]
        top, x = first, -reach
        for other in range(first + 1, stop):
            if scores[other] + x * slopes[other] > scores[top] + x * slopes[top]:
                top = other
        totals += rows[top]
        while True:  # an envelope has few lines, so this is quicker than sorting by slope
            following, crossing = -1, reach
            for other in range(first, stop):
                rise = slopes[other] - slopes[top]
                if rise > 1e-9 and scores[top] - scores[other] < crossing * rise:
                    following, crossing = other, (scores[top] - scores[other]) / rise
            if following < 0:
                break
            x = max(x, crossing)
            points[count], changes[count, 0], changes[count, 1] = x, top, following
            top, count = following, count + 1
    order = np.argsort(points[:count])
    best, step, left = -1.0, 0.0, -reach
    for number in range(count + 1):
        right = points[order[number]] if number < count else reach
        if right - left > 1e-7:
            value, middle = bleu(totals), (left + right) / 2
            if value > best or (value == best and abs(middle) < abs(step)):
                best, step = value, middle
        if number < count:
            old, new = changes[order[number], 0], changes[order[number], 1]
            for column in range(STATISTICS):
                totals[column] += rows[new, column] - rows[old, column]
        left = right
    return step, best


@kernel
def _dot(features: Float64s, weights: Float64s) -> Float64s:
    """Unlike BLAS, this adds in one order on every machine and starts no threads."""
    sums = np.zeros(len(features))
    columns = np.flatnonzero(weights)
    for row in range(len(features)):
        for column in columns:
            sums[row] += features[row, column] * weights[column]
    return sums


def optimize(
    pool: Pool, weights: Float64s, seed: Iterable[int], executor: Executor = map
) -> Float64s:
    """Search from the weights and from random points near them, and average the local optima.

    Each optimum overfits a small development set in its own way, and their mean overfits less.
    """
    size = np.linalg.norm(weights) or 1.0
    # A feature that never tells two candidates apart keeps its weight.
    firsts = np.repeat(pool.offsets[:-1], np.diff(pool.offsets))
    free = (pool.features != pool.features[firsts]).any(axis=0)
    if not free.any():
        return weights

    def climb(restart: int) -> Float64s:
        random = np.random.default_rng([*seed, restart])
        point = weights / size * (1 + bool(restart) * 0.3 * free * random.normal(size=len(weights)))
        scores = _dot(pool.features, point)
        value = line_search(pool, scores, np.zeros_like(scores), 1.0)[1]
        for _ in range(MOST_SWEEPS):
            before = value
            mixed = free * random.normal(size=(RANDOM_DIRECTIONS, len(point))) / len(point) ** 0.5
            for direction in random.permutation(np.vstack([np.eye(len(point))[free], mixed])):
                slopes = _dot(pool.features, direction)
                step, reached = line_search(pool, scores, slopes, _LONGEST_STEP)
                if reached > value + _LEAST_GAIN:
                    point, scores, value = point + step * direction, scores + step * slopes, reached
            if value == before:
                break
        return np.asarray(point)

    optima = np.array(list(executor(climb, range(RESTARTS))))
    mean = optima.mean(axis=0)
    return np.asarray(mean * size / (np.linalg.norm(mean) or 1.0))
