"""Read a language pair, train the aligner on it, and give the links block by block."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise
from operator import itemgetter

import numpy as np
from scipy import sparse

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.alignment import agreement, linking
from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.classifier import Weights
from lexdb.methods.alignment.features import Indicators
from lexdb.methods.alignment.model import Model
from lexdb.methods.alignment.spelling import PRIOR_COUNT, Spelling, Types, word_types
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.text import Links

# What the process holds whatever it aligns, and what training adds at its peak.
BASE_MB = 950
BYTES_PER_TOKEN = 75
MIN_PART_TOKENS = 2_000_000  # smaller parts teach less, and save next to nothing
MAX_PART_TOKENS = 2_000_000_000  # they are numbered in 32 bits


@dataclass(frozen=True)
class Settings:
    model1_passes: int = agreement.MODEL1_PASSES
    hmm_passes: int = agreement.HMM_PASSES
    threshold: float = agreement.THRESHOLD
    max_tokens: int = 200
    memory: int = 3000  # MB


@dataclass(frozen=True)
class Block:
    """The links of successive segments, each set ordered by source and then target position."""

    links: Links
    forward: Links | None = None  # each target token with its best source token, if it has one
    backward: Links | None = None  # each source token with its best target token

    def __len__(self) -> int:
        return len(self.links.offsets) - 1


def align(
    ctx: JobContext,
    source: str,
    target: str,
    settings: Settings,
    *,
    only: Mask | None = None,
    prior: tuple[Int32s, Int32s] | None = None,
    directions: bool = False,
    weights: Weights | None = None,
) -> Iterator[Block]:
    """Blocks that cover every segment, in order. Without `weights` the links are by agreement.

    `directions` fills in each direction's own links.
    """
    classifier = None
    if weights:
        classifier = weights, Indicators.of(ctx.vocabulary, (source, target), ctx.untagged_langs)
    parts = trained_parts(ctx, source, target, settings, only=only, prior=prior)
    for bitext, model, which in parts:
        ctx.progress.stage(f"Linking {source}–{target} words{which}", len(bitext))
        link = partial(linking.link, directions=directions, classifier=classifier)
        for sets in link(bitext, model, settings.threshold, ctx.spread):
            block = Block(*sets)
            yield block
            ctx.progress.advance(len(block))
        del bitext, model  # before the next part is read


def trained_parts(
    ctx: JobContext,
    source: str,
    target: str,
    settings: Settings,
    *,
    only: Mask | None = None,
    prior: tuple[Int32s, Int32s] | None = None,
) -> Iterator[tuple[Bitext, Model, str]]:
    """Parts that cover every segment, in order, each with its model and its name in a message.

    `only` says of each word id whether to align it; positions still count all tokens. `prior`
    holds the word ids (source, target) of known translations.
    """
    vocabulary, order = ctx.vocabulary, ctx.word_order
    types = word_types(vocabulary, source, order), word_types(vocabulary, target, order)
    spelling = Spelling(*types)
    known = None if prior is None else _known_pairs(types, prior)
    tokens = sum(int(ctx.vocabulary.counts[each.of_word >= 0].sum()) for each in types)
    part_tokens = max((settings.memory - BASE_MB) * 10**6 // BYTES_PER_TOKEN, MIN_PART_TOKENS)
    parts = max(-(-tokens // min(part_tokens, MAX_PART_TOKENS)), 1)
    if parts > 1:
        ctx.progress.note(
            f"{source}–{target} is aligned in {parts} parts, each trained alone, to stay within "
            f"{settings.memory:,} MB; `lexdb run align --memory MB` sets the budget"
        )

    too_long = 0
    pieces = _read(ctx, (source, target), types, only, tokens // parts + 1)
    for number, part in groupby(pieces, itemgetter(0)):
        which = f", part {number + 1} of {parts}" if parts > 1 else ""
        passes = 1 + settings.model1_passes + settings.hmm_passes
        ctx.progress.stage(f"Training the {source}–{target} aligner{which}", passes)
        bitext, left_out = _joined((piece for _, piece in part), settings.max_tokens)
        too_long += left_out
        model = agreement.train(
            bitext,
            spelling,
            known,
            model1_passes=settings.model1_passes,
            hmm_passes=settings.hmm_passes,
            executor=ctx.spread,
            on_pass=ctx.progress.advance,
        )
        yield bitext, model, which
        del bitext, model  # before the next part is read
    if too_long:
        ctx.progress.note(
            f"{too_long:,} {source}–{target} {'pair was' if too_long == 1 else 'pairs were'} not "
            f"aligned, having more than {settings.max_tokens:,} tokens on one side; "
            "`lexdb run align --max-tokens N` sets the limit"
        )


def _known_pairs(types: tuple[Types, Types], words: tuple[Int32s, Int32s]) -> sparse.csr_array:
    pairs = types[0].of_word[words[0]], types[1].of_word[words[1]]
    marks = np.ones(len(pairs[0]), np.bool_)
    return PRIOR_COUNT * sparse.csr_array((marks, pairs), shape=(types[0].size, types[1].size))


def _read(
    ctx: JobContext,
    langs: tuple[str, str],
    types: tuple[Types, Types],
    only: Mask | None,
    part_tokens: int,
) -> Iterator[tuple[int, Bitext]]:
    """Successive pieces of the corpus, each with the number of its part of `part_tokens`."""
    before = 0
    for texts in zip(*map(ctx.shards, langs), strict=True):
        both = Bitext(*(Side.of(text, own, only) for text, own in zip(texts, types, strict=True)))
        tokens = before + texts[0].offsets + texts[1].offsets
        numbers, before = tokens[:-1] // part_tokens, int(tokens[-1])
        starts = np.flatnonzero(np.diff(numbers, prepend=-1))
        for start, stop in pairwise([*starts.tolist(), len(numbers)]):
            yield int(numbers[start]), both.cut(start, stop)


def _joined(pieces: Iterable[Bitext], max_tokens: int) -> tuple[Bitext, int]:
    """As `Bitext.alignable`, with one side at a time held twice."""
    sources, targets, too_long = [], [], 0
    for piece in pieces:
        kept, left_out = piece.alignable(max_tokens)
        sources.append(kept.source)
        targets.append(kept.target)
        too_long += left_out
    source = Side.join(sources)
    sources.clear()
    return Bitext(source, Side.join(targets)), too_long
