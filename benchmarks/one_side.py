"""One language of a stored corpus, which jobs take for a corpus of its own.

Importing the language again would analyse it again. Here the jobs read the stored tokens, and what
they would publish stays in memory, so they see no links, no translations, and no units that were
chosen by their translations. The database is only read.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from lexdb.jobs import words
from lexdb.jobs.engine.context import JobContext, Tables
from lexdb.methods.text import Multiwords, Text
from lexdb.store.bulk import Columns, Labels
from lexdb.store.units import Units

_FIELDS = {"lemma": "lemmas", "key": "keys", "upos": "upos", "reading": "readings"}


class OneSide(JobContext):
    """It has run `units`. Give any later job's tables to `keep`."""

    def __init__(self, whole: JobContext, lang: str) -> None:
        side = whole.corpus.sides[whole.corpus.side(lang)]
        corpus = replace(whole.corpus, sides=(side,))
        super().__init__(whole.connection, corpus, whole.workers, whole.progress)
        counts = whole.vocabulary.counts * (np.array(whole.vocabulary.langs) == lang)
        self.vocabulary = replace(whole.vocabulary, counts=counts)
        self.word_order = np.flatnonzero(counts).astype(np.int32)
        self.texts = list(whole.shards(lang))
        self.tables: dict[str, list[Columns]] = {"forms": [whole.columns("forms", "word_id")]}
        self.thesauri: dict[str, list[list[str]]] = {}
        self.keep(words.run(self, words.Options()))
        self._add_units()

    def keep(self, tables: Tables) -> None:
        self.tables |= {name: list(batches) for name, batches in tables.items()}

    def columns(self, table: str, *names: str) -> dict[str, Any]:
        return {name: _joined([batch[name] for batch in self.tables[table]]) for name in names}

    def groups(self, thesaurus: str, lang: str) -> list[list[str]]:
        return self.thesauri[thesaurus]

    def shards(self, lang: str) -> Iterator[Text]:
        return map(replace, self.texts)

    def unit_shards(self, lang: str) -> Iterator[Text]:
        for text, found in zip(self.texts, self._multiwords, strict=True):
            yield replace(text, words=self.units.of_word[text.words], multiwords=found)

    def unit_parts(self) -> dict[int, list[int]]:
        (rows,) = self.tables["multiwords"]
        return dict(
            zip(np.asarray(rows["word_id"]).tolist(), _lists(rows["part_ids"]), strict=True)
        )

    def _add_units(self) -> None:
        """As the store would, on being given the tables of `units`."""
        rows, old = self.columns("words", "id", *_FIELDS), self.vocabulary
        added = max(0, int(rows["id"].max(initial=0)) + 1 - len(old.counts))
        fields: dict[str, Any] = {
            "langs": [*old.langs, *self.corpus.langs * added],
            "lexemes": [*old.lexemes, *[""] * added],
        }
        for column, field in _FIELDS.items():
            values = np.array([*getattr(old, field), *[""] * added], object)
            values[rows["id"]] = rows[column]
            fields[field] = values.tolist()
        self.vocabulary = replace(old, counts=np.pad(old.counts, (0, added)), **fields)

        units, spelt, seen = self.columns("spellings", "word_id", "spelling_id", "count").values()
        counts = self.vocabulary.counts.copy()
        of_word = np.arange(len(counts), dtype=np.int32)
        of_word[spelt], counts[spelt] = units, 0
        np.add.at(counts, units, seen)
        self.units = Units(replace(self.vocabulary, counts=counts), of_word)
        batches = self.tables.pop("multiword_occurrences")
        self._multiwords = [_multiwords(text, batches) for text in self.texts]


def _multiwords(text: Text, batches: Iterable[Mapping[str, Any]]) -> Multiwords:
    segments = range(text.first_segment, text.first_segment + len(text))
    own = [rows for rows in batches if len(rows["segment"]) and int(rows["segment"][0]) in segments]
    if not own:
        return Multiwords.none()
    numbers, heads, units, whole = (
        _joined([rows[name] for rows in own]) for name in ("segment", "head", "word_id", "whole")
    )
    sizes = _joined([np.diff(rows["positions"].offsets) for rows in own])
    before = text.offsets[numbers - text.first_segment] - 1
    tokens = np.full((len(sizes), sizes.max()), -1)
    positions = _joined([rows["positions"].values for rows in own])
    tokens[np.arange(sizes.max()) < sizes[:, None]] = positions + np.repeat(before, sizes)
    found = Multiwords(units, tokens, before + heads, whole)
    return found[np.lexsort((found.words, found.heads))]


def _lists(ragged: Any) -> list[list[int]]:
    return [ragged.values[start:stop].tolist() for start, stop in pairwise(ragged.offsets)]


def _joined(parts: Sequence[Any]) -> Any:
    return parts[0] if isinstance(parts[0], Labels) else np.concatenate(parts)
