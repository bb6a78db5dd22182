"""Fixed expressions, and the sentences behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from lexdb.analysis.citation import expression_key
from lexdb.queries.passages import Hit, Passage, passages
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.verdicts import shown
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
    review: str = ""  # accepted, rejected or added


# With their reviews. One that only a reviewer knows has a negative id.
_EXPRESSIONS = """
    SELECT id, side, expression, x.kind, count, score, c_value, x.key, coalesce(review, '') review,
           coalesce(CASE WHEN review <> 'rejected' THEN nullif(other, '') END, translation)
               AS translation
    FROM lexdb_store.expressions x LEFT JOIN lexdb_store.verdicts v
      ON v.corpus_id = %(corpus)s AND v.kind = 'expression' AND v.key = x.key
     AND lower(v.word) = lower(expression) AND v.lang = (%(langs)s::text[])[side + 1]
    WHERE x.corpus_id = %(corpus)s {found}
    UNION ALL
    SELECT -decision_id, array_position(%(langs)s::text[], lang) - 1, word,
           CASE WHEN strpos(word, '…') > 0 THEN 'subtree' ELSE 'sequence' END, 0, 0, 0, key, review,
           nullif(other, '')
    FROM lexdb_store.verdicts v WHERE corpus_id = %(corpus)s AND kind = 'expression' {decided}
      AND NOT EXISTS (
        SELECT FROM lexdb_store.expressions x WHERE x.corpus_id = %(corpus)s AND x.key = v.key
          AND lower(v.word) = lower(expression) AND v.lang = (%(langs)s::text[])[side + 1]
        OFFSET 0)
"""
_ALL = _EXPRESSIONS.format(found="", decided="")
_WITH_WORD = _EXPRESSIONS.format(
    found="""AND id IN (SELECT expression_id FROM lexdb_store.expression_words
                        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s))""",
    decided="""AND ARRAY(SELECT key FROM lexdb_store.forms
                         WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s)
                         UNION SELECT key FROM lexdb_store.words
                         WHERE corpus_id = %(corpus)s AND id = ANY(%(words)s))
               && CASE WHEN lang IN ('ja', 'zh')
                  THEN ARRAY(SELECT substr(v.key, i, n) FROM generate_series(1, length(v.key)) i,
                             generate_series(1, 12) n WHERE n > 1 OR substr(v.key, i, 1) > 'ヿ')
                  ELSE regexp_split_to_array(lower(word), '[ ,…]+') END""",
)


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
    reviewed: str | None = None,
) -> Rows[Expression]:
    """All, or those with one of the words, or those that hold `phrase`, itself first."""
    rows = connection.execute(
        f"""
        SELECT id, side, expression, kind, count, score, c_value, translation, review
        FROM ({_ALL if word_ids is None else _WITH_WORD}) x WHERE review = ANY(%(shown)s)
          AND (%(side)s::int IS NULL OR side = %(side)s)
          AND (%(kind)s::text IS NULL OR kind = %(kind)s)
          AND (%(key)s::text IS NULL OR key = %(key)s OR strpos(' ' || lower(expression) || ' ',
               CASE WHEN key ~ '^[ -~…]*$' THEN ' ' || %(phrase)s || ' ' ELSE %(phrase)s END) > 0)
        ORDER BY key = %(key)s DESC, review = 'added' DESC, score DESC, abs(id) LIMIT %(limit)s
        """,
        {
            "corpus": corpus.id,
            "words": word_ids,
            "langs": list(corpus.langs),
            "shown": shown(reviewed),
            "side": corpus.side(lang) if lang else None,
            "kind": kind,
            "key": phrase and expression_key(phrase),
            "phrase": phrase and phrase.lower(),
            "limit": row_limit(limit),
        },
    ).fetchall()
    found = []
    for number, side, expression, *facts, review in rows:
        best = _best_sentences(connection, corpus, number, side, examples) if examples else ()
        row = Expression(expression, corpus.langs[side], *facts)
        found.append(replace(row, examples=best, review=review))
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
