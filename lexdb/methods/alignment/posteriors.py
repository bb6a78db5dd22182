"""The E step for one sentence pair in one direction.

Token j of one sentence comes from position i of the other with weight emissions[j, i], or from no
word with weight nulls[j]. Both kernels replace each emission by its posterior probability.
"""

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s
from lexdb.methods.kernels import kernel

# A cell with less than this share of its token's emissions is dropped. Few cells have more, and
# the HMM's cost is in proportion to their number.
BEAM = 1e-3
# Keeps the probability of a long-abandoned state out of the slow denormal range.
TINY = np.float32(1e-15)


@kernel(fastmath=True, error_model="numpy")
def model1(emissions: Float32s, nulls: Float32s) -> None:
    """IBM Model 1: every position is as likely as any other."""
    tokens, positions = emissions.shape
    for j in range(tokens):
        total = nulls[j] * np.float32(positions)
        for i in range(positions):
            total += emissions[j, i]
        for i in range(positions):
            emissions[j, i] /= total


@kernel(fastmath=True, error_model="numpy")
def hmm(
    emissions: Float32s,
    nulls: Float32s,
    classes: Int32s,
    jumps: Float32s,
    sums: Float32s,
    counts: Float32s,
) -> None:
    """Forward-backward over jumps, adding the expected jumps to `counts`.

    The state is the position last linked: 0 at the start, i + 1 after position i. A token that
    comes from no word keeps it. For a token of class c, the jump from state p to state q has
    the weight jumps[c, middle + p - q], normalised over the sentence. sums[c, k] is the sum of
    jumps[c, :k]. `counts` is laid out like `jumps`, and still has to be multiplied by it.
    """
    tokens, positions = emissions.shape
    states, middle = positions + 1, jumps.shape[1] // 2
    norms = np.empty((tokens, states), np.float32)
    leaving = np.empty((tokens, states), np.float32)
    arriving = np.empty((tokens, positions), np.float32)
    scales = np.empty(tokens, np.float32)

    alpha = np.zeros(states, np.float32)
    alpha[0] = 1
    for j in range(tokens):
        c, total, floor = classes[j], nulls[j], np.float32(0)
        upper, lower = sums[c, middle:], sums[c, middle - positions :]
        for p in range(states):
            norms[j, p] = np.float32(1) / (upper[p] - lower[p])
            leaving[j, p] = alpha[p] * norms[j, p]
            alpha[p] *= nulls[j]
        for i in range(positions):
            floor += emissions[j, i]
        floor *= np.float32(BEAM)
        for i in range(positions):
            if emissions[j, i] <= floor:
                emissions[j, i] = 0
                continue
            weights, reach = jumps[c, middle - i - 1 :], np.float32(0)
            for p in range(states):
                reach += leaving[j, p] * weights[p]
            arriving[j, i] = reach
            alpha[i + 1] += reach * emissions[j, i]
            total += reach * emissions[j, i]
        scales[j] = np.float32(1) / total
        for p in range(states):
            alpha[p] = max(alpha[p] * scales[j], TINY)

    beta = np.ones(states, np.float32)
    beta_linked = np.zeros(states, np.float32)
    for j in range(tokens - 1, -1, -1):
        c = classes[j]
        for i in range(positions):
            if emissions[j, i] == 0:
                continue
            weight = emissions[j, i] * beta[i + 1] * scales[j]
            emissions[j, i] = weight * arriving[j, i]
            weights, jumped = jumps[c, middle - i - 1 :], counts[c, middle - i - 1 :]
            for p in range(states):
                beta_linked[p] += weight * weights[p]
                jumped[p] += weight * leaving[j, p]
        for p in range(states):
            beta[p] = max(beta[p] * nulls[j] * scales[j] + beta_linked[p] * norms[j, p], TINY)
            beta_linked[p] = 0
