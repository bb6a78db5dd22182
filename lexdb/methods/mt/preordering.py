"""Putting a sentence's words in the order of another language, by its dependency tree.

A head and its dependents' subtrees are a family. For each two members a and b, logistic regression
gives the log odds that their translations are swapped:

    log odds(a, b) = Σ_clues weight(relation of a, relation of b, head's position, clue, its value)

A local search then permutes the family to raise the sum of the log odds of the swapped pairs. The
weights are learned from word links, so no rule is written for any language.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.text import Links

HEAD = "head"  # the relation that a head has in its own family, numbered 0
MOST_RELATIONS = 1024
HEAD_PLACES = ("before", "between", "after")
# The feature templates. Each joins the two relations and the head's position to one tag or word.
CLUES = (
    "none",
    "head_tag",
    "head_word",
    "sentence_end",
    *(f"{m}_{c}" for m in ("first", "second") for c in ("tag", "word", "start", "end")),
)
LARGEST_FAMILY = 16  # a larger one keeps its order
LEAST_EXAMPLES = 5
LEAST_WEIGHT = 0.05
_CLUES = len(CLUES)


class Trees(NamedTuple):
    """Sentence s has the tokens offsets[s]:offsets[s + 1]."""

    offsets: Int64s
    heads: Int32s  # as in Text.heads
    relations: Int32s  # from 1
    tags: Int32s  # tags and words share one range of numbers
    words: Int32s


class Rules(NamedTuple):
    codes: Int64s  # sorted
    weights: Float32s  # added to the log odds of a swap


# The fields of a code: the two relations, the head's position, the clue and its value.
_FIELDS = (MOST_RELATIONS, MOST_RELATIONS, 4, 16, 1 << 32)


def pack(fields: Int64s) -> Int64s:
    return np.asarray(np.ravel_multi_index(tuple(fields.T), _FIELDS))


def unpack(codes: Int64s) -> Int64s:
    return np.stack(np.unravel_index(codes, _FIELDS), axis=1)


def examples(trees: Trees, links: Links) -> tuple[Int64s, Int32s]:
    """The codes of each two members that have links, and whether their translations are swapped."""
    tokens = np.repeat(trees.offsets[:-1], np.diff(links.offsets)) + links.source
    size = len(trees.heads)
    counts = np.bincount(tokens, minlength=size).astype(np.float64)
    sums = np.bincount(tokens, links.target, minlength=size).astype(np.float64)
    codes, members, _ = _pairs(trees)
    subtrees = _subtree_sums(trees, np.stack([sums, counts], axis=1))
    # A member's position in the target is the mean of its links. A head stands for itself alone.
    totals = np.where(
        members[:, :2, None] == members[:, 2, None, None],
        np.stack([sums, counts], axis=1)[members[:, :2]],
        subtrees[members[:, :2]],
    )
    lead = totals[:, 0, 0] * totals[:, 1, 1] - totals[:, 1, 0] * totals[:, 0, 1]
    return codes[lead != 0], (lead[lead != 0] > 0).astype(np.int32)


def learn(codes: Int64s, swapped: Int32s) -> Rules:
    import pandas as pd
    from scipy.sparse import csr_matrix
    from sklearn.linear_model import SGDClassifier

    columns, distinct = pd.factorize(codes.ravel(), sort=True)  # leaner than np.unique's sort
    common = np.bincount(columns) >= LEAST_EXAMPLES
    if not common.any() or swapped.min() == swapped.max():
        return Rules(distinct[:0], np.zeros(0, np.float32))
    rows = np.arange(0, codes.size + 1, _CLUES)
    clues = csr_matrix((common[columns].astype(np.float32), columns, rows))
    model = SGDClassifier(
        "log_loss",
        alpha=2 / len(codes),
        fit_intercept=False,
        max_iter=8,
        tol=None,
        learning_rate="constant",
        eta0=0.03,
        average=len(codes) * 4,
        random_state=0,
    )
    weights = model.fit(clues, swapped).coef_[0].astype(np.float32)
    kept = np.abs(weights) >= LEAST_WEIGHT
    return Rules(distinct[kept], weights[kept])


def reorder(trees: Trees, rules: Rules) -> Int64s:
    """The tokens' indices, with each sentence in its new order."""
    if not len(rules.codes):
        return np.arange(len(trees.heads))
    codes, _, tree = _pairs(trees)
    return _arrange(tree, _odds(codes, rules))


@kernel
def _odds(codes: Int64s, rules: Rules) -> Float32s:
    odds = np.zeros(len(codes), np.float32)
    for row in range(len(codes)):
        for clue in range(_CLUES):
            position = min(np.searchsorted(rules.codes, codes[row, clue]), len(rules.codes) - 1)
            if rules.codes[position] == codes[row, clue]:
                odds[row] += rules.weights[position]
    return odds


@kernel
def _parents(trees: Trees) -> Int64s:
    """Each token's head, or -1. A head that would close a cycle is left out."""
    parents = np.full(len(trees.heads), -1)
    for sentence in range(len(trees.offsets) - 1):
        first, stop = trees.offsets[sentence], trees.offsets[sentence + 1]
        for token in range(first, stop):
            head = above = first + trees.heads[token] - 1
            if first <= head < stop:
                while above >= 0 and above != token:
                    above = parents[above]
                if above < 0:
                    parents[token] = head
    return parents


@kernel
def _subtree_sums(trees: Trees, values: Float32s) -> Float32s:
    parents, sums = _parents(trees), np.zeros_like(values)
    for token in range(len(parents)):
        above = token
        while above >= 0:
            sums[above, 0] += values[token, 0]
            sums[above, 1] += values[token, 1]
            above = parents[above]
    return sums


@kernel
def _pairs(trees: Trees) -> tuple[Int64s, Int64s, tuple[Int64s, Int64s, Int64s]]:
    """For each two members of a family, the codes of its clues and (first, second, head).

    Then the tree, as (parents, starts, family): head h has family[starts[h]:starts[h + 1]].
    """
    offsets, _, relations, tags, words = trees
    parents = _parents(trees)
    size = len(parents)
    left, right, sizes = np.arange(size), np.arange(size), np.ones(size, np.int64)
    for token in range(size):
        above = parents[token]
        if above >= 0:
            sizes[above] += 1
        while above >= 0:
            left[above], right[above] = min(left[above], token), max(right[above], token)
            above = parents[above]
    starts, total = np.zeros(size + 1, np.int64), 0
    for token in range(size):
        starts[token + 1] = starts[token] + sizes[token]
        total += sizes[token] * (sizes[token] - 1) // 2 * (sizes[token] <= LARGEST_FAMILY)
    family, filled = np.empty(starts[-1], np.int64), starts.copy()
    for token in range(size):
        for head in token, parents[token]:
            if head >= 0:
                family[filled[head]] = token
                filled[head] += 1
    codes, members = np.empty((total, _CLUES), np.int64), np.empty((total, 3), np.int64)
    row = sentence = 0
    for head in range(size):
        while offsets[sentence + 1] <= head:
            sentence += 1
        for a in range(starts[head], starts[head + 1] * (sizes[head] <= LARGEST_FAMILY)):
            for b in range(a + 1, starts[head + 1]):
                code, codes[row, 0], members[row, 2] = 0, 0, head
                codes[row, 1], codes[row, 2] = tags[head], words[head]
                codes[row, 3] = words[offsets[sentence + 1] - 1]
                for n, token in enumerate((family[a], family[b])):
                    members[row, n], inner = token, token != head
                    code = code * MOST_RELATIONS + inner * min(relations[token], MOST_RELATIONS - 1)
                    codes[row, 4 + 4 * n], codes[row, 5 + 4 * n] = tags[token], words[token]
                    codes[row, 6 + 4 * n] = words[left[token]]
                    codes[row, 7 + 4 * n] = words[right[token]]
                code = 4 * code + int(head > family[a]) + int(head >= family[b])
                for clue in range(_CLUES):
                    codes[row, clue] |= 16 * code + clue << 32
                row += 1
    return codes, members, (parents, starts, family)


@kernel
def _arrange(tree: tuple[Int64s, Int64s, Int64s], odds: Float32s) -> Int64s:
    parents, starts, family = tree
    gains, row = np.zeros((LARGEST_FAMILY, LARGEST_FAMILY)), 0
    for head in range(len(parents)):
        size = starts[head + 1] - starts[head]
        if 1 < size <= LARGEST_FAMILY:
            for a in range(size):
                for b in range(a + 1, size):
                    gains[a, b], gains[b, a] = odds[row], -odds[row]
                    row += 1
            members = family[starts[head] : starts[head + 1]]
            for position, token in enumerate(members[_best_order(gains, size)]):
                members[position] = token
    order, count = np.empty(len(parents), np.int64), 0
    for root in range(len(parents)):
        pending = [root for _ in range(int(parents[root] < 0))]
        while pending:
            head = pending.pop()
            if head < 0:  # the head itself, and not its subtree
                order[count] = ~head
                count += 1
                continue
            for position in range(starts[head + 1] - 1, starts[head] - 1, -1):
                pending.append(~head if family[position] == head else family[position])
    return order


@kernel
def _best_order(gains: Float64s, size: int) -> Int64s:
    """Move one member at a time while that pays. gains[a, b] is for taking a past b."""
    order = np.arange(size)
    while True:
        best, origin, goal = 1e-6, 0, 0
        for a in range(size):
            for step in -1, 1:
                gain = 0.0
                for b in range(a + step, size if step > 0 else -1, step):
                    gain += step * gains[order[a], order[b]]
                    if gain > best:
                        best, origin, goal = gain, a, b
        if origin == goal:
            return order
        step = 1 if goal > origin else -1
        for a in range(origin, goal, step):
            order[a], order[a + step] = order[a + step], order[a]
