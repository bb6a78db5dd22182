"""The selected units as rows: their words, spellings, patterns and occurrences."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lexdb.analysis.japanese.word_list import listed_reading
from lexdb.jobs.corpus.numbering import LONGEST_LEMMA, index_key
from lexdb.jobs.engine.context import JobContext, Tables
from lexdb.jobs.engine.shuffling import put_aside
from lexdb.methods.arrays import Int32s, Int64s, Mask, position_in, run_starts, stable_order
from lexdb.methods.text import Vocabulary
from lexdb.methods.words.candidates import find_known
from lexdb.methods.words.citation import Citation, cite_all
from lexdb.methods.words.classes import Classes
from lexdb.methods.words.counting import Batch, paired
from lexdb.methods.words.selection import (
    MAJORITY,
    CandidateCounts,
    CandidateStatistics,
    Selection,
    translated_as_one,
)
from lexdb.methods.words.spellings import usual_multiword_spellings
from lexdb.store.bulk import Columns, Ragged

BLOCK_UNITS = 5_000  # that a worker cites at a time
_KEY = "segment", "side", "head", "word_id"

# By unit, the count of each spelling with its own word.
Spellings = defaultdict[int, dict[tuple[str, int], int]]


class _Chosen(NamedTuple):
    """The candidates of one language that are units. They are numbered on from `first`."""

    first: int
    patterns: Int64s
    ids: Int64s
    idiomatic: Mask
    transparent: Mask


class _Located(NamedTuple):
    """The occurrences in a batch."""

    rows: dict[str, Any]  # one is `whole` here only on its own evidence
    numbers: Int32s  # each row's candidate
    evident: Int32s  # the candidates of all that are whole, also those that share a row


class _UnitIds:
    """The ids of units. One that has the lemma and tag of a stored word is that word."""

    def __init__(self, vocabulary: Vocabulary, usual: Int32s, lemmas: set[str]) -> None:
        names = zip(vocabulary.langs, vocabulary.lemmas, vocabulary.upos, strict=True)
        words = zip(names, usual.tolist(), strict=True)
        self._ids: dict[tuple[str, str, str], int] = {
            name: id for name, id in words if name[1] in lemmas
        }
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
    batches: Iterable[Batch],
) -> Tables:
    counts = [one.counts[own.unit] for one, own in zip(languages, selections, strict=True)]
    cited = [_cite(ctx, classes, *each) for each in zip(languages, counts, strict=True)]
    words = _UnitIds(ctx.vocabulary, usual, {c.text[:LONGEST_LEMMA] for c in chain(*cited)})
    spellings: Spellings = defaultdict(dict)
    chosen: list[_Chosen] = []
    for lang, own, selection, citations in zip(
        ctx.corpus.langs, counts, selections, cited, strict=True
    ):
        ids = [words.id_of(lang, citations[n]) for n in usual_multiword_spellings(citations)]
        for unit, citation in zip(ids, citations, strict=True):
            for text, count in citation.spellings.items():
                _add(spellings[unit], text, unit, count)
        kinds = selection.idiomatic[selection.unit], selection.transparent[selection.unit]
        first = sum(len(earlier.ids) for earlier in chosen)
        chosen.append(_Chosen(first, own.patterns, np.array(ids, np.int64), *kinds))
    _add_words(spellings, ctx.vocabulary, usual, ctx.word_order)

    ctx.progress.stage("Locating units", ctx.corpus.segments)
    occurrences = np.concatenate([own.occurrences for own in counts])
    evident = np.zeros(len(occurrences), np.int64)

    def counted(batch: _Located) -> tuple[dict[str, Any], Int32s]:
        np.add.at(evident, batch.evident, 1)
        return batch.rows, batch.numbers

    located = put_aside(map(counted, ctx.spread(partial(_locate, classes, chosen), batches)))
    # An occurrence is whole on its own evidence, or because most of its unit's are.
    whole = evident >= MAJORITY * occurrences
    parts = [citation.words for citation in chain(*cited)]
    multiwords = {
        "pattern": np.concatenate([own.patterns for own in chosen]),
        "word_id": np.concatenate([own.ids for own in chosen]),
        "whole": whole,
        "part_ids": Ragged(np.cumsum([0, *map(len, parts)]), np.fromiter(chain(*parts), np.int32)),
    }
    return {
        "words": [words.rows(ctx)],
        "multiwords": [multiwords],
        "multiword_occurrences": (r | {"whole": r["whole"] | whole[at]} for r, at in located),
        "spellings": _spelling_rows(spellings),
    }


def _cite(
    ctx: JobContext, classes: Classes, language: CandidateStatistics, units: CandidateCounts
) -> list[Citation]:
    variants = language.variants[position_in(units.patterns, language.variants.patterns) >= 0]
    blocks = (units.patterns[n : n + BLOCK_UNITS] for n in range(0, len(units), BLOCK_UNITS))
    step = partial(cite_all, vocabulary=ctx.vocabulary, classes=classes)
    found = chain(*ctx.spread(step, (variants.of_patterns(own[0], own[-1]) for own in blocks)))
    if language.lang in ctx.untagged_langs:  # a guess is never stored
        return [citation._replace(upos="X") for citation in found]
    return list(found)


def _reading(lang: str, citation: Citation) -> str:
    return listed_reading(citation.text) or citation.reading if lang == "ja" else ""


def _locate(classes: Classes, chosen: Sequence[_Chosen], batch: Batch) -> _Located:
    """The rows are in the order of their key. Of those with one key, the longest stays."""
    languages = list(zip(batch.texts, chosen, strict=True))
    known = [find_known(text, classes, own.patterns) for text, own in languages]
    later = paired(classes, batch, [found for found, _ in known])
    as_one = [translated_as_one(pairs) for pairs in (later[0].reversed(), *later)] if later else []
    columns = []
    for side, ((text, own), (found, at)) in enumerate(zip(languages, known, strict=True)):
        sentences = text.sentence_of[found.heads]
        before = text.offsets[sentences] - 1
        idiomatic = own.idiomatic[at] & (as_one[side] if later else True)
        columns.append(
            (
                (text.first_segment + sentences).astype(np.int32),
                np.full(len(at), side, np.int16),
                (found.heads - before).astype(np.int32),
                own.ids[at].astype(np.int32),
                ~own.transparent[at] & (found.parsed | idiomatic),
                (found.tokens - before[:, None]).astype(np.int32) * (found.tokens >= 0),
                (own.first + at).astype(np.int32),
            )
        )
    *keys, whole, positions, numbers = map(np.concatenate, zip(*columns, strict=True))
    sizes = np.count_nonzero(positions, axis=1)
    order = stable_order(*keys, -sizes)
    order = order[run_starts(*(key[order] for key in keys))]
    rows: dict[str, Any] = {name: key[order] for name, key in zip(_KEY, keys, strict=True)}
    positions = positions.take(order, 0)
    rows["positions"] = Ragged(np.append(0, sizes[order].cumsum()), positions[positions > 0])
    return _Located(rows | {"whole": whole[order]}, numbers[order], numbers[whole])


def _add(counts: dict[tuple[str, int], int], spelling: str, word: int, count: int) -> None:
    counts[spelling, word] = counts.get((spelling, word), 0) + count


def _add_words(spellings: Spellings, vocabulary: Vocabulary, usual: Int32s, order: Int32s) -> None:
    """List as spellings the words that share a unit with another word, or with a multiword."""
    shared = np.bincount(usual) > 1
    shared[[unit for unit in spellings if unit < len(shared)]] = True
    for word in order[shared[usual[order]]].tolist():
        _add(
            spellings[usual.item(word)], vocabulary.lemmas[word], word, vocabulary.counts.item(word)
        )


def _spelling_rows(spellings: Spellings) -> Iterator[Columns]:
    rows = [
        (unit, rank, word, count, text[:LONGEST_LEMMA], index_key(text))
        for unit, counts in sorted(spellings.items())
        for rank, ((text, word), count) in enumerate(
            sorted(counts.items(), key=lambda row: -row[1])
        )
    ]
    names = "word_id", "rank", "spelling_id", "count", "spelling", "key"
    if rows:
        yield dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))
