"""The published links against gold links for the whole corpus, or for some of its segments."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lexdb.errors import InputError, UsageError
from lexdb.formats.corpora.pharaoh import LinkFile
from lexdb.jobs.alignment.links import (
    checked_links,
    remaining_segments,
    sentence_lengths,
    without_gaps,
)
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.reports import Measure
from lexdb.jobs.engine.staleness import job_statuses
from lexdb.methods.alignment.measures import score_links
from lexdb.methods.arrays import Int64s
from lexdb.methods.tags import CONTENT_TAGS
from lexdb.methods.text import keep_links, links_between, pair_of, take_links
from lexdb.store.arrays import read_text
from lexdb.store.sources import read_sources


class _Part(NamedTuple):
    name: str
    numbers: Int64s  # the segment of each line


def evaluate(
    ctx: JobContext,
    gold: LinkFile,
    langs: tuple[str, str],
    first_segment: int | None,
    content_words: bool,
) -> list[Measure]:
    status = job_statuses(ctx.connection, ctx.corpus)["align"]
    if status.state == "stale":
        ctx.progress.note(f"the links are stale ({status.reason}); `lexdb build` renews them")
    gold, numbers = place_gold(ctx, gold, langs, first_segment)
    first = int(numbers.min())
    lines = np.full(numbers.max() - first + 1, -1)  # by segment
    lines[numbers - first] = np.arange(len(numbers))
    source, target = (read_text(ctx.connection, ctx.corpus, x, first, len(lines)) for x in langs)
    found, marked = ctx.links(source, target), (keep_links(gold.links, gold.sure), gold.links)
    sets = [keep_links(found, lines[pair_of(found)] >= 0), *(take_links(x, lines) for x in marked)]
    if content_words:
        content = ctx.vocabulary.tagged(CONTENT_TAGS)
        sets = [links_between(content, source, target, links) for links in sets]
    scores = score_links(*sets)
    if not scores.sure:
        among = " between content words" * content_words
        raise InputError(f"{gold.name} has no sure link (`i-j`){among}, so recall has no meaning")
    return [
        Measure("precision", scores.precision),
        Measure("recall", scores.recall),
        Measure("aer", scores.aer),
        Measure("segments", int(np.isin(numbers, remaining_segments(ctx)).sum())),
        Measure("links", scores.links),
        Measure("sure_links", scores.sure),
        Measure("possible_links", scores.possible),
    ]


def place_gold(
    ctx: JobContext, gold: LinkFile, langs: tuple[str, str], first_segment: int | None
) -> tuple[LinkFile, Int64s]:
    """The gold, checked against the tokens, and the segment of each of its lines."""
    lengths, remaining = sentence_lengths(ctx, langs), remaining_segments(ctx)
    if first_segment is None:
        numbers = _fitting_segments(ctx, gold, remaining, lengths)
    else:
        numbers = _segments_from(ctx, gold, remaining, lengths, first_segment)
    return checked_links(ctx, gold, numbers, remaining, lengths, langs), numbers


def _segments_from(
    ctx: JobContext, gold: LinkFile, remaining: Int64s, lengths: Int64s, first: int
) -> Int64s:
    """The remaining segments from `first` or, if only that fits the gold, every number."""
    layouts = remaining[remaining >= first], np.arange(1, ctx.corpus.segments + 1)[first - 1 :]
    sized = [numbers[: len(gold)] for numbers in layouts if gold.filled <= len(numbers)]
    if first < 1 or not sized:
        raise UsageError(
            f"the {len(gold):,} lines of {gold.name} cannot begin at segment {first}: corpus "
            f"{ctx.corpus.name!r} has the segments 1 to {ctx.corpus.segments}"
        )
    return next((each for each in sized if _fits(gold, each, remaining, lengths)), sized[0])


def _fitting_segments(
    ctx: JobContext, gold: LinkFile, remaining: Int64s, lengths: Int64s
) -> Int64s:
    """The segment of each line, in the one source that the gold fits or else in the corpus."""
    corpus, parts = ctx.corpus, list(_parts(ctx, remaining))
    sized = [part for part in parts if len(part.numbers) == len(gold)]
    sized = sized or [part for part in parts if gold.may_have(len(part.numbers))]
    if not sized:
        raise InputError(
            f"{gold.name} has {len(gold):,} lines, but corpus {corpus.name!r} has "
            f"{corpus.size:,} segments and no source of that size; import the gold's "
            "sentences, or say where they begin with --first-segment"
        )
    # A part may fit in several layouts, and a source may be all that there is of the corpus.
    distinct: dict[bytes, _Part] = {}
    for part in [p for p in sized if _fits(gold, p.numbers, remaining, lengths)] or sized:
        distinct.setdefault(np.intersect1d(part.numbers, remaining).tobytes(), part)
    fitting = list(distinct.values())
    if len(fitting) > 1:
        listed = ", ".join(f"{name} (from segment {numbers[0]})" for name, numbers in fitting[:5])
        raise InputError(f"{gold.name} could be for any of {listed}; choose with --first-segment")
    name, numbers = fitting[0]
    if not np.isin(remaining, numbers).all():
        ctx.progress.note(f"Scoring {name}, from segment {numbers[0]}.")
    return numbers


def _parts(ctx: JobContext, remaining: Int64s) -> Iterator[_Part]:
    """The corpus and each source, in every layout that a file of theirs may have."""
    present = np.zeros(ctx.corpus.segments + 1, np.bool_)
    present[remaining] = True
    for source in read_sources(ctx.connection, ctx.corpus):
        numbers = np.array(source.numbers, np.int64)
        yield _Part(source.name, numbers)
        yield _Part(source.name, numbers[present[numbers]])
        yield _Part(source.name, np.sort(numbers[present[numbers]]))
    yield _Part("the whole corpus", remaining)
    yield _Part("the whole corpus", np.arange(1, ctx.corpus.segments + 1))


def _fits(gold: LinkFile, numbers: Int64s, remaining: Int64s, lengths: Int64s) -> bool:
    found = without_gaps(gold, numbers, remaining)
    return bool(len(found.sure)) and found.fits(lengths[:, numbers - 1])
