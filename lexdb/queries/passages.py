"""Places in the corpus, with their text, their translation and the words linked to them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from psycopg.types.json import Json

from lexdb.queries.units import UNIT_OF
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

Span = tuple[int, int]  # character offsets
Match = tuple[int, int, int, int]  # segment, side, first and last position


@dataclass(frozen=True)
class Hit:
    """Some tokens of one sentence."""

    segment: int
    side: int
    positions: Sequence[int]


@dataclass(frozen=True)
class Passage:
    segment: int
    doc: str | None
    lang: str
    text: str
    marks: tuple[Span, ...]
    translation: str | None
    translation_lang: str | None
    translation_marks: tuple[Span, ...]  # the words linked to the marked ones
    linked: tuple[str, ...]  # their lemmas, and then that of a multiword unit among them


# The translation is the segment's first other language.
_PASSAGES = f"""
SELECT hit.segment, s.doc, s.side, s.text, own.spans, t.text, t.side, other.spans,
       array_remove(other.lemmas || unit.lemma, NULL)
FROM ROWS FROM (json_to_recordset(%(hits)s::json) AS (segment int, side int, positions int[]))
     WITH ORDINALITY AS hit (segment, side, positions, place)
CROSS JOIN LATERAL (
    SELECT * FROM lexdb_store.sentences
    WHERE corpus_id = %(corpus)s AND segment = hit.segment AND side = hit.side LIMIT 1
) s
CROSS JOIN LATERAL (
    SELECT array_agg(ARRAY[start, stop] ORDER BY position) AS spans FROM lexdb_store.tokens
    WHERE corpus_id = %(corpus)s AND segment = hit.segment AND side = hit.side
      AND position = ANY(hit.positions)
) own
LEFT JOIN LATERAL (
    SELECT * FROM lexdb_store.sentences
    WHERE corpus_id = %(corpus)s AND segment = hit.segment AND side <> hit.side
    ORDER BY side LIMIT 1
) t ON true
CROSS JOIN LATERAL (
    SELECT array_agg(CASE WHEN hit.side < t.side THEN j ELSE i END) AS positions
    FROM lexdb_store.links l, unnest(source_positions, target_positions) AS link (i, j)
    WHERE l.corpus_id = %(corpus)s AND l.segment = hit.segment
      AND source_side = least(hit.side, t.side) AND target_side = greatest(hit.side, t.side)
      AND CASE WHEN hit.side < t.side THEN i ELSE j END = ANY(hit.positions)
) linked
LEFT JOIN LATERAL (
    -- A multiword unit is marked whole, unless it is a compound of which only a part is meant.
    SELECT m.positions, lemma FROM lexdb_store.multiword_occurrences m, LATERAL (
        SELECT lemma, upos FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND id = m.word_id
        LIMIT 1) w
    WHERE m.corpus_id = %(corpus)s AND m.segment = hit.segment AND m.side = t.side AND m.whole
      AND m.positions && linked.positions
      AND (upos NOT IN ('NOUN', 'PROPN') OR m.positions <@ linked.positions)
    ORDER BY cardinality(m.positions) DESC, m.head LIMIT 1
) unit ON true
CROSS JOIN LATERAL (
    SELECT array_agg(ARRAY[start, stop] ORDER BY position) AS spans,
           array_agg((SELECT lemma FROM lexdb_store.words WHERE corpus_id = %(corpus)s
                      AND id = {UNIT_OF.format("o.word_id")}) ORDER BY position) AS lemmas
    FROM lexdb_store.tokens o
    WHERE corpus_id = %(corpus)s AND segment = hit.segment AND side = t.side
      AND position = ANY(linked.positions || unit.positions)
) other
ORDER BY hit.place
"""


def passages(connection: Connection, corpus: Corpus, hits: Sequence[Hit]) -> list[Passage]:
    """One passage for each hit, in the same order."""
    rows = connection.execute(
        _PASSAGES, {"corpus": corpus.id, "hits": Json([vars(hit) for hit in hits])}
    )
    return [
        Passage(
            segment,
            doc,
            corpus.langs[side],
            text,
            _joined(text, spans or ()),
            translation,
            None if other is None else corpus.langs[other],
            _joined(translation, linked_spans or ()),
            tuple(lemmas or ()),
        )
        for segment, doc, side, text, spans, translation, other, linked_spans, lemmas in rows
    ]


def _joined(text: str, spans: Iterable[Sequence[int]]) -> tuple[Span, ...]:
    """Spans with only white space between them become one."""
    joined: list[Span] = []
    for start, stop in spans:
        if joined and not text[joined[-1][1] : start].strip():
            start = joined.pop()[0]
        joined.append((start, stop))
    return tuple(joined)
