"""A word's synonyms, and what it shares with them."""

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


@dataclass(frozen=True)
class SharedContext:
    relation: str
    context: str
    weight: float  # the lesser of its weights for the two words


@dataclass(frozen=True)
class ExplainedSynonym(Synonym):
    translations: tuple[str, ...]  # those that both words have, the most telling first
    contexts: tuple[SharedContext, ...]  # likewise


_SYNONYMS = """
    SELECT w.lemma AS word, w.upos, o.lemma AS synonym, x.score,
           coalesce(a.set_id = b.set_id, false) AS same_set {more}
    FROM lexdb_store.synonyms x
    JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
    JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.synonym_id
    LEFT JOIN lexdb_store.synonym_sets a ON a.corpus_id = x.corpus_id AND a.word_id = w.id
    LEFT JOIN lexdb_store.synonym_sets b ON b.corpus_id = x.corpus_id AND b.word_id = o.id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
    ORDER BY x.score DESC, o.id, w.id LIMIT %(limit)s
"""

# A pair may stand in the entry of either of its words.
_TRANSLATIONS = """
    SELECT e.key, e.lemma, t.score FROM (
        SELECT translation_id AS id, score FROM lexdb_store.translations
        WHERE corpus_id = %(corpus)s AND word_id = {word}
        UNION ALL
        SELECT word_id, score FROM lexdb_store.translations
        WHERE corpus_id = %(corpus)s AND translation_id = {word}
    ) t JOIN lexdb_store.words e ON e.corpus_id = %(corpus)s AND e.id = t.id
"""

_SHARED = f""",
    ARRAY(
        SELECT max(p.lemma)
        FROM ({_TRANSLATIONS.format(word="w.id")}) p
        JOIN ({_TRANSLATIONS.format(word="o.id")}) q USING (key)
        GROUP BY key ORDER BY max(least(p.score, q.score)) DESC, key
    ),
    ARRAY(
        SELECT json_build_array(p.relation, c.lemma, least(p.weight, q.weight))
        FROM lexdb_store.context_vectors p
        JOIN lexdb_store.context_vectors q USING (corpus_id, relation, context_id)
        JOIN lexdb_store.words c ON c.corpus_id = p.corpus_id AND c.id = p.context_id
        WHERE p.corpus_id = %(corpus)s AND p.word_id = w.id AND q.word_id = o.id
        ORDER BY least(p.weight, q.weight) DESC, p.relation, c.id
    )
"""


def synonyms(
    connection: Connection, corpus: Corpus, word_ids: Sequence[int], limit: int
) -> Rows[Synonym]:
    parameters = {"corpus": corpus.id, "words": word_ids, "limit": row_limit(limit)}
    return fetch_rows(connection, Synonym, _SYNONYMS.format(more=""), parameters)


def explained_synonyms(
    connection: Connection, corpus: Corpus, word_ids: Sequence[int], limit: int
) -> Rows[ExplainedSynonym]:
    parameters = {"corpus": corpus.id, "words": word_ids, "limit": row_limit(limit)}
    rows = Rows[ExplainedSynonym].of(ExplainedSynonym, ())
    for row in connection.execute(_SYNONYMS.format(more=_SHARED), parameters):
        word, upos, synonym, score, same_set, translations, contexts = row
        shared = tuple(translations), tuple(SharedContext(*context) for context in contexts)
        rows.append(ExplainedSynonym(word, upos, synonym, score, same_set, *shared))
    return rows
