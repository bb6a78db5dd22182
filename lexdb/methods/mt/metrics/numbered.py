"""Hypotheses and references as one array of word numbers, for the kernels."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.metrics import Tokens


class Numbered(NamedTuple):
    """Sentence k is words[starts[k]:starts[k + 1]].

    Segment s has sentence s as its hypothesis and the sentences from firsts[s] up to
    firsts[s + 1] as its references.
    """

    words: Int64s
    starts: Int64s
    firsts: Int64s


def numbered(
    hypotheses: Sequence[Tokens], references: Sequence[Sequence[Tokens]]
) -> tuple[Numbered, list[str]]:
    """Also gives each number's word. An empty reference stays only where there is no other."""
    if len(hypotheses) != len(references):
        raise ValueError(f"{len(hypotheses)} hypotheses but references for {len(references)}")
    kept = [own if own and all(own) else [*filter(None, own)] or [()] for own in references]
    sentences = [*hypotheses, *chain.from_iterable(kept)]
    starts = np.cumsum([0, *map(len, sentences)], dtype=np.int64)
    firsts = np.cumsum([len(hypotheses), *map(len, kept)], dtype=np.int64)
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    words = np.fromiter(
        map(numbers.__getitem__, chain.from_iterable(sentences)), np.int64, starts[-1]
    )
    return Numbered(words, starts, firsts), list(numbers)


@kernel
def distinct(keys: Int64s) -> tuple[Int64s, Int64s]:
    """The distinct keys and each key's index among them: np.unique, without the cost of sorting."""
    mask = 1
    while mask < 2 * len(keys):
        mask = 2 * mask + 1
    table = np.full(mask + 1, -1, np.int32)
    found, indices, size = np.empty_like(keys), np.empty_like(keys), 0
    for k, key in enumerate(keys):
        slot = (key * 0x2545F4914F6CDD1D >> 32) & mask
        while table[slot] >= 0 and found[table[slot]] != key:
            slot = (slot + 1) & mask
        if table[slot] < 0:
            table[slot], found[size] = size, key
            size += 1
        indices[k] = table[slot]
    return found[:size], indices
