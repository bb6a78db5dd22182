"""A word's synonyms, what it shares with them, and its related words."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from lexdb.analysis.spelling import match_key
from lexdb.queries.review.verdicts import Verdict, overlay
from lexdb.queries.rows import Rows, fetch_rows, row_limit
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.unpacked import CONTEXT_VECTORS


@dataclass(frozen=True)
class Synonym:
    """A word and one of its synonyms. A pair that only a reviewer gave scores 0.

    Attributes:
        word: The headword that was looked up.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        synonym: The similar word, of the same language and part of speech.
        score: Their similarity in contexts and any translations, from 0 to 1.
        same_set: Whether the two words are in one synonym set.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
        tentative: Whether the pair has only weak support, and no review.
    """

    word: str
    upos: str
    synonym: str
    score: float
    same_set: bool
    review: str = field(default="", kw_only=True)
    tentative: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class SharedContext:
    """A dependency context in which both a word and its synonym occur.

    Attributes:
        relation: Their relation to the context, named as in `Collocation`.
        context: The word that both occur with.
        weight: The lesser of the context's weights in the two words' context vectors.
    """

    relation: str
    context: str
    weight: float


@dataclass(frozen=True)
class ExplainedSynonym(Synonym):
    """A `Synonym` with the evidence for it.

    Attributes:
        word: The headword that was looked up.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        synonym: The similar word, of the same language and part of speech.
        score: Their similarity in contexts and any translations, from 0 to 1.
        same_set: Whether the two words are in one synonym set.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
        tentative: Whether the pair has only weak support, and no review.
        translations: The translations that both words have, the best supported first.
        contexts: The contexts that both words have, the greatest weight first.
    """

    translations: tuple[str, ...]
    contexts: tuple[SharedContext, ...]


@dataclass(frozen=True)
class RelatedWord:
    """A word that is used alike but means something else: an antonym or a co-hyponym.

    Attributes:
        word: The headword that was looked up.
        upos: The word's Universal Dependencies part of speech, such as `VERB`.
        related: The related word, of the same language and part of speech.
        score: The similarity of their contexts, from 0 to 1.
    """

    word: str
    upos: str
    related: str
    score: float


S = TypeVar("S", bound=Synonym)

_SYNONYMS = """
    SELECT w.lemma AS word, w.upos, o.lemma AS synonym, x.score,
           coalesce(a.set_id = b.set_id, false) AS same_set, x.tentative {more}
    FROM lexdb_store.synonyms x
    JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
    JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.synonym_id
    LEFT JOIN lexdb_store.synonym_sets a ON a.corpus_id = x.corpus_id AND a.word_id = w.id
    LEFT JOIN lexdb_store.synonym_sets b ON b.corpus_id = x.corpus_id AND b.word_id = o.id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s)
    ORDER BY x.tentative, x.score DESC, o.id, w.id LIMIT %(limit)s
"""

_RELATED = """
    SELECT w.lemma AS word, w.upos, o.lemma AS related, x.score
    FROM lexdb_store.related_words x
    JOIN lexdb_store.words w ON w.corpus_id = x.corpus_id AND w.id = x.word_id
    JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.related_id
    WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(words)s) AND o.key <> ALL(%(except)s)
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
        SELECT max(p.lemma COLLATE "C")
        FROM ({_TRANSLATIONS.format(word="w.id")}) p
        JOIN ({_TRANSLATIONS.format(word="o.id")}) q USING (key)
        GROUP BY key ORDER BY max(least(p.score, q.score)) DESC, key COLLATE "C"
    ),
    ARRAY(
        SELECT json_build_array(relation, (
            SELECT lemma FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND id = context_id
        ), min(weight))
        FROM {CONTEXT_VECTORS} x WHERE corpus_id = %(corpus)s AND word_id IN (w.id, o.id)
        GROUP BY relation, context_id HAVING count(*) = 2
        ORDER BY min(weight) DESC, relation COLLATE "C", context_id
    )
"""


def synonyms(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    limit: int,
    verdicts: Sequence[Verdict] = (),
    reviewed: str | None = None,
    tentative: bool = True,
) -> Rows[Synonym]:
    """The tentative ones come last, or are left out."""
    most = None if verdicts else row_limit(limit)
    parameters = {"corpus": corpus.id, "words": word_ids, "limit": most}
    rows = fetch_rows(connection, Synonym, _SYNONYMS.format(more=""), parameters)
    listed = _reviewed(Synonym, rows, limit, verdicts, reviewed)
    return Rows.of(Synonym, (row for row in listed if tentative or not row.tentative))


def explained_synonyms(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    limit: int,
    verdicts: Sequence[Verdict] = (),
    reviewed: str | None = None,
) -> Rows[ExplainedSynonym]:
    most = None if verdicts else row_limit(limit)
    parameters = {"corpus": corpus.id, "words": word_ids, "limit": most}
    rows = []
    for row in connection.execute(_SYNONYMS.format(more=_SHARED), parameters):
        word, upos, synonym, score, same_set, tentative, translations, contexts = row
        shared = tuple(translations), tuple(SharedContext(*context) for context in contexts)
        rows.append(
            ExplainedSynonym(word, upos, synonym, score, same_set, *shared, tentative=tentative)
        )
    return _reviewed(ExplainedSynonym, rows, limit, verdicts, reviewed, (), ())


def related_words(
    connection: Connection,
    corpus: Corpus,
    word_ids: Sequence[int],
    limit: int,
    verdicts: Sequence[Verdict] = (),
) -> Rows[RelatedWord]:
    """Without those that a reviewer has made synonyms."""
    added = [match_key(v.other) for v in verdicts if v.kind == "synonym" and v.review != "rejected"]
    parameters = {
        "corpus": corpus.id,
        "words": word_ids,
        "except": added,
        "limit": row_limit(limit),
    }
    return fetch_rows(connection, RelatedWord, _RELATED, parameters)


def _reviewed(
    kind: type[S],
    rows: Sequence[S],
    limit: int,
    verdicts: Sequence[Verdict],
    reviewed: str | None,
    *shared: tuple[()],
) -> Rows[S]:
    kept = overlay(
        rows,
        [verdict for verdict in verdicts if verdict.kind == "synonym"],
        reviewed,
        lambda row: (row.synonym, "", ""),
        lambda v: kind(v.word, v.upos, v.other, 0.0, False, *shared, review=v.review),
    )
    kept = [replace(row, tentative=False) if row.review else row for row in kept]
    kept.sort(key=lambda row: row.tentative)
    return Rows.of(kind, kept[: row_limit(limit)])
