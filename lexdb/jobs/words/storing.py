"""The selected units as rows: their words, spellings, patterns and occurrences."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from lexdb.analysis.japanese.word_list import listed_reading
from lexdb.jobs.corpus.numbering import LONGEST_LEMMA, index_key
from lexdb.jobs.engine.context import JobContext, Tables
from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.text import Text, Vocabulary
from lexdb.methods.words.candidates import Candidates
from lexdb.methods.words.citation import Citation, cite
from lexdb.methods.words.classes import Classes
from lexdb.methods.words.selection import MAJORITY, CandidateStatistics, Selection
from lexdb.methods.words.spellings import usual_multiword_spellings
from lexdb.store.bulk import Columns, Ragged

Spellings = defaultdict[int, Counter[tuple[str, int]]]  # by unit: a spelling with its own word


@dataclass(frozen=True)
class UnitOccurrences:
    """Those of one batch and language. Positions count from 1, and rows are padded with 0."""

    patterns: Int64s
    segments: Int32s
    heads: Int32s
    positions: Int32s
    parsed: Mask
    as_one: Mask  # the links do not show it translated word by word

    @classmethod
    def of(cls, text: Text, found: Candidates, as_one: Mask) -> "UnitOccurrences":
        sentences = text.sentence_of[found.heads]
        before = text.offsets[sentences] - 1
        positions = np.where(found.tokens >= 0, found.tokens - before[:, None], 0)
        columns = text.first_segment + sentences, found.heads - before, positions
        segments, heads, positions = (column.astype(np.int32) for column in columns)
        return cls(found.patterns, segments, heads, positions, found.parsed, as_one)


class _UnitIds:
    """The ids of units. One that has the lemma and tag of a stored word is that word."""

    def __init__(self, vocabulary: Vocabulary, usual: Int32s) -> None:
        names = zip(vocabulary.langs, vocabulary.lemmas, vocabulary.upos, strict=True)
        self._ids: dict[tuple[str, str, str], int] = dict(zip(names, usual.tolist(), strict=True))
        self._counts, self._next = vocabulary.counts, len(usual)
        # Those with no token of their own, whose rows are written whether stored already or not.
        self._described: dict[int, tuple[str, Citation]] = {}

    def id_of(self, lang: str, citation: Citation) -> int:
        name = lang, citation.text[:LONGEST_LEMMA], citation.upos
        if name not in self._ids:
            self._ids[name] = self._next
            self._next += 1
        id = self._ids[name]
        if id >= len(self._counts) or not self._counts[id]:
            self._described.setdefault(id, (lang, citation))
        return id

    def rows(self, ctx: JobContext) -> Columns:
        units = self._described.values()
        texts = [citation.text[:LONGEST_LEMMA] for _, citation in units]
        return {
            "id": np.array(list(self._described), np.int64),
            "side": [ctx.corpus.side(lang) for lang, _ in units],
            "lemma": texts,
            "key": [index_key(text) for text in texts],
            "upos": [citation.upos for _, citation in units],
            "reading": [_reading(*unit)[:LONGEST_LEMMA] for unit in units],
            "lexeme": [""] * len(texts),
            "count": [0] * len(texts),
        }


def unit_tables(
    ctx: JobContext,
    classes: Classes,
    usual: Int32s,
    languages: Sequence[CandidateStatistics],
    selections: Sequence[Selection],
    located: Sequence[Sequence[UnitOccurrences]],
) -> Tables:
    vocabulary, words = ctx.vocabulary, _UnitIds(ctx.vocabulary, usual)
    spellings: Spellings = defaultdict(Counter)
    multiwords: list[Columns] = []
    occurrences: list[Columns] = []
    for side, lang in enumerate(ctx.corpus.langs):
        language, selection = languages[side], selections[side]
        counts = language.counts[selection.unit]
        citations = [cite(p, language.variants, vocabulary, classes) for p in counts.patterns]
        if lang in ctx.untagged_langs:  # a guess is never stored
            citations = [citation._replace(upos="X") for citation in citations]
        ids = np.array(
            [words.id_of(lang, citations[n]) for n in usual_multiword_spellings(citations)],
            np.int64,
        )
        rows = [counts.find(batch.patterns) for batch in located[side]]
        idiomatic, opaque = (
            selection.idiomatic[selection.unit],
            ~selection.transparent[selection.unit],
        )
        # An occurrence is whole on its own evidence, or because most of its unit's are.
        evident = [
            opaque[at] & (batch.parsed | (batch.as_one & idiomatic[at]))
            for batch, at in zip(located[side], rows, strict=True)
        ]
        seen = np.bincount(np.concatenate(rows), np.concatenate(evident), len(counts))
        whole = seen >= MAJORITY * counts.occurrences
        for batch, at, here in zip(located[side], rows, evident, strict=True):
            occurrences.append(_occurrence_rows(side, batch, ids[at], here | whole[at]))
        for unit, citation in zip(ids.tolist(), citations, strict=True):
            spellings[unit].update({(text, unit): n for text, n in citation.spellings.items()})
        parts = [citation.words for citation in citations]
        part_ids = Ragged(np.cumsum([0, *map(len, parts)]), np.fromiter(chain(*parts), np.int32))
        multiwords.append(
            {"pattern": counts.patterns, "word_id": ids, "whole": whole, "part_ids": part_ids}
        )
    _add_words(spellings, vocabulary, usual, ctx.word_order)
    return {
        "words": [words.rows(ctx)],
        "multiwords": multiwords,
        "multiword_occurrences": occurrences,
        "spellings": _spelling_rows(spellings),
    }


def _reading(lang: str, citation: Citation) -> str:
    return listed_reading(citation.text) or citation.reading if lang == "ja" else ""


def _occurrence_rows(side: int, batch: UnitOccurrences, ids: Int64s, whole: Mask) -> Columns:
    order = np.lexsort((-(batch.positions > 0).sum(axis=1), ids, batch.heads, batch.segments))
    keys = np.column_stack([batch.segments, batch.heads, ids])[order]
    order = order[np.diff(keys, axis=0, prepend=-1).any(axis=1)]
    used = batch.positions[order] > 0
    return {
        "segment": batch.segments[order],
        "side": np.full(len(order), side),
        "whole": whole[order],
        "head": batch.heads[order],
        "word_id": ids[order],
        "positions": Ragged(np.append(0, used.sum(axis=1).cumsum()), batch.positions[order][used]),
    }


def _add_words(spellings: Spellings, vocabulary: Vocabulary, usual: Int32s, order: Int32s) -> None:
    """List as spellings the words that share a unit with another word, or with a multiword."""
    shared = np.bincount(usual) > 1
    shared[[unit for unit in spellings if unit < len(shared)]] = True
    for word in order[shared[usual[order]]].tolist():
        spellings[int(usual[word])][vocabulary.lemmas[word], word] += int(vocabulary.counts[word])


def _spelling_rows(spellings: Spellings) -> Iterator[Columns]:
    rows = [
        (unit, rank, word, count, text[:LONGEST_LEMMA], index_key(text))
        for unit, counts in sorted(spellings.items())
        for rank, ((text, word), count) in enumerate(counts.most_common())
    ]
    names = "word_id", "rank", "spelling_id", "count", "spelling", "key"
    if rows:
        yield dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))
