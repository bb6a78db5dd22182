"""A unit's translations in the part of a corpus that --where leaves.

A translation is listed if the corpus's dictionary has it and the part uses it, or if the job
`dictionary` would keep it were the part the whole corpus. With n pairs that weigh w,

    p(t | s) = w(s, t) / Σ w(s, ·) · n / (n + 1)

p(s | t) would need the pairs of every t. It is the corpus's, scaled by n / f(t) in the part against
the same in the corpus; or w / f(t) · n / (n + 1), for a pair that the corpus's dictionary lacks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.tags import FUNCTION_TAGS
from lexdb.methods.translations.thresholds import (
    ENOUGH_PROBABILITY,
    MIN_FUNCTION_COVERAGE,
    MIN_RELATIVE_SCORE,
    MIN_TRANSLATED_SHARE,
    OTHER_TAG_SUPPORT,
    PARTIAL_SHARE,
    PHRASE_WEIGHT,
    RIVAL_SHARE,
    WEAK_SUPPORT,
)
from lexdb.queries.rows import fetch_rows
from lexdb.queries.translations.counting import Pair, count_pairs, most_read, variant_key
from lexdb.queries.words.counts import lemma_frequencies, rest_of, unit_counts, whole
from lexdb.queries.words.headwords import Headword, Word
from lexdb.queries.words.occurrences import segments_with
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.runs import published_runs

# Where the rest has at most this share of a word's occurrences, its pairs are subtracted from the
# stored ones, unless the part has only FEW to count.
SMALL_REST, FEW = 0.2, 100

_Name = tuple[int, int, str]  # the unit, and the translation's side and variant key


@dataclass(frozen=True)
class Row:
    unit: int
    side: int
    lemma: str
    key: str
    count: int
    score: float
    probability: float
    tentative: bool
    transliterated: bool = False
    id: int = -1  # of the translation, if the row is stored


def part_translations(
    connection: Connection, corpus: Corpus, headword: Headword, brief: bool = False
) -> list[Row]:
    """The best first. The headword's counts are those of the part. `brief` samples less."""
    words, units = {word.id: word for word in headword.words}, headword.ids
    side, stored = corpus.side(headword.words[0].lang), _stored(connection, corpus, units)
    totals = unit_counts(connection, whole(corpus), units)
    total, pairs = sum(totals.values()), []
    inside = sum(word.count for word in headword.words)
    most = min(most_read(corpus), SMALL_REST * total) if inside > FEW else 0
    if total - inside <= most and _is_current(connection, corpus):
        rest = segments_with(connection, rest_of(corpus), headword) if total > inside else []
        taken = {_name(p): p.count for p in count_pairs(connection, corpus, side, units, rest)}
        found = [
            _rescaled(row, row.count - taken.get(name, 0), words[row.unit].count / totals[row.unit])
            for name, row in stored.items()
            if not row.transliterated and row.count > taken.get(name, 0)
        ]
    else:
        segments = segments_with(connection, corpus, headword)
        counted = count_pairs(connection, corpus, side, units, segments, brief)
        found = []
        for word in headword.words:
            for other in {pair.side for pair in counted}:
                own = [pair for pair in counted if (pair.unit, pair.side) == (word.id, other)]
                for pair, row in _selected(corpus, word, own, stored):
                    pairs.append(pair)
                    found.append(row)
    rows = _scored(connection, corpus, words, found, stored, {_name(p): p for p in pairs})
    rows += _transliterations(connection, corpus, words, [*stored.values()])
    return sorted(rows, key=lambda row: (-row.score, -row.count, row.id, row.unit))


def _is_current(connection: Connection, corpus: Corpus) -> bool:
    """A stale dictionary has the pairs of text that is in neither the part nor the rest."""
    run = published_runs(connection, corpus.id).get("dictionary")
    return run is not None and run.recipe.inputs.get("corpus") == corpus.fingerprint


def _name(pair: Pair | Row) -> _Name:
    return pair.unit, pair.side, variant_key(pair.key)


def _discount(count: int) -> float:
    return count / (count + 1)


def _stored(connection: Connection, corpus: Corpus, units: Sequence[int]) -> dict[_Name, Row]:
    query = """
        SELECT word_id AS unit, side, lemma, key, x.count, score, probability, tentative,
               transliterated, id
        FROM lexdb_store.translations x
        JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.translation_id
        WHERE x.corpus_id = %s AND word_id = ANY(%s) ORDER BY score
    """
    return {_name(row): row for row in fetch_rows(connection, Row, query, [corpus.id, units])}


def _rescaled(row: Row, count: int, share: float) -> Row:
    """A stored row, in a part that has `count` of its pairs and `share` of the word's uses."""
    undiscounted = row.probability / _discount(row.count) * count / row.count / share
    return replace(row, count=count, probability=min(undiscounted, 1) * _discount(count))


def _selected(
    corpus: Corpus, word: Word, pairs: Sequence[Pair], stored: dict[_Name, Row]
) -> Iterator[tuple[Pair, Row]]:
    """Of one unit's pairs with one language, those worth a score, with their probabilities."""

    def is_latin(pair: Pair) -> bool:
        return corpus.langs[pair.side] in UNSPACED_LANGS and bool(re.fullmatch("[ -~]+", pair.key))

    pairs = [pair for pair in pairs if pair.complete or _name(pair) in stored]
    least = max(2, MIN_TRANSLATED_SHARE * max((pair.count for pair in pairs), default=0))
    if word.word.islower() and any(pair.count >= least and not is_latin(pair) for pair in pairs):
        pairs = [pair for pair in pairs if not is_latin(pair) or _name(pair) in stored]
    total, best = sum(p.weight for p in pairs), max((p.weight for p in pairs), default=0)
    for pair in pairs:
        probability, support = pair.weight / total * _discount(pair.count), pair.weight / best
        if row := stored.get(_name(pair)):
            if not row.transliterated:
                yield pair, replace(row, count=pair.count, probability=probability)
        elif (
            support * pair.count**2 >= WEAK_SUPPORT
            and (2 * pair.compatible > pair.count or support >= OTHER_TAG_SUPPORT)
            and (pair.partial < PARTIAL_SHARE * pair.count or pair.count == 1)
        ):
            figures = pair.count, 0.0, probability, pair.count < 2
            yield pair, Row(word.id, pair.side, pair.lemma, pair.key, *figures)


def _scored(
    connection: Connection,
    corpus: Corpus,
    words: dict[int, Word],
    rows: Sequence[Row],
    stored: dict[_Name, Row],
    pairs: dict[_Name, Pair],
) -> list[Row]:
    """With their scores, and without the new ones that are too weak."""
    in_part, in_all = {}, {}
    for side in {row.side for row in rows}:
        lemmas = {row.lemma for row in rows if row.side == side}
        in_part[side] = lemma_frequencies(connection, corpus, side, lemmas, exact=False)
        in_all[side] = lemma_frequencies(connection, whole(corpus), side, lemmas)
    scored, rivals = [], {}
    for pair in sorted(pairs.values(), key=lambda pair: pair.weight):
        if pair.words == 1:
            rivals[pair.unit, pair.side] = pair.weight
    for row in rows:
        frequency, word = max(in_part[row.side][row.lemma], row.count), words[row.unit]
        if known := stored.get(_name(row)):
            rate = known.count / max(in_all[row.side][row.lemma], known.count)
            backward = known.score / known.probability / _discount(known.count)
            backward = min(backward * row.count / frequency / rate, 1)
        else:
            pair = pairs[_name(row)]
            functional = not {word.upos, pair.upos}.isdisjoint([*FUNCTION_TAGS, "PRON"])
            if functional and row.count < MIN_FUNCTION_COVERAGE * min(word.count, frequency):
                continue
            backward = pair.weight / frequency
            if pair.words > 1 and rivals.get((row.unit, row.side), 0) >= RIVAL_SHARE * pair.weight:
                backward *= PHRASE_WEIGHT
        scored.append(replace(row, score=row.probability * backward * _discount(row.count)))
    best = {(row.unit, row.side): row.score for row in sorted(scored, key=lambda row: row.score)}
    return [
        row
        for row in scored
        if _name(row) in stored
        or row.score >= MIN_RELATIVE_SCORE * best[row.unit, row.side]
        or row.probability >= ENOUGH_PROBABILITY
    ]


def _transliterations(
    connection: Connection, corpus: Corpus, words: dict[int, Word], stored: Sequence[Row]
) -> Iterator[Row]:
    """They need no link, so their count is of the segments that have both words."""
    for row in stored:
        if row.transliterated:
            both = words[row.unit], replace(words[row.unit], id=row.id)
            ours, theirs = (segments_with(connection, corpus, Headword((w,), ())) for w in both)
            if count := len(set(ours).intersection(theirs)):
                yield replace(row, count=count)
