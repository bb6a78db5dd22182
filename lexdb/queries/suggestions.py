"""Near spellings for a word that the corpus lacks."""

from collections.abc import Sequence

import jaconv

from lexdb.analysis.spelling import match_key
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

SUGGESTIONS = 5


def near_spellings(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> list[str]:
    """Headwords whose spelling or reading is an edit or two away: nearest first, then commonest."""
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    key = match_key(text)
    edits = min(len(key) - 1, 1 if len(key) < 6 else 2)
    lemmas, keys, readings = connection.execute(
        """
        SELECT json_agg(lemma), json_agg(key), json_agg(reading) FROM (
            SELECT lemma, key, reading FROM lexdb_store.words
            WHERE corpus_id = %(corpus)s AND side = ANY(%(sides)s) AND upos <> 'PUNCT'
              AND (abs(length(key) - %(length)s) <= %(edits)s
                   OR abs(length(reading) - %(length)s) <= %(edits)s)
            ORDER BY count DESC, id
        ) commonest_first
        """,
        {"corpus": corpus.id, "sides": sides, "length": len(key), "edits": edits},
    ).fetchall()[0]
    near = sorted(
        (distance, index)
        for query, choices in ((key, keys), (jaconv.kata2hira(key), readings))
        for _, distance, index in process.extract_iter(
            query, choices or [], scorer=OSA.distance, score_cutoff=edits
        )
    )
    spellings: dict[str, str] = {}
    for _, index in near:
        spellings.setdefault(keys[index], lemmas[index])
    return list(spellings.values())[:SUGGESTIONS]
