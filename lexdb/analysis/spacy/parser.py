"""spaCy's dependency parser, with the model's own weights and the same trees.

The transitions are the non-monotonic arc-eager ones of Honnibal and Johnson (2015), with a move
that starts a new sentence. A state is scored from eight words, each through weights of its own:

    scores = U · maxout(Σᵢ Wᵢ · word i + b) + c

All the texts take their steps together, so that a step is a few operations on arrays.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from lexdb.analysis.english.dependencies import TOP
from lexdb.analysis.spacy.networks import ROWS, Affine, Network
from lexdb.methods.arrays import Float32s, Int64s

SHIFT, REDUCE, LEFT, RIGHT, BREAK = range(5)
_BITS = 1 << np.arange(5)
_NONE = -1  # indexes a last cell that the arrays have for a missing word
# In `relcl||nsubj`, the true head is a word below this one's head, whose own relation is nsubj.
_LIFTED = "||"


class Parser:
    def __init__(self, network: Network, moves: Mapping[str, Mapping[str, int]]) -> None:
        """`moves` has each move's labels, with their counts in the treebank."""
        upper, narrow = network.layers("linear")
        self._narrow, self._upper = Affine(narrow["W"].T, narrow["b"]), Affine(upper["W"].T)
        (lower,) = network.layers("precomputable_affine")
        # By feature, unit, piece and input. One more input is 1 for a missing word.
        weights = np.concatenate([lower["W"], lower["pad"][0][..., None]], axis=3)
        weights = weights.transpose(0, 3, 2, 1).reshape(-1, lower["b"].size)
        self._lower = Affine(weights, lower["b"].T.ravel())
        actions = [
            (int(move), label)
            for move, counts in sorted(moves.items())
            for label in sorted(counts, key=lambda label: (counts[label], label), reverse=True)
        ]
        self._moves = np.array([move for move, _ in actions])
        self._labels = np.array([*(label for _, label in actions), "ROOT"], object)
        self._is_lifted = np.array([_LIFTED in label for label in self._labels])
        # For each set of allowed moves, as bits: c, or −∞ for an action of another move.
        allowed = np.arange(2 ** len(moves))[:, None] >> self._moves & 1
        self._upper_bias = np.where(allowed, upper["b"], np.float32(-np.inf))

    def parse(
        self, vectors: Float32s, forms: Sequence[Sequence[str]]
    ) -> list[tuple[list[int], list[str]]]:
        """The heads and relations in each text, from the vectors of all their words."""
        lengths = np.array(list(map(len, forms)))
        bounds = np.concatenate([[0], np.cumsum(lengths)])
        words = np.pad(self._narrow(vectors), ((0, 1), (0, 1)))
        words[_NONE, -1] = 1
        heads, actions = self._transitions(words, bounds)
        heads = np.where(heads == _NONE, TOP, heads - np.repeat(bounds[:-1], lengths))
        all_heads, labels = heads.tolist(), self._labels[actions].tolist()
        trees = [(all_heads[a:b], labels[a:b]) for a, b in pairwise(bounds.tolist())]
        has_lifted = np.logical_or.reduceat(self._is_lifted[actions], bounds[:-1])
        for text in np.flatnonzero(has_lifted).tolist():
            _lower_arcs(forms[text], *trees[text])
        return trees

    def _transitions(self, words: Float32s, bounds: Int64s) -> tuple[Int64s, Int64s]:
        """Each word's head, and the action that attached it."""
        heads, actions, last_left, last_right = np.full((4, len(words)), _NONE)
        right_before = np.full(len(words), _NONE)  # a word's sibling, the last before it came
        was_put_back, opens = np.zeros((2, len(words)), np.bool_)
        opens[_NONE] = True  # as nothing can be attached to it
        # Stacks and buffers are linked lists, which begin at each text's `top` and `first`.
        below, following = np.full(len(words), _NONE), np.arange(1, len(words) + 1)
        following[bounds[1:] - 1] = following[_NONE] = _NONE
        top, first = np.full(len(bounds) - 1, _NONE), bounds[:-1].copy()
        while len(top):
            second, under = following[first], below[top]
            children = last_left[first], last_left[top], last_right[top]
            scores = self._score(words, (first, second, top, under, below[under], *children))
            has_top = top != _NONE
            may_attach = has_top & ~opens[first]
            may_shift = ~has_top | (may_attach & (second != _NONE) & ~was_put_back[first])
            may_break = (second == first + 1) & ~opens[second]
            allowed = may_shift, has_top, may_attach, may_attach, may_break
            best = (scores + self._upper_bias[_BITS @ allowed]).argmax(axis=1)
            move = self._moves[best]

            opens[second[move == BREAK]] = True
            if len(left := (move == LEFT).nonzero()[0]):
                word, head = top[left], first[left]
                last_right[heads[word]] = right_before[word]
                heads[word], actions[word], last_left[head] = head, best[left], word
                was_put_back[head], top[left] = False, under[left]
            if len(right := (move == RIGHT).nonzero()[0]):
                word, head = first[right], top[right]
                heads[word], actions[word] = head, best[right]
                right_before[word], last_right[head] = last_right[head], word
            if len(pushed := ((move == SHIFT) | (move == RIGHT)).nonzero()[0]):
                word = first[pushed]
                below[word], top[pushed], first[pushed] = top[pushed], word, second[pushed]
            if len(popped := (move == REDUCE).nonzero()[0]):
                back = popped[(heads[top[popped]] == _NONE) & (under[popped] != _NONE)]
                word = top[back]
                following[word], was_put_back[word], first[back] = first[back], True, word
                top[popped] = under[popped]
                unfinished = np.maximum(top, first) != _NONE
                top, first = top[unfinished], first[unfinished]
        return heads[:-1], actions[:-1]

    def _score(self, words: Float32s, features: Sequence[Int64s]) -> Float32s:
        """Without c."""
        size = len(features[0])
        states = np.full((size + -size % ROWS, len(features)), _NONE)
        states[:size].T[:] = features
        hidden = self._lower(words.take(states, axis=0).reshape(len(states), -1))
        units = hidden.shape[1] // 2
        return self._upper(np.maximum(hidden[:, :units], hidden[:, units:]))[:size]


def _lower_arcs(forms: Sequence[str], heads: list[int], relations: list[str]) -> None:
    """Restore the arcs that cross, by a breadth-first search (Nivre and Nilsson, 2005)."""
    children = defaultdict(list)
    for word, head in enumerate(heads):
        if not forms[word].isspace():
            children[head].append(word)
    for word, label in enumerate(relations):
        relations[word], _, wanted = label.partition(_LIFTED)
        if not wanted:
            continue
        siblings = [other for other in children[heads[word]] if other != word]
        for other in (queue := siblings.copy()):
            if relations[other] == wanted:
                children[heads[word]], heads[word] = siblings, other
                break
            queue += children[other]
