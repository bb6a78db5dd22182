"""The part of the terms job that finds the candidates in the text.

Only a tally of the occurrences is held. Their positions wait on disk until the pairs have ids.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.shuffling import transpose
from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt64s, position_in
from lexdb.methods.languages import has_agreement
from lexdb.methods.phrases.hashing import Rows, join, split, take
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.terms.candidates import Candidates
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import (
    Occurrences,
    ShardSide,
    find_occurrences,
    find_spellings,
    tally,
)
from lexdb.methods.text import Links, Text

ROWS_AT_ONCE = 1_000_000

Spaced = tuple[Text, Mask]


def count_occurrences(
    ctx: JobContext,
    form_table: FormTable,
    langs: tuple[str, str],
    candidates: Candidates,
    keep: Callable[[Rows], None],
) -> tuple[Occurrences, Occurrences]:
    """Their tally. `keep` gets each shard's positions, with a `term_id` that is a candidate's."""
    ctx.progress.stage(f"Finding {langs[0]}–{langs[1]} terms", ctx.corpus.segments)

    def read() -> Iterator[tuple[Spaced, Spaced, Links]]:
        for source, target in zip(*map(ctx.shards, langs), strict=True):
            yield (
                (source, ctx.spaces(source)),
                (target, ctx.spaces(target)),
                ctx.links(source, target),
            )
            ctx.progress.advance(len(source))

    def tallies() -> Iterator[list[Occurrences]]:
        step = partial(_find, *_shared(ctx, form_table), candidates)
        for counted, positions in ctx.spread(step, read()):
            keep(positions)
            yield counted

    source, target = tally(tallies())
    return source, target


def count_spellings(
    ctx: JobContext, form_table: FormTable, lang: str, terms: UInt64s
) -> list[Occurrences]:
    """Where words agree, a term's best form may stand in a sentence that translates it freely."""
    if not has_agreement(lang):
        return []
    sides = ((text, ctx.spaces(text)) for text in ctx.shards(lang))
    return tally(ctx.spread(partial(_find_spellings, *_shared(ctx, form_table), terms), sides))


def candidate_numbers(candidates: Candidates, source: Occurrences, target: Occurrences) -> Int64s:
    return position_in(candidates.pairs, source.terms << 32 | target.terms)


def occurrence_rows(
    shards: Iterable[Rows], ranks: Int64s, counts: Int32s, first_id: int
) -> Iterator[Rows]:
    """In the order of the terms. `ranks` is by candidate, with -1 for none; `counts` is by rank."""
    part_of = (np.cumsum(counts) - counts) // ROWS_AT_ONCE

    def by_part(rows: Rows) -> list[Rows]:
        own = ranks[rows["term_id"]]
        rows = take(rows | {"term_id": first_id + own}, own >= 0)
        return split(rows, part_of[own[own >= 0]], int(part_of[-1]) + 1)

    parts = map(join, transpose(map(by_part, shards)))
    return (take(rows, np.argsort(rows["term_id"], kind="stable")) for rows in parts)


def _shared(ctx: JobContext, form_table: FormTable) -> tuple[FormTable, Spellings]:
    """Arrays alone, of which the workers of a machine share one copy."""
    spellings = ctx.once("spellings", partial(Spellings.of, ctx.vocabulary))
    return replace(form_table, singulars=()), spellings


def _with_variants(spellings: Spellings, side: Spaced) -> ShardSide:
    return side[0], spellings.side(*side).variants


def _find(
    form_table: FormTable,
    spellings: Spellings,
    candidates: Candidates,
    shard: tuple[Spaced, Spaced, Links],
) -> tuple[list[Occurrences], Rows]:
    sides = _with_variants(spellings, shard[0]), _with_variants(spellings, shard[1])
    source, target = find_occurrences(form_table, candidates, (*sides, shard[2]))
    rows: Rows = {
        "term_id": candidate_numbers(candidates, source, target),
        "segment": source.segments,
    }
    for name, side in ("source", source), ("target", target):
        rows |= {f"{name}_first": side.positions, f"{name}_last": side.positions + side.sizes - 1}
    return tally([(source, target)]), take(rows, np.lexsort((source.positions, source.segments)))


def _find_spellings(
    form_table: FormTable, spellings: Spellings, terms: UInt64s, side: Spaced
) -> list[Occurrences]:
    return tally([[find_spellings(form_table, terms, _with_variants(spellings, side))]])
