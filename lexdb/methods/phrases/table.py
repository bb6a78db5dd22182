"""The phrase table: span pairs, counted, pruned and scored.

    p(t | s) = c(s, t) / Σ_t' c(s, t')

The sum is taken before pruning. No step holds more than a shard of the text or a part of the
pairs. Between steps the pairs are split anew, by their sources and by their targets in turn.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, UInt8s, stable_order
from lexdb.methods.executors import Executor
from lexdb.methods.keys import Groups
from lexdb.methods.phrases import pruning
from lexdb.methods.phrases.counting import Hashes, Passes, Shard, with_phrases
from lexdb.methods.phrases.hashing import BloomFilter, Rows, join, split, split_by, take
from lexdb.methods.phrases.scores import LinkCounts, link_cells, significance
from lexdb.methods.phrases.spans import row_keys
from lexdb.methods.phrases.writing import Types

PRUNINGS = tuple(pruning.MARGINS)
STEPS = 4  # the calls of `on_step`
PART_SIZE = 7_000_000  # in tokens, times the most tokens in a phrase
MOST_FILTER_BYTES = 1 << 26  # a fuller filter costs time, and changes no result


@dataclass(frozen=True)
class Settings:
    max_length: int = 7
    pruning: str = "strict"
    min_count: int = 1
    max_translations: int = 30  # of each phrase, on either side; 0 for all


class Engine(NamedTuple):
    spread: Executor
    # As `zip(*rows)`. It reads all the rows at once, and may keep them on disk.
    transpose: Callable[[Iterable[Sequence[Any]]], Iterator[Sequence[Any]]]
    on_step: Callable[[], None] = lambda: None


class Batch(NamedTuple):
    """Some phrases of each side, nearly in alphabetical order, and the pairs of these sources.

    A phrase has an `id`, a `total` (Σ c over all its pairs, pruned or not), and the `variants` of
    its usual spelling, padded with -1. A pair has a `source_id`, `target_id`, `count`,
    `lexical_forward`, `lexical_backward`, `significance`, its usual `links` as an index into
    `link_names`, and a `segment` that has it with those.
    """

    sources: Rows
    targets: Rows
    pairs: Rows
    link_names: list[str]  # in Pharaoh's format


def extract(
    shards: Iterable[Shard],
    tokens: int,
    types: Types,
    settings: Settings,
    engine: Engine,
    first_id: int = 0,
) -> Iterator[Batch]:
    """`shards` is read three times, and has about so many `tokens`."""
    spread, transpose, on_step = engine
    parts = 1 << (tokens * settings.max_length // PART_SIZE).bit_length()
    filter_bytes = max(min(1 << tokens.bit_length(), MOST_FILTER_BYTES), parts)
    recurrence = max(settings.min_count, 1 + (settings.pruning == "strict"))
    passes = Passes(
        types.lemmas, settings.max_length, settings.min_count, recurrence, parts, filter_bytes
    )
    recurring, links = _find_recurring(shards, passes, engine)
    on_step()
    pairs = transpose(spread(partial(passes.count_pairs, recurring), shards))
    wanted = BloomFilter(np.zeros(filter_bytes, np.uint8))
    pairs = transpose(map(partial(_note_phrases, wanted), spread(passes.add_pairs, pairs)))
    on_step()
    phrases = transpose(spread(partial(passes.count_phrases, wanted), shards))
    del recurring, wanted
    on_step()
    steps = _Steps(types, settings, links.sentences, parts)
    pairs = transpose(spread(steps.add_sources, zip(pairs, islice(phrases, parts), strict=True)))
    pairs = transpose(spread(steps.test, zip(pairs, phrases, strict=True)))
    pairs = transpose(spread(steps.prune_sources, pairs))
    on_step()

    def renumber(phrases: Sequence[Rows], pairs: Sequence[Rows], name: str) -> None:
        """A step numbers its own part's phrases from 0."""
        nonlocal first_id
        for batches, column in (phrases, "id"), (pairs, name):
            for rows in batches:
                rows[column] = rows[column] + first_id
        first_id += sum(len(rows["id"]) for rows in phrases)

    def with_targets() -> Iterator[list[tuple[Rows, Rows]]]:
        for targets, kept in spread(steps.prune_targets, pairs):
            renumber(targets, kept, "target_id")
            yield list(zip(targets, kept, strict=True))

    for batch in spread(partial(steps.weigh, links), transpose(with_targets())):
        renumber([batch.sources], [batch.pairs], "source_id")
        yield batch


def _find_recurring(
    shards: Iterable[Shard], passes: Passes, engine: Engine
) -> tuple[BloomFilter, LinkCounts]:
    total: list[LinkCounts] = []

    def hashes() -> Iterator[list[Hashes]]:
        for parts, links in engine.spread(partial(_survey, passes), shards):
            total[:] = [sum(total, links)]
            yield parts

    stretches: Iterator[UInt8s] = engine.spread(passes.recurring, engine.transpose(hashes()))
    return BloomFilter(np.concatenate(list(stretches))), total[0]


def _survey(passes: Passes, shard: Shard) -> tuple[list[Hashes], LinkCounts]:
    return passes.hash_pairs(shard), LinkCounts.of(shard[1], len(passes.lemmas))


def _note_phrases(wanted: BloomFilter, parts: list[Rows]) -> list[Rows]:
    for part in parts:
        wanted.add(part["source"])
        wanted.add(part["target"])
    return parts


@dataclass(frozen=True)
class _Steps:
    """In their order. Each takes a part in pieces, and splits its pairs for the next."""

    types: Types
    settings: Settings
    sentences: int
    parts: int

    def add_sources(self, part: tuple[Sequence[Rows], Sequence[Rows]]) -> list[Rows]:
        return split_by("target", with_phrases("source", join(part[0]), part[1]), self.parts)

    def test(self, part: tuple[Sequence[Rows], Sequence[Rows]]) -> list[Rows]:
        pairs = with_phrases("target", join(part[0]), part[1])
        both, ours, theirs = map(pairs.pop, ("sentences", "source_sentences", "target_sentences"))
        scores = significance(both, ours, theirs, self.sentences)
        passed = pruning.is_significant(scores, self.sentences, self.settings.pruning)
        pairs["significance"] = scores.astype(np.float32)
        pairs["significant"] = passed | pairs.pop("supported")
        pairs["kept"] = pairs["significant"] | pruning.fallbacks(pairs, "target")
        pairs = take(pairs, pairs["kept"] | pruning.is_word(pairs, "source"))
        return split_by("source", pairs, self.parts)

    def prune_sources(self, pieces: Sequence[Rows]) -> list[Rows]:
        pairs = join(pieces)
        pairs = take(pairs, pairs.pop("kept") | pruning.fallbacks(pairs, "source"))
        del pairs["significant"]
        # These still count against their targets' other pairs.
        pairs["excess"] = pruning.in_excess(pairs, "source", self.settings.max_translations)
        return self._alphabetically(pairs, pairs["target_variants"], pairs["target"])

    def prune_targets(self, pieces: Sequence[Rows]) -> tuple[list[Rows], list[Rows]]:
        pairs = join(pieces)
        excess = pruning.in_excess(pairs, "target", self.settings.max_translations)
        pairs = take(pairs, ~excess & ~pairs.pop("excess"))
        targets = self._number(pairs, "target")
        return (
            self._alphabetically(targets, targets["variants"], targets.pop("key")),
            self._alphabetically(pairs, pairs["source_variants"], pairs["source"]),
        )

    def weigh(self, counts: LinkCounts, pieces: Sequence[tuple[Rows, Rows]]) -> Batch:
        targets, pairs = map(join, zip(*pieces, strict=True))
        sources = self._number(pairs, "source")
        pairs = take(pairs, np.argsort(pairs["source_id"] << 32 | pairs["target_id"]))
        ours, theirs = (self._types(pairs[f"{side}_variants"]) for side in ("source", "target"))
        forward, backward = counts.lexical_weights(ours, theirs, pairs["links"])
        links = Groups.of(row_keys(pairs["links"]))
        cells: list[list[str]] = [[] for _ in links.firsts]
        found = (column.tolist() for column in link_cells(pairs["links"][links.firsts]))
        for row, i, j in zip(*found, strict=True):
            cells[row].append(f"{i}-{j}")
        names = "source_id", "target_id", "count", "significance", "segment"
        rows = {name: pairs[name] for name in names}
        rows |= {"lexical_forward": forward, "lexical_backward": backward, "links": links.numbers}
        return Batch(sources, targets, rows, list(map(" ".join, cells)))

    def _types(self, variants: Int32s) -> Int32s:
        return np.where(variants < 0, -1, self.types.of_form[variants // 2])

    def _alphabetically(self, rows: Rows, variants: Int32s, keys: Int64s) -> list[Rows]:
        """Split by first tokens. A common one has many phrases, which their hashes share out."""
        firsts, before = self._types(variants[:, 0]), self.types.tokens_before
        places = before[firsts] + keys % self.types.counts[firsts]
        return split(rows, places * self.parts // self.types.counts.sum(), self.parts)

    def _number(self, pairs: Rows, side: str) -> Rows:
        """One side's phrases, in the order of their first two tokens. The pairs get their ids."""
        groups = Groups.of(pairs[side])
        variants = pairs[f"{side}_variants"][groups.firsts]
        places = np.append(self.types.tokens_before, -1)[self._types(variants[:, :2])]
        order = stable_order(*places.T)
        pairs[f"{side}_id"] = np.argsort(order)[groups.numbers]
        rows = groups.firsts[order]
        columns = {"total": pairs.pop(f"{side}_total")[rows], "key": pairs[side][rows]}
        return {"id": np.arange(len(order)), "variants": variants[order], **columns}
