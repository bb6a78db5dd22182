"""The search's kernel: a beam search of the name against the trie, with iterative deepening.

A state is a position in the name, a node of the trie and an n-gram context. A rule leads to a state
of the same cost and an edit to one of the next, so each deepening goes on from the states of the
last. Of the states of one cost at one position, the `beam` with the least weight go on.
"""

import numpy as np

from lexdb.methods.arrays import Float64s, Int32s, UInt8s
from lexdb.methods.kernels import kernel
from lexdb.methods.names.grammar import Sides, Weights

# The columns of a state. MOVE is the rule that led to it, or EDIT.
NODE, CONTEXT, PARENT, MOVE, POSITION, COST = range(6)
EDIT = -1
EDIT_WEIGHT = 10.0
_BEAMS_HELD = 4  # at one position, before its states are pruned


@kernel(inline="always")
def _follow(model: Weights, context: int, rule: int) -> tuple[float, int]:
    """A rule's weight in a context, and the context after it."""
    weight = 0.0
    while context:
        low, high = model.arcs[context], model.arcs[context + 1]
        while low < high:
            middle = (low + high) >> 1
            if model.rules[middle] < rule:
                low = middle + 1
            else:
                high = middle
        if low < model.arcs[context + 1] and model.rules[low] == rule:
            return weight + model.weights[low], model.targets[low]
        weight += model.backoff_weights[context]
        context = model.backoff_states[context]
    return weight + model.weights[rule], model.targets[rule]


@kernel
def _prune(states: Int32s, weights: Float64s, size: int, beam: int) -> int:
    """Keep the lightest states in order, one for each node and context, and give their number."""
    order = np.argsort(weights[:size], kind="mergesort")
    old, old_weights = states[:size].copy(), weights[:size].copy()
    seen = np.full(2 * size + 1, -1, np.int64)
    kept = 0
    for n in order:
        key = np.int64(old[n, NODE]) * 2_147_483_659 + old[n, CONTEXT]
        slot = key % len(seen)
        while seen[slot] != -1 and seen[slot] != key:
            slot = (slot + 1) % len(seen)
        if seen[slot] == -1 and kept < beam:
            seen[slot] = key
            for column in range(6):
                states[kept, column] = old[n, column]
            weights[kept] = old_weights[n]
            kept += 1
    return kept


@kernel
def _applicable(name: UInt8s, position: int, source: UInt8s, empty: bool) -> tuple[Int32s, Int32s]:
    """The rules whose source is empty, or else stands at this position, and their lengths."""
    rules, lengths = np.empty(len(source), np.int32), np.empty(len(source), np.int32)
    size = 0
    for rule in range(len(source)):
        n = 0
        while (
            source[rule, n] and position + n < len(name) and source[rule, n] == name[position + n]
        ):
            n += 1
        if not source[rule, n] and (n == 0) == empty:
            rules[size], lengths[size] = rule, n
            size += 1
    return rules[:size], lengths[:size]


@kernel
def walk(
    name: UInt8s,
    labels: UInt8s,
    children: Int32s,
    endings: Int32s,
    sides: Sides,
    model: Weights,
    max_cost: int,
    beam: int,
    margin: float,
    least_cost: bool,
) -> tuple[Int32s, Int32s, Float64s]:
    """All states that went on, those of them that end an entry, and the weights of these.

    Nothing is followed that weighs `margin` more than the best entry so far. With `least_cost`
    the deepening stops at the first cost that reaches an entry.
    """
    positions, capacity = len(name) + 1, _BEAMS_HELD * beam
    waiting, pending = np.empty((positions, capacity, 6), np.int32), np.empty((positions, capacity))
    sizes, thresholds = np.zeros(positions, np.int64), np.empty(positions)
    states = np.empty(((max_cost + 1) * positions * beam * 3, 6), np.int32)
    weights = np.empty(len(states))
    spans = np.zeros((positions, 2), np.int64)  # the states of the last cost, by position
    ends, totals = (
        np.empty((max_cost + 1) * beam * 3, np.int32),
        np.empty((max_cost + 1) * beam * 3),
    )
    matching = [_applicable(name, position, sides.source, False) for position in range(positions)]
    insertions = _applicable(name, 0, sides.source, True)
    child = np.zeros(256, np.int32)
    target, weighed_as, extra = sides.target, sides.weighed_as, sides.extra
    size, found, bound = 0, 0, np.inf

    def offer(
        position: int, node: int, context: int, parent: int, move: int, weight: float
    ) -> None:
        if weight < thresholds[position]:
            n = sizes[position]
            waiting[position, n, NODE], waiting[position, n, CONTEXT] = node, context
            waiting[position, n, PARENT], waiting[position, n, MOVE] = parent, move
            pending[position, n] = weight
            sizes[position] = n + 1
            if n + 1 == capacity:
                sizes[position] = _prune(waiting[position], pending[position], capacity, beam)
                if sizes[position] == beam:
                    thresholds[position] = pending[position, beam - 1]

    for cost in range(max_cost + 1):
        thresholds[:] = bound
        if cost == 0:
            offer(0, 0, model.start, -1, EDIT, 0.0)
        for position in range(positions):
            for state in range(spans[position, 0], spans[position, 1]):
                node, weight = states[state, NODE], weights[state] + EDIT_WEIGHT
                if position < len(name):
                    offer(position + 1, node, 0, state, EDIT, weight)
                for below in range(children[node], children[node + 1]):
                    offer(position, below, 0, state, EDIT, weight)
            spans[position, 0] = size
            # A rule with an empty source stays at its position, and may follow another such, once.
            for turn in range(3):
                first = size
                for n in range(_prune(waiting[position], pending[position], sizes[position], beam)):
                    for column in range(4):
                        states[size, column] = waiting[position, n, column]
                    states[size, POSITION], states[size, COST] = position, cost
                    weights[size] = pending[position, n]
                    size += 1
                sizes[position] = 0
                for state in range(first, size):
                    node, context = states[state, NODE], states[state, CONTEXT]
                    if position == len(name) and endings[node] < endings[node + 1]:
                        ends[found] = state
                        totals[found] = weights[state] + _follow(model, context, 0)[0]
                        bound = min(bound, totals[found] + margin)
                        found += 1
                    for below in range(children[node], children[node + 1]):
                        child[labels[below]] = below
                    for inserting in range(2 if turn < 2 else 1):
                        rules, lengths = insertions if inserting else matching[position]
                        for k in range(len(rules)):
                            rule = rules[k]
                            reached, n = node, 0
                            if target[rule, 0]:
                                reached, n = child[target[rule, 0]], 1
                                if not reached:
                                    continue
                            while reached >= 0 and target[rule, n]:
                                above, reached = reached, -1
                                for below in range(children[above], children[above + 1]):
                                    if labels[below] == target[rule, n]:
                                        reached = below
                                        break
                                n += 1
                            if reached < 0:
                                continue
                            weight, after = 0.0, context
                            if weighed_as[rule] >= 0:
                                weight, after = _follow(model, context, weighed_as[rule])
                            weight += weights[state] + extra[rule]
                            offer(position + lengths[k], reached, after, state, rule, weight)
                    for below in range(children[node], children[node + 1]):
                        child[labels[below]] = 0
            spans[position, 1] = size
        if found and least_cost:
            break
    return states[:size], ends[:found], totals[:found]
