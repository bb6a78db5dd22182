"""Where a word is translated by another, and where it has another in its context."""

from collections.abc import Sequence

from lexdb.analysis.spelling import match_key
from lexdb.queries.collocations import checked_number
from lexdb.queries.passages import Hit
from lexdb.queries.rows import row_limit
from lexdb.queries.words import Word
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

# The rarer word's segments are read in order, so that a page stops early.
_TOGETHER = """
SELECT w.segment, w.side, {positions}
FROM (SELECT DISTINCT segment FROM lexdb_store.tokens
      WHERE corpus_id = %(corpus)s AND word_id = ANY(%(rarer)s) ORDER BY segment) s,
LATERAL (
    SELECT w.segment, w.side, w.position, array_agg(o.position) AS others
    FROM lexdb_store.tokens w, lexdb_store.tokens o
    WHERE w.corpus_id = %(corpus)s AND w.segment = s.segment AND w.word_id + 0 = ANY(%(words)s)
      AND o.corpus_id = %(corpus)s AND o.segment = s.segment AND o.word_id + 0 = ANY(%(others)s)
      AND ({condition})
    GROUP BY w.segment, w.side, w.position
) w
ORDER BY s.segment, w.position LIMIT %(limit)s OFFSET %(offset)s
"""
# A pair that was found by its spelling needs no link.
_LINKED = """
o.side <> w.side AND (
    EXISTS (SELECT FROM lexdb_store.links l,
                        unnest(source_positions, target_positions) AS link (i, j)
            WHERE l.corpus_id = %(corpus)s AND l.segment = s.segment
              AND (source_side, i, target_side, j) IN (
                  (w.side, w.position, o.side, o.position),
                  (o.side, o.position, w.side, w.position)))
    OR (SELECT bool_or(transliterated) FROM lexdb_store.translations
        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s)
          AND translation_id = ANY(%(others)s)))
"""
_ATTACHED = """
o.side = w.side AND o.position <> w.position
AND (w.head IN (-1, o.position) OR o.head = w.position)
"""


def translation_hits(
    connection: Connection,
    corpus: Corpus,
    words: Sequence[Word],
    translation: str,
    limit: int,
    offset: int,
) -> list[Hit] | None:
    """The occurrences that are linked to `translation`, or None if that is no headword."""
    query = _TOGETHER.format(positions="ARRAY[w.position]", condition=_LINKED)
    return _hits(connection, corpus, query, words, translation, limit, offset)


def context_hits(
    connection: Connection,
    corpus: Corpus,
    words: Sequence[Word],
    context: str,
    limit: int,
    offset: int,
) -> list[Hit]:
    """The occurrences with `context` as head or dependent, or anywhere if there is no tree."""
    query = _TOGETHER.format(positions="w.position || w.others", condition=_ATTACHED)
    return _hits(connection, corpus, query, words, context, limit, offset) or []


def _hits(
    connection: Connection,
    corpus: Corpus,
    query: str,
    words: Sequence[Word],
    other: str,
    limit: int,
    offset: int,
) -> list[Hit] | None:
    counts: dict[int, int] = dict(
        connection.execute(
            "SELECT id, count FROM lexdb_store.words WHERE corpus_id = %s AND key = %s",
            [corpus.id, match_key(other)],
        ).fetchall()
    )
    if not counts:
        return None
    ours, theirs = [word.id for word in words], list(counts)
    parameters = {
        "corpus": corpus.id,
        "words": ours,
        "others": theirs,
        "rarer": ours if sum(word.count for word in words) <= sum(counts.values()) else theirs,
        "limit": row_limit(limit),
        "offset": checked_number("--offset", offset),
    }
    return [Hit(*row) for row in connection.execute(query, parameters)]
