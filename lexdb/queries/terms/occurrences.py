"""The sentences behind a term pair, with both its terms marked."""

from lexdb.queries.concordance.passages import Passage, still_valid
from lexdb.queries.rows import Rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.metadata import read_metadata
from lexdb.store.tokens import token_rows
from lexdb.store.unpacked import TERM_PLACES

CANDIDATES = 200  # the sentences among which a pair's examples are chosen

_SPAN = token_rows(
    "segment = x.segment AND side = t.{0}_side",
    "ARRAY(SELECT generate_series(occurrence.first, occurrence.last))",
)
_SIDE = f"""
LATERAL (
    SELECT doc, text, quality FROM lexdb_store.sentences
    WHERE corpus_id = %(corpus)s AND segment = x.segment AND side = t.{{0}}_side LIMIT 1
) {{0}},
LATERAL (
    SELECT array_agg(ARRAY[start, stop] ORDER BY start) AS marks,
           min(lemmas COLLATE "C") AS lemmas
    FROM unnest(x.{{0}}_firsts, x.{{0}}_lasts) AS occurrence (first, last), LATERAL (
        SELECT min(start) AS start, max(stop) AS stop,
               array_agg((SELECT lemma FROM lexdb_store.words
                          WHERE corpus_id = %(corpus)s AND id = word_id) ORDER BY position) lemmas
        FROM {_SPAN} token) span
) {{0}}_terms
"""
_SENTENCES = f"""
SELECT x.segment, source.doc, t.source_side, source.text, source_terms.marks, target.text,
       t.target_side, target_terms.marks, target_terms.lemmas, source.quality + target.quality
FROM lexdb_store.terms t, LATERAL (
    SELECT segment, array_agg(source_first) AS source_firsts, array_agg(source_last) source_lasts,
           array_agg(target_first) AS target_firsts, array_agg(target_last) AS target_lasts
    FROM {TERM_PLACES} p WHERE corpus_id = %(corpus)s AND term_id = %(id)s
      AND {{valid}}
    GROUP BY segment ORDER BY segment LIMIT %(limit)s OFFSET %(offset)s
) x, {_SIDE.format("source")}, {_SIDE.format("target")}
WHERE t.corpus_id = %(corpus)s AND t.id = %(id)s ORDER BY x.segment
"""


def both_valid(corpus: Corpus, segment: str, *sides: str) -> str:
    """SQL: the segment is in the part, and neither term's sentence has changed or gone."""
    return " AND ".join(still_valid(corpus, "terms", segment, side) for side in sides)


def in_part(corpus: Corpus, terms: str, unseen: str = "false") -> str:
    """SQL for a table `x` of the `terms` that occur in the part, with `part_count`, `part_score`.

    The score is the corpus's, times the share of the pair's occurrences that the part has.
    """
    if corpus.part is None:
        return f"(SELECT *, count AS part_count, score AS part_score FROM {terms} t) x"
    return f"""(
        SELECT t.*, seen AS part_count, (score * seen / greatest(t.count, 1))::real AS part_score
        FROM {terms} t, LATERAL (
            SELECT count(*)::int AS seen FROM {TERM_PLACES} p
            WHERE p.corpus_id = %(corpus)s AND term_id = t.id AND {corpus.within("p.segment")}) p
        WHERE seen > 0 OR {unseen}) x"""


def segments_in_part(connection: Connection, corpus: Corpus) -> list[int]:
    query = f"""
        SELECT DISTINCT segment FROM lexdb_store.sentences s
        WHERE corpus_id = %(corpus)s AND {corpus.within("s.segment")}
    """
    return [segment for (segment,) in connection.execute(query, {"corpus": corpus.id})]


def term_sentences(
    connection: Connection, corpus: Corpus, number: int, limit: int, offset: int
) -> Rows[Passage]:
    """A page of the pair's segments, in corpus order."""
    return Rows.of(
        Passage, (row[0] for row in _with_quality(connection, corpus, number, limit, offset))
    )


def best_sentences(
    connection: Connection, corpus: Corpus, number: int, limit: int
) -> tuple[Passage, ...]:
    found = _with_quality(connection, corpus, number, max(CANDIDATES, limit), 0)
    different: dict[str, Passage] = {}
    for passage, _ in sorted(found, key=lambda row: -row[1]):
        different.setdefault(passage.text, passage)
    return tuple(different.values())[:limit]


def _with_quality(
    connection: Connection, corpus: Corpus, number: int, limit: int, offset: int
) -> list[tuple[Passage, float]]:
    page = {"limit": row_limit(limit), "offset": row_limit(offset)}
    query = _SENTENCES.format(
        valid=both_valid(corpus, "p.segment", "t.source_side", "t.target_side")
    )
    rows = connection.execute(query, {"corpus": corpus.id, "id": number, **page}).fetchall()
    found, meta = [], read_metadata(connection, corpus, [row[0] for row in rows])
    for segment, doc, side, text, ours, translation, other, theirs, lemmas, quality in rows:
        marks, linked = (tuple(dict.fromkeys(map(tuple, spans))) for spans in (ours, theirs))
        langs = corpus.langs[side], corpus.langs[other]
        passage = Passage(
            segment,
            doc,
            langs[0],
            text,
            marks,
            translation,
            langs[1],
            linked,
            (*lemmas,),
            meta[segment],
        )
        found.append((passage, quality))
    return found
