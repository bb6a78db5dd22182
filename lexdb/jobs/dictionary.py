"""Make a dictionary, in both directions, from the word links and from spelling."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from lexdb.formats.grammar import default_grammar
from lexdb.jobs.work import Tables, Work, option
from lexdb.methods import dictionary, loanwords
from lexdb.store.bulk import Columns

_REVERSED = {"source": "target", "target": "source"}


@dataclass(frozen=True)
class Options:
    transliteration: bool = option(True, "Add rare katakana words by their spelling.")


def run(work: Work, options: Options) -> Tables:
    pairs = work.corpus.pairs
    return {"translations": [rows for pair in pairs for rows in _entries(work, options, *pair)]}


def _entries(work: Work, options: Options, source: str, target: str) -> Iterator[Columns]:
    work.progress.stage(f"Counting {source}–{target} links", work.corpus.segments)
    vocabulary = work.vocabulary
    classes = dictionary.WordClasses.of(vocabulary)
    katakana, latin = loanwords.candidates(vocabulary)
    katakana &= options.transliteration
    japanese_first = target != "ja"
    parts, met = [], []
    for sources, targets in zip(work.shards(source), work.shards(target), strict=True):
        links = work.links(sources, targets)
        parts.append(dictionary.count_links(sources, targets, links, classes))
        texts = (sources, targets) if japanese_first else (targets, sources)
        met.append(loanwords.meetings(*texts, katakana, latin))
        work.progress.advance(len(sources))
    counts, spelt = pd.concat(parts), pd.concat(met)
    if len(spelt):
        work.progress.stage("Spelling rare katakana words")
        spelt = loanwords.spelt(spelt, vocabulary, default_grammar())
    if not japanese_first:
        spelt = spelt.rename(columns=_REVERSED)
    for way in {}, _REVERSED:
        linked = dictionary.translations(counts.rename(columns=way), vocabulary)
        rows = loanwords.add(linked, spelt.rename(columns=way), vocabulary)
        rows = rows.rename(columns={"word": "word_id", "translation": "translation_id"})
        yield {name: rows[name].to_numpy() for name in rows.columns}
