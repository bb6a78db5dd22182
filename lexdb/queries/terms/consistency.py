"""Terms that were translated in several ways, and where."""

from dataclasses import dataclass

from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.terms.occurrences import both_valid, in_part
from lexdb.queries.terms.terms import SAME_PAIR, sides_of, term_key
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.unpacked import TERM_PLACES

# A translation outside the usual one's set is a variant if p(term | translation) reaches this.
LEAST_PROBABILITY = 0.3


@dataclass(frozen=True)
class TermVariant:
    """One of several ways in which a term was translated.

    Attributes:
        term: The term, in its citation form.
        lang: The code of the term's language.
        translation: This variant.
        translation_lang: The code of the variant's language.
        count: How often the term was translated so.
        share: Its share of the total count of the term's listed variants, from 0 to 1.
        usual: Whether it is the commonest variant.
        set_id: The pair's term set. If it is not the usual variant's, the term may have two senses.
        docs: Up to `places` documents that use it, those with the most occurrences first.
        segments: The numbers of the first `places` segments that use it.
    """

    term: str
    lang: str
    translation: str
    translation_lang: str
    count: int
    share: float
    usual: bool
    set_id: int
    docs: tuple[str, ...]
    segments: tuple[int, ...]


# Terms are ranked by the score of the usual variant times the best score among the others. The
# score of a variant outside the usual one's set is divided by 3.
_VARIANTS = f"""
WITH directed AS (
    SELECT id, part_count AS count, part_score AS score, set_id, tentative, own.*,
           first_value(set_id) OVER term AS usual_set, row_number() OVER term AS rank
    FROM {{terms}}, LATERAL (VALUES
        (source, source_key, source_side, target, target_side, backward),
        (target, target_key, target_side, source, source_side, forward)
    ) own (term, key, side, translation, other, probability)
    WHERE corpus_id = %(corpus)s AND side = ANY(%(sides)s)
      AND (%(key)s::text IS NULL OR key = %(key)s AND %(key)s IN (source_key, target_key))
      AND NOT EXISTS (SELECT FROM lexdb_store.verdicts v WHERE v.corpus_id = %(corpus)s
                      AND v.kind = 'term' AND v.review = 'rejected' AND {SAME_PAIR})
    WINDOW term AS (PARTITION BY side, other, term ORDER BY part_count DESC, id)
), variants AS (
    SELECT * FROM directed WHERE rank = 1 OR set_id = usual_set
      OR probability >= %(least)s AND (NOT tentative OR %(tentative)s)
), chosen AS (
    SELECT side, other, term, sum(count) AS total, min(id) AS best,
           max(score) FILTER (WHERE rank = 1) * max(
               CASE WHEN rank = 1 THEN 0 WHEN set_id = usual_set THEN score ELSE score / 3 END
           ) AS weight
    FROM variants GROUP BY side, other, term HAVING count(*) > 1
    ORDER BY weight DESC, best, side LIMIT %(limit)s OFFSET %(offset)s
)
SELECT term, side, translation, other, count, count::float8 / total, rank = 1, set_id,
    ARRAY(SELECT doc FROM {TERM_PLACES} x, LATERAL (
              SELECT doc FROM lexdb_store.sentences s
              WHERE s.corpus_id = %(corpus)s AND s.segment = x.segment AND s.side = v.side LIMIT 1
          ) s WHERE x.corpus_id = %(corpus)s AND term_id = v.id AND doc IS NOT NULL
            AND {{valid}}
          GROUP BY doc ORDER BY count(*) DESC, doc COLLATE "C" LIMIT %(places)s),
    ARRAY(SELECT DISTINCT segment FROM {TERM_PLACES} x
          WHERE corpus_id = %(corpus)s AND term_id = v.id AND {{valid}}
          ORDER BY segment LIMIT %(places)s)
FROM variants v JOIN chosen USING (side, other, term) ORDER BY weight DESC, best, side, rank
"""


def inconsistent_terms(
    connection: Connection,
    corpus: Corpus,
    term: str | None,
    lang: str | None,
    places: int,
    limit: int,
    offset: int,
    tentative: bool,
) -> Rows[TermVariant]:
    """`limit` and `offset` count terms. Each has a row for each of its variants."""
    valid = both_valid(corpus, "x.segment", "v.side", "v.other")
    rows = connection.execute(
        _VARIANTS.format(terms=in_part(corpus, "lexdb_store.terms"), valid=valid),
        {
            "corpus": corpus.id,
            "langs": list(corpus.langs),
            "sides": sides_of(corpus, lang),
            "key": term and term_key(connection, corpus, term),
            "least": LEAST_PROBABILITY,
            "tentative": tentative or term is not None,
            "places": row_limit(places),
            "limit": row_limit(limit),
            "offset": row_limit(offset),
        },
    )
    langs, variants = corpus.langs, []
    for text, side, translation, other, count, share, usual, set_id, docs, segments in rows:
        named = text, langs[side], translation, langs[other]
        variants.append(TermVariant(*named, count, share, usual, set_id, (*docs,), (*segments,)))
    return Rows.of(TermVariant, variants)
