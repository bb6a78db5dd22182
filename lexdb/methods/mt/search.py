"""Stack decoding over a sentence's translation options, and its n best distinct translations.

Stack k holds the hypotheses that cover k source tokens. To fill it, extensions of the earlier
stacks are tried in the order of their score plus a future score, which estimates the words still
to be translated. At most beam · POPS are tried. Hypotheses that no later phrase could tell apart
are recombined into one node, and every extension stays as an arc into its node.

Coverage is held as `gap`, the first uncovered token, and `mask`, a bit for each token from there.
A phrase starts at the gap or ends within `window` of it, so time is linear in the length.

The joint model sees more words than the n-gram model. It scores the arcs that leave a node as if
they followed the best path to it, which is exact for the best translation.
"""

from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from lexdb.methods.arrays import Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.features import (
    DISCONTINUOUS,
    DISTORTION,
    FEATURES,
    JOINT_MODEL,
    LANGUAGE_MODEL,
    MONOTONE,
    SWAP,
)
from lexdb.methods.mt.joint_model import network
from lexdb.methods.mt.joint_model.network import HISTORY, Scorer
from lexdb.methods.mt.ngrams import advance
from lexdb.methods.mt.phrase_index import widen
from lexdb.methods.mt.sampling import START, STOP, TranslationOptions
from lexdb.methods.phrases.spans import mix

POPS = 6
WIDEST_WINDOW = 60  # a mask must fit in 64 bits
# The columns of a node. The first five are its state.
_GAP, _MASK, _START, _STOP, _CONTEXT, _LAST_ARC = range(6)
# The columns of an arc.
_FROM, _OPTION, _ORIENTATION, _EARLIER_ARC = range(4)


class Targets(NamedTuple):
    """Option o has the tokens offsets[o]:offsets[o + 1]."""

    offsets: Int64s
    types: Int32s
    words: Int32s  # as the n-gram model numbers them


class Lattice(NamedTuple):
    """Node 0 is the empty hypothesis, and the last node ends every complete one."""

    nodes: Int64s
    scores: Float64s  # by node: of the best path to it
    arcs: Int32s
    gains: Float64s  # by arc: its weighted score, its n-gram and its joint log probability


class Paths(NamedTuple):
    """Translations, best first. Translation p uses options[offsets[p]:offsets[p + 1]]."""

    offsets: Int64s
    options: Int64s
    features: Float64s
    scores: Float64s


@kernel
def search(
    options: TranslationOptions,
    targets: Targets,
    trie: Any,
    scorer: Scorer,
    markers: tuple[int, int, int],
    weights: Float64s,
    beam: int,
    window: int,
) -> Lattice:
    """`markers` are the n-gram model's start and empty states, and its end word."""
    spans, features = options
    offsets, _, words = targets
    size, longest = widen(spans[-1, STOP]), (spans[:, STOP] - spans[:, START]).max()
    static, estimates, ranked, ranges = _rank(
        options, targets, trie, scorer, markers[1], weights, longest
    )
    histories = np.empty((size * beam * POPS + 2, HISTORY), np.int64)
    histories[0], recent = network.START, np.empty(HISTORY, np.int64)
    by_span, to_end = _future_tables(estimates, ranked, ranges, window)
    capacity = size * beam * POPS + 2
    nodes, scores, costs = np.empty((capacity, 6), np.int64), np.zeros(capacity), np.zeros(capacity)
    arcs, gains = np.empty((2 * capacity, 4), np.int32), np.zeros((2 * capacity, 3))
    nodes[0], nodes[0, _CONTEXT], nodes[0, _LAST_ARC] = 0, markers[0], -1
    stacks, heights = np.zeros((size + 1, beam), np.int64), np.ones(size + 1, np.int64)
    slots = np.zeros(4 * beam * POPS + 1, np.int64)
    node_count, arc_count, first = 1, 0, 1
    for covered in range(1, size + 1):
        # Each entry is (−estimated total, node, index into `ranked`, future score).
        # From Python 3.12 on, Numba takes a comprehension's `_` for the function's own.
        heap = [(0.0, 0, 0, 0.0) for _none in range(0)]
        for length in range(1, min(longest, covered) + 1):
            for height in range(heights[covered - length]):
                node = stacks[covered - length, height]
                gap, mask = nodes[node, _GAP], nodes[node, _MASK]
                for start in range(gap, min(gap + max(window - length, 0), size - length) + 1):
                    rank = ranges[start, length, 0]
                    if rank == ranges[start, length, 1] or mask >> start - gap & (1 << length) - 1:
                        continue
                    new_gap, new_mask = _cover(gap, mask, start, length)
                    future = _future_score(by_span, to_end, new_gap, new_mask)
                    future += min(weights[DISTORTION], 0) * abs(start + length - new_gap)
                    orientation = _orientation(
                        nodes[node, _START], nodes[node, _STOP], start, start + length
                    )
                    estimate = scores[node] + future + estimates[ranked[rank]]
                    estimate += weights[DISTORTION] * abs(start - nodes[node, _STOP])
                    estimate += weights[orientation] * features[ranked[rank], orientation]
                    heap.append((-estimate, node, widen(rank), future))
        heapify(heap)
        first = node_count
        for _ in range(beam * POPS):
            if not heap:
                break
            _, node, rank, future = heappop(heap)
            option = ranked[rank]
            start, stop = widen(spans[option, START]), widen(spans[option, STOP])
            orientation = _orientation(nodes[node, _START], nodes[node, _STOP], start, stop)
            jump = weights[DISTORTION] * abs(start - nodes[node, _STOP])
            if rank + 1 < ranges[start, stop - start, 1]:
                estimate = scores[node] + future + jump + estimates[ranked[rank + 1]]
                estimate += weights[orientation] * features[ranked[rank + 1], orientation]
                heappush(heap, (-estimate, node, rank + 1, future))
            lm_score, context = 0.0, nodes[node, _CONTEXT]
            for token in range(offsets[option], offsets[option + 1]):
                step, context = advance(trie, context, words[token])
                lm_score += step
            if covered == size:
                lm_score += advance(trie, context, markers[2])[0]
            for slot in range(HISTORY):
                recent[slot] = histories[node, slot]
            joint = _joint(scorer, recent, offsets[option], offsets[option + 1], covered == size)
            gain = static[option] + jump + weights[orientation] * features[option, orientation]
            gain += weights[LANGUAGE_MODEL] * lm_score + weights[JOINT_MODEL] * joint
            gap, mask = _cover(nodes[node, _GAP], nodes[node, _MASK], start, stop - start)
            # With no gap before it, where the last phrase started no longer matters.
            state = gap, mask, start if gap < start else 0, stop, widen(context)
            if covered == size:
                state = gap, mask, 0, 0, 0
            new = _node_for(nodes, slots, state, first, node_count)
            if new == node_count or scores[node] + gain > scores[new]:
                scores[new], costs[new] = scores[node] + gain, -(scores[node] + gain + future)
                for slot in range(HISTORY):
                    histories[new, slot] = recent[slot]
            node_count = max(node_count, new + 1)
            arcs[arc_count, _FROM], arcs[arc_count, _OPTION] = node, option
            arcs[arc_count, _ORIENTATION] = orientation
            arcs[arc_count, _EARLIER_ARC] = nodes[new, _LAST_ARC]
            gains[arc_count, 0], gains[arc_count, 1], gains[arc_count, 2] = gain, lm_score, joint
            nodes[new, _LAST_ARC] = arc_count
            arc_count += 1
        heights[covered] = min(beam, node_count - first)
        order = np.argsort(costs[first:node_count])
        for height in range(heights[covered]):
            stacks[covered, height] = first + order[height]
    return Lattice(nodes[:node_count], scores[:node_count], arcs[:arc_count], gains[:arc_count])


@kernel(fastmath=True)
def _joint(scorer: Scorer, recent: Int64s, first: int, stop: int, ending: bool) -> float:
    """The joint model's score of the tokens first:stop. They are pushed onto `recent`."""
    sources, history, outputs, priors, words, affiliations = scorer
    total, zero = 0.0, np.float32(0)
    for token in range(first, stop + ending):
        word = widen(words[token]) if token < stop else network.END
        centre = widen(affiliations[token]) if token < stop else len(sources) - 1
        a, b, c, d, score = recent[0], recent[1], recent[2], recent[3], priors[word]
        for unit in range(outputs.shape[1]):
            value = sources[centre, unit] + history[0, a, unit] + history[1, b, unit]
            value += history[2, c, unit] + history[3, d, unit]
            score += (value if value > zero else zero) * outputs[word, unit]
        total += score
        recent[0], recent[1], recent[2], recent[3] = word, a, b, c
    return total


@kernel
def _rank(
    options: TranslationOptions,
    targets: Targets,
    trie: Any,
    scorer: Scorer,
    empty: int,
    weights: Float64s,
    longest: int,
) -> tuple[Float64s, Float64s, Int64s, Int64s]:
    """Each option's score out of context, without and then with the two models, and its rank.

    The options of a span are ranked[first:stop], best first, for first, stop = ranges[start, size].
    """
    spans, features = options
    offsets, _, words = targets
    static, estimates = np.zeros(len(spans)), np.zeros(len(spans))
    ranked = np.arange(len(spans))
    ranges = np.zeros((spans[-1, STOP], longest + 1, 2), np.int64)
    first, recent = 0, np.empty(HISTORY, np.int64)
    for option in range(len(spans)):
        for column in range(MONOTONE):
            static[option] += weights[column] * features[option, column]
        for slot in range(HISTORY):
            recent[slot] = network.ANY
        joint = _joint(scorer, recent, offsets[option], offsets[option + 1], False)
        estimates[option], context = static[option] + weights[JOINT_MODEL] * joint, empty
        for token in range(offsets[option], offsets[option + 1]):
            step, context = advance(trie, context, words[token])
            estimates[option] += weights[LANGUAGE_MODEL] * step
        start, stop = spans[option, START], spans[option, STOP]
        if spans[first, START] != start or spans[first, STOP] != stop:
            first = option
        ranges[start, stop - start, 0], ranges[start, stop - start, 1] = first, option + 1
        rank = option
        while rank > first and estimates[ranked[rank - 1]] < estimates[option]:
            ranked[rank] = ranked[rank - 1]
            rank -= 1
        ranked[rank] = option
    return static, estimates, ranked, ranges


@kernel
def _future_tables(
    estimates: Float64s, ranked: Int64s, ranges: Int64s, window: int
) -> tuple[Float64s, Float64s]:
    """The best estimates for covering a span, by start and length, and all from a start on."""
    size = len(ranges)
    by_span, to_end = np.full((size + 1, window + 1), -np.inf), np.full(size + 1, -np.inf)
    by_span[:, 0], to_end[size] = 0, 0
    for start in range(size - 1, -1, -1):
        for length in range(1, ranges.shape[1]):
            if ranges[start, length, 0] < ranges[start, length, 1]:
                best = estimates[ranked[ranges[start, length, 0]]]
                to_end[start] = max(to_end[start], best + to_end[start + length])
                for total in range(length, window + 1):
                    joined = best + by_span[start + length, total - length]
                    by_span[start, total] = max(by_span[start, total], joined)
    return by_span, to_end


@kernel(inline="always")
def _cover(gap: int, mask: int, start: int, length: int) -> tuple[int, int]:
    mask |= (1 << length) - 1 << start - gap
    while mask & 1:
        gap, mask = gap + 1, mask >> 1
    return gap, mask


@kernel(inline="always")
def _future_score(by_span: Float64s, to_end: Float64s, gap: int, mask: int) -> float:
    """The future score of a coverage: the sum of the estimates of its uncovered spans."""
    total, length = 0.0, 0
    while mask:
        if mask & 1:
            total, length = total + by_span[gap - length, length], 0
        else:
            length += 1
        gap, mask = gap + 1, mask >> 1
    return total + to_end[gap]  # type: ignore[no-any-return]


@kernel(inline="always")
def _orientation(last_start: int, last_stop: int, start: int, stop: int) -> int:
    return MONOTONE if start == last_stop else SWAP if stop == last_start else DISCONTINUOUS


@kernel(inline="always")
def _node_for(nodes: Int64s, slots: Int64s, state: tuple[int, ...], first: int, count: int) -> int:
    """The node from `first` on that has this state, which is node `count` if it is new."""
    key = 0
    for value in state:
        key = mix(key, value)
    slot = key % len(slots)
    while slots[slot] >= first:
        same = True
        for column in range(5):
            same &= nodes[slots[slot], column] == state[column]
        if same:
            break
        slot = (slot + 1) % len(slots)
    if slots[slot] < first:
        slots[slot], nodes[count, _LAST_ARC] = count, -1
        for column in range(5):
            nodes[count, column] = state[column]
    return slots[slot]  # type: ignore[no-any-return]


@kernel
def best_paths(lattice: Lattice, options: TranslationOptions, targets: Targets, best: int) -> Paths:
    """The n best distinct translations, by A* search backwards from the last node.

    A node's best score from the start is an exact heuristic. A node is expanded once for each
    distinct sequence of words after it, and `best` times at most.
    """
    nodes, scores, arcs, gains = lattice
    offsets, types, _ = targets
    steps = [(-1, -1, len(nodes) - 1)]  # an arc, the step that follows it, and a hash of the ending
    heap = [(-scores[-1], 0, len(nodes) - 1, 0.0)]
    visits, seen = np.zeros(len(nodes), np.int64), {(-1, 0)}
    starts, used = [0], [0 for _none in range(0)]
    features, totals = np.zeros((best, FEATURES)), np.zeros(best)
    while heap and visits[0] < best:
        _, newest, node, score = heappop(heap)
        step, ending = -newest, steps[-newest][2]
        if visits[node] == best or (node, ending) in seen:
            continue
        seen.add((node, ending))
        visits[node] += 1
        arc = nodes[node, _LAST_ARC]
        while arc >= 0:
            option, before, key = arcs[arc, _OPTION], widen(arcs[arc, _FROM]), ending
            for token in range(offsets[option + 1] - 1, offsets[option] - 1, -1):
                key = mix(key, types[token])
            total = score + gains[arc, 0]
            heappush(heap, (-total - scores[before], -len(steps), before, total))
            steps.append((arc, step, key))
            arc = widen(arcs[arc, _EARLIER_ARC])
        if node:
            continue
        path, stop = len(starts) - 1, 0
        while step:
            arc, step, _ = steps[step]
            option, orientation = arcs[arc, _OPTION], arcs[arc, _ORIENTATION]
            for column in range(MONOTONE):
                features[path, column] += options.features[option, column]
            features[path, orientation] += options.features[option, orientation]
            features[path, DISTORTION] += abs(options.spans[option, START] - stop)
            features[path, LANGUAGE_MODEL] += gains[arc, 1]
            features[path, JOINT_MODEL] += gains[arc, 2]
            stop = options.spans[option, STOP]
            used.append(widen(option))
        totals[path] = score
        starts.append(len(used))
    return Paths(np.array(starts), np.array(used), features[: visits[0]], totals[: visits[0]])
