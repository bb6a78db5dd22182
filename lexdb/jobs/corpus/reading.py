"""The first pass of an import: files to shards of segments."""

import hashlib
import os
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from lexdb.errors import InputError
from lexdb.formats.corpora.documents.sources import Pairer, refuse_unpaired
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.records import CorpusSource, ReadOptions, Segment
from lexdb.jobs.corpus.shards import Shard
from lexdb.jobs.engine.reports import SourceReport
from lexdb.jobs.engine.spooling import Spool
from lexdb.progress import Progress

# A second or two of parsing: long enough to batch well, short enough to share out evenly.
SHARD_CHARACTERS = 200_000
SAMPLE = 200  # segments of a file, or up to twice as many, by which its overlap is estimated

# Files to read, or what another reader has made of them.
Input = Sequence[str | os.PathLike[str]] | CorpusSource | Iterator[CorpusSource]


@dataclass(frozen=True, eq=False)
class File:
    """A file that has been read to its end, and waits on disk."""

    report: SourceReport
    digest: str
    raw_langs: tuple[str, ...]  # those with text still to analyse
    has_trees: bool
    sample: Sequence[frozenset[str]]  # the texts of evenly spaced segments
    meta: Mapping[str, str]  # from --meta
    spool: Spool[Shard]
    rows: range  # its shards in the spool
    starts: Sequence[int]  # the index of each shard's first segment
    pair_counts: Sequence[int]  # of segments with several sentences: before each shard, and in all
    is_aligned: bool = False  # lexdb paired its sentences

    @property
    def name(self) -> str:
        return self.report.name

    @property
    def size(self) -> int:
        return self.report.segments

    def shards(self, earlier: Mapping[str, str]) -> Iterator[Shard]:
        """With the values of --meta, today's over those of an earlier version, over the file's."""
        return (self._shard(row, earlier) for row in self.rows)

    def segments(self, earlier: Mapping[str, str]) -> Iterator[Segment]:
        return (segment for shard in self.shards(earlier) for segment in shard.segments())

    def segments_at(
        self, indices: Sequence[int], earlier: Mapping[str, str]
    ) -> Iterator[tuple[int, Segment]]:
        """`indices` ascend."""
        for nth, group in groupby(indices, lambda index: bisect_right(self.starts, index) - 1):
            shard = self._shard(self.rows[nth], earlier).segments()
            yield from ((index, shard[index - self.starts[nth]]) for index in group)

    def pairs(self, start: int, stop: int) -> list[tuple[int, str, str]]:
        """A slice of the pairs in a file of two languages: each one's index, and its texts."""
        counts, pairs = self.pair_counts, []
        first = bisect_right(counts, start) - 1
        for nth in range(first, bisect_left(counts, min(stop, counts[-1]))):
            if counts[nth] < counts[nth + 1]:
                sides = map(self.spool[self.rows[nth]].sides.__getitem__, self.report.langs)
                one, other = (dict(zip(side.indices, side.texts, strict=True)) for side in sides)
                pairs += [(self.starts[nth] + i, one[i], other[i]) for i in one if i in other]
        return pairs[start - counts[first] : stop - counts[first]]

    def _shard(self, row: int, earlier: Mapping[str, str]) -> Shard:
        shard, given = self.spool[row], dict(overruled(earlier, self.meta))
        if doc := given.pop("doc", None):
            shard = replace(shard, docs=[doc] * len(shard))
        if given:
            shard = replace(shard, metas=[overruled(meta, given) for meta in shard.metas])
        return shard


def overruled(meta: Mapping[str, str], by: Mapping[str, str]) -> Mapping[str, str]:
    """Keys that differ only in case are one, as they are to --where."""
    folded = {key.casefold() for key in by}
    return {**{key: value for key, value in meta.items() if key.casefold() not in folded}, **by}


def read_files(
    paths: Input,
    options: ReadOptions,
    meta: Mapping[str, str],
    spool: Spool[Shard],
    progress: Progress,
    pairer: Pairer = refuse_unpaired,
) -> list[File]:
    given = iter([paths]) if isinstance(paths, CorpusSource) else paths
    sources = given if isinstance(given, Iterator) else read_corpus(given, options, pairer)
    files = [_read(source, meta, spool, progress) for source in sources]
    if not any(file.size for file in files):
        read = [file.name for file in files]
        names = ", ".join(read if isinstance(given, Iterator) else map(str, given))
        reasons = _reasons([file.report for file in files])
        raise InputError(f"{names}: found no text{reasons}; nothing was imported")
    return files


def _reasons(reports: Sequence[SourceReport]) -> str:
    """What the readers left out, and their advice."""
    counts: Counter[str] = Counter()
    for report in reports:
        counts.update({what: n for what, n in report.counts.items() if "left out" in what})
    skipped = [record for report in reports for record in report.skipped]
    reasons = [f"{n:,} {what}" for what, n in counts.items()]
    reasons += [f"{len(skipped):,} skipped, as {record}" for record in skipped[:1]]
    reasons += dict.fromkeys(note for report in reports for note in report.notes)
    return f" ({'; '.join(reasons)})" if reasons else ""


def _content(shard: Shard) -> bytes:
    """What it adds to its file's digest."""
    segments = [""] * len(shard)
    for lang, side in sorted(shard.sides.items()):
        given = {place: sentence.conllu for place, sentence in side.annotated.items()}
        for place, (index, text) in enumerate(zip(side.indices, side.texts, strict=True)):
            segments[index] += f"{lang}\0{given.get(place) or text}\0"
    return "\1".join([*segments, ""]).encode()


def _read(
    source: CorpusSource, meta: Mapping[str, str], spool: Spool[Shard], progress: Progress
) -> File:
    start, size, raw, has_trees = len(spool), 0, set(), False
    content, langs = hashlib.sha256(), dict.fromkeys(source.langs)
    sample: list[frozenset[str]] = []
    stride, starts, pair_counts = 1, [], [0]
    for segments in cut_shards(source.segments):
        spool.append(shard := Shard.of(segments, langs))
        starts.append(size)
        pair_counts.append(pair_counts[-1] + sum(len(each.sentences) > 1 for each in segments))
        content.update(_content(shard))
        for segment in segments:
            if size % stride == 0:
                sample.append(frozenset(segment.texts.values()))
                if len(sample) == 2 * SAMPLE:
                    sample, stride = sample[::2], 2 * stride
            size += 1
        # A file of trees may name its languages only tree by tree.
        for lang, side in sorted(
            shard.sides.items(), key=lambda item: (item[1].indices[0], item[0])
        ):
            langs[lang] = None
            has_trees = has_trees or any(each.ssg for each in side.annotated.values())
            if sum(each.tokens is not None for each in side.annotated.values()) < len(side.texts):
                raw.add(lang)
        progress.advance(len(shard))
    report, rows = SourceReport.of(source, tuple(langs), size, None), range(start, len(spool))
    digest, is_aligned = source.digest or content.hexdigest(), source.digest is not None
    found = report, digest, (*sorted(raw),), has_trees, sample
    return File(*found, meta, spool, rows, starts, pair_counts, is_aligned)


def cut_shards(segments: Iterable[Segment]) -> Iterator[list[Segment]]:
    shard, size = [], 0
    for segment in segments:
        shard.append(segment)
        size += 1
        for sentence in segment.sentences.values():
            size += len(sentence.text)
        if size >= SHARD_CHARACTERS:
            yield shard
            shard, size = [], 0
    if shard:
        yield shard
