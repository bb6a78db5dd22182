"""Fixed expressions, and the sentences behind them."""

from collections import defaultdict
from dataclasses import dataclass, replace

from lexdb.analysis.citation import expression_key
from lexdb.queries.concordance.passages import Hit, Passage, passages, still_valid
from lexdb.queries.review.verdicts import shown
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.words.headwords import Headword
from lexdb.queries.words.occurrences import is_multiword, occurrences, spelling_ids
from lexdb.queries.words.units import spellings, unit_phrase
from lexdb.store.casing import lower
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.unpacked import EXPRESSION_PLACES

CANDIDATES = 200  # the sentences among which an expression's examples are chosen


@dataclass(frozen=True)
class Expression:
    """A fixed expression: a recurrent word sequence or dependency subtree.

    One that only a reviewer gave has 0 for its count and its scores.

    Attributes:
        expression: Its citation form, with … for a gap.
        lang: The code of its language, such as `ja`.
        kind: `sequence` for adjacent words, or `subtree`, which may have gaps.
        count: How often it occurs, in any inflection.
        score: Its C-value weighted by its cohesion, or plain after `--ranking c-value`.
        c_value: Its C-value, which weighs length and frequency outside longer expressions.
        translation: A reviewer's translation, or else what it is usually linked to, or None.
        examples: Its best example sentences, if the call asked for `examples`.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
    """

    expression: str
    lang: str
    kind: str
    count: int
    score: float
    c_value: float
    translation: str | None
    examples: tuple[Passage, ...] = ()
    review: str = ""


# With their reviews. One that only a reviewer knows has a negative id.
_EXPRESSIONS = f"""
    SELECT id, side, expression, x.kind, count, score, c_value, x.key, coalesce(review, '') review,
           coalesce(CASE WHEN review <> 'rejected' THEN nullif(other, '') END, translation)
               AS translation, tentative
    FROM lexdb_store.expressions x LEFT JOIN lexdb_store.verdicts v
      ON v.corpus_id = %(corpus)s AND v.kind = 'expression' AND v.key = x.key
     AND {lower("v.word")} = {lower("expression")} AND v.lang = (%(langs)s::text[])[side + 1]
    WHERE x.corpus_id = %(corpus)s {{found}}
    UNION ALL
    SELECT -decision_id, array_position(%(langs)s::text[], lang) - 1, word,
           CASE WHEN strpos(word, '…') > 0 THEN 'subtree' ELSE 'sequence' END, 0, 0, 0, key, review,
           nullif(other, ''), false
    FROM lexdb_store.verdicts v WHERE corpus_id = %(corpus)s AND kind = 'expression' {{decided}}
      AND NOT EXISTS (
        SELECT FROM lexdb_store.expressions x WHERE x.corpus_id = %(corpus)s AND x.key = v.key
          AND {lower("v.word")} = {lower("expression")} AND v.lang = (%(langs)s::text[])[side + 1]
        OFFSET 0)
"""
_ALL = _EXPRESSIONS.format(found="", decided="")
_WITH_WORD = _EXPRESSIONS.format(
    found="""AND id IN (SELECT expression_id FROM lexdb_store.expression_words
                        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s))""",
    decided=f"""AND ARRAY(SELECT key FROM lexdb_store.forms
                         WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s)
                         UNION SELECT key FROM lexdb_store.words
                         WHERE corpus_id = %(corpus)s AND id = ANY(%(words)s))
               && CASE WHEN lang IN ('ja', 'zh')
                  THEN ARRAY(SELECT substr(v.key, i, n) FROM generate_series(1, length(v.key)) i,
                             generate_series(1, 12) n WHERE n > 1 OR substr(v.key, i, 1) > 'ヿ')
                  ELSE regexp_split_to_array({lower("word")}, '[ ,…]+') END""",
)
_WITH_PHRASE = _EXPRESSIONS.format(
    found="AND id = ANY(%(ids)s) AND x.key <> ALL(%(keys)s)",
    decided=f"""AND v.key <> ALL(%(keys)s) AND EXISTS (
        SELECT FROM unnest(%(texts)s::text[]) own WHERE CASE WHEN lang IN ('ja', 'zh')
            THEN strpos(v.word, own)
            ELSE strpos(' ' || {lower("v.word")} || ' ', ' ' || own || ' ')
        END > 0)""",
)


def expressions(
    connection: Connection,
    corpus: Corpus,
    *,
    headword: Headword | None = None,
    phrase: str | None = None,
    lang: str | None = None,
    kind: str | None = None,
    examples: int = 0,
    limit: int = 0,
    reviewed: str | None = None,
    tentative: bool = True,
) -> Rows[Expression]:
    """All, or the longer ones with a headword, or those with the text `phrase`, itself first."""
    source, word_parameters = _ALL, {}
    if headword and is_multiword(connection, corpus, headword):
        source, word_parameters = _WITH_PHRASE, _containing(connection, corpus, headword)
    elif headword:
        source, word_parameters = (
            _WITH_WORD,
            {"words": spelling_ids(connection, corpus, headword.ids)},
        )
    rows = connection.execute(
        f"""
        SELECT id, side, expression, kind, count, score, c_value, translation, review
        FROM ({_in_part(corpus, source)}) x WHERE review = ANY(%(shown)s)
          AND (%(tentative)s OR NOT tentative OR review <> '')
          AND (%(side)s::int IS NULL OR side = %(side)s)
          AND (%(kind)s::text IS NULL OR kind = %(kind)s)
          AND (%(key)s::text IS NULL OR key = %(key)s
               OR strpos(' ' || {lower("expression")} || ' ',
               CASE WHEN key ~ '^[ -~…]*$' THEN ' ' || %(phrase)s || ' ' ELSE %(phrase)s END) > 0)
        ORDER BY key = %(key)s DESC, review = 'added' DESC, score DESC, abs(id) LIMIT %(limit)s
        """,
        {
            "corpus": corpus.id,
            **word_parameters,
            "langs": list(corpus.langs),
            "shown": shown(reviewed),
            "side": corpus.side(lang) if lang else None,
            "kind": kind,
            "tentative": tentative,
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


def _in_part(corpus: Corpus, source: str) -> str:
    """SQL for the rows, their counts and scores scaled by the share of their sentences in it."""
    if corpus.part is None:
        return source
    return f"""
        SELECT id, side, expression, kind, coalesce(round(count * share), 0)::int AS count,
               coalesce(score * share, 0)::real AS score,
               coalesce(c_value * share, 0)::real AS c_value, key, review, tentative,
               CASE WHEN share <= 0.5 AND review = '' THEN NULL ELSE translation END AS translation
        FROM ({source}) x, LATERAL (
            SELECT avg(({corpus.within("p.segment")})::int)::float8 AS share
            FROM {EXPRESSION_PLACES} p
            WHERE p.corpus_id = %(corpus)s AND expression_id = x.id) p
        WHERE share > 0 OR id < 0 AND review = 'added'
    """


def _containing(connection: Connection, corpus: Corpus, headword: Headword) -> dict[str, object]:
    """The parameters of _WITH_PHRASE: longer expressions that mostly contain the headword."""
    phrase = headword.phrase or unit_phrase(connection, corpus, headword.ids)
    own = defaultdict[int, list[set[int]]](list)
    for hit in occurrences(connection, corpus, headword):
        own[hit.segment].append(set(hit.positions))
    heads = [*headword.ids, *(phrase.head_ids if phrase else ())]
    rows = connection.execute(
        f"""
        SELECT id, count, segment, positions
        FROM lexdb_store.expressions x, {EXPRESSION_PLACES} p
        WHERE x.corpus_id = %(corpus)s AND p.corpus_id = %(corpus)s AND p.expression_id = x.id
          AND x.id = ANY(ARRAY(SELECT expression_id FROM lexdb_store.expression_words
                               WHERE corpus_id = %(corpus)s AND word_id = ANY(%(heads)s)))
          AND segment IN (SELECT unnest(%(segments)s::int[]))
        """,
        {"corpus": corpus.id, "heads": spelling_ids(connection, corpus, heads), "segments": [*own]},
        prepare=False,  # the best plan depends on how common the phrase is
    )
    shares, found = defaultdict[int, float](float), rows.fetchall()
    in_part = _part_counts(connection, corpus, {row[0] for row in found})
    for number, total, segment, positions in found:
        count = in_part.get(number, total)
        within = [some for some in own[segment] if some <= set(positions)]
        shares[number] += (0 < len(set().union(*within)) < len(positions)) / count
    spelt = (s.spelling for unit in headword.ids for s in spellings(connection, corpus, unit))
    texts = [text.lower() for text in (headword.words[0].word, *spelt)]
    ids = [number for number, share in shares.items() if share > 0.5]
    return {"ids": ids, "texts": texts, "keys": [*map(expression_key, texts)]}


def _part_counts(connection: Connection, corpus: Corpus, ids: set[int]) -> dict[int, int]:
    if corpus.part is None:
        return {}
    query = f"""
        SELECT expression_id, count(*) FROM {EXPRESSION_PLACES} p
        WHERE corpus_id = %s AND expression_id = ANY(%s) AND {corpus.within("segment")} GROUP BY 1
    """
    return dict(connection.execute(query, [corpus.id, list(ids)]).fetchall())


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
    rows = connection.execute(
        f"""
        SELECT segment, positions FROM {EXPRESSION_PLACES} p
        WHERE corpus_id = %s AND expression_id = %s
          AND {still_valid(corpus, "expressions", "p.segment", str(found[1]))}
        ORDER BY segment LIMIT %s OFFSET %s
        """,
        [corpus.id, found[0], row_limit(limit), row_limit(offset)],
    )
    hits = [Hit(segment, found[1], positions) for segment, positions in rows]
    return Rows.of(Passage, passages(connection, corpus, hits))


def _best_sentences(
    connection: Connection, corpus: Corpus, number: int, side: int, limit: int
) -> tuple[Passage, ...]:
    rows = connection.execute(
        f"""
        SELECT segment, positions FROM (
            SELECT DISTINCT ON (text) x.segment, positions, quality
            FROM (SELECT segment, positions FROM {EXPRESSION_PLACES} p
                  WHERE corpus_id = %(corpus)s AND expression_id = %(id)s
                    AND {still_valid(corpus, "expressions", "p.segment", "%(side)s")}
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
    hits = [Hit(segment, side, positions) for segment, positions in rows]
    return tuple(passages(connection, corpus, hits))
