"""What narrows or guides the aligner: content words, a dictionary, chunks and fixed expressions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lexdb.errors import UsageError
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.expressions import read_language
from lexdb.methods.alignment.function_words import chunk_heads, expression_heads, inherit_links
from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.expressions.forest import Forest
from lexdb.methods.expressions.mining import mine
from lexdb.methods.expressions.occurrences import Matcher
from lexdb.methods.phrases.chunking import chunk_text, content_links
from lexdb.methods.tags import PUNCTUATION_TAGS
from lexdb.methods.text import Links, Text, cut_links, join_links
from lexdb.store.pair_scores import read_left_out
from lexdb.store.resources import DICTIONARY, choose_resource, read_glosses

LONGEST_GLOSS = 3  # words; a longer one explains rather than translates


class _Filtered(JobContext):
    """The corpus with some segments emptied."""

    def __init__(self, ctx: JobContext, kept: Mask) -> None:
        super().__init__(
            ctx.connection, ctx.corpus, ctx.workers, ctx.progress, ctx.scheduler, ctx.shared
        )
        self.kept: Mask = kept & ctx.kept if isinstance(ctx, _Filtered) else kept

    def shards(self, lang: str) -> Iterator[Text]:
        for text in super().shards(lang):
            yield text.only(self.kept[text.first_segment - 1 :][: len(text)])


def without_left_out(ctx: JobContext, langs: tuple[str, str]) -> JobContext:
    """Leave out the pairs that the job `pairs` found to be no translations."""
    left_out = read_left_out(ctx.connection, ctx.corpus, langs)
    return _Filtered(ctx, ~left_out) if left_out.any() else ctx


def within_length_ratio(
    ctx: JobContext, langs: tuple[str, str], content: Mask, ratio: float
) -> JobContext:
    """Leave out the pairs whose counts of content words, each plus one, differ by over `ratio`."""
    counts = np.array(
        [np.concatenate([*_content_word_counts(ctx, lang, content)]) for lang in langs]
    )
    fewer, more = counts.min(axis=0), counts.max(axis=0)
    for lang, own in zip(langs, counts, strict=True):
        if not own.any() and ctx.corpus.sides[ctx.corpus.side(lang)].tokens:
            raise UsageError(
                f"no {lang} word has one of the tags in --content-tags; name others (X, if its "
                "analyser gives no tags), or leave out --content-words"
            )
    unbalanced = (fewer > 0) & (more + 1 > ratio * (fewer + 1))
    if not unbalanced.any():
        return ctx
    ctx.progress.note(
        f"{'–'.join(langs)} pairs left out, having over {ratio:g} times as many content words on "
        f"one side: {unbalanced.sum():,}; --max-ratio sets the limit"
    )
    return _Filtered(ctx, ~unbalanced)


def _content_word_counts(ctx: JobContext, lang: str, content: Mask) -> Iterator[Int64s]:
    for text in ctx.shards(lang):
        yield np.bincount(text.sentence_of[content[text.words]], minlength=len(text))


def dictionary_prior(
    ctx: JobContext, name: str, langs: tuple[str, str], content: Mask
) -> tuple[Int32s, Int32s]:
    """The word ids of the dictionary's pairs. A short phrase stands for its content words."""
    known = choose_resource(ctx.connection, DICTIONARY, name).langs
    if not any({*pair} <= {*known} for pair in ctx.corpus.pairs):
        raise UsageError(
            f"dictionary {name!r} has {', '.join(known)} and corpus {ctx.corpus.name!r} has "
            f"{', '.join(ctx.corpus.langs)}; name a dictionary between two of the latter"
        )
    ctx.progress.stage(f"Reading {name}")
    sources, targets = (_WordIndex.of(ctx, lang, content) for lang in langs)
    pairs = {
        (source, target)
        for key, translation, _, _ in read_glosses(ctx.connection, name, *langs)
        for source in sources.find(key)
        for target in targets.find(translation)
    }
    ids = np.array(sorted(pairs), np.int32).reshape(-1, 2)
    return ids[:, 0], ids[:, 1]


@dataclass(frozen=True)
class _WordIndex:
    words: dict[str, list[int]]  # by key
    content: set[str]  # the keys that are mostly content words

    @classmethod
    def of(cls, ctx: JobContext, lang: str, content: Mask) -> "_WordIndex":
        vocabulary, order, words = ctx.vocabulary, ctx.word_order, defaultdict(list)
        for word in order[np.argsort(-vocabulary.counts[order], kind="stable")].tolist():
            if vocabulary.langs[word] == lang:
                words[vocabulary.keys[word]].append(word)
        return cls(words, {key for key, ids in words.items() if content[ids[0]]})

    def find(self, key: str) -> list[int]:
        if key in self.words:
            return self.words[key]
        parts = key.split()[: LONGEST_GLOSS + 1]
        if len(parts) > LONGEST_GLOSS:
            return []
        return [word for part in parts if part in self.content for word in self.words[part]]


def link_chunks(ctx: JobContext, langs: tuple[str, str], links: Links, content: Mask) -> Links:
    """Give the function words back: each takes the links of its chunk's content word."""
    ctx.progress.stage("Chunking", ctx.corpus.segments)
    vocabulary = ctx.vocabulary
    functional = ~content & ~vocabulary.tagged([*PUNCTUATION_TAGS, "X"])

    def heads_of(text: Text, anchors: Int64s) -> Int64s:
        chunks = chunk_text(text, anchors, content, vocabulary)
        return chunk_heads(chunks, anchors, functional[text.words])

    parts = []
    for source, target in zip(*map(ctx.shards, langs), strict=True):
        own = cut_links(links, source.first_segment - 1, source.first_segment - 1 + len(source))
        i, j = content_links(source, target, own, content)
        parts.append(inherit_links(source, target, own, heads_of(source, i), heads_of(target, j)))
        ctx.progress.advance(len(source))
    return join_links(parts)


def link_expressions(ctx: JobContext, langs: tuple[str, str], links: Links, content: Mask) -> Links:
    """Each function word of a fixed expression takes the links of its nearest content word.

    The expressions are mined here, since the job that publishes them reads the links.
    """
    ctx.progress.stage("Finding expressions")

    def heads_of(lang: str) -> Iterator[tuple[Text, Int64s]]:
        with read_language(ctx, lang) as language:
            min_count = max(3, round(language.tokens**0.4 / 20))
            finder = Matcher(mine(language, ctx.vocabulary, min_count))
            for shard in language.shards:
                found = finder.occurrences(Forest(language.lexis, shard))
                yield shard.text, expression_heads(found, content[shard.text.words])

    parts = []
    for (source, i), (target, j) in zip(*map(heads_of, langs), strict=True):
        own = cut_links(links, source.first_segment - 1, source.first_segment - 1 + len(source))
        parts.append(inherit_links(source, target, own, i, j))
    return join_links(parts)
