"""The table of links, as whole sets: reading, writing, and taking in another aligner's."""

import hashlib
import os
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lexdb.errors import InputError
from lexdb.formats.corpora.pharaoh import LinkFile, read_link_file
from lexdb.formats.records import ReadOptions
from lexdb.jobs import JOBS
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.publishing import publish
from lexdb.jobs.engine.staleness import IMPORTED, imported_segments, job_statuses, recipe_for
from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.text import Links, join_links, keep_links, pair_of, take_links
from lexdb.queries.alignment.links import LinkReport
from lexdb.store.arrays import read_revisions
from lexdb.store.bulk import Columns, Ragged
from lexdb.store.corpora import Corpus
from lexdb.store.runs import last_runs, published_runs

# With this many lines, a file is doubted if under this share of them link a sentence's last token.
_MIN_LINES, _MIN_FINAL_SHARE = 50, 0.02


def link_rows(corpus: Corpus, langs: tuple[str, str], first_segment: int, links: Links) -> Columns:
    """`langs` are in the corpus's order."""
    linked = np.flatnonzero(np.diff(links.offsets))
    offsets = np.append(links.offsets[linked], links.offsets[-1])
    return {
        "segment": (first_segment + linked).astype(np.int32),
        "source_side": np.full(len(linked), corpus.side(langs[0]), np.int16),
        "target_side": np.full(len(linked), corpus.side(langs[1]), np.int16),
        "source_positions": Ragged(offsets, links.source + 1),
        "target_positions": Ragged(offsets, links.target + 1),
    }


def stored_links(ctx: JobContext, langs: tuple[str, str]) -> Links:
    return join_links([ctx.links(*texts) for texts in zip(*map(ctx.shards, langs), strict=True)])


def sentence_lengths(ctx: JobContext, langs: tuple[str, str]) -> Int64s:
    """For each of the two languages, the tokens of each segment."""
    rows = ctx.columns("sentences", "side", "segment", "length")
    lengths = np.zeros((len(ctx.corpus.langs), ctx.corpus.segments), np.int64)
    lengths[rows["side"], rows["segment"] - 1] = rows["length"]
    return lengths[[ctx.corpus.side(lang) for lang in langs]]


def remaining_segments(ctx: JobContext) -> Int64s:
    """The numbers of those that are neither removed nor excluded, in order."""
    if not ctx.corpus.gaps:
        return np.arange(1, ctx.corpus.segments + 1)
    return np.unique(ctx.columns("sentences", "segment")["segment"]).astype(np.int64)


def still_imported(ctx: JobContext, imported: Mapping[str, Any], langs: tuple[str, str]) -> Mask:
    """By segment from 1, whether the imported links were made for the text that it has now."""
    kept = np.arange(ctx.corpus.segments) < imported_segments(imported, langs)
    if kept.any():
        then = imported[",".join(langs)].get("revised", 0)
        kept &= read_revisions(ctx.connection, ctx.corpus, langs) <= then
    return kept


def without_gaps(file: LinkFile, numbers: Int64s, remaining: Int64s) -> LinkFile:
    """With the lines of removed and excluded segments emptied. `numbers` has each line's."""
    kept = np.isin(numbers, remaining)[pair_of(file.links)]
    return replace(file, links=keep_links(file.links, kept), sure=file.sure[kept])


def checked_links(
    ctx: JobContext,
    file: LinkFile,
    numbers: Int64s,
    remaining: Int64s,
    lengths: Int64s,
    langs: tuple[str, str],
) -> LinkFile:
    """The file `without_gaps`, if all its other links lie within their sentences."""
    found, own = without_gaps(file, numbers, remaining), lengths[:, numbers - 1]
    lines, ends = pair_of(found.links), np.array([found.links.source, found.links.target])
    if len(wrong := lines[((ends < 0) | (ends >= own[:, lines])).any(axis=0)]):
        # The error names the first such line's segment, counting on from the first line's.
        found.check(own, langs, int(numbers[wrong[0]] - wrong[0]))
    if dropped := len(file.sure) - len(found.sure):
        ctx.progress.note(f"Links left out, being on removed or excluded segments: {dropped:,}")
    return found


def import_links(
    ctx: JobContext,
    path: str | os.PathLike[str],
    langs: tuple[str, str],
    options: ReadOptions,
    one_based: bool,
) -> LinkReport:
    """Publish the file's links as a run of `align`. Those of other language pairs stay."""
    began, corpus = time.perf_counter(), ctx.corpus
    ctx.progress.stage("Reading links")
    file = read_link_file(path, options, one_based)
    lengths, remaining = sentence_lengths(ctx, langs), remaining_segments(ctx)
    layouts = [remaining, np.arange(1, corpus.segments + 1)][: 1 + bool(corpus.gaps)]
    sized = [numbers for numbers in layouts if len(numbers) == len(file)]
    sized = sized or [numbers for numbers in layouts if file.may_have(len(numbers))]
    if not sized:
        raise InputError(
            f"{file.name} has {len(file):,} lines and corpus {corpus.name!r} has "
            f"{corpus.size:,} segments; give a line for each, empty where it has no links"
            + f", or one for each number up to {corpus.segments}"
            * bool(corpus.gaps)
        )
    numbers = next((each for each in sized if file.fits(lengths[:, each - 1])), sized[0])
    file = checked_links(ctx, file, numbers, remaining, lengths, langs)
    _warn_of_other_tokens(ctx, file, lengths[:, numbers - 1], langs)
    lines = np.full(corpus.segments, -1)
    lines[numbers - 1] = np.arange(len(numbers))
    links = take_links(file.links, lines)
    pair = langs if langs in corpus.pairs else langs[::-1]
    links = _distinct(links if pair == langs else Links(links.offsets, links.target, links.source))

    runs = published_runs(ctx.connection, corpus.id)
    earlier = last_runs(ctx.connection, corpus.id)
    parameters = dict(earlier["align"].recipe.parameters) if "align" in earlier else {}
    digest = hashlib.sha256(b"".join(column.tobytes() for column in vars(links).values()))
    record = {"segments": corpus.segments, "digest": digest.hexdigest()[:16]}
    if revised := int(read_revisions(ctx.connection, corpus, pair).max(initial=0)):
        record["revised"] = revised
    parameters[IMPORTED] = imported = {**parameters.get(IMPORTED, {}), ",".join(pair): record}
    recipe = recipe_for(ctx.connection, JOBS["align"], corpus, parameters, runs)
    unfinished = not all(still_imported(ctx, imported, p).all() for p in corpus.pairs)
    if unfinished and job_statuses(ctx.connection, corpus)["align"].state != "current":
        recipe = replace(recipe, inputs={**recipe.inputs, "corpus": ""})
    sets = {each: links if each == pair else stored_links(ctx, each) for each in corpus.pairs}
    publish(ctx, recipe, lambda: {"links": [link_rows(corpus, p, 1, sets[p]) for p in sets]})
    unlinked = int((np.diff(links.offsets) == 0).sum()) - corpus.gaps
    seconds = time.perf_counter() - began
    return LinkReport(corpus.name, langs, corpus.size, len(links.source), unlinked, seconds)


def _distinct(links: Links) -> Links:
    """The links sorted, and each once."""
    width = 1 + int(max(links.source.max(initial=0), links.target.max(initial=0)))
    cells = np.sort((pair_of(links) * width + links.source) * width + links.target)
    rest, target = np.divmod(cells[np.diff(cells, prepend=-1) > 0], width)
    pairs, source = np.divmod(rest, width)
    offsets = np.searchsorted(pairs, np.arange(len(links.offsets)))
    return Links(offsets, source.astype(np.int32), target.astype(np.int32))


def _warn_of_other_tokens(
    ctx: JobContext, file: LinkFile, lengths: Int64s, langs: tuple[str, str]
) -> None:
    """Links over coarser tokens all lie within the sentences, but never reach their ends."""
    pairs, lines = pair_of(file.links), np.count_nonzero(np.diff(file.links.offsets))
    for lang, own, ends in zip(langs, lengths, (file.links.source, file.links.target), strict=True):
        if lines >= _MIN_LINES and (ends == own[pairs] - 1).sum() < _MIN_FINAL_SHARE * lines:
            ctx.progress.note(
                f"{file.name} hardly ever links the last {lang} token. Unless punctuation was left "
                "out, its aligner had other tokens than `lexdb export text --tokenized` writes"
            )
