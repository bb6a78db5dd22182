"""The frequent candidates of a language, found with one pass over its shards for each length."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.methods.arrays import Int64s, UInt8s
from lexdb.methods.executors import Executor
from lexdb.methods.expressions.forest import Forest, Lexis, Shard
from lexdb.methods.expressions.growth import (
    batches,
    extend,
    keys_of,
    known_among,
    known_words,
    paired,
    word_keys,
)
from lexdb.methods.keys import KeyCounts, KeySet, add_up, merge

PART_TOKENS = 500_000  # the counts of a pass are summed in one part for so many tokens

# For each kind, two rows with a bit for each token of a shard: whether a frequent candidate still
# starts there, and whether the token may still be added to one.
Seeds = dict[str, UInt8s]
Parts = Iterable[Sequence[KeyCounts]]  # by shard and then part, or transposed


def _transposed(rows: Parts) -> Parts:
    return list(zip(*rows, strict=True))


@dataclass(frozen=True)
class Language:
    """One language's text, with the functions that map over shards and regroup their parts."""

    lexis: Lexis
    shards: Iterable[Shard]
    tokens: int
    spread: Executor = map
    transpose: Callable[[Parts], Parts] = _transposed

    @property
    def parts(self) -> int:
        return self.tokens // PART_TOKENS + 1


@dataclass(frozen=True)
class Frequent:
    """The candidates of all lengths and kinds. A single word is the same one in either kind."""

    known: KeySet
    counts: Int64s
    tokens: int


def count_candidates(
    language: Language, min_count: int, kinds: Sequence[str], longest: int
) -> Frequent:
    lexis, parts = language.lexis, language.parts
    found = add_up(language.spread(partial(_count_words, lexis), language.shards))
    found = found[found.counts >= min_count]
    seeds: dict[int, Seeds] = {}

    def shard_counts(size: int) -> Iterator[Sequence[KeyCounts]]:
        step = partial(_count, lexis, KeySet(found.keys), kinds, size, parts)
        shards = ((shard, seeds.get(i, {})) for i, shard in enumerate(language.shards))
        for i, (split, remaining) in enumerate(language.spread(step, shards)):
            seeds[i] = remaining
            yield split

    for size in range(2, longest + 1):
        step = partial(_frequent, min_count)
        found = merge([found, *language.spread(step, language.transpose(shard_counts(size)))])
    return Frequent(KeySet(found.keys), found.counts, language.tokens)


def _count_words(lexis: Lexis, shard: Shard) -> KeyCounts:
    forest = Forest(lexis, shard)
    return KeyCounts.of(word_keys(forest.symbols[forest.usable]))


def _count(
    lexis: Lexis,
    known: KeySet,
    kinds: Sequence[str],
    size: int,
    parts: int,
    task: tuple[Shard, Seeds],
) -> tuple[list[KeyCounts], Seeds]:
    """A shard's candidates of `size` words. The shorter are grown again, not stored."""
    forest, seeds = Forest(lexis, task[0]), task[1]
    remaining = {kind: np.zeros((2, len(forest.usable)), np.bool_) for kind in kinds}
    words = forest.usable if seeds else forest.usable & known_words(forest, known)

    def shard_counts() -> Iterator[KeyCounts]:
        for kind in kinds:
            starts, addable = words, forest.usable
            if seeds:
                starts, addable = np.unpackbits(seeds[kind], 1, len(words)).view(np.bool_)
            if size == 3:
                addable = paired(forest, kind, known)
            for roots in batches(forest, kind, starts):
                rows = roots[:, None]
                for length in range(2, size):
                    rows = extend(forest, kind, rows, addable)
                    if length > 2:  # a pair is known if its token is addable
                        rows, _ = known_among(forest, kind, known, rows)
                remaining[kind][1, rows[:, 1:]] = True
                rows = extend(forest, kind, rows, addable)
                remaining[kind][0, rows[:, 0]] = True
                yield KeyCounts.of(keys_of(forest, kind, rows))

    counts = add_up(shard_counts()).split(parts)
    return counts, {kind: np.packbits(remaining[kind], axis=1) for kind in kinds}


def _frequent(min_count: int, parts: Sequence[KeyCounts]) -> KeyCounts:
    total = merge(parts)
    return total[total.counts >= min_count]
