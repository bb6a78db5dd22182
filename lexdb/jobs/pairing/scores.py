"""Score how well the sentences of each pair translate each other."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from threading import Lock

import numpy as np
from scipy import sparse

from lexdb.analysis.index_terms import TermFinder, new_term_finder
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.shuffling import put_aside
from lexdb.jobs.mt.translating.readiness import is_post_editor
from lexdb.jobs.pairing.judging import SHARES, judge_pairs
from lexdb.methods.arrays import (
    Float32s,
    Int32s,
    Int64s,
    Mask,
    number_keys,
)
from lexdb.methods.pairing.bags import Bags
from lexdb.methods.text import Text, Vocabulary
from lexdb.store.arrays import read_text
from lexdb.store.bulk import Columns, Labels
from lexdb.store.pair_scores import read_sentences

BLOCK = 50_000  # segments that teach one lexicon, so unlike a shard's size this shapes the scores
_PARTICLES = ("ADP", "PART", "SCONJ")  # in Japanese; alone, MeCab would take them for other words
_REASONS = list(SHARES)  # the first is ""
_FINDING_TERMS = Lock()  # MeCab and the stemmers serve one thread at a time


@dataclass(frozen=True)
class Options:
    leave_out: bool = option(True, "Keep clear non-translations out of the bilingual jobs.")


@dataclass(frozen=True)
class _Side:
    lang: str
    texts: list[str]
    offsets: Int64s  # of their words
    words: Int32s


def run(ctx: JobContext, options: Options) -> Tables:
    # A post-editor's sides are in one language, and often rightly the same.
    pairs = () if is_post_editor(ctx.corpus) else ctx.corpus.pairs
    batches = (rows for langs in pairs for rows in _batches(ctx, options, langs))
    return {"pair_scores": put_aside(batches)}


def _batches(ctx: JobContext, options: Options, langs: tuple[str, str]) -> Iterator[Columns]:
    ctx.progress.stage(f"Scoring {'–'.join(langs)} pairs", ctx.corpus.segments)
    doubted, left_out = 0, Counter[str]()
    step = partial(_judge, ctx.vocabulary, ctx.vocabulary.tagged(_PARTICLES), {})
    for segments, scores, reasons, clear in ctx.spread(step, _blocks(ctx, langs)):
        doubted += int(np.count_nonzero(reasons))
        clear &= options.leave_out
        left_out.update(_REASONS[code] for code in reasons[clear].tolist())
        yield {
            "segment": segments,
            "source_side": np.full(len(segments), ctx.corpus.side(langs[0]), np.int16),
            "target_side": np.full(len(segments), ctx.corpus.side(langs[1]), np.int16),
            "score": scores,
            "left_out": clear,
            "reason": Labels(reasons, _REASONS),
        }
    if doubted:
        ctx.progress.note(
            f"Doubtful {'–'.join(langs)} pairs: {doubted:,}; `lexdb check pairs` lists them"
        )
    if left_out:
        kinds = ", ".join(f"{count:,} {reason}" for reason, count in left_out.most_common())
        ctx.progress.note(
            f"Left out of word alignment, being no translations: {left_out.total():,} ({kinds}); "
            "any imported links stay, and `lexdb run pairs --no-leave-out` keeps them all"
        )


def _blocks(ctx: JobContext, langs: tuple[str, str]) -> Iterator[tuple[Int32s, _Side, _Side]]:
    """The segments that have both languages."""
    for first in range(1, ctx.corpus.segments + 1, BLOCK):
        count = min(BLOCK, ctx.corpus.segments + 1 - first)
        texts = [read_text(ctx.connection, ctx.corpus, lang, first, count) for lang in langs]
        paired = (np.diff(texts[0].offsets) > 0) & (np.diff(texts[1].offsets) > 0)
        if paired.any():
            segments = (first + np.flatnonzero(paired)).astype(np.int32)
            ours, theirs = (_side(ctx, text, paired) for text in texts)
            yield segments, ours, theirs
        ctx.progress.advance(count)


def _side(ctx: JobContext, text: Text, paired: Mask) -> _Side:
    texts = read_sentences(ctx.connection, ctx.corpus, text.lang, text.first_segment, len(text))
    segments, lengths = text.first_segment + np.flatnonzero(paired), np.diff(text.offsets)
    return _Side(
        text.lang,
        [texts[segment] for segment in segments.tolist()],
        np.append(0, lengths[paired].cumsum()),
        text.words[np.repeat(paired, lengths)],
    )


def _judge(
    vocabulary: Vocabulary,
    particles: Mask,
    finders: dict[str, TermFinder],
    block: tuple[Int32s, _Side, _Side],
) -> tuple[Int32s, Float32s, Int32s, Mask]:
    """The segments with their scores, their indexes into `_REASONS`, and the clear cases.

    Each worker fills its own `finders`, so what they remember ends with the step.
    """
    segments, source, target = block
    ours, theirs = (
        _bags(
            side,
            vocabulary.lemmas,
            particles,
            finders.setdefault(side.lang, new_term_finder(side.lang)),
        )
        for side in (source, target)
    )
    judgements = judge_pairs(
        (source.texts, target.texts), (ours, theirs), (source.lang, target.lang)
    )
    scores, reasons, clear = zip(*judgements, strict=True)
    codes = np.fromiter(map(_REASONS.index, reasons), np.int32)
    return segments, np.array(scores, np.float32), codes, np.array(clear)


def _bags(side: _Side, lemmas: Sequence[str], particles: Mask, find: TermFinder) -> Bags:
    """A sentence has the index terms of its lemmas, so no text is analysed again."""
    kept = np.flatnonzero(~(particles[side.words] & (side.lang == "ja")))
    firsts, columns = number_keys(side.words[kept])
    order = np.argsort(firsts)  # word ids tell of the corpus's history, which must not count
    words = side.words[kept[firsts[order]]].tolist()
    with _FINDING_TERMS:
        found = Bags.of(map(find, map(lemmas.__getitem__, words)))
    where = (
        own.astype(np.int32)
        for own in (np.argsort(order)[columns], kept.searchsorted(side.offsets))
    )
    tokens = sparse.csr_array(
        (np.ones(len(kept), np.float32), *where), (len(side.texts), len(words))
    )
    matrix = tokens @ found.matrix
    matrix.data[:] = 1
    matrix.sort_indices()
    return replace(found, matrix=matrix)
