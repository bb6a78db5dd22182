"""Link the words of each sentence pair."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from lexdb.errors import UsageError
from lexdb.jobs.alignment import constraints, training
from lexdb.jobs.alignment.links import link_rows, remaining_segments, still_imported, stored_links
from lexdb.jobs.alignment.weights import given_weights, shipped_weights
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import put_aside
from lexdb.jobs.engine.staleness import imported_segments
from lexdb.methods.alignment.classifier import Weights
from lexdb.methods.alignment.symmetrization import METHODS, symmetrize
from lexdb.methods.arrays import Int64s
from lexdb.methods.tags import CONTENT_TAGS, UPOS
from lexdb.methods.text import Links, join_links, keep_links, pair_of
from lexdb.store.bulk import Columns

AGREEMENT, LEARNED = "agreement", "learned"
_DEFAULTS = training.Settings()


@dataclass(frozen=True)
class Options:
    model1_passes: int = option(_DEFAULTS.model1_passes, "Passes that ignore word order.", most=50)
    hmm_passes: int = option(_DEFAULTS.hmm_passes, "Passes that learn word order.", most=50)
    threshold: float = option(
        _DEFAULTS.threshold,
        "Link two words when their score is above this. Higher gives fewer, surer links.",
        least=0.1,
        most=0.9,
    )
    max_tokens: int = option(
        _DEFAULTS.max_tokens,
        "Leave out a pair with more tokens than this on either side.",
        least=1,
        most=2000,
    )
    memory: int = option(
        _DEFAULTS.memory, "Megabytes to use. A corpus that needs more is aligned in parts.", least=1
    )
    combine: str = option(
        "auto",
        "How to combine the two directions. auto is learned for tagged Japanese–English and with "
        "--weights, limited-diag-final-and with --content-words, and else agreement. Only learned "
        "and agreement apply --threshold.",
        choices=("auto", LEARNED, AGREEMENT, *METHODS),
    )
    content_words: bool = option(False, "Align content words only.")
    content_tags: str = option(",".join(CONTENT_TAGS), "The parts of speech of content words.")
    max_ratio: float = option(
        3.0,
        "With --content-words, leave out a pair with over so many times as many on one side.",
        least=1,
    )
    chunking: bool = option(
        False, "With --content-words, link each function word as the content word of its chunk."
    )
    expressions: bool = option(
        False, "Link the function words of a fixed expression as its content word."
    )
    dictionary: str = option("", "An imported dictionary, whose pairs are favoured.")
    weights: str = option("", "A file from `links learn`, to link its two languages with.")

    def __post_init__(self) -> None:
        if self.chunking and not self.content_words:
            raise UsageError("--chunking gives function words back, so it needs --content-words")
        if self.content_words and (self.weights or self.combine == LEARNED):
            raise UsageError("learned weights are for all words; leave out --content-words")
        if self.weights and self.combine not in ("auto", LEARNED):
            raise UsageError(f"--combine {self.combine} uses no weights; give only one of the two")
        if not self.tags or not {*self.tags} <= {*UPOS}:
            known = " ".join(sorted(UPOS))
            raise UsageError(f"--content-tags takes some of {known}, not {self.content_tags!r}")

    @property
    def tags(self) -> list[str]:
        return self.content_tags.upper().replace(",", " ").split()

    @property
    def method(self) -> str:
        """That of a pair of languages without weights."""
        default = "limited-diag-final-and" if self.content_words else AGREEMENT
        return default if self.combine == "auto" else self.combine

    @property
    def settings(self) -> training.Settings:
        names = {field.name for field in fields(training.Settings)}
        return training.Settings(**{k: v for k, v in vars(self).items() if k in names})


def run(ctx: JobContext, options: Options, imported: Mapping[str, Any] | None = None) -> Tables:
    """Links that were `imported` stay, and only pairs added or changed since get new ones."""
    return {"links": put_aside(_rows(ctx, options, imported))}


def _rows(
    ctx: JobContext, options: Options, imported: Mapping[str, Any] | None
) -> Iterator[Columns]:
    given = given_weights(ctx, options.weights) if options.weights else None
    chosen = {langs: _weights_for(ctx, options, langs, given) for langs in ctx.corpus.pairs}
    present = remaining_segments(ctx) - 1 if imported else np.arange(ctx.corpus.segments)
    for langs in ctx.corpus.pairs:
        kept = still_imported(ctx, imported or {}, langs)
        due = present[~kept[present]]
        if kept.any():
            old = stored_links(ctx, langs)
            yield link_rows(ctx.corpus, langs, 1, keep_links(old, kept[pair_of(old)]))
        if len(due) and (last := imported_segments(imported or {}, langs)):
            ctx.progress.note(_kept_note(langs, last, len(present) - len(due), due))
        start = 0
        for links in _align(ctx, options, langs, chosen[langs]) if len(due) else ():
            new = keep_links(links, ~kept[start + pair_of(links)]) if imported else links
            yield link_rows(ctx.corpus, langs, start + 1, new)
            start += len(links.offsets) - 1


def _weights_for(
    ctx: JobContext, options: Options, langs: tuple[str, str], given: Weights | None
) -> Weights | None:
    if options.content_words or options.combine not in ("auto", LEARNED):
        return None
    weights = given if given and {*given.langs} == {*langs} else shipped_weights(ctx, langs)
    if weights is None and options.combine == LEARNED:
        raise UsageError(
            f"lexdb has weights only for tagged Japanese–English, and none for this "
            f"{'–'.join(langs)} text; make some with `lexdb links learn`, or leave out --combine"
        )
    return weights


def _kept_note(langs: tuple[str, str], last: int, kept: int, due: Int64s) -> str:
    keeping = f"Segments 1 to {last}" if kept == last else f"{kept:,} segments"
    since = "added" if due[0] >= last else "changed or added"
    return (
        f"{keeping} keep their imported {'–'.join(langs)} links, and lexdb aligns the "
        f"{len(due):,} {since} since; `lexdb import links` replaces all."
    )


def combine_directions(block: training.Block, method: str) -> Links:
    if method not in METHODS or block.forward is None or block.backward is None:
        return block.links
    return symmetrize(block.forward, block.backward, method)


def aligned_blocks(
    ctx: JobContext,
    options: Options,
    langs: tuple[str, str],
    directions: bool,
    weights: Weights | None = None,
) -> Iterator[training.Block]:
    content, prior = ctx.vocabulary.tagged(options.tags), None
    if options.dictionary:
        prior = constraints.dictionary_prior(ctx, options.dictionary, langs, content)
    if options.content_words:
        ctx = constraints.within_length_ratio(ctx, langs, content, options.max_ratio)
    ctx = constraints.without_left_out(ctx, langs)
    only = content if options.content_words else None
    return training.align(
        ctx,
        *langs,
        options.settings,
        only=only,
        prior=prior,
        directions=directions,
        weights=weights,
    )


def _align(
    ctx: JobContext, options: Options, langs: tuple[str, str], weights: Weights | None
) -> Iterator[Links]:
    """The links of successive segments."""
    blocks = aligned_blocks(ctx, options, langs, options.method in METHODS, weights)
    parts = (combine_directions(block, options.method) for block in blocks)
    if not (options.chunking or options.expressions):
        return parts
    links, content = join_links(list(parts)), ctx.vocabulary.tagged(options.tags)
    if options.chunking:
        links = constraints.link_chunks(ctx, langs, links, content)
    if options.expressions:
        links = constraints.link_expressions(ctx, langs, links, content)
    return iter([links])
