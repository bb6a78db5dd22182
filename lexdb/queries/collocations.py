"""A word's collocates."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Collocation:
    word: str
    upos: str
    relation: str
    collocate: str
    count: int
    score: float  # logDice
    pmi: float
    log_likelihood: float


def collocations(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    relation: str | None,
    limit: int,
) -> Rows[Collocation]:
    """`relation` is a name (`obj_of:を`) or a part of one (`obj`, `obj_of`, `obj:を`, `を`)."""
    return fetch_rows(
        connection,
        Collocation,
        """
        SELECT w.lemma AS word, w.upos, x.relation, o.lemma AS collocate, x.count, x.score, x.pmi,
               x.log_likelihood
        FROM lexdb_store.collocations x
        JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
        JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.collocate_id,
        regexp_replace(x.relation, '^([^:]*)_of', '\\1') AS undirected
        WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
          AND (%(relation)s::text IS NULL OR %(relation)s IN (
              x.relation, split_part(x.relation, ':', 1), split_part(x.relation, ':', 2),
              undirected, split_part(undirected, ':', 1)))
        ORDER BY x.score DESC, x.count DESC, o.id, x.relation, w.id LIMIT %(limit)s
        """,
        {"corpus": corpus.id, "words": word_ids, "relation": relation, "limit": row_limit(limit)},
    )
