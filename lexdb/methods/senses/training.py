"""Counting n(c, e) over a language's instances: by shard of the text, then by range of words.

Nearly every context of an instance is new, so the counts are several times the size of the text.
All shards cut their counts at the same word ids, so only one range of words need be in memory at
once.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, offsets_of, run_starts, stable_order
from lexdb.methods.senses.candidates import MOST_CANDIDATES
from lexdb.methods.senses.contexts import (
    MOST_RELATIONS,
    Contexts,
    Extractor,
    Relations,
    context_keys,
)
from lexdb.methods.senses.model import Counts
from lexdb.methods.text import Text

SAMPLE = 12_000  # instances, which are plenty for a few dozen weights
PIECE_SEGMENTS = 2500  # whose contexts are found at once

Ranked = tuple[Int32s, Int32s]  # the tokens of some instances, and their translations' ranks


class Shard(NamedTuple):
    """A text, and its instances."""

    text: Text
    tokens: Int32s
    ranks: Int32s
    sampled: Mask


class RangeCounts(NamedTuple):
    """The counts of one shard and one range of words, as `Counts.of` takes them."""

    cells: Int64s
    counts: Int32s


@dataclass(frozen=True)
class ShardCounts:
    """A shard numbers its relations by itself, so that it needs no other shard."""

    relations: dict[str, int]  # in order, with the number of their contexts
    parts: list[RangeCounts]  # by range
    sample: "Sample"


@dataclass(frozen=True)
class Sample:
    """The instances from which the weights are learned. The tokens of `contexts` index them."""

    words: Int64s
    ranks: Int64s
    contexts: Contexts

    @classmethod
    def join(cls, shards: Sequence["Sample"], numbers: Sequence[Int64s]) -> "Sample":
        """`numbers` has, for each shard, the corpus's number of each relation."""
        firsts = offsets_of(np.array([len(shard.words) for shard in shards]))
        rows = np.hstack(
            [
                [
                    shard.contexts.tokens + first,
                    new[shard.contexts.relations],
                    shard.contexts.others,
                ]
                for shard, new, first in zip(shards, numbers, firsts, strict=False)
            ]
        )
        rows = rows[:, rows[1] < MOST_RELATIONS]
        words, ranks = np.hstack([[shard.words, shard.ranks] for shard in shards]).astype(np.int64)
        return cls(words, ranks, Contexts(*rows[:, stable_order(*rows)]))

    def between(self, first: int, stop: int) -> tuple[Int64s, "Sample"]:
        """The numbers of the instances of a range of words, and those instances."""
        inside = (first <= self.words) & (self.words < stop)
        own = self.contexts.where(inside[self.contexts.tokens])
        own = replace(own, tokens=np.cumsum(inside)[own.tokens] - 1)
        return np.flatnonzero(inside), Sample(self.words[inside], self.ranks[inside], own)


def shards_of(
    texts: Iterable[Text], ranked: Iterable[Sequence[Ranked]], total: int
) -> Iterator[Shard]:
    """`ranked` has each text's instances, of which there are `total` in all."""
    passed, stride = 0, -(-total // SAMPLE)
    for text, parts in zip(texts, ranked, strict=True):
        tokens, ranks = map(np.concatenate, zip(*parts, strict=True))
        if len(order := stable_order(tokens)):
            yield Shard(
                text, tokens[order], ranks[order], (passed + np.arange(len(order))) % stride == 0
            )
        passed += len(order)


def count_shard(extractor: Extractor, edges: Int64s, shard: Shard) -> ShardCounts:
    """`edges` are those of the ranges of words."""
    extractor, size = replace(extractor, relations=Relations()), extractor.size
    instance_of = np.full(len(shard.text.words), -1)
    instance_of[shard.tokens] = np.arange(len(shard.tokens))
    numbers, words = np.cumsum(shard.sampled) - 1, np.empty(len(shard.tokens), np.int64)
    blocks, relations, sample = [], [], []
    for text in shard.text.pieces(PIECE_SEGMENTS):
        own, instance_of = np.split(instance_of, [len(text.words)])
        words[own[own >= 0]] = text.units[own >= 0]
        found = extractor.contexts(text, own >= 0)
        instance = own[found.tokens]
        keys = context_keys(words[instance], 0 * instance, found.others, size)
        blocks.append(keys * MOST_CANDIDATES + shard.ranks[instance])
        relations.append(found.relations.astype(np.int32))
        rows = np.flatnonzero(shard.sampled[instance])
        sample.append([numbers[instance[rows]], found.relations[rows], found.others[rows]])

    # Only now is it known which relations have room in the keys.
    names, kept = extractor.relations.names, Relations()
    totals = np.sum([np.bincount(own, minlength=len(names)) for own in relations], axis=0)
    counts = dict(zip(names, totals.tolist(), strict=True))
    kept.keep_commonest(counts, MOST_RELATIONS)
    new = kept.find(names)
    for n, old in enumerate(relations):
        own = new.take(old)
        blocks[n] = (blocks[n] + own * (size * MOST_CANDIDATES)).compress(own < MOST_RELATIONS)
    cells = np.concatenate(blocks)
    del blocks, relations
    cells.sort()
    cuts = np.searchsorted(cells, edges[1:-1] * (MOST_RELATIONS * size * MOST_CANDIDATES))
    parts = [_count_cells(some) for some in np.split(cells, cuts)]
    tokens, old, others = np.hstack(sample)
    contexts = Contexts(tokens, new[old], others).where(new[old] < MOST_RELATIONS)
    sampled = Sample(words[shard.sampled], shard.ranks[shard.sampled].astype(np.int64), contexts)
    return ShardCounts({name: counts[name] for name in kept.names}, parts, sampled)


def unite_relations(
    relations: Relations, shards: Sequence[Mapping[str, int]], most: int
) -> list[Int64s]:
    """Add the shards' commonest, up to `most` in all, and give each shard's numbers for its own."""
    totals = Counter[str]()
    for counts in shards:
        totals.update(counts)
    relations.keep_commonest(totals, most)
    return [relations.find(counts) for counts in shards]


def join_parts(parts: Sequence[RangeCounts], numbers: Sequence[Int64s], size: int) -> Counts:
    """One range's counts. `numbers` has, for each shard, the corpus's number of each relation."""

    def renumbered(part: RangeCounts, new: Int64s) -> tuple[Int64s, Int32s]:
        old = part.cells // (size * MOST_CANDIDATES) & (MOST_RELATIONS - 1)
        shifts = (new - np.arange(len(new))) * (size * MOST_CANDIDATES)
        kept = (new < MOST_RELATIONS)[old]
        return (part.cells + shifts[old])[kept], part.counts[kept]

    return Counts.of(map(renumbered, parts, numbers))


def _count_cells(cells: Int64s) -> RangeCounts:
    starts = np.flatnonzero(run_starts(cells))
    return RangeCounts(cells[starts], np.diff(starts, append=len(cells)).astype(np.int32))
