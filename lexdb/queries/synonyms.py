"""A word's synonyms."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Synonym:
    word: str
    upos: str
    synonym: str
    score: float
    same_set: bool  # whether the two are in one synonym set


def synonyms(
    connection: Connection, corpus: Corpus, word_ids: Sequence[int], limit: int
) -> Rows[Synonym]:
    return fetch_rows(
        connection,
        Synonym,
        """
        SELECT w.lemma AS word, w.upos, o.lemma AS synonym, x.score,
               coalesce(a.set_id = b.set_id, false) AS same_set
        FROM lexdb_store.synonyms x
        JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
        JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.synonym_id
        LEFT JOIN lexdb_store.synonym_sets a ON a.corpus_id = x.corpus_id AND a.word_id = w.id
        LEFT JOIN lexdb_store.synonym_sets b ON b.corpus_id = x.corpus_id AND b.word_id = o.id
        WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
        ORDER BY x.score DESC, o.id, w.id LIMIT %(limit)s
        """,
        {"corpus": corpus.id, "words": word_ids, "limit": row_limit(limit)},
    )
