"""Make a dictionary, in both directions, from the word links."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lexdb.jobs.work import Tables, Work
from lexdb.methods import dictionary
from lexdb.store.bulk import Columns


@dataclass(frozen=True)
class Options:
    pass


def run(work: Work, options: Options) -> Tables:
    return {"translations": [rows for pair in work.corpus.pairs for rows in _entries(work, *pair)]}


def _entries(work: Work, source: str, target: str) -> Iterator[Columns]:
    work.progress.stage(f"Counting {source}–{target} links", work.corpus.segments)
    classes = dictionary.WordClasses.of(work.vocabulary)
    parts = []
    for sources, targets in zip(work.shards(source), work.shards(target), strict=True):
        links = work.links(sources, targets)
        parts.append(dictionary.count_links(sources, targets, links, classes))
        work.progress.advance(len(sources))
    counts = pd.concat(parts)
    for way in counts, counts.rename(columns={"source": "target", "target": "source"}):
        rows = dictionary.translations(way, work.vocabulary)
        yield {
            "word_id": rows.word,
            "translation_id": rows.translation,
            "count": rows.count,
            "score": rows.score,
            "probability": rows.probability,
        }
