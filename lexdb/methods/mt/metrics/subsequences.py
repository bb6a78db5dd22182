"""IMPACT's passes: the best of the longest common subsequences, again and again.

The work is on matches, the pairs (x, y) where word x of the hypothesis equals word y of the
reference. They are always listed by rising x, then falling y. Real sentences have few, so no
table of n × m cells is made.
"""

import numpy as np

from lexdb.methods.arrays import Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel

MAX_MATCHES = 5_000_000  # in one pair of sentences; this bounds the memory and the time
PASSES = 16  # statistics need one width, so the words of later passes count with the last of these


@kernel
def match_pairs(
    words: Int32s,
    offsets: Int64s,
    left: Int64s,
    right: Int64s,
    vocabulary: int,
    alpha: float,
    powers: Float64s,
    sums: Float64s,
    counts: Int32s,
) -> int:
    """For the sentences left[p] and right[p], add S to sums[p] and each pass's words to counts[p].

    powers[k] is k^β. Returns how many pairs were done: it stops at one with too many matches.
    """
    last = np.full(vocabulary, -1, np.int32)
    for p in range(len(left)):
        hypothesis = words[offsets[left[p]] : offsets[left[p] + 1]]
        reference = words[offsets[right[p]] : offsets[right[p] + 1]]
        n, m = len(hypothesis), len(reference)
        size, xs, ys = _matches(hypothesis, reference, last)
        if size > MAX_MATCHES:
            return p
        used_x, used_y = np.zeros(n, np.int32), np.zeros(m, np.int32)
        pass_number, discount = 0, 1.0
        while size:
            level_xs, level_ys, levels = _levels(xs[:size], ys[:size], n, m)
            sums[p] += discount * _take_best(level_xs, level_ys, levels, powers, used_x, used_y)
            counts[p, min(pass_number, PASSES - 1)] += len(levels) - 1
            pass_number, discount, kept = pass_number + 1, discount * alpha, 0
            for k in range(size):
                if not (used_x[xs[k]] or used_y[ys[k]]):
                    xs[kept], ys[kept] = xs[k], ys[k]
                    kept += 1
            size = kept
    return len(left)


@kernel
def _matches(hypothesis: Int32s, reference: Int32s, last: Int32s) -> tuple[int, Int32s, Int32s]:
    """The number of matches and, unless too many, their x and y. `last` is left all -1."""
    before, seen = np.empty(len(reference), np.int32), np.empty(len(reference), np.int32)
    for y, word in enumerate(reference):
        before[y], last[word] = last[word], y
        seen[y] = 1 + (seen[before[y]] if before[y] >= 0 else 0)
    size = 0
    for word in hypothesis:
        size += seen[last[word]] if last[word] >= 0 else 0
    capacity = size if size <= MAX_MATCHES else 0
    xs, ys, k = np.empty(capacity, np.int32), np.empty(capacity, np.int32), 0
    for x, word in enumerate(hypothesis):
        y = last[word]
        while y >= 0 and capacity:
            xs[k], ys[k] = x, y
            y, k = before[y], k + 1
    for word in reference:
        last[word] = -1
    return size, xs, ys


@kernel
def _extend(ends: Int32s, length: int, y: int) -> int:
    """Hunt and Szymanski's step: how many matches can precede one at y.

    ends[k] is the least y at which a subsequence of k + 1 words ends, for k below `length`.
    """
    low, high = 0, length
    while low < high:
        middle = (low + high) // 2
        if ends[middle] < y:
            low = middle + 1
        else:
            high = middle
    ends[low] = y
    return low


@kernel
def _levels(xs: Int32s, ys: Int32s, n: int, m: int) -> tuple[Int32s, Int32s, Int32s]:
    """The matches that lie on a longest subsequence, grouped by their position in it.

    Those that can be its word number k are levels[k]:levels[k + 1]. Among them y never rises.
    """
    ends, level = np.empty(min(n, m), np.int32), np.empty(len(xs), np.int32)
    longest = 0
    for k in range(len(xs)):
        level[k] = _extend(ends, longest, ys[k])
        longest = max(longest, level[k] + 1)
    levels, length = np.zeros(longest + 2, np.int32), 0
    for k in range(len(xs) - 1, -1, -1):
        after = _extend(ends, length, -ys[k])
        length = max(length, after + 1)
        if level[k] + 1 + after == longest:
            levels[level[k] + 2] += 1
        else:
            level[k] = -1
    for k in range(2, len(levels)):
        levels[k] += levels[k - 1]
    level_xs, level_ys = np.empty(levels[-1], np.int32), np.empty(levels[-1], np.int32)
    for k in range(len(xs)):
        if level[k] >= 0:
            to = levels[level[k] + 1]
            level_xs[to], level_ys[to] = xs[k], ys[k]
            levels[level[k] + 1] += 1
    return level_xs, level_ys, levels[:-1]


@kernel
def _diagonals(xs: Int32s, ys: Int32s, levels: Int32s) -> Int32s:
    """For each match, the one at (x − 1, y − 1), whose chunk it can continue, or -1."""
    diagonal = np.full(len(xs), -1, np.int32)
    for level in range(1, len(levels) - 1):
        k, start = levels[level - 1], levels[level]
        for here in range(start, levels[level + 1]):
            x, y = xs[here] - 1, ys[here] - 1
            while k < start and (xs[k] < x or (xs[k] == x and ys[k] > y)):
                k += 1
            if k < start and xs[k] == x and ys[k] == y:
                diagonal[here] = k
    return diagonal


@kernel
def _slots(diagonal: Int32s) -> tuple[Int32s, Int32s]:
    """New numbers for the matches, consecutive along each diagonal run, and their depths in it."""
    size = len(diagonal)
    slots, depths, free = np.full(size, -1, np.int32), np.ones(size, np.int32), size
    for k in range(size):
        if diagonal[k] >= 0:
            depths[k] = depths[diagonal[k]] + 1
    for k in range(size - 1, -1, -1):
        if slots[k] < 0:
            slots[k], free = free - 1, free - depths[k]
        if diagonal[k] >= 0:
            slots[diagonal[k]] = slots[k] - 1
    return slots, depths


@kernel
def _take_best(
    xs: Int32s, ys: Int32s, levels: Int32s, powers: Float64s, used_x: Int32s, used_y: Int32s
) -> float:
    """Mark the words of the best subsequence as used, and return its Σ_chunks length^β."""
    n, m, size = len(used_x), len(used_y), len(xs)
    diagonal, queue = _diagonals(xs, ys, levels), np.empty(size, np.int32)
    slots, depths = _slots(diagonal)
    # For a chunk that starts at a match: the best value before it, its weight, and the match
    # before it. The first two go by slot, since long runs are slow to scan unless contiguous.
    opening, weight, source = np.empty(size), np.empty(size), np.full(size, -1, np.int32)
    # For a chunk that ends at a match: the best value with it, and the chunk's length.
    closing, length = np.empty(size), np.empty(size, np.int32)
    for level in range(len(levels) - 1):
        start, stop = levels[level], levels[level + 1]
        for here in range(start, stop):
            opening[slots[here]] = -np.inf if level else 0.0
            weight[slots[here]] = 1 - abs((xs[here] + 1) / n - (ys[here] + 1) / m)
        # A new chunk needs a gap before it, in the hypothesis or in the reference. Either way,
        # the matches that can precede it are a window sliding over the level before, and
        # queue[head:tail] holds that window's falling maxima.
        for gap in range(2 if level else 0):
            k, head, tail = levels[level - 1], 0, 0
            for here in range(start, stop):
                while k < start and xs[k] < xs[here] - gap:
                    while head < tail and closing[queue[tail - 1]] < closing[k]:
                        tail -= 1
                    queue[tail] = k
                    k, tail = k + 1, tail + 1
                while head < tail and ys[queue[head]] >= ys[here] - (1 - gap):
                    head += 1
                if head < tail and closing[queue[head]] > opening[slots[here]]:
                    opening[slots[here]], source[here] = closing[queue[head]], queue[head]
        for here in range(start, stop):
            best, chosen, after = -np.inf, 1, slots[here] + 1
            for run in range(1, depths[here] + 1):
                first = np.uint32(after - run)  # unsigned, to spare Numba's test for wraparound
                value = opening[first] + powers[run] * weight[first]
                if value > best:
                    best, chosen = value, run
            closing[here], length[here] = best, chosen
    end, total = size - 1, 0.0
    for other in range(size - 2, levels[-2] - 1, -1):
        if closing[other] >= closing[end]:
            end = other
    while end >= 0:
        total += powers[length[end]]
        for remaining in range(length[end] - 1, -1, -1):
            used_x[xs[end]] = used_y[ys[end]] = 1
            end = diagonal[end] if remaining else source[end]
    return total
