"""Term pairs, their sets, and the sentences behind them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from lexdb.analysis.citation import expression_key
from lexdb.analysis.spelling import match_key
from lexdb.queries.concordance.passages import Passage
from lexdb.queries.review.verdicts import shown
from lexdb.queries.rows import Rows, checked_number, fetch_rows, row_limit
from lexdb.queries.terms.inflections import inflections, read_paradigms
from lexdb.queries.terms.occurrences import best_sentences, in_part
from lexdb.store.casing import lower
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Term:
    """A pair of terms that translate each other, in their citation forms.

    A pair that only a reviewer gave has 0 for its count and score, and a negative `set_id`. In a
    corpus of one language, `target` and `target_lang` are empty, and each term is a set of its own.

    Attributes:
        source: The term in the language that comes first in the corpus.
        target: The term in the other language.
        count: How often the two translate each other, in any inflection.
        score: Termhood times translation strength. Higher is better.
        set_id: The number of its term set, which synonymous pairs share.
        centre: Whether it is its set's preferred pair.
        source_lang: The code of the language of `source`.
        target_lang: The code of the language of `target`.
        examples: Its best example sentences, if the call asked for `examples`.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
        tentative: Whether the pair was seen once and has no other support, such as a review.
    """

    source: str
    target: str
    count: int
    score: float
    set_id: int
    centre: bool
    source_lang: str
    target_lang: str
    examples: tuple[Passage, ...] = ()
    review: str = ""
    tentative: bool = False


# With their reviews. A pair that only a reviewer knows has a negative id, and a set of its own.
SAME_PAIR = f"""v.key = x.source_key AND v.other_key = x.target_key
    AND {lower("v.word")} = {lower("x.source")} AND {lower("v.other")} = {lower("x.target")}
    AND v.lang = (%(langs)s::text[])[x.source_side + 1]
    AND v.other_lang = (%(langs)s::text[])[x.target_side + 1]"""
REVIEWED_TERMS = f"""(
    SELECT id, source, target, count, score, set_id, centre, source_side::int, target_side::int,
           source_key, target_key, coalesce(review, '') AS review,
           x.tentative AND review IS NULL AS tentative
    FROM lexdb_store.terms x LEFT JOIN lexdb_store.verdicts v
      ON v.corpus_id = %(corpus)s AND v.kind = 'term' AND {SAME_PAIR}
    WHERE x.corpus_id = %(corpus)s
    UNION ALL
    SELECT -decision_id, word, other, 0, 0::real, -decision_id, true,
           array_position(%(langs)s::text[], lang) - 1,
           array_position(%(langs)s::text[], other_lang) - 1, key, other_key, review, false
    FROM lexdb_store.verdicts v WHERE corpus_id = %(corpus)s AND kind = 'term'
      AND NOT EXISTS (SELECT FROM lexdb_store.terms x
                      WHERE x.corpus_id = %(corpus)s AND {SAME_PAIR} OFFSET 0)
)"""
_SPELT = f"""
SELECT set_id FROM {REVIEWED_TERMS} t WHERE review = ANY(%(shown)s)
  AND (source_key = %(key)s AND source_side = ANY(%(sides)s)
    OR target_key = %(key)s AND target_side = ANY(%(sides)s))
ORDER BY review = 'added' DESC, tentative, count DESC, abs(id)
"""
# In a script with spaces, only whole words match.
_CONTAINING = f"""
AND EXISTS (
    SELECT FROM (VALUES (source, source_side), (target, target_side)) own (text, side)
    WHERE side = ANY(%(sides)s)
      AND strpos(' ' || {lower("translate(text, '-', ' ')")} || ' ', %(part)s) > 0)
"""


def _listing(corpus: Corpus) -> str:
    """SQL for the pairs that are asked for, to which more conditions can be added."""
    return f"""
        SELECT * FROM (
            SELECT id, source, target, part_count AS count, part_score AS score, set_id, centre,
                   review, tentative, source_side, target_side
            FROM {in_part(corpus, REVIEWED_TERMS, "t.id < 0 AND review = 'added'")}
        ) t WHERE review = ANY(%(shown)s)
          AND (source_side = ANY(%(sides)s) OR target_side = ANY(%(sides)s))
    """


def sides_of(corpus: Corpus, lang: str | None) -> list[int]:
    return [corpus.side(code) for code in ([lang] if lang else corpus.langs)]


def find_pair(connection: Connection, corpus: Corpus, one: str, other: str) -> int | None:
    """The pair of two terms, in either order. An exact spelling wins over its variants."""
    keys = [term_key(connection, corpus, term) for term in (one, other)]
    found = connection.execute(
        """
        SELECT id FROM lexdb_store.terms
        WHERE corpus_id = %s AND (source_key, target_key) IN ((%s, %s), (%s, %s))
        ORDER BY ARRAY[source, target] <@ %s::text[] DESC, id LIMIT 1
        """,
        [corpus.id, *keys, *keys[::-1], [one, other]],
    ).fetchone()
    return int(found[0]) if found else None


def term_keys(connection: Connection, corpus: Corpus, term: str) -> list[str]:
    """The key of what was typed, and then its keys without an article and in other inflections."""
    words = match_key(term).split()
    lemmas = connection.execute(
        """
        SELECT f.key, w.key, w.upos FROM lexdb_store.forms f, lexdb_store.words w
        WHERE f.corpus_id = %(corpus)s AND f.key = ANY(%(words)s) AND w.corpus_id = %(corpus)s
          AND w.id = f.word_id AND w.upos IN ('NOUN', 'DET', 'X') AND f.count > 0
        ORDER BY f.count DESC, f.id
        """,
        {"corpus": corpus.id, "words": words},
    ).fetchall()
    spellings = [words]
    if any(form == words[0] and upos == "DET" for form, _, upos in lemmas):
        spellings.append(words[1:])
    spellings += [
        [lemma if word == form else word for word in spelling]
        for spelling in spellings
        for form, lemma, _ in lemmas
    ]
    paradigms = read_paradigms(connection, corpus, words)
    inflected = inflections([[word] for word in words], paradigms) if paradigms else []
    return list(dict.fromkeys(map(expression_key, [*map("".join, spellings), *inflected])))


def term_key(connection: Connection, corpus: Corpus, term: str) -> str:
    """The first of `term_keys` that some term has."""
    keys = term_keys(connection, corpus, term)
    query = """
        SELECT (SELECT key FROM unnest(%(keys)s::text[]) WITH ORDINALITY k (key, rank)
        WHERE EXISTS (
            SELECT FROM lexdb_store.terms
            WHERE corpus_id = %(corpus)s AND (source_key = key OR target_key = key)
            UNION ALL SELECT FROM lexdb_store.verdicts v
            WHERE corpus_id = %(corpus)s AND kind = 'term' AND k.key IN (v.key, other_key)
        ) ORDER BY rank LIMIT 1)
    """
    return str(fetch_value(connection, query, {"keys": keys, "corpus": corpus.id}) or keys[0])


def terms(
    connection: Connection,
    corpus: Corpus,
    term: str | None = None,
    *,
    lang: str | None = None,
    examples: int = 0,
    limit: int = 0,
    offset: int = 0,
    reviewed: str | None = None,
    tentative: bool = False,
) -> Rows[Term]:
    """All pairs; or the sets that have the term; or, failing that, the pairs that contain it.

    `tentative` matters only without a `term`: a search always has the tentative pairs.
    """
    given = _parameters(corpus, sides_of(corpus, lang), reviewed)
    chosen = "ORDER BY review = 'added' DESC, tentative, score DESC, abs(id)"
    if not term and not tentative:
        chosen = f"AND NOT tentative {chosen}"
    given["key"] = term and term_key(connection, corpus, term)
    # A set whose pair with the term is not accepted may have others that are.
    sought = given | {"shown": [*given["shown"], ""]}
    if term and (sets := [number for (number,) in connection.execute(_SPELT, sought)]):
        given["sets"] = sets
        chosen = """AND set_id = ANY(%(sets)s)
                    ORDER BY array_position(%(sets)s::int[], set_id), centre DESC, count DESC, id"""
    elif term:
        part = " ".join(match_key(term).replace("-", " ").split())
        given["part"], chosen = f" {part} " if part.isascii() else part, _CONTAINING + chosen
    rows = connection.execute(
        f"{_listing(corpus)} {chosen} LIMIT %(limit)s OFFSET %(offset)s",
        {**given, "limit": row_limit(limit), "offset": row_limit(offset)},
    ).fetchall()
    found = [_term(corpus, row) for row in rows]
    if examples:
        found = [
            replace(each, examples=best_sentences(connection, corpus, row[0], examples))
            for each, row in zip(found, rows, strict=True)
        ]
    return Rows.of(Term, found)


def term_base(
    connection: Connection, corpus: Corpus, langs: Sequence[str], reviewed: str | None = None
) -> list[Term]:
    """The pairs of two languages, set by set, each set's centre first."""
    rows = connection.execute(
        _listing(corpus)
        + """AND ARRAY[source_side, target_side] <@ %(sides)s::int[]
             ORDER BY set_id < 0, abs(set_id), centre DESC, count DESC, id""",
        _parameters(corpus, [*map(corpus.side, langs)], reviewed),
    )
    return [_term(corpus, row) for row in rows]


def attested_translations(
    connection: Connection, corpus: Corpus, count: int, probability: float
) -> list[tuple[int, int]]:
    """The word ids of the entries that reach both limits, or are transliterations."""
    query = """
        SELECT word_id, translation_id FROM lexdb_store.translations
        WHERE corpus_id = %s AND (transliterated OR count >= %s AND probability >= %s)
    """
    return [(a, b) for a, b in connection.execute(query, [corpus.id, count, probability])]


def _parameters(corpus: Corpus, sides: list[int], reviewed: str | None) -> dict[str, Any]:
    langs = list(corpus.langs)
    return {"corpus": corpus.id, "langs": langs, "sides": sides, "shown": shown(reviewed)}


def _term(corpus: Corpus, row: Sequence[Any]) -> Term:
    _, source, target, count, score, set_id, centre, review, tentative, *sides = row
    source_lang, target_lang = (corpus.sides[side].lang for side in sides)
    facts = count, score, set_id, centre, source_lang, target_lang
    return Term(source, target, *facts, review=review, tentative=tentative)


_SETS = """
WITH shown AS (
    SELECT * FROM lexdb.terms WHERE corpus = %(corpus)s AND (%(tentative)s OR NOT tentative)
)
SELECT source, target, count, score, set_id, centre, source_lang, target_lang, review, tentative
FROM shown JOIN (
    SELECT set_id, bool_or(review = 'added') AS added, bool_and(tentative) AS late,
           coalesce(max(score) FILTER (WHERE NOT tentative), max(score)) AS best FROM shown
    GROUP BY set_id ORDER BY added DESC, late, best DESC, set_id LIMIT %(limit)s OFFSET %(offset)s
) page USING (set_id)
ORDER BY added DESC, late, best DESC, set_id, centre DESC, count DESC,
         source COLLATE "C", target COLLATE "C"
"""


def term_sets(
    connection: Connection, corpus: Corpus, limit: int, offset: int, tentative: bool
) -> Rows[Term]:
    page = {"limit": row_limit(limit), "offset": checked_number("--offset", offset)}
    given = {"corpus": corpus.name, "tentative": tentative, **page}
    return fetch_rows(connection, Term, _SETS, given)
