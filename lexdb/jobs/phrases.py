"""Make the phrase table from the word links."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import put_aside, transpose
from lexdb.jobs.engine.spooling import Spool
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.phrases import table
from lexdb.methods.phrases.aligned import Aligned, chunk_pairs
from lexdb.methods.phrases.counting import Shard
from lexdb.methods.phrases.hashing import Rows
from lexdb.methods.phrases.table import Batch, Engine, Settings
from lexdb.methods.phrases.writing import Spellings, Types, written
from lexdb.methods.text import Links, Text, Vocabulary
from lexdb.store.bulk import Columns, Labels
from lexdb.store.phrases import pair_columns, phrase_columns

MAX_LENGTH = 20

Linked = tuple[Text, Text, Links, list[Mask]]  # and each side's spaces


@dataclass(frozen=True)
class Options:
    max_length: int = option(
        Settings.max_length, "The most tokens in a phrase.", least=1, most=MAX_LENGTH
    )
    pruning: str = option(
        Settings.pruning,
        "Keep pairs that pass a significance test. lenient also keeps two phrases that occur "
        "once, and together.",
        choices=table.PRUNINGS,
    )
    min_count: int = option(Settings.min_count, "Keep pairs seen this often.", least=1)
    max_translations: int = option(
        Settings.max_translations, "The most pairs that one phrase may be in; 0 for all."
    )
    chunks: bool = option(True, "Add the pairs of chunks whose content words are linked.")


def run(ctx: JobContext, options: Options) -> Tables:
    forms = ctx.columns("forms", "word_id", "count")
    types = Types.of(ctx.vocabulary, forms["word_id"], forms["count"])
    with closing(Spool[Columns]()) as pairs:
        phrases = put_aside(_phrases(ctx, options, types, pairs.append))
        ctx.progress.stage("Storing phrases")
        rows = ctx.spread(partial(_phrase_rows, ctx.vocabulary, forms["word_id"]), phrases)
        return {"phrases": rows, "phrase_pairs": put_aside(pairs)}


def _phrases(
    ctx: JobContext, options: Options, types: Types, keep_pairs: Callable[[Columns], None]
) -> Iterator[Rows]:
    first_id = 0
    for langs in ctx.corpus.pairs:
        sides = list(map(ctx.corpus.side, langs))
        for batch in _extract(ctx, langs, options, types, first_id):
            links = Labels(batch.pairs["links"], batch.link_names)
            keep_pairs(pair_columns(batch.pairs, sides) | {"links": links})
            first_id += len(batch.sources["id"]) + len(batch.targets["id"])
            yield from (batch.sources, batch.targets)


def _extract(
    ctx: JobContext, langs: tuple[str, str], options: Options, types: Types, first_id: int
) -> Iterator[Batch]:
    settings = Settings(
        options.max_length, options.pruning, options.min_count, options.max_translations
    )
    tokens = sum(ctx.corpus.sides[ctx.corpus.side(lang)].tokens for lang in langs)
    vocabulary = ctx.vocabulary if options.chunks else None
    prepare = partial(_prepare, ctx.once("spellings", partial(Spellings.of, ctx.vocabulary)))
    with closing(Spool[Shard]()) as shards:
        for shard in ctx.spread(partial(prepare, vocabulary), _read(ctx, *langs)):
            shards.append(shard)
        ctx.progress.stage(f"Extracting {langs[0]}–{langs[1]} phrases", table.STEPS)
        engine = Engine(ctx.spread, transpose, partial(ctx.progress.advance, 1))
        yield from table.extract(shards, tokens, types, settings, engine, first_id)


def _read(ctx: JobContext, source: str, target: str) -> Iterator[Linked]:
    ctx.progress.stage(f"Reading {source}–{target} links", ctx.corpus.segments)
    for texts in zip(ctx.shards(source), ctx.shards(target), strict=True):
        yield *texts, ctx.links(*texts), [ctx.spaces(text) for text in texts]
        ctx.progress.advance(len(texts[0]))


def _prepare(spellings: Spellings, vocabulary: Vocabulary | None, shard: Linked) -> Shard:
    """With no vocabulary there are no chunks."""
    source, target, links, spaces = shard
    sides = spellings.side(source, spaces[0]), spellings.side(target, spaces[1])
    chunks = chunk_pairs(source, target, links, vocabulary) if vocabulary else None
    return source.first_segment, Aligned.of(*sides, links, chunks)


def _phrase_rows(vocabulary: Vocabulary, words: Int32s, phrases: Rows) -> Columns:
    texts = written(vocabulary, words, phrases["variants"])
    return phrase_columns(phrases["id"], phrases["total"], texts)
