"""From the paths that a user gives to streams of segments."""

import os
from collections.abc import Iterator, Sequence
from types import ModuleType

from lexdb.formats import bars, conllu, csv, parallel, po, tmx, tsv, xliff, xlsx
from lexdb.formats.planning import claim, make_plan, open_texts
from lexdb.formats.records import CorpusSource, ReadOptions

# The first to recognise a file reads it.
FORMATS: dict[str, ModuleType] = {
    "xlsx": xlsx,
    "TMX": tmx,
    "XLIFF": xliff,
    "PO": po,
    "CoNLL-U": conllu,
    "||| lines": bars,
    "CSV": csv,
    "TSV": tsv,
    "plain or line-parallel text": parallel,
}


def read_corpus(
    paths: Sequence[str | os.PathLike[str]], options: ReadOptions
) -> Iterator[CorpusSource]:
    """The sources under the paths, in order. Exhaust each one before taking the next.

    A path that is missing, unreadable or in no known format fails before anything is yielded.
    """
    with open_texts(paths, options) as texts:
        plan = make_plan("corpus", texts, claim(texts, list(FORMATS.values())), FORMATS)
        for index, (reader, group) in enumerate(plan.steps):
            source: CorpusSource = reader.read(group)
            if not index:
                plan.note_left(source.report)
            yield source
