"""The sentences behind one cell of a word's matrix of senses."""

from collections.abc import Sequence

from lexdb.analysis.spelling import match_key
from lexdb.queries.collocations import PLACE, checked_number
from lexdb.queries.passages import Hit
from lexdb.queries.relations import is_asked
from lexdb.queries.rows import row_limit
from lexdb.queries.words import clean_query
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

_SENTENCES = f"""
WITH cells AS (
    SELECT DISTINCT x.word_id, x.relation, x.context_id, x.translation
    FROM lexdb_store.sense_scores x
    JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.context_id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s) AND o.key = %(context)s
      AND (%(translation)s::text IS NULL OR lower(x.translation) = lower(%(translation)s))
      AND {is_asked("x.relation")}
), pairs AS (
    SELECT DISTINCT word_id, relation, context_id FROM cells
), counted AS (
    SELECT split_part(c.relation, ' ', 1) AS relation, c.word_id, c.collocate_id AS context_id,
           w.segment, w.side, w.position, places[i + 1] + places[i + 2] - w.position AS other
    FROM lexdb_store.collocations c, generate_series(1, cardinality(places), {PLACE}) AS i,
         lexdb_store.tokens w
    WHERE c.corpus_id = %(corpus)s
      AND (c.word_id, c.collocate_id) IN (SELECT word_id, context_id FROM pairs)
      AND w.corpus_id = %(corpus)s AND w.word_id = c.word_id AND w.segment = places[i]
      AND w.position IN (places[i + 1], places[i + 2])
), arcs AS (
    -- A collocation knows its places. A pair too rare to be one is looked for in the trees.
    SELECT p.*, w.segment, w.side, w.position, o.position AS other,
           p.relation <> 'sentence' AND (w.segment, w.position, o.position) IN (
               SELECT segment, position, other FROM counted) AS claimed
    FROM pairs p
    JOIN lexdb_store.tokens w ON w.corpus_id = %(corpus)s AND w.word_id = p.word_id
    JOIN lexdb_store.tokens o
      ON o.corpus_id = %(corpus)s AND o.word_id = p.context_id AND o.segment = w.segment
    WHERE o.position <> w.position
      AND (p.word_id, p.relation, p.context_id) NOT IN (
          SELECT word_id, relation, context_id FROM counted)
      AND (p.relation = 'sentence' OR w.head IN (-1, o.position) OR o.head = w.position)
), together AS (
    SELECT segment, side, position, other
    FROM counted JOIN pairs USING (word_id, relation, context_id)
    UNION
    -- Other relations may claim them all, since collocations settle a Japanese topic's role.
    SELECT segment, side, position, other FROM (
        SELECT *, bool_and(claimed) OVER (PARTITION BY word_id, relation, context_id) AS all_claimed
        FROM arcs
    ) a WHERE all_claimed OR NOT claimed
), spellings AS (
    -- The translations, each with the spellings that were counted as it.
    SELECT DISTINCT o.id, lower(s.translation) = lower(%(translation)s) AS wanted,
           o.lemma = s.translation AS exact
    FROM lexdb_store.senses s
    JOIN lexdb_store.words e ON e.corpus_id = s.corpus_id AND e.lemma = s.translation
     AND (%(langs)s::text[])[e.side + 1] = s.translation_lang
    CROSS JOIN LATERAL (
        SELECT e.id UNION SELECT word_id FROM lexdb_store.forms
        WHERE corpus_id = %(corpus)s AND lexeme = e.lexeme AND lexeme <> ''
    ) akin
    JOIN lexdb_store.words o ON o.corpus_id = s.corpus_id AND o.id = akin.id
    WHERE s.corpus_id = %(corpus)s AND s.word_id IN (SELECT word_id FROM pairs)
      AND o.upos <> 'AUX'
), rivals AS (
    SELECT id FROM spellings GROUP BY id
    HAVING NOT bool_or(wanted) OR bool_or(exact) AND NOT bool_or(wanted AND exact)
)
SELECT h.segment, h.side, array_agg(h.position) || array_agg(h.other)
FROM together h
CROSS JOIN LATERAL (
    -- A light verb often has no link, so it is enough that no other translation has one.
    SELECT bool_or(NOT rival) AS present, bool_or(linked AND NOT rival) AS linked,
           bool_or(linked AND rival) AS taken
    FROM (
        SELECT t.word_id IN (SELECT id FROM rivals) AS rival, EXISTS (
            SELECT FROM lexdb_store.links l,
                        unnest(source_positions, target_positions) AS link (i, j)
            WHERE l.corpus_id = %(corpus)s AND l.segment = h.segment
              AND (source_side, i, target_side, j) IN (
                  (h.side, h.position, t.side, t.position),
                  (t.side, t.position, h.side, h.position))) AS linked
        FROM lexdb_store.tokens t
        WHERE t.corpus_id = %(corpus)s AND t.segment = h.segment AND t.side <> h.side
          AND t.word_id + 0 IN (SELECT id FROM spellings)
    ) found
) e
JOIN lexdb_store.sentences s
  ON s.corpus_id = %(corpus)s AND s.segment = h.segment AND s.side = h.side
WHERE NOT EXISTS (SELECT FROM spellings WHERE wanted) OR e.linked OR e.present AND NOT e.taken
GROUP BY h.segment, h.side ORDER BY bool_or(e.linked) IS NOT TRUE, max(s.quality) DESC, h.segment
LIMIT %(limit)s OFFSET %(offset)s
"""


def sense_hits(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    context: str,
    translation: str | None,
    relation: str | None,
    limit: int,
    offset: int,
) -> list[Hit]:
    """The word with its context, where it is so translated; the best examples first.

    With no `translation`, or one from another corpus, it is all the sentences of the row.
    """
    rows = connection.execute(
        _SENTENCES,
        {
            "corpus": corpus.id,
            "langs": list(corpus.langs),
            "words": list(word_ids),
            "context": match_key(clean_query(context)),
            "translation": clean_query(translation) if translation else None,
            "relation": clean_query(relation) if relation else None,
            "limit": row_limit(limit),
            "offset": checked_number("--offset", offset),
        },
    )
    return [Hit(segment, side, sorted(set(positions))) for segment, side, positions in rows]
