"""Lexical units: unite the spellings of each word, and find the units of several words.

Three passes over the text count the candidates, pair them with their translations, and locate
those that were selected.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import transpose
from lexdb.jobs.words.storing import unit_tables
from lexdb.methods.arrays import Int32s, join_fields
from lexdb.methods.text import cut_links
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.words import counting
from lexdb.methods.words.classes import Classes
from lexdb.methods.words.counting import Batch, Numbering
from lexdb.methods.words.selection import CandidateCounts, CandidateStatistics, select
from lexdb.methods.words.spellings import usual_spellings
from lexdb.store.runs import import_versions

MIN_COUNTS = (2, 2, 3)  # by corpus size
MIN_PARSED = (1, 2, 3)  # of a unit that the analyser finds
BATCH_SEGMENTS = 5_000  # at most; larger arrays are slower to get and to read
PART_TOKENS = 1_500_000  # the corpus has a part of the candidates for so many
# Without its word list, the Japanese analyser gives different words one lexeme: 撮る and 取る.
_WORD_LIST = "sudachidict"


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep units seen this often; 0 scales it to the corpus.")


def run(ctx: JobContext, options: Options) -> Tables:
    usual = usual_spellings(ctx.vocabulary, _with_lexemes(ctx), ctx.word_order)
    words = usual[ctx.columns("forms", "word_id")["word_id"]]
    classes = Classes.of(ctx.with_guessed_tags(ctx.vocabulary), words)
    size = corpus_size(ctx.corpus.sides[0].tokens)
    min_count = options.min_count or MIN_COUNTS[size]
    parts = sum(side.tokens for side in ctx.corpus.sides) // PART_TOKENS + 1

    ctx.progress.stage("Finding candidates for units", ctx.corpus.segments)
    keys = ctx.spread(partial(counting.candidate_keys, classes, parts), _batches(ctx, usual, False))
    found = ctx.spread(
        partial(counting.count_candidates, min_count, MIN_PARSED[size]), transpose(keys)
    )
    counts = [join_fields(own) for own in zip(*found, strict=True)]

    ctx.progress.stage("Pairing them", ctx.corpus.segments)
    languages, tables = _statistics(ctx, classes, counts, min_count, parts, _batches(ctx, usual))
    ctx.progress.stage("Selecting units")
    selections = select(languages, tables, classes, ctx.vocabulary.counts, min_count, ctx.spread)
    del tables
    return unit_tables(ctx, classes, usual, languages, selections, _batches(ctx, usual))


def _statistics(
    ctx: JobContext,
    classes: Classes,
    counts: Sequence[CandidateCounts],
    min_count: int,
    parts: int,
    batches: Iterator[Batch],
) -> tuple[list[CandidateStatistics], list[tuple[int, int, PairCounts]]]:
    """Each language's, and its pairs with its first other language."""
    numbering = Numbering.of(classes, counts, min_count)
    keys = ctx.spread(partial(counting.context_keys, classes, numbering, parts), batches)
    found = ctx.spread(partial(counting.count_contexts, numbering), transpose(keys))
    variants, fragments, pairs = (list(zip(*c, strict=True)) for c in zip(*found, strict=True))
    columns = ctx.corpus.langs, counts, map(join_fields, variants), map(np.concatenate, fragments)
    tables = [(0, 1, counting.pair_counts(numbering, own, reverse=True)) for own in pairs[:1]]
    tables += [(n, 0, counting.pair_counts(numbering, own)) for n, own in enumerate(pairs, 1)]
    return list(map(CandidateStatistics, *columns)), tables


def _with_lexemes(ctx: JobContext) -> list[str]:
    """The languages whose lexemes can be trusted to unite spellings."""
    versions = import_versions(ctx.connection, ctx.corpus.id)
    return [
        lang
        for lang in ctx.corpus.langs
        if lang != "ja" or all(_WORD_LIST in each.get(lang, _WORD_LIST) for each in versions)
    ]


def _batches(ctx: JobContext, usual: Int32s, linked: bool = True) -> Iterator[Batch]:
    for shards in zip(*map(ctx.shards, ctx.corpus.langs), strict=True):
        texts = [replace(text, words=usual[text.words]) for text in shards]
        links = [ctx.links(text, texts[0]) for text in texts[1:] if linked]
        for start in range(0, max(len(texts[0]), 1), BATCH_SEGMENTS):
            stop = start + BATCH_SEGMENTS
            cut = [cut_links(own, start, stop) for own in links]
            yield Batch([text.cut(start, stop) for text in texts], cut)
        ctx.progress.advance(len(texts[0]))
