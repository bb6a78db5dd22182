"""Make a dictionary of the lexical units, in both directions, from links and from spelling."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from lexdb.formats.names.grammar import default_grammar
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.methods.arrays import Mask, add_columns
from lexdb.methods.text import Links, Text
from lexdb.methods.translations import dictionary, loanwords
from lexdb.methods.translations.pairs import PairCounts, Side, pair_up
from lexdb.methods.words.classes import Classes
from lexdb.store.bulk import Columns

_REVERSED = {"source": "target", "target": "source"}


@dataclass(frozen=True)
class Options:
    transliteration: bool = option(True, "Add rare katakana words by their spelling.")


def run(ctx: JobContext, options: Options) -> Tables:
    pairs = ctx.corpus.pairs
    return {"translations": [rows for pair in pairs for rows in _entries(ctx, options, *pair)]}


def _entries(ctx: JobContext, options: Options, source: str, target: str) -> Iterator[Columns]:
    ctx.progress.stage(f"Counting {source}–{target} links", ctx.corpus.segments)
    vocabulary, classes, cooccurring = ctx.with_guessed_tags(ctx.units.vocabulary), ctx.classes, []
    katakana, latin = loanwords.candidates(vocabulary)
    katakana &= options.transliteration
    japanese_first = target != "ja"

    def read() -> Iterator[tuple[Text, Text, Links]]:
        for texts in zip(ctx.unit_shards(source), ctx.unit_shards(target), strict=True):
            yield *texts, ctx.links(*texts)
            ctx.progress.advance(len(texts[0]))

    def tables() -> Iterator[list[PairCounts]]:
        step = partial(_count, classes, katakana, latin, japanese_first)
        for found, together in ctx.spread(step, read()):
            cooccurring.append(together)
            yield found

    forward, backward, *sentences = add_columns(tables())
    transliterated: pd.DataFrame = pd.concat(cooccurring)
    if len(transliterated):
        ctx.progress.stage("Spelling rare katakana words")
        transliterated = loanwords.transliterations(transliterated, vocabulary, default_grammar())
    if not japanese_first:
        transliterated = transliterated.rename(columns=_REVERSED)
    parts = ctx.unit_parts()
    directions = zip((forward, backward), sentences, ({}, _REVERSED), strict=True)
    for table, entire, columns in directions:
        linked = dictionary.translations(table, vocabulary, classes, parts)
        rows = loanwords.add(linked, transliterated.rename(columns=columns), vocabulary)
        rows["tentative"] = dictionary.tentative(rows, entire, vocabulary)
        rows = rows.rename(columns={"word": "word_id", "translation": "translation_id"})
        yield {name: rows[name].to_numpy() for name in rows.columns}


def _count(
    classes: Classes,
    katakana: Mask,
    latin: Mask,
    japanese_first: bool,
    shard: tuple[Text, Text, Links],
) -> tuple[list[PairCounts], pd.DataFrame]:
    """A shard's pair counts, and its co-occurrences of katakana and Latin words.

    The counts are of all pairs, forward and backward, and then of those that are whole sentences.
    """
    sources, targets, links = shard
    pairs = pair_up(Side.in_units(sources, classes), Side.in_units(targets, classes), links)
    entire = dictionary.sentence_pairs(pairs)
    tables = map(dictionary.count_pairs, (pairs, pairs.reversed(), entire, entire.reversed()))
    sources = sources.only(np.diff(links.offsets) > 0)  # a pair with no links may be no translation
    texts = (sources, targets) if japanese_first else (targets, sources)
    return list(tables), loanwords.cooccurrences(*texts, katakana, latin)
