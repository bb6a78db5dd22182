"""Lexical units: unite the spellings of each word, and find the units of several words.

Three passes over the text count the candidates, pair them with their translations, and locate
those that were selected.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, links_by_side, option, other_side
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.words.storing import UnitOccurrences, unit_tables
from lexdb.methods.arrays import Int32s, add_columns
from lexdb.methods.text import Links, Text, cut_links
from lexdb.methods.translations.pairs import PairCounts, Pairs, Side, pair_up
from lexdb.methods.words.candidates import Candidates, find_candidates, is_standalone, neighbours
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes
from lexdb.methods.words.selection import (
    CandidateCounts,
    CandidateStatistics,
    Extensions,
    select,
    translated_as_one,
)
from lexdb.methods.words.spellings import usual_spellings
from lexdb.store.runs import import_versions

MIN_COUNTS = (2, 2, 3)  # by corpus size
MIN_PARSED = (1, 2, 3)  # of a unit that the analyser finds
BATCH_SEGMENTS = 10_000  # pairing their candidates takes some 600 bytes a token
# Without its word list, the Japanese analyser gives different words one lexeme: 撮る and 取る.
_WORD_LIST = "sudachidict"

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep units seen this often; 0 scales it to the corpus.")


class _Batch(NamedTuple):
    """Successive segments. Each field has an item for each language."""

    texts: list[Text]
    links: list[Links]  # from each language to the one that translates it
    candidates: list[Candidates]


def run(ctx: JobContext, options: Options) -> Tables:
    usual = usual_spellings(ctx.vocabulary, _with_lexemes(ctx), ctx.word_order)
    words = usual[ctx.columns("forms", "word_id")["word_id"]]
    classes = Classes.of(ctx.with_guessed_tags(ctx.vocabulary), words)
    size, sides = corpus_size(ctx.corpus.sides[0].tokens), len(ctx.corpus.sides)
    min_count = options.min_count or MIN_COUNTS[size]
    with closing(Spool[_Batch]()) as batches:
        ctx.progress.stage("Finding candidates for units", ctx.corpus.segments)
        found = ctx.spread(partial(_count_candidates, classes), _batches(ctx, usual))
        counts = add_columns(_spooled(found, batches, ctx))
        counts = [
            own[(own.occurrences >= min_count) | (own.parsed >= MIN_PARSED[size])] for own in counts
        ]

        ctx.progress.stage("Pairing them", len(batches))
        sums = add_columns(
            _with_progress(ctx.spread(partial(_count_contexts, classes, counts), batches), ctx)
        )
        languages = list(
            map(CandidateStatistics, ctx.corpus.langs, counts, sums[:sides], sums[sides:])
        )
        tables = [(side, other_side(side), t) for side, t in enumerate(sums[2 * sides :])]
        selections = select(languages, tables, classes, ctx.vocabulary.counts, min_count)

        ctx.progress.stage("Locating units", len(batches))
        chosen = [own[selection.unit] for own, selection in zip(counts, selections, strict=True)]
        located = list(_with_progress(ctx.spread(partial(_locate, classes, chosen), batches), ctx))
    return unit_tables(ctx, classes, usual, languages, selections, list(zip(*located, strict=True)))


def _with_lexemes(ctx: JobContext) -> list[str]:
    """The languages whose lexemes can be trusted to unite spellings."""
    versions = import_versions(ctx.connection, ctx.corpus.id)
    return [
        lang
        for lang in ctx.corpus.langs
        if lang != "ja" or all(_WORD_LIST in each.get(lang, _WORD_LIST) for each in versions)
    ]


def _batches(ctx: JobContext, usual: Int32s) -> Iterator[_Batch]:
    for shards in zip(*map(ctx.shards, ctx.corpus.langs), strict=True):
        texts = [replace(text, words=usual[text.words]) for text in shards]
        links = links_by_side(ctx, texts)
        for start in range(0, max(len(texts[0]), 1), BATCH_SEGMENTS):
            stop = start + BATCH_SEGMENTS
            cut = [cut_links(own, start, stop) for own in links]
            yield _Batch([text.cut(start, stop) for text in texts], cut, [])


def _spooled(
    found: Iterable[tuple[_Batch, list[CandidateCounts]]], batches: Spool[_Batch], ctx: JobContext
) -> Iterator[list[CandidateCounts]]:
    for batch, counts in found:
        batches.append(batch)
        ctx.progress.advance(len(batch.texts[0]))
        yield counts


def _with_progress(results: Iterable[T], ctx: JobContext) -> Iterator[T]:
    for result in results:
        ctx.progress.advance()
        yield result


def _count_candidates(classes: Classes, batch: _Batch) -> tuple[_Batch, list[CandidateCounts]]:
    candidates, counts = [], []
    for text in map(replace, batch.texts):  # copies, so that what they cache is not spooled
        found = find_candidates(text, classes)
        flags = np.ones(len(found)), found.parsed, is_standalone(text, classes, found)
        candidates.append(found)
        counts.append(
            CandidateCounts.join(
                [CandidateCounts(found.patterns, *(f.astype(np.int64) for f in flags))]
            )
        )
    return batch._replace(candidates=candidates), counts


def _candidates_among(batch: _Batch, wanted: Sequence[CandidateCounts]) -> list[Candidates]:
    pairs = zip(batch.candidates, wanted, strict=True)
    return [found[own.find(found.patterns) >= 0] for found, own in pairs]


def _paired(classes: Classes, batch: _Batch, candidates: Sequence[Candidates]) -> list[Pairs]:
    sides = [
        Side(text, classes, found.as_multiwords(), found.tags)
        for text, found in zip(batch.texts, candidates, strict=True)
    ]
    later = [pair_up(sides[n], sides[0], batch.links[n]) for n in range(1, len(sides))]
    return [later[0].reversed(), *later] if later else []


def _count_contexts(
    classes: Classes, wanted: Sequence[CandidateCounts], batch: _Batch
) -> list[Variants | Extensions | PairCounts]:
    """Each language's variants, then each one's extensions, then each one's translations."""
    candidates = _candidates_among(batch, wanted)
    paired = _paired(classes, batch, candidates)
    return [
        *map(Variants.of, batch.texts, candidates),
        *(
            Extensions.of(found.patterns, *neighbours(text, classes, found))
            for text, found in zip(batch.texts, candidates, strict=True)
        ),
        *(PairCounts.of(pairs, pairs.source.lemmas, pairs.target.lemmas) for pairs in paired),
    ]


def _locate(
    classes: Classes, chosen: Sequence[CandidateCounts], batch: _Batch
) -> list[UnitOccurrences]:
    candidates = _candidates_among(batch, chosen)
    as_one = [translated_as_one(pairs) for pairs in _paired(classes, batch, candidates)]
    as_one = as_one or [np.ones(len(candidates[0]), np.bool_)]
    return list(map(UnitOccurrences.of, batch.texts, candidates, as_one))
