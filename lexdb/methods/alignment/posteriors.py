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
# The states are padded to a multiple of this, since a loop's remainder is not vectorised.
LANES = 8
# The backward pass goes on only from cells with a posterior above this, which are far fewer.
MIN_POSTERIOR = 1e-3


@kernel(fastmath=True, error_model="numpy")
def model1(emissions: Float32s, nulls: Float32s) -> None:
    """IBM Model 1: every position is as likely as any other."""
    tokens, positions = emissions.shape
    for j in range(tokens):
        total = nulls[j] * np.float32(positions)
        for i in range(positions):
            total += emissions[j, i]
        for i in range(positions):
            emissions[j, i] *= np.float32(1) / total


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
    It may have no rows. Rows reach LANES further from their middle than the longest jump.
    """
    tokens, positions = emissions.shape
    width, middle = (positions // LANES + 1) * LANES, jumps.shape[1] // 2
    norms, leaving = np.empty((tokens, width), np.float32), np.empty((tokens, width), np.float32)
    # By token, for the cells within the beam: their positions, emissions and forward weights.
    live, sizes = np.empty((tokens, positions + 3), np.uint32), np.empty(tokens, np.uint32)
    weights, arriving = np.empty(live.shape, np.float32), np.empty(live.shape, np.float32)
    scales, alpha = np.empty(tokens, np.float32), np.empty(width, np.float32)
    beta, linked = np.empty(width, np.float32), np.empty(width, np.float32)
    padding = np.empty(width, np.float32)  # no jump leads there, so its norms need only be finite
    for p in range(width):
        alpha[p], beta[p], linked[p], padding[p] = p == 0, 1, 0, p > positions

    # An unsigned index needs no test for being negative, which would keep a loop from vectors.
    states, upper, lower = np.uint64(width), np.uint64(middle), np.uint64(middle - positions)
    for j in range(tokens):
        c, null, floor = np.uint64(classes[j]), nulls[j], np.float32(0)
        for p in range(states):
            norms[j, p] = np.float32(1) / (sums[c, upper + p] - sums[c, lower + p] + padding[p])
        for p in range(states):
            leaving[j, p] = alpha[p] * norms[j, p]
        for i in range(positions):
            floor += emissions[j, i]
        floor, size, total = floor * np.float32(BEAM), 0, null
        for i in range(positions):
            live[j, np.uint64(size)] = i
            size += emissions[j, i] > floor
        sizes[j] = size
        live[j, size] = live[j, size + 1] = live[j, size + 2] = 0
        for k in range(0, size, 4):  # four at once, since a loop this short is mostly overhead
            w, x = np.uint64(middle - 1 - live[j, k]), np.uint64(middle - 1 - live[j, k + 1])
            y, z = np.uint64(middle - 1 - live[j, k + 2]), np.uint64(middle - 1 - live[j, k + 3])
            to_w = to_x = to_y = to_z = np.float32(0)
            for p in range(states):
                to_w += leaving[j, p] * jumps[c, w + p]
                to_x += leaving[j, p] * jumps[c, x + p]
                to_y += leaving[j, p] * jumps[c, y + p]
                to_z += leaving[j, p] * jumps[c, z + p]
            arriving[j, k], arriving[j, k + 1] = to_w, to_x
            arriving[j, k + 2], arriving[j, k + 3] = to_y, to_z
        for k in range(size):
            weights[j, k] = emissions[j, live[j, k]]
            linked[live[j, k] + 1] = arriving[j, k] * weights[j, k]
            total += arriving[j, k] * weights[j, k]
        scale = scales[j] = np.float32(1) / total
        for p in range(states):
            alpha[p], linked[p] = max((alpha[p] * null + linked[p]) * scale, TINY), 0

    emissions.fill(0)
    for j in range(tokens - 1, -1, -1):
        c, scale, kept = np.uint64(classes[j]), scales[j], np.uint64(0)
        for k in range(np.int64(sizes[j])):
            at = live[j, k]
            weight = weights[j, k] * beta[at + 1] * scale
            emissions[j, at] = posterior = weight * arriving[j, k]
            live[j, kept], weights[j, kept] = at, weight
            kept += np.uint64(posterior > np.float32(MIN_POSTERIOR))
        for n in range(kept):
            first, weight = np.uint64(middle - 1 - live[j, n]), weights[j, n]
            for p in range(states):
                linked[p] += weight * jumps[c, first + p]
            if len(counts):
                for p in range(states):
                    counts[c, first + p] += weight * leaving[j, p]
        staying = nulls[j] * scale
        for p in range(states):
            beta[p], linked[p] = max(beta[p] * staying + linked[p] * norms[j, p], TINY), 0
