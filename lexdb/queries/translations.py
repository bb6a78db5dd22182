"""A word's translations."""

from collections.abc import Sequence
from dataclasses import dataclass

from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Translation:
    word: str
    upos: str
    translation: str
    score: float  # p(translation | word) · p(word | translation)
    count: int
    probability: float  # p(translation | word)
    translation_lang: str


def translations(
    connection: Connection, corpus: Corpus, word_ids: Sequence[int], limit: int
) -> Rows[Translation]:
    return fetch_rows(
        connection,
        Translation,
        """
        SELECT w.lemma AS word, w.upos, o.lemma AS translation, x.score, x.count, x.probability,
               (%(langs)s::text[])[o.side + 1] AS translation_lang
        FROM lexdb_store.translations x
        JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
        JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.translation_id
        WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
        ORDER BY x.score DESC, x.count DESC, o.id, w.id LIMIT %(limit)s
        """,
        {
            "corpus": corpus.id,
            "langs": list(corpus.langs),
            "words": word_ids,
            "limit": row_limit(limit),
        },
    )
