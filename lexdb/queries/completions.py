"""Headwords that begin with what has been typed."""

from dataclasses import dataclass

import jaconv

from lexdb.analysis.spelling import match_key
from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.queries.words import clean_query
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus


@dataclass(frozen=True)
class Completion:
    word: str
    lang: str
    reading: str
    count: int
    translation: str | None  # the best one
    translation_lang: str | None


# ^@ uses the index in a database that sorts by code point, as the embedded one does.
_COMPLETIONS = """
WITH found AS (
    SELECT id, key = %(key)s AS whole FROM lexdb_store.words
    WHERE corpus_id = %(corpus)s AND key ^@ %(key)s
    UNION ALL
    SELECT word_id, true FROM lexdb_store.forms WHERE corpus_id = %(corpus)s AND key = %(key)s
    UNION ALL
    SELECT word_id, reading = %(kana)s FROM lexdb_store.forms
    WHERE corpus_id = %(corpus)s AND reading ^@ %(kana)s
), commonest AS (
    SELECT DISTINCT ON (side, key) id, side, lemma, reading, count, whole
    FROM (SELECT id, bool_or(whole) AS whole FROM found GROUP BY id) distinct_words
    JOIN lexdb_store.words w USING (id)
    WHERE corpus_id = %(corpus)s AND upos <> 'PUNCT' ORDER BY side, key, count DESC, id
)
SELECT w.lemma AS word, (%(langs)s::text[])[w.side + 1] AS lang, w.reading, w.count,
       o.lemma AS translation, (%(langs)s::text[])[o.side + 1] AS translation_lang
FROM (
    SELECT *, count * CASE WHEN whole THEN %(whole)s ELSE 1 END AS weight FROM commonest
    ORDER BY weight DESC, id LIMIT %(limit)s
) w
LEFT JOIN lexdb_store.words o ON o.corpus_id = %(corpus)s AND o.id = (
    SELECT translation_id FROM lexdb_store.translations
    WHERE corpus_id = %(corpus)s AND word_id = w.id
    ORDER BY score DESC, count DESC, translation_id LIMIT 1)
ORDER BY weight DESC, w.id
"""
_WHOLE = 50  # how much more a whole match counts than a beginning


def completions(
    connection: Connection, corpus: Corpus, prefix: str, limit: int
) -> Rows[Completion]:
    """By spelling or by reading, the commonest first. A whole inflected form finds its word too."""
    key = match_key(clean_query(prefix))
    parameters = {
        "corpus": corpus.id,
        "langs": list(corpus.langs),
        "key": key,
        "kana": jaconv.kata2hira(key),
        "whole": _WHOLE,
        "limit": row_limit(limit),
    }
    return fetch_rows(connection, Completion, _COMPLETIONS, parameters)
