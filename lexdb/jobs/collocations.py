"""Collocations: pairs of lexical units in a relation, with their scores and occurrences."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from lexdb.jobs.engine.context import JobContext, Tables, links_by_side, option, other_side
from lexdb.jobs.engine.shuffling import transpose
from lexdb.methods.arrays import Float32s, Int64s
from lexdb.methods.collocations import association
from lexdb.methods.collocations.citation import Spellings
from lexdb.methods.collocations.occurrences import Occurrences, Translated, find_occurrences
from lexdb.methods.collocations.relations import WINDOW, inverse
from lexdb.methods.collocations.sketches import Sketches, gather
from lexdb.methods.text import Links, Text, cut_links
from lexdb.store.bulk import Columns, Labels, Ragged

SIZES = (50_000, 5_000_000)  # the tokens of a language from which it is medium, and large
MIN_COUNTS = (1, 2, 3)  # by size
PIECE_SEGMENTS = 12_500  # their citation forms take some 500 bytes a token
PART_TOKENS = 1_000_000  # a language's pairs are gathered in one part for so many tokens


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep pairs seen this often; 0 scales it to the corpus.")
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(ctx: JobContext, options: Options) -> Tables:
    vocabulary = ctx.with_guessed_tags(ctx.units.vocabulary)
    grammars = map(ctx.grammar, ctx.corpus.langs)
    spellings = [Spellings.of(vocabulary, grammar, ctx.classes) for grammar in grammars]
    parts = _occurrences(ctx, spellings, options.window)
    return {"collocations": _batches(ctx, options, spellings, parts)}


def corpus_size(tokens: int) -> int:
    return bisect(SIZES, tokens)


def _occurrences(
    ctx: JobContext, spellings: Sequence[Spellings], window: int
) -> Iterator[list[Occurrences]]:
    """Each part of each language in turn.

    All languages are read in one pass, since each is also another's translation.
    """
    step = partial(_find, spellings, _part_counts(ctx), window)

    def shards() -> Iterator[tuple[Sequence[Text], Sequence[Links]]]:
        for texts in zip(*map(ctx.unit_shards, ctx.corpus.langs), strict=True):
            links = links_by_side(ctx, texts)
            for start in range(0, len(texts[0]), PIECE_SEGMENTS):
                stop = start + PIECE_SEGMENTS
                yield (
                    [t.cut(start, stop) for t in texts],
                    [cut_links(x, start, stop) for x in links],
                )
            ctx.progress.advance(len(texts[0]))

    ctx.progress.stage("Finding collocations", ctx.corpus.segments)
    return transpose(ctx.spread(step, shards()))


def _part_counts(ctx: JobContext) -> list[int]:
    return [side.tokens // PART_TOKENS + 1 for side in ctx.corpus.sides]


def _find(
    spellings: Sequence[Spellings],
    part_counts: Sequence[int],
    window: int,
    shard: tuple[Sequence[Text], Sequence[Links]],
) -> list[Occurrences]:
    (texts, links), parts = shard, []
    for side, text in enumerate(texts):
        other = other_side(side)
        translated = Translated(texts[other], links[side], spellings[other]) if links else None
        found = find_occurrences(text, translated, spellings[side], window)
        parts += found.split(part_counts[side])
    return parts


def _batches(
    ctx: JobContext,
    options: Options,
    spellings: Sequence[Spellings],
    parts: Iterator[list[Occurrences]],
) -> Iterator[Columns]:
    frequencies, quality = association.lemma_frequencies(ctx.units.vocabulary), _quality(ctx)
    part_counts = _part_counts(ctx)
    ctx.progress.stage("Gathering collocations", sum(part_counts))
    for number, side in enumerate(ctx.corpus.sides):
        own, other = spellings[number], spellings[other_side(number) % len(spellings)]
        min_count = options.min_count or MIN_COUNTS[corpus_size(side.tokens)]
        step = partial(
            gather, min_count=min_count, quality=quality, spellings=own, other_spellings=other
        )
        filled = (p for p in islice(parts, part_counts[number]) if any(len(s.heads) for s in p))
        for found in ctx.spread(step, filled):
            yield from _in_both_directions(found, frequencies, side.tokens)
            ctx.progress.advance()
    next(parts, None)  # to its end, where it closes its file


def _in_both_directions(found: Sketches, frequencies: Int64s, tokens: int) -> Iterator[Columns]:
    table = found.counts, frequencies[found.heads], frequencies[found.dependents]
    # The table has a fourth number for each occurrence, which this job leaves at 0.
    padded = np.pad(found.positions, ((0, 0), (0, 1)))
    shared: Columns = {
        "count": found.counts.astype(np.int32),
        "score": association.log_dice(*table).astype(np.float32),
        "pmi": association.pmi(*table, tokens).astype(np.float32),
        "log_likelihood": association.log_likelihood(*table, tokens).astype(np.float32),
        "surface": found.citation_forms,
        "translation": found.translations,
        "places": Ragged(np.append(0, np.cumsum(found.counts)) * padded.shape[1], padded.ravel()),
    }
    for words, names, collocates in (
        (found.heads, found.names, found.dependents),
        (found.dependents, tuple(map(inverse, found.names)), found.heads),
    ):
        relations = Labels(found.relations, names)
        yield {**shared, "word_id": words, "collocate_id": collocates, "relation": relations}


def _quality(ctx: JobContext) -> Float32s:
    """Each segment's mean over its languages, since an example is shown with its translation."""
    sentences = ctx.columns("sentences", "segment", "quality")
    totals = np.bincount(sentences["segment"], sentences["quality"])
    return (totals / len(ctx.corpus.sides)).astype(np.float32)
