"""The sentences behind one cell of a word's matrix of senses."""

from collections.abc import Sequence

from lexdb.analysis.spelling import match_key
from lexdb.queries.collocations.phrases import OCCURRENCE_SIZE
from lexdb.queries.collocations.relations import is_asked
from lexdb.queries.concordance.passages import Hit, still_valid
from lexdb.queries.rows import checked_number, row_limit
from lexdb.queries.words.counts import whole
from lexdb.queries.words.headwords import clean_query
from lexdb.queries.words.units import UNIT_OF
from lexdb.store.casing import lower
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows, tokens_of
from lexdb.store.unpacked import SENSE_SCORES


def unit_occurrences(unit: str, where: str = "true") -> str:
    """SQL for the segment, side and positions of a unit, in any spelling, of one token or more."""
    # Not SPELT: in a lateral UNION ALL, PostgreSQL keeps that array from the first row.
    return f"""
        SELECT segment, side, ARRAY[position] AS positions
        FROM (SELECT {unit} UNION SELECT spelling_id FROM lexdb_store.spellings
              WHERE corpus_id = %(corpus)s AND word_id = {unit}) spelt (id),
             LATERAL {tokens_of("ARRAY[spelt.id]", where)} token
        UNION ALL
        SELECT segment, side, positions FROM lexdb_store.multiword_occurrences
        WHERE corpus_id = %(corpus)s AND word_id = {unit} AND {where}"""


# The occurrence {0} is no part of a longer, whole unit.
_OUTSIDE_LONGER_UNIT = """NOT EXISTS (
    SELECT FROM lexdb_store.multiword_occurrences m
    WHERE m.corpus_id = %(corpus)s AND m.segment = {0}.segment AND m.side = {0}.side AND m.whole
      AND m.positions @> {0}.positions AND m.positions <> {0}.positions OFFSET 0)"""

# `together` has the occurrences of the word in the relation to its context. Of those, the query
# keeps the ones where the wanted translation is linked to the word and no longer one is, or where
# it is in the sentence and no other translation is linked.
_SENTENCES = f"""
WITH pairs AS MATERIALIZED (
    SELECT DISTINCT x.word_id, x.relation, x.context_id
    FROM {SENSE_SCORES} x
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s) AND x.context_id = ANY(ARRAY(
        SELECT {UNIT_OF.format("o.id")} FROM lexdb_store.words o
        WHERE o.corpus_id = %(corpus)s AND o.key = %(context)s))
      AND (%(translation)s::text IS NULL
           OR {lower("x.translation")} = {lower("%(translation)s")})
      AND {is_asked("x.relation")}
), located AS MATERIALIZED (
    SELECT u.id, x.* FROM (SELECT word_id FROM pairs UNION SELECT context_id FROM pairs) u (id),
         LATERAL ({unit_occurrences("u.id")}) x WHERE {{within}}
), cooccurring AS MATERIALIZED (
    SELECT p.*, w.segment, w.side, w.positions, o.positions AS others
    FROM pairs p JOIN located w ON w.id = p.word_id
    JOIN located o ON o.id = p.context_id AND o.segment = w.segment
    WHERE NOT o.positions && w.positions AND {_OUTSIDE_LONGER_UNIT.format("w")}
      AND {{valid}}
), counted AS MATERIALIZED (
    SELECT c.relation, c.word_id, c.collocate_id AS context_id,
           places[i] AS segment, places[i + 1 : i + 2] AS ends
    FROM lexdb_store.collocations c,
         generate_series(1, cardinality(places), {OCCURRENCE_SIZE}) AS i
    WHERE c.corpus_id = %(corpus)s
      AND (c.word_id, c.collocate_id) IN (SELECT word_id, context_id FROM pairs)
), arcs AS (
    -- A collocation stores its occurrences. A pair too rare to be one is sought in the trees.
    SELECT m.*, m.relation <> 'sentence' AND EXISTS (
        SELECT FROM counted c WHERE c.segment = m.segment AND ends && positions AND ends && others
    ) AS claimed
    FROM cooccurring m
    WHERE (word_id, relation, context_id) NOT IN (SELECT word_id, relation, context_id FROM counted)
      AND (relation = 'sentence' OR EXISTS (
          SELECT FROM {token_rows("segment = m.segment AND side = m.side", "positions || others")} t
          WHERE t.position = ANY(positions) AND t.head = ANY(others || -1)
             OR t.position = ANY(others) AND t.head = ANY(positions) OFFSET 0))
), together AS (
    SELECT segment, side, positions, others
    FROM cooccurring JOIN counted USING (word_id, relation, context_id, segment)
    WHERE ends && positions AND ends && others
    UNION
    -- Other relations may claim them all, since collocations settle a Japanese topic's role.
    SELECT segment, side, positions, others FROM (
        SELECT *, bool_and(claimed) OVER (PARTITION BY word_id, relation, context_id) AS all_claimed
        FROM arcs
    ) a WHERE all_claimed OR NOT claimed
), rendered AS MATERIALIZED (
    SELECT DISTINCT e.id, {lower("s.translation")} = {lower("%(translation)s")} AS wanted
    FROM lexdb_store.senses s
    JOIN lexdb_store.words e ON e.corpus_id = s.corpus_id AND e.lemma = s.translation
     AND (%(langs)s::text[])[e.side + 1] = s.translation_lang
    WHERE s.corpus_id = %(corpus)s AND s.word_id IN (SELECT word_id FROM pairs) AND e.upos <> 'AUX'
)
SELECT h.segment, h.side, array_agg(marked)
FROM together h
CROSS JOIN LATERAL (
    -- A light verb often has no link, so it is enough that no other translation has one.
    SELECT bool_or(wanted) AS present, bool_or(linked AND wanted) AS linked,
           bool_or(linked AND NOT wanted) AS rival_linked,
           coalesce(max(size) FILTER (WHERE linked AND NOT wanted)
                    > max(size) FILTER (WHERE linked AND wanted), false) AS longer_rival
    FROM (
        SELECT r.wanted, cardinality(t.positions) AS size, EXISTS (
            SELECT FROM lexdb_store.links l,
                        unnest(source_positions, target_positions) AS link (i, j)
            WHERE l.corpus_id = %(corpus)s AND l.segment = h.segment AND (
                (source_side, target_side) = (h.side, t.side)
                    AND i = ANY(h.positions) AND j = ANY(t.positions)
                OR (source_side, target_side) = (t.side, h.side)
                    AND i = ANY(t.positions) AND j = ANY(h.positions))) AS linked
        FROM rendered r, LATERAL ({unit_occurrences("r.id", "segment = h.segment")} OFFSET 0) t
        WHERE r.wanted IS NOT NULL
    ) found
) e
JOIN lexdb_store.sentences s
  ON s.corpus_id = %(corpus)s AND s.segment = h.segment AND s.side = h.side
CROSS JOIN unnest(h.positions || h.others) AS marked
WHERE NOT EXISTS (SELECT FROM rendered WHERE wanted)
   OR e.linked AND NOT e.longer_rival OR e.present AND NOT e.rival_linked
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
    valid = still_valid(whole(corpus), "senses", "w.segment", "w.side")
    rows = connection.execute(
        _SENTENCES.format(within=corpus.within("x.segment"), valid=valid),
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
