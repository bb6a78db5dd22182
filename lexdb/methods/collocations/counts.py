"""Counts of (word, relation, other word): made shard by shard, then summed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, run_starts, stable_order, sum_runs
from lexdb.methods.collocations.grammar import Grammar
from lexdb.methods.collocations.relations import WINDOW, find_relations, inverse, join_relations
from lexdb.methods.text import Text

PIECE_SEGMENTS = 5000  # whose arrays by token fit in the processor's cache


@dataclass(frozen=True)
class Triples:
    """Distinct triples, in order of word, relation and other word. `relations` index `names`."""

    words: Int32s
    relations: Int32s
    others: Int32s
    counts: Int64s
    names: tuple[str, ...]

    @classmethod
    def join(cls, parts: Sequence["Triples"]) -> "Triples":
        """The sum of one or more parts, whose own rows may repeat and be in any order."""
        relations, names = join_relations([(part.relations, part.names) for part in parts])
        words = np.concatenate([part.words for part in parts])
        others = np.concatenate([part.others for part in parts])
        counts = np.concatenate([part.counts for part in parts])
        rows = cls(words, relations, others, counts, names).where(
            stable_order(words, relations, others)
        )
        starts = np.flatnonzero(run_starts(rows.words, rows.relations, rows.others))
        totals = sum_runs(rows.counts, np.append(starts, len(rows)))
        return cls(rows.words[starts], rows.relations[starts], rows.others[starts], totals, names)

    def __len__(self) -> int:
        return len(self.words)

    def where(self, keep: Mask | Int64s) -> "Triples":
        columns = self.words[keep], self.relations[keep], self.others[keep]
        return Triples(*columns, self.counts[keep], self.names)


def count_shard(text: Text, grammar: Grammar, window: int = WINDOW) -> Triples:
    """The triples of one shard, each from both sides: `obj` and `obj_of`. None is inside a unit."""
    parts = []
    for piece in text.pieces(PIECE_SEGMENTS):
        found = find_relations(piece, grammar, window)
        heads, dependents = found.words(piece).compress(~found.inner, axis=1)
        relations, ones = found.relations[~found.inner], np.ones(len(heads), np.int64)
        parts.append(Triples(heads, relations, dependents, ones, found.names))
        parts.append(Triples(dependents, relations, heads, ones, (*map(inverse, found.names),)))
    return Triples.join(parts)
