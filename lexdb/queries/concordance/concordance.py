"""Matches as lines in their sentences, sorted and sampled, or as a frequency list."""

import heapq
import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from lexdb.errors import UsageError
from lexdb.queries.concordance.cql.deadline import Deadline
from lexdb.queries.concordance.passages import Hit, Match, Passage, Span, passages
from lexdb.queries.rows import Rows, row_limit
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows

_BATCH = 5000  # matches
_SORTED_CONTEXT = 5  # tokens

# The positions that each order compares, and in which direction.
_SORTS = {
    "left": (f"m.first - {_SORTED_CONTEXT}, m.first - 1", "DESC"),
    "match": ("m.first, m.last", "ASC"),
    "right": (f"m.last + 1, m.last + {_SORTED_CONTEXT}", "ASC"),
}
_OF_FORM = "(SELECT {} FROM lexdb_store.forms WHERE corpus_id = %(corpus)s AND id = t.form_id)"
_OF_WORD = "(SELECT {} FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND id = t.word_id)"
_ATTRIBUTES = {
    "form": _OF_FORM.format("form"),
    "word": _OF_FORM.format("form"),
    "lc": _OF_FORM.format("key"),
    "lemma": _OF_WORD.format("lemma"),
    "upos": _OF_WORD.format("upos"),
    "pos": _OF_WORD.format("upos"),
    "tag": _OF_FORM.format("xpos"),
    "xpos": _OF_FORM.format("xpos"),
}
GROUPINGS = (*_ATTRIBUTES, "translation")


@dataclass(frozen=True)
class Line:
    """A concordance line: one match with its context (KWIC).

    Attributes:
        segment: The number of the segment that has the match.
        left: The sentence before the match, or its last `context` characters.
        match: The matched text, from its first token to its last.
        right: The sentence after the match, or its first `context` characters.
        translation: The sentence in the segment's first other language; None if there is none.
        translation_marks: The (start, stop) character offsets of the words linked to the match.
        lang: The code of the match's language.
        doc: The document that the sentence comes from; None if the corpus names none.
        meta: The segment's metadata, by key.
    """

    segment: int
    left: str
    match: str
    right: str
    translation: str | None
    translation_marks: tuple[Span, ...]
    lang: str
    doc: str | None
    meta: dict[str, str] = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class Frequency:
    """One row of a frequency list of a search's matches.

    Attributes:
        value: What the matches are grouped by, such as their form, lemma or translation, or
            a metadata value. Empty for the matches that have none.
        count: How many matches have this value.
        share: Their share of all the matches, from 0 to 1.
        segment: The number of the first segment with such a match; None if there is no match.
        tokens: For a metadata value, how many tokens its segments have in the query's language.
            Otherwise None.
        per_million: The matches per million of those tokens, or None.
    """

    value: str
    count: int
    share: float
    segment: int | None
    tokens: int | None = None
    per_million: float | None = None


def concordance(
    deadline: Deadline,
    corpus: Corpus,
    matches: Iterable[Match],
    sort: str | None,
    offset: int,
    limit: int,
    context: int | None = None,
) -> Rows[Line]:
    if context is not None and context < 0:
        raise UsageError(f"context takes a number of characters, not {context}")
    if offset < 0:
        raise UsageError(f"--offset takes a number of lines, not {offset}")
    stop = row_limit(limit) and row_limit(offset + limit)
    if sort is not None:
        if sort not in _SORTS:
            raise UsageError(f"--sort takes one of {', '.join(_SORTS)}, not {sort!r}")
        keyed = (
            (values, match)
            for match, values in _values(deadline, corpus, matches, _ATTRIBUTES["lc"], sort)
        )
        matches = [match for _, match in (heapq.nsmallest(stop, keyed) if stop else sorted(keyed))]
    page = islice(matches, row_limit(offset), stop)
    return Rows.of(Line, (_line(one, context) for one in _passages(deadline, corpus, page)))


def sampled(matches: Iterable[Match], size: int, seed: int) -> list[Match]:
    """A uniform sample, in corpus order. With one seed, a larger sample holds a smaller one."""
    if size < 1:
        raise UsageError(f"--sample takes a number of lines, not {size}")
    draw = random.Random(seed).random
    return sorted(heapq.nsmallest(size, matches, key=lambda _: draw()))


def frequencies(
    deadline: Deadline, corpus: Corpus, matches: Iterable[Match], by: str, limit: int
) -> Rows[Frequency]:
    """`by` is one of GROUPINGS."""
    most = row_limit(limit)
    if by == "translation":
        labels = (
            (passage.segment, _joined(passage.linked, passage.translation_lang))
            for passage in _passages(deadline, corpus, matches)
        )
    else:
        spelled = by in ("form", "word", "lc", "lemma")
        labels = (
            (segment, _joined(values, corpus.langs[side] if spelled else None))
            for (segment, side, *_), values in _values(deadline, corpus, matches, _ATTRIBUTES[by])
        )
    counts: Counter[str] = Counter()
    first: dict[str, int] = {}
    for segment, label in labels:
        counts[label] += 1
        first.setdefault(label, segment)
    total = counts.total()
    return Rows.of(
        Frequency,
        (Frequency(value, n, n / total, first[value]) for value, n in counts.most_common(most)),
    )


def _joined(words: Iterable[str], lang: str | None) -> str:
    return ("" if lang in ("ja", "zh") else " ").join(words)


def _batches(matches: Iterable[Match]) -> Iterator[list[Match]]:
    rest = iter(matches)
    while batch := list(islice(rest, _BATCH)):
        yield batch


def _values(
    deadline: Deadline, corpus: Corpus, matches: Iterable[Match], column: str, part: str = "match"
) -> Iterator[tuple[Match, list[str]]]:
    """Each match with an attribute of its tokens, or of those beside it, the nearest first."""
    positions, direction = _SORTS[part]
    span = f"ARRAY(SELECT generate_series({positions}))"
    own = token_rows("segment = m.segment AND side = m.side", span)
    query = f"""
        SELECT ARRAY(SELECT {column} FROM {own} t ORDER BY position {direction})
        FROM unnest(%(0)s::int[], %(1)s::int[], %(2)s::int[], %(3)s::int[])
             WITH ORDINALITY AS m (segment, side, first, last, ordinal)
        ORDER BY ordinal
    """
    for batch in _batches(matches):
        columns = {str(i): list(column) for i, column in enumerate(zip(*batch, strict=True))}
        rows = deadline.rows(query, {"corpus": corpus.id, **columns})
        yield from zip(batch, (values for (values,) in rows), strict=True)


def _passages(deadline: Deadline, corpus: Corpus, matches: Iterable[Match]) -> Iterator[Passage]:
    for batch in _batches(matches):
        hits = [Hit(n, side, list(range(first, last + 1))) for n, side, first, last in batch]
        yield from passages(deadline.renew(), corpus, hits)


def _line(passage: Passage, context: int | None) -> Line:
    text, start, stop = passage.text, passage.marks[0][0], passage.marks[-1][1]
    reach = len(text) if context is None else context
    return Line(
        passage.segment,
        text[max(start - reach, 0) : start],
        text[start:stop],
        text[stop : stop + reach],
        passage.translation,
        passage.translation_marks,
        passage.lang,
        passage.doc,
        passage.meta,
    )
