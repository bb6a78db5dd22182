"""The words that are typical of a corpus or a part of it, against another or the rest."""

from dataclasses import dataclass
from math import isfinite

from lexdb.errors import NotFoundError, UsageError
from lexdb.methods.tags import UPOS
from lexdb.queries.collocations.differences import log_likelihood
from lexdb.queries.corpus.windows import segments_condition
from lexdb.queries.rows import Rows, checked_number, row_limit, sort_column
from lexdb.queries.words.headwords import clean_query, is_tag
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus

SORTS = ("score", "log_likelihood", "count")


@dataclass(frozen=True)
class Keyword:
    """A word that is relatively more frequent in a corpus, or a part of it, than in a reference.

    Attributes:
        lang: The code of its language, such as `ja`.
        word: The lemma. Its counts ignore case, and also part of speech unless `pos` is given.
        upos: Its commonest Universal Dependencies part of speech.
        count: How often it occurs in the corpus, or in the part.
        per_million: That count per million tokens of its language.
        reference_count: How often it occurs in the reference corpus, or in the rest.
        reference_per_million: That count per million tokens of the reference.
        score: "Simple maths": (per_million + smoothing) / (reference_per_million + smoothing).
        log_likelihood: The log-likelihood ratio G² of the difference between the two counts.
    """

    lang: str
    word: str
    upos: str
    count: int
    per_million: float
    reference_count: int
    reference_per_million: float
    score: float
    log_likelihood: float


# Lemmas are compared whatever their case and tag, on which two analysers may well differ.
_COUNTS = """
WITH own AS ({own}), counted AS (
    SELECT key, sum(count)::bigint AS count, sum(total)::bigint AS total,
           (array_agg(ARRAY[lemma, upos] ORDER BY count DESC, id))[1:1] AS commonest
    FROM own WHERE {tagged} GROUP BY key
), reference AS (
    SELECT key, sum(count)::bigint AS count FROM lexdb_store.words
    WHERE corpus_id = %(reference)s AND side = %(reference_side)s AND {tagged} GROUP BY key
)
SELECT a.commonest[1][1], a.commonest[1][2], a.count, a.total - a.count, coalesce(b.count, 0)
FROM counted a LEFT JOIN reference b USING (key) WHERE a.count >= greatest(%(least)s, 1)
"""
_TAGGED = "(upos = %(pos)s OR %(pos)s::text IS NULL AND upos NOT IN ('PUNCT', 'SYM', 'NUM'))"
_OF_CORPUS = """
    SELECT id, key, lemma, upos, count, count AS total FROM lexdb_store.words
    WHERE corpus_id = %(corpus)s AND side = %(side)s
"""
_OF_PART = f"""
    SELECT id, key, lemma, upos, coalesce(part.count, 0) AS count, total
    FROM ({_OF_CORPUS}) whole LEFT JOIN (
        SELECT id, count(*) FROM (
            SELECT unnest(word_ids) AS id FROM lexdb_store.tokens
            WHERE corpus_id = %(corpus)s AND side = %(side)s AND {{}}) t GROUP BY 1) part USING (id)
"""
_SIZE = """SELECT coalesce(sum(length), 0) FROM lexdb_store.sentences
           WHERE corpus_id = %(corpus)s AND side = %(side)s AND {}"""


def keywords(
    connection: Connection,
    corpus: Corpus,
    reference: Corpus | None,
    *,
    lang: str | None,
    pos: str | None,
    sort: str,
    smoothing: float,
    min_count: int,
    limit: int,
) -> Rows[Keyword]:
    """The words that are commoner in `corpus`, in one language or in all that the two share.

    With no `reference`, its part is compared with the rest of it.
    """
    column, most = sort_column(sort, SORTS), row_limit(limit)
    if not (isfinite(smoothing) and smoothing > 0):
        raise UsageError(f"--smoothing takes a number above 0, not {smoothing}")
    tag = checked_tag(connection, corpus, pos) if pos else None
    if reference and corpus.id == reference.id and corpus.part is None:
        raise UsageError(f"--against names {corpus.name!r} itself; give another corpus, or --where")
    other = reference or corpus
    langs = [lang] if lang else [code for code in corpus.langs if code in other.langs]
    if not langs:
        raise UsageError(
            f"{corpus.name!r} ({', '.join(corpus.langs)}) and {other.name!r} "
            f"({', '.join(other.langs)}) have no language in common"
        )
    segments = segments_condition(corpus)
    own = _OF_CORPUS if corpus.part is None else _OF_PART.format(segments)
    found, compared = [], False
    for code in langs:
        side, reference_side = corpus.side(code), other.side(code)
        size, reference_size = corpus.sides[side].tokens, other.sides[reference_side].tokens
        parameters = {
            "corpus": corpus.id,
            "side": side,
            "reference": reference.id if reference else 0,
            "reference_side": reference_side,
            "pos": tag,
            "least": checked_number("--min-count", min_count),
        }
        if corpus.part is not None:
            size = fetch_value(connection, _SIZE.format(segments), parameters)
        if not (reference_size := reference_size if reference else reference_size - size):
            continue
        compared = True
        rows = connection.execute(_COUNTS.format(own=own, tagged=_TAGGED), parameters)
        for word, upos, a, in_rest, in_reference in rows:
            b = in_reference if reference else in_rest
            rate, reference_rate = 1e6 * a / size, 1e6 * b / reference_size
            if rate > reference_rate and (pos or any(map(str.isalpha, word))):
                score = (rate + smoothing) / (reference_rate + smoothing)
                figures = a, rate, b, reference_rate, score
                g2 = log_likelihood(a, size, b, reference_size)
                found.append(Keyword(corpus.langs[side], word, upos, *figures, g2))
    if not compared:
        lacking = f"corpus {other.name!r}" if reference else "what --where leaves of the corpus"
        raise NotFoundError(f"{lacking} has no {' or '.join(langs)} text to compare with")
    found.sort(key=lambda row: (-getattr(row, column), -row.score, row.word))
    return Rows.of(Keyword, found[:most])


def checked_tag(connection: Connection, corpus: Corpus, pos: str) -> str:
    """One of UD's, or one of the corpus's own, which CoNLL-U may have brought."""
    tag = clean_query(pos).upper()
    query = "SELECT max(count) FROM lexdb_store.words WHERE corpus_id = %s AND upos = %s"
    if not is_tag(tag) and not fetch_value(connection, query, [corpus.id, tag]):
        raise UsageError(f"--pos takes {', '.join(sorted(UPOS))}, not {pos!r}")
    return tag
