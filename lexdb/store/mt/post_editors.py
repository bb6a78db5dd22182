"""The support that a post-editor asks of a change."""

import math

from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

LEAST_SUPPORT = 1.4  # that of a change made twice, and never declined
REWRITING = -math.inf  # none is asked: the decoder's best hypothesis is taken whole


def read_support(connection: Connection, corpus: Corpus) -> float:
    query = "SELECT least_support FROM lexdb_store.post_editors WHERE corpus_id = %s"
    row = connection.execute(query, [corpus.id]).fetchone()
    return float(row[0]) if row else LEAST_SUPPORT


def save_support(connection: Connection, corpus: Corpus, least: float) -> None:
    connection.execute(
        "INSERT INTO lexdb_store.post_editors (corpus_id, least_support) VALUES (%s, %s)"
        " ON CONFLICT (corpus_id) DO UPDATE SET least_support = excluded.least_support",
        [corpus.id, least],
    )
