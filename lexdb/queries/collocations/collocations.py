"""The collocates of a word, a unit or a phrase, and the sentences behind them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

from lexdb.analysis.spelling import match_key
from lexdb.errors import NotFoundError, UnknownWordError
from lexdb.queries.collocations.nodes import Node
from lexdb.queries.collocations.phrases import (
    OCCURRENCE_SIZE,
    citation_forms,
    unit_positions,
    unpack_occurrences,
)
from lexdb.queries.collocations.relations import in_relation, is_asked
from lexdb.queries.concordance.passages import Hit, Passage, passages_or_none, still_valid
from lexdb.queries.review.verdicts import Verdict, overlay
from lexdb.queries.rows import LARGEST_NUMBER, Rows, checked_number, row_limit, sort_column
from lexdb.queries.words.counts import lemma_frequencies, size_in_tokens
from lexdb.queries.words.headwords import clean_query, find_headword
from lexdb.queries.words.subjects import verdicts_in_part
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

SORTS = ("score", "count", "pmi", "log_likelihood")
SPARE_EXAMPLES = 3  # in case some repeat a sentence
_BATCH = 200  # occurrences, so that a page stops early


@dataclass(frozen=True)
class Collocation:
    """A word and one of its collocates, in one grammatical relation.

    A pair that only a reviewer gave has 0 for its count and its scores.

    Attributes:
        word: The node: the word, multiword unit or phrase that was looked up.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        relation: With any marker, as in `obj:を` or `obl:in`. With `_of`, `word` is the dependent.
        collocate: The other word or multiword unit, in its citation form.
        count: How often the two occur in this relation.
        score: Their logDice. It is 14 at most, and one point is a factor of two.
        pmi: Their pointwise mutual information, in bits.
        log_likelihood: The log-likelihood ratio G² of their association.
        collocate_upos: The collocate's part of speech.
        surface: The collocation's citation form, such as "take a picture"; None if unknown.
        translation: Its usual translation; None if the word links show none.
        examples: Its best example sentences, if the call asked for `examples`.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
    """

    word: str
    upos: str
    relation: str
    collocate: str
    count: int
    score: float
    pmi: float
    log_likelihood: float
    collocate_upos: str
    surface: str | None
    translation: str | None
    examples: tuple[Passage, ...] = ()
    review: str = ""


class _StoredRow(NamedTuple):
    row: Collocation
    side: int
    packed: Sequence[int] | None  # its occurrences, the best examples first
    key: tuple[int, str, int]  # word, relation and collocate


_SELECT = f"""
SELECT word_lemma, word_upos, relation, collocate_lemma, x.count, score, pmi, log_likelihood,
       collocate_upos, surface, translation, array_position(%(langs)s::text[], word_lang) - 1,
       CASE WHEN %(numbers)s > 0 THEN places[1:%(numbers)s] END, word_id, collocate_id
FROM lexdb_store.collocations x
WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s) AND {is_asked("x.relation")}
"""
_TIES = 'collocate_id, relation COLLATE "C", word_id'
_JUDGED = """collocate_id IN (
    SELECT id FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND key = ANY(%(judged)s))"""


def collocations(
    connection: Connection,
    corpus: Corpus,
    node: Node,
    relation: str | None,
    limit: int,
    *,
    sort: str = "score",
    min_count: int = 1,
    examples: int = 0,
    reviewed: str | None = None,
) -> Rows[Collocation]:
    """The node's collocations with their reviews: those that reviewers added, then the best.

    `relation` is a name (`obj_of:を`) or a part of one (`obj`, `obj_of`, `obj:を`, `を`).
    """
    column = sort_column(sort, SORTS)
    wanted = checked_number("--examples", examples)
    least = checked_number("--min-count", min_count)
    verdicts = verdicts_in_part(corpus, [v for v in node.verdicts if v.kind == "collocation"])
    order = f"ORDER BY x.{column} DESC, x.score DESC, x.count DESC, {_TIES}"
    parameters = _parameters(corpus, node, relation) | {
        "limit": row_limit(limit),
        "least": least,
        "numbers": wanted and OCCURRENCE_SIZE * (wanted + SPARE_EXAMPLES),
        "judged": [verdict.other_key for verdict in verdicts],
    }
    if node.occurrences is not None:
        rows = _stored_rows(connection, corpus, node, relation)
        tokens = size_in_tokens(connection, corpus, rows[0].side) if rows else 0
        rows = _rescored(connection, corpus, rows, {node.name: len(node.occurrences)}, tokens)
    elif corpus.part is not None:
        rows = _best_in_part(connection, corpus, node, column, parameters)
    else:
        # The best rows that no verdict is on, and all of the others.
        unjudged = f"AND NOT {_JUDGED}" if verdicts else ""
        best = f"AND x.count >= %(least)s {unjudged} {order} LIMIT %(limit)s"
        rows = _fetch(connection, best, parameters)
        if verdicts:
            rows += _fetch(connection, f"AND {_JUDGED} {order}", parameters)
    found = [stored.row for stored in rows]
    by_name = {_identity(stored.row): stored for stored in rows}
    if verdicts or node.occurrences is not None or corpus.part is not None:
        found.sort(key=lambda row: (getattr(row, column), row.score, row.count), reverse=True)
    found = reviewed_collocations(found, verdicts, relation, reviewed)
    found = [row for row in found if (row.count or 1) >= least][: row_limit(limit)]
    most = wanted + SPARE_EXAMPLES
    hits = [[*islice(_hits(corpus, by_name.get(_identity(row))), most)] for row in found]
    if node.occurrences is not None:
        found = _with_citation_forms(connection, corpus, node, found, hits)
    if wanted:
        every = _widened(connection, corpus, node, [hit for some in hits for hit in some])
        shown = iter(passages_or_none(connection, corpus, every, "collocations"))
        for i, some in enumerate(hits):
            distinct: dict[str, Passage] = {}
            for passage in filter(None, [next(shown) for _ in some]):
                distinct.setdefault(passage.text, passage)
            found[i] = replace(found[i], examples=tuple(distinct.values())[:wanted])
    return Rows.of(Collocation, found)


def _best_in_part(
    connection: Connection, corpus: Corpus, node: Node, column: str, parameters: dict[str, Any]
) -> list[_StoredRow]:
    """With the part's counts and scores: at least the best rows, and those with verdicts."""
    from lexdb.queries.collocations.parts import part_counts

    judged, least, limit = (parameters[name] for name in ("judged", "least", "limit"))
    found = part_counts(connection, corpus, parameters, judged)
    if not found.keys:
        return []
    side = corpus.side(node.lang)
    query = "SELECT lemma FROM lexdb_store.words WHERE corpus_id = %s AND id = ANY(%s)"
    names = [name for (name,) in connection.execute(query, [corpus.id, list(node.ids)])]
    own = lemma_frequencies(connection, corpus, side, names)
    tokens = size_in_tokens(connection, corpus, side)
    given = parameters | {"numbers": parameters["numbers"] and OCCURRENCE_SIZE * LARGEST_NUMBER}

    def scored(counts: dict[tuple[int, str, int], int]) -> list[_StoredRow]:
        only = f"""AND (x.word_id, x.relation, x.collocate_id) IN (
            SELECT * FROM unnest(%(a)b::int[], %(relations)b::text[], %(b)b::int[]))
            ORDER BY {_TIES}"""
        keys = dict(
            zip(("a", "relations", "b"), map(list, zip(*counts, strict=True)), strict=False)
        )
        rows = _fetch(connection, only, given | keys) if counts else []
        rows = [stored._replace(row=_recounted(stored.row, counts[stored.key])) for stored in rows]
        return _rescored(connection, corpus, rows, own, tokens)

    eligible = found.counts >= least
    first = found.judged | eligible & found.commonest(limit and 2 * limit)
    rows = scored(found.chosen(first))
    rivals = (r for r, *_ in rows if r.count >= least and match_key(r.collocate) not in judged)
    best = sorted((getattr(row, column) for row in rivals), reverse=True)
    if limit and len(best) >= limit:
        eligible &= (
            found.bounds(column, min(own.values(), default=0), tokens) >= best[limit - 1] - 1e-4
        )
    return rows + scored(found.chosen(eligible & ~first))


def _recounted(row: Collocation, count: int) -> Collocation:
    """The corpus's usual translation may not be that of a part that has a minority of the uses."""
    return replace(row, count=count, translation=row.translation if 2 * count > row.count else None)


def _identity(row: Collocation) -> tuple[str, ...]:
    return row.word, row.upos, row.relation, row.collocate, row.collocate_upos


def _with_citation_forms(
    connection: Connection,
    corpus: Corpus,
    node: Node,
    rows: Sequence[Collocation],
    hits: Sequence[Sequence[Hit]],
) -> list[Collocation]:
    """A phrase's row with no citation form gets that of the example with the shortest span."""
    unnamed = [hit for row, some in zip(rows, hits, strict=True) if not row.surface for hit in some]
    valid = {hit.segment for hit in _valid(connection, corpus, unnamed)}
    hits = [[hit for hit in some if hit.segment in valid] for some in hits]
    closest = {
        i: min(hits[i], key=lambda hit: hit.positions[-1] - hit.positions[0])
        for i, row in enumerate(rows)
        if row.surface is None and hits[i]
    }
    widened = _widened(connection, corpus, node, list(closest.values()))
    surfaces = dict(zip(closest, citation_forms(connection, corpus, widened), strict=True))
    return [replace(row, surface=surfaces.get(i, row.surface)) for i, row in enumerate(rows)]


def reviewed_collocations(
    rows: list[Collocation],
    verdicts: Sequence[Verdict],
    relation: str | None,
    reviewed: str | None,
) -> list[Collocation]:
    def asked_for(verdict: Verdict) -> bool:
        return in_relation(verdict.relation, relation and clean_query(relation))

    def added_row(v: Verdict) -> Collocation:
        words = v.word, v.upos, v.relation, v.other
        return Collocation(*words, 0, 0.0, 0.0, 0.0, v.other_upos, None, None, (), v.review)

    # A verdict on all relations adds no row beside those that were added in one.
    with_relation = {(v.key, v.other_key) for v in verdicts if v.relation}
    verdicts = [
        v
        if asked_for(v) and (v.relation or (v.key, v.other_key) not in with_relation)
        else replace(v, elsewhere=True)
        for v in verdicts
    ]
    return overlay(
        rows, verdicts, reviewed, lambda row: (row.collocate, "", row.relation), added_row
    )


def collocation_hits(
    connection: Connection,
    corpus: Corpus,
    node: Node,
    collocate: str,
    relation: str | None = None,
    collocate_pos: str | None = None,
    limit: int = 0,
    offset: int = 0,
) -> list[Hit]:
    """One hit for each occurrence that was counted, the best examples first.

    Where several collocations match, the commonest comes first. A relation's whole name
    (`obl`) means that relation alone, and not also those that it is a part of (`obl:in`).
    """
    skip, most = checked_number("--offset", offset), row_limit(limit)
    stop = min(skip + (most or LARGEST_NUMBER), LARGEST_NUMBER)
    text, tag = clean_query(collocate), collocate_pos and clean_query(collocate_pos).upper()
    rows = _stored_rows(connection, corpus, node, relation, text)
    if not rows:
        with suppress(UnknownWordError):
            text = find_headword(connection, corpus, text, node.lang or None).words[0].word
            rows = _stored_rows(connection, corpus, node, relation, text)
    rows = [found for found in rows if tag in (None, "", found.row.collocate_upos)]
    rows = [found for found in rows if found.row.relation == relation] or rows
    hits = _valid(connection, corpus, (hit for found in rows for hit in _hits(corpus, found)))
    return _widened(connection, corpus, node, [*islice(hits, skip, stop)])


def _valid(connection: Connection, corpus: Corpus, hits: Iterable[Hit]) -> Iterator[Hit]:
    """Without those whose sentence has gone or changed since the job ran."""
    query = f"""SELECT segment FROM unnest(%s::int[], %s::int[]) hit (segment, side)
                WHERE {still_valid(corpus, "collocations", "hit.segment", "hit.side")}"""
    rest = iter(hits)
    while batch := [*islice(rest, _BATCH)]:
        given = [hit.segment for hit in batch], [hit.side for hit in batch]
        valid = {segment for (segment,) in connection.execute(query, given)}
        yield from (hit for hit in batch if hit.segment in valid)


def _fetch(connection: Connection, rest: str, parameters: dict[str, Any]) -> list[_StoredRow]:
    rows = connection.execute(f"{_SELECT} {rest}", parameters, binary=True)
    return [
        _StoredRow(Collocation(*row), side, packed, (word, row[2], collocate))
        for *row, side, packed, word, collocate in rows
    ]


def _stored_rows(
    connection: Connection,
    corpus: Corpus,
    node: Node,
    relation: str | None,
    collocate: str | None = None,
) -> list[_StoredRow]:
    """The node's rows with their occurrences, the commonest first."""
    only = "" if collocate is None else "AND collocate_lemma = %(collocate)s"
    numbers = OCCURRENCE_SIZE * LARGEST_NUMBER
    parameters = _parameters(corpus, node, relation) | {"collocate": collocate, "numbers": numbers}
    order = 'ORDER BY x.count DESC, relation COLLATE "C", word_id, collocate_id'
    rows = _fetch(connection, f"{only} {order}", parameters)
    if collocate is not None and any(found.packed is None for found in rows):
        raise NotFoundError(f"the collocations of {corpus.name!r} are stale; run `lexdb build`")
    return rows if node.occurrences is None else _phrase_rows(rows, node)


def _phrase_rows(rows: Sequence[_StoredRow], node: Node) -> list[_StoredRow]:
    """A phrase's rows: those of its head, with only the occurrences that are the phrase's."""
    found: dict[tuple[str, str, str], _StoredRow] = {}
    for row, side, packed, ids in rows:
        kept = [number for each in node.own_occurrences(packed or ()) for number in each]
        if not kept:
            continue
        # The head's citation form and translation serve for the phrase only if that form contains
        # the phrase, and more than half of the row's occurrences are the phrase's.
        surface = row.surface or ""
        has_phrase = node.name in surface or set(node.name.split()) <= set(surface.split())
        if not has_phrase or 2 * len(kept) <= OCCURRENCE_SIZE * row.count:
            row = replace(row, surface=None, translation=None)
        key = row.relation, row.collocate, row.collocate_upos
        if key in found:
            row, kept = found[key].row, [*(found[key].packed or ()), *kept]
        row = replace(row, word=node.name, upos=node.upos, count=len(kept) // OCCURRENCE_SIZE)
        found[key] = _StoredRow(row, side, kept, ids)
    return sorted(found.values(), key=lambda stored: -stored.row.count)


def _rescored(
    connection: Connection,
    corpus: Corpus,
    rows: Sequence[_StoredRow],
    own: Mapping[str, int],
    tokens: int,
) -> list[_StoredRow]:
    """With the scores that follow from a phrase's own frequency, or from a part's frequencies."""
    if not rows:
        return []
    import numpy as np

    from lexdb.methods.collocations import association

    side, collocates = rows[0].side, [found.row.collocate for found in rows]
    frequencies = lemma_frequencies(connection, corpus, side, collocates, exact=False)
    joint = np.array([found.row.count for found in rows])
    first, tokens = np.array([own[found.row.word] for found in rows]), max(tokens, 1)
    second = np.array([frequencies[collocate] for collocate in collocates])
    table = joint, first, second if corpus.part is None else np.maximum(second, joint)
    measures = association.log_dice(*table), association.pmi(*table, tokens)
    scores = np.column_stack([*measures, association.log_likelihood(*table, tokens)]).round(5)
    return [
        found._replace(row=replace(found.row, score=score, pmi=pmi, log_likelihood=g2))
        for found, (score, pmi, g2) in zip(rows, scores.tolist(), strict=True)
    ]


def _widened(connection: Connection, corpus: Corpus, node: Node, hits: Sequence[Hit]) -> list[Hit]:
    """Each hit, widened from its head words to the whole of their phrase or multiword units."""
    multiwords = unit_positions(connection, corpus, hits), node.occurrences or {}

    def widened(hit: Hit) -> list[int]:
        rests = (each.get((hit.segment, head), ()) for each in multiwords for head in hit.positions)
        return sorted(set(hit.positions).union(*rests))

    return [replace(hit, positions=widened(hit)) for hit in hits]


def _parameters(corpus: Corpus, node: Node, relation: str | None) -> dict[str, Any]:
    return {
        "corpus": corpus.id,
        "langs": list(corpus.langs),
        "words": list(node.ids),
        "relation": clean_query(relation) if relation else None,
    }


def _hits(corpus: Corpus, stored: _StoredRow | None) -> Iterator[Hit]:
    if stored is not None:
        for segment, *positions in unpack_occurrences(stored.packed or ()):
            if corpus.has(segment):
                yield Hit(segment, stored.side, sorted(filter(None, positions)))
