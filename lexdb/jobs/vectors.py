"""Context vectors: each lexical unit's weighted (relation, other unit) contexts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import transpose
from lexdb.methods.arrays import (
    Float32s,
    Int32s,
    Int64s,
    Mask,
    parts_of,
    rows_by_part,
    stable_order,
)
from lexdb.methods.collocations.counts import Triples, count_shard
from lexdb.methods.collocations.relations import WINDOW, join_relations
from lexdb.methods.synonyms.vectors import WEIGHTINGS, usable, weigh
from lexdb.methods.text import Text
from lexdb.store.bulk import Columns, Labels

MIN_COUNTS = (2, 5, 10)  # by corpus size
MIN_SHARING = (1, 2, 3)
PART_TOKENS = 500_000  # triples are summed for a range of words with so many tokens at a time

Weighted = tuple[Triples, Float32s]


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep words seen this often; 0 scales it to the corpus.")
    min_sharing: int = option(0, "Keep contexts that this many words have; 0 scales it.")
    weighting: str = option("pmi", "How a context is weighted.", choices=WEIGHTINGS)
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(ctx: JobContext, options: Options) -> Tables:
    sides = [_vectors(ctx, options, side.lang, side.tokens) for side in ctx.corpus.sides]
    return {"context_vectors": map(_rows, chain(*sides))}


def count_by_context(
    ctx: JobContext, count: Callable[[Text], Triples], texts: Iterable[Text], parts: Int32s
) -> tuple[Int64s, Iterator[list[Triples]]]:
    """Each word's total, and the shards' triples a part at a time, by their other word's part."""
    totals = np.zeros(len(parts), np.int64)

    def counted() -> Iterator[list[Triples]]:
        for split, own_totals in ctx.spread(partial(_count, count, parts), texts):
            totals[:] += own_totals
            yield split

    return totals, transpose(counted())


def _count(
    count: Callable[[Text], Triples], parts: Int32s, text: Text
) -> tuple[list[Triples], Int64s]:
    triples = count(text)
    split = rows_by_part(parts[triples.others], parts.max(initial=0) + 1)
    totals = np.bincount(triples.words, triples.counts, len(parts)).astype(np.int64)
    return [triples.where(rows) for rows in split], totals


def _vectors(ctx: JobContext, options: Options, lang: str, tokens: int) -> Iterator[list[Weighted]]:
    """For each range of words, the pieces of their vectors."""

    def shards() -> Iterator[Text]:
        for text in ctx.unit_shards(lang):
            yield text
            ctx.progress.advance(len(text))

    ctx.progress.stage(f"Counting {lang} relations", ctx.corpus.segments)
    grammar, counts, size = ctx.grammar(lang), ctx.units.vocabulary.counts, corpus_size(tokens)
    parts = parts_of(counts * grammar.content, PART_TOKENS)
    count = partial(count_shard, grammar=grammar, window=options.window)
    totals, triples = count_by_context(ctx, count, shards(), parts)
    frequent = counts >= (options.min_count or MIN_COUNTS[size])
    min_sharing = options.min_sharing or MIN_SHARING[size]
    step = partial(_weigh, totals, options.weighting, frequent, min_sharing, parts)
    return transpose(ctx.spread(step, triples))


def _weigh(
    totals: Int64s,
    weighting: str,
    frequent: Mask,
    min_sharing: int,
    parts: Int32s,
    shards: Sequence[Triples],
) -> list[Weighted]:
    triples = Triples.join(shards)
    weights = weigh(triples, totals, weighting)
    kept = np.flatnonzero(usable(triples, frequent, min_sharing) & (weights > 0))
    split = rows_by_part(parts[triples.words[kept]], parts.max(initial=0) + 1)
    return [(triples.where(kept[rows]), weights[kept[rows]]) for rows in split]


def _rows(pieces: Sequence[Weighted]) -> Columns:
    relations, names = join_relations([(triples.relations, triples.names) for triples, _ in pieces])
    columns = ((t.words, t.others, t.counts.astype(np.int32), weights) for t, weights in pieces)
    words, others, counts, weights = map(np.concatenate, zip(*columns, strict=True))
    order = stable_order(words, relations)  # the pieces come in order of their other words
    return {
        "word_id": words[order],
        "context_id": others[order],
        "count": counts[order],
        "weight": weights[order],
        "relation": Labels(relations[order], names),
    }
