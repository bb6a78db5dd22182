"""Make a dictionary, in both directions, from the word links and from spelling."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd

from lexdb.formats.grammar import default_grammar
from lexdb.jobs.work import Tables, Work, option
from lexdb.methods import dictionary, loanwords
from lexdb.methods.text import Links, Mask, Text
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

    def read() -> Iterator[tuple[Text, Text, Links]]:
        for texts in zip(work.shards(source), work.shards(target), strict=True):
            yield *texts, work.links(*texts)
            work.progress.advance(len(texts[0]))

    step = partial(_count, classes, katakana, latin, japanese_first)
    parts, met = zip(*work.spread(step, read()), strict=True)
    counts: pd.DataFrame = pd.concat(parts)
    spelt: pd.DataFrame = pd.concat(met)
    if len(spelt):
        work.progress.stage("Spelling rare katakana words")
        spelt = loanwords.spelt(spelt, vocabulary, default_grammar())
    if not japanese_first:
        spelt = spelt.rename(columns=_REVERSED)
    for way in {}, _REVERSED:
        linked = dictionary.translations(counts.rename(columns=way), vocabulary)
        rows = loanwords.add(linked, spelt.rename(columns=way), vocabulary)
        rows["tentative"] = (rows["count"] < 2) & ~rows["transliterated"]
        rows = rows.rename(columns={"word": "word_id", "translation": "translation_id"})
        yield {name: rows[name].to_numpy() for name in rows.columns}


def _count(
    classes: dictionary.WordClasses,
    katakana: Mask,
    latin: Mask,
    japanese_first: bool,
    shard: tuple[Text, Text, Links],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A shard's linked words, and its meetings of katakana and Latin words."""
    sources, targets, _ = shard
    texts = (sources, targets) if japanese_first else (targets, sources)
    return dictionary.count_links(*shard, classes), loanwords.meetings(*texts, katakana, latin)
