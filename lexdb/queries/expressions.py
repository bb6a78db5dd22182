"""Fixed expressions, and the sentences behind them."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.analysis.citation import expression_key
from lexdb.queries.passages import Hit, Passage, passages
from lexdb.queries.rows import Rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

CANDIDATES = 200  # the sentences among which an expression's examples are chosen


@dataclass(frozen=True)
class Expression:
    expression: str  # its usual form, with … for a gap
    lang: str
    kind: str  # sequence or subtree
    count: int
    score: float
    c_value: float
    translation: str | None
    examples: tuple[Passage, ...] = ()


def expressions(
    connection: Connection,
    corpus: Corpus,
    *,
    word_ids: Sequence[int] | None = None,
    phrase: str | None = None,
    lang: str | None = None,
    kind: str | None = None,
    examples: int = 0,
    limit: int = 0,
) -> Rows[Expression]:
    """All, or those with one of the words, or those that hold `phrase`, itself first."""
    with_word = """AND id IN (SELECT expression_id FROM lexdb_store.expression_words
                              WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s))"""
    rows = connection.execute(
        f"""
        SELECT id, side, expression, kind, count, score, c_value, translation
        FROM lexdb_store.expressions
        WHERE corpus_id = %(corpus)s {"" if word_ids is None else with_word}
          AND (%(side)s::int IS NULL OR side = %(side)s)
          AND (%(kind)s::text IS NULL OR kind = %(kind)s)
          AND (%(key)s::text IS NULL OR key = %(key)s OR strpos(' ' || lower(expression) || ' ',
               CASE WHEN key ~ '^[ -~…]*$' THEN ' ' || %(phrase)s || ' ' ELSE %(phrase)s END) > 0)
        ORDER BY key = %(key)s DESC, score DESC, id LIMIT %(limit)s
        """,
        {
            "corpus": corpus.id,
            "words": word_ids,
            "side": corpus.side(lang) if lang else None,
            "kind": kind,
            "key": phrase and expression_key(phrase),
            "phrase": phrase and phrase.lower(),
            "limit": row_limit(limit),
        },
    ).fetchall()
    found = []
    for number, side, expression, *facts in rows:
        best = _best_sentences(connection, corpus, number, side, examples) if examples else ()
        found.append(Expression(expression, corpus.langs[side], *facts, examples=best))  # type: ignore[misc]
    return Rows.of(Expression, found)


def expression_sentences(
    connection: Connection,
    corpus: Corpus,
    expression: str,
    lang: str | None,
    limit: int,
    offset: int,
) -> Rows[Passage] | None:
    """A page of its sentences in corpus order, or None if there is no such expression."""
    found = connection.execute(
        """
        SELECT id, side FROM lexdb_store.expressions
        WHERE corpus_id = %s AND key = %s AND side = coalesce(%s, side)
        ORDER BY expression = %s DESC, score DESC, id LIMIT 1
        """,
        [corpus.id, expression_key(expression), corpus.side(lang) if lang else None, expression],
    ).fetchone()
    if found is None:
        return None
    places = connection.execute(
        """
        SELECT segment, positions FROM lexdb_store.expression_places
        WHERE corpus_id = %s AND expression_id = %s ORDER BY segment LIMIT %s OFFSET %s
        """,
        [corpus.id, found[0], row_limit(limit), row_limit(offset)],
    )
    hits = [Hit(segment, found[1], positions) for segment, positions in places]
    return Rows.of(Passage, passages(connection, corpus, hits))


def _best_sentences(
    connection: Connection, corpus: Corpus, number: int, side: int, limit: int
) -> tuple[Passage, ...]:
    places = connection.execute(
        """
        SELECT segment, positions FROM (
            SELECT DISTINCT ON (text) x.segment, positions, quality
            FROM (SELECT segment, positions FROM lexdb_store.expression_places
                  WHERE corpus_id = %(corpus)s AND expression_id = %(id)s
                  ORDER BY segment LIMIT %(candidates)s) x,
            LATERAL (SELECT text, quality FROM lexdb_store.sentences
                     WHERE corpus_id = %(corpus)s AND segment = x.segment AND side = %(side)s
                     LIMIT 1) s
            ORDER BY text, x.segment
        ) different ORDER BY quality DESC, segment LIMIT %(limit)s
        """,
        {
            "corpus": corpus.id,
            "id": number,
            "side": side,
            "candidates": row_limit(max(CANDIDATES, limit)),
            "limit": row_limit(limit),
        },
    )
    hits = [Hit(segment, side, positions) for segment, positions in places]
    return tuple(passages(connection, corpus, hits))
