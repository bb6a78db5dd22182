"""Make a dictionary of the lexical units, in both directions, from links and from spelling."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.formats.names.grammar import default_grammar
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import transpose
from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.names import Index
from lexdb.methods.text import Links, Text, Vocabulary, cut_links
from lexdb.methods.translations import dictionary, loanwords
from lexdb.methods.translations.dictionary import Spellings
from lexdb.methods.translations.loanwords import Cooccurrences
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.classes import Classes
from lexdb.store.bulk import Columns

BATCH_SEGMENTS = 5_000  # that are paired at a time
PART_TOKENS = 2_000_000  # the corpus has a part of the sources for so many


@dataclass(frozen=True)
class Options:
    transliteration: bool = option(True, "Add rare katakana words by their spelling.")


def run(ctx: JobContext, options: Options) -> Tables:
    pairs = ctx.corpus.pairs
    return {"translations": [rows for pair in pairs for rows in _entries(ctx, options, *pair)]}


def _entries(ctx: JobContext, options: Options, source: str, target: str) -> Iterator[Columns]:
    ctx.progress.stage(f"Counting {source}–{target} links", ctx.corpus.segments)
    vocabulary, classes = ctx.with_guessed_tags(ctx.units.vocabulary), ctx.classes
    spellings = Spellings.of(vocabulary, classes, ctx.unit_parts())
    katakana, latin = loanwords.candidates(vocabulary)
    katakana &= options.transliteration
    japanese_first, cooccurring = target != "ja", []
    parts = sum(side.tokens for side in ctx.corpus.sides) // PART_TOKENS + 1

    def read() -> Iterator[tuple[Text, Text, Links]]:
        for texts in zip(ctx.unit_shards(source), ctx.unit_shards(target), strict=True):
            yield *texts, ctx.links(*texts)
            ctx.progress.advance(len(texts[0]))

    def counted() -> Iterator[list[list[PairCounts]]]:
        step = partial(_count, classes, katakana, latin, japanese_first, parts)
        for found, together in ctx.spread(step, read()):
            cooccurring.append(together)
            yield found

    summed = ctx.spread(partial(_add_up, spellings, classes), transpose(counted()))
    forward, backward, *sentences = map(list, zip(*summed, strict=True))
    spelt = _transliterations(ctx, Cooccurrences.of(cooccurring), vocabulary)
    spelt = spelt if japanese_first else spelt.reversed()
    for own, entire, pairs in zip(
        (forward, backward), sentences, (spelt, spelt.reversed()), strict=True
    ):
        table = PairCounts.join(own)
        own.clear()
        linked = dictionary.translations(table, vocabulary, spellings, classes)
        rows, transliterated = loanwords.add(linked, pairs, vocabulary.counts, spellings.keys)
        tentative = dictionary.tentative(rows, PairCounts.join(entire), spellings.keys)
        yield {
            "word_id": rows.word,
            "translation_id": rows.translation,
            "count": rows.count,
            "score": rows.score,
            "probability": rows.probability,
            "transliterated": transliterated,
            "tentative": tentative & ~transliterated,
        }


def _count(
    classes: Classes,
    katakana: Mask,
    latin: Mask,
    japanese_first: bool,
    parts: int,
    shard: tuple[Text, Text, Links],
) -> tuple[list[list[PairCounts]], Int64s]:
    """A shard's pair counts in parts by source, and its co-occurrences of katakana and Latin words.

    The counts are of all pairs, forward and backward, and then of those that are whole sentences.
    """
    links, batches = shard[2], []
    for start in range(0, max(len(links.offsets) - 1, 1), BATCH_SEGMENTS):
        stop = start + BATCH_SEGMENTS
        sources, targets = (Side.in_units(text.cut(start, stop), classes) for text in shard[:2])
        pairs = pair_up(sources, targets, cut_links(links, start, stop))
        entire = dictionary.sentence_pairs(pairs)
        kinds = pairs, pairs.reversed(), entire, entire.reversed()
        batches.append([dictionary.count_pairs(own) for own in kinds])
    tables = [PairCounts.join(own) for own in zip(*batches, strict=True)]
    numbers = [table.sources % parts for table in tables]
    split = [[t[own == n] for t, own in zip(tables, numbers, strict=True)] for n in range(parts)]
    linked = shard[0].only(np.diff(links.offsets) > 0)  # a pair with no links may be no translation
    ours, theirs = (linked, shard[1]) if japanese_first else (shard[1], linked)
    return split, loanwords.cooccurrences(ours, theirs, katakana, latin)


def _add_up(
    spellings: Spellings, classes: Classes, part: Sequence[list[PairCounts]]
) -> list[PairCounts]:
    tables = [PairCounts.join(own) for own in zip(*part, strict=True)]
    tables[:2] = [dictionary.possible_translations(own, spellings, classes) for own in tables[:2]]
    return tables


def _transliterations(
    ctx: JobContext, together: Cooccurrences, vocabulary: Vocabulary
) -> Cooccurrences:
    if not len(together.counts):
        return together
    ctx.progress.stage("Spelling rare katakana words")
    index, blocks = loanwords.queries(together, vocabulary)
    return together[np.concatenate([*ctx.spread(partial(_search, index), blocks)])]


def _search(index: Index, block: Sequence[loanwords.Query]) -> Mask:
    return loanwords.are_transliterations(index, default_grammar(), block)
