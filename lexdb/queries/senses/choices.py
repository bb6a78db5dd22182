"""What choosing a translation reads."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lexdb.errors import NotFoundError, UsageError
from lexdb.queries.words.units import Phrase
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.runs import published_runs
from lexdb.store.unpacked import SENSE_SCORES

PARALLEL_METHODS = ("arguments", "sum")
METHODS = (*PARALLEL_METHODS, "comparable", "comparable-published")
PHRASE_SAMPLE = 30  # occurrences, from which its words are read


@dataclass(frozen=True)
class Choice:
    """One candidate translation for one occurrence of a word in a sentence.

    Attributes:
        line: The sentence's number among those that were given, from 1.
        position: The word's position among the sentence's tokens, from 1.
        word: The word's lemma, or the multiword unit that it is part of there.
        rank: The candidate's rank for this occurrence, from 1.
        translation: The candidate.
        score: How well it fits. With `arguments` or `comparable`, an occurrence's scores sum to 1.
        evidence: The contexts that speak for it, the strongest first.
        fallback: Whether nothing in the sentence decides, so that the ranks are by frequency.
        review: A reviewer's verdict: `accepted`, `rejected` or `added`; "" if there is none.
    """

    line: int
    position: int
    word: str
    rank: int
    translation: str
    score: float
    evidence: str
    fallback: bool
    review: str = ""


def choose_method(connection: Connection, corpus: Corpus, asked: str | None) -> str:
    """By default the method that the job ran with. One parallel run serves both of its methods."""
    if asked is not None and asked not in METHODS:
        raise UsageError(f"--method takes one of {', '.join(METHODS)}, not {asked!r}")
    options = published_runs(connection, corpus.id)["senses"].recipe.parameters
    ran = str(options.get("method", "arguments"))
    if options.get("with_corpus") and ran in PARALLEL_METHODS:
        ran = "comparable"
    if asked in (None, ran) or {asked, ran} == set(PARALLEL_METHODS):
        return asked or ran
    more = "" if asked in PARALLEL_METHODS else " --with CORPUS --dictionary NAME"
    raise NotFoundError(
        f"the senses of corpus {corpus.name!r} were scored by the method {ran}; "
        f"run `lexdb run senses --method {asked}{more}`"
    )


def frequencies(
    connection: Connection, corpus: Corpus, words: Sequence[int]
) -> dict[int, dict[str, int]]:
    """Each word's translations with their counts, the commonest first.

    A word that is not ambiguous has the best of its dictionary entry.
    """
    query = """
        SELECT word_id, translation COLLATE "C", count FROM lexdb_store.senses
        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s)
        UNION ALL (
            SELECT DISTINCT ON (word_id) word_id, lemma, x.count FROM lexdb_store.translations x
            JOIN lexdb_store.words o ON o.corpus_id = x.corpus_id AND o.id = x.translation_id
            WHERE x.corpus_id = %(corpus)s AND word_id = ANY(%(words)s) AND NOT EXISTS (
                SELECT FROM lexdb_store.senses s
                WHERE s.corpus_id = %(corpus)s AND s.word_id = x.word_id)
            ORDER BY word_id, tentative, score DESC, o.id)
        ORDER BY 1, 3 DESC, 2
    """
    found: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for word, text, count in connection.execute(query, {"corpus": corpus.id, "words": words}):
        found[word][text] = count
    return dict(found)


def multiwords(
    connection: Connection, corpus: Corpus, patterns: Sequence[int]
) -> list[tuple[int, int, bool, bool, bool]]:
    """Each pattern with its unit, and whether that is mostly whole, ever whole, and translated."""
    query = """
        SELECT pattern, word_id, whole,
               EXISTS (SELECT FROM lexdb_store.multiword_occurrences
                       WHERE corpus_id = %(corpus)s AND word_id = m.word_id AND whole OFFSET 0),
               EXISTS (SELECT FROM lexdb_store.translations
                       WHERE corpus_id = %(corpus)s AND word_id = m.word_id OFFSET 0)
        FROM lexdb_store.multiwords m
        WHERE corpus_id = %(corpus)s AND pattern = ANY(%(patterns)s::bigint[]) ORDER BY pattern
    """
    return connection.execute(query, {"corpus": corpus.id, "patterns": patterns}).fetchall()


def phrase_words(
    connection: Connection, corpus: Corpus, phrase: Phrase
) -> set[tuple[tuple[int, bool], ...]]:
    """The phrase's variants in a sample: each word, and whether a gap comes before it."""
    sample = phrase.occurrences[:: -(-len(phrase.occurrences) // PHRASE_SAMPLE)]
    rows = connection.execute(
        """
        SELECT segment, word_ids FROM lexdb_store.tokens
        WHERE corpus_id = %s AND side = %s AND segment = ANY(%s)
        """,
        [corpus.id, phrase.side, [each.segment for each in sample]],
    )
    words = {(segment, p): word for segment, ids in rows for p, word in enumerate(ids, 1)}
    return {
        tuple((words[segment, p], p != positions[0] and p - 1 not in positions) for p in positions)
        for segment, positions in sample
    }


def scores(
    connection: Connection, corpus: Corpus, words: Sequence[int], contexts: Sequence[int]
) -> dict[tuple[int, str, int], dict[str, float]]:
    """The scores of translations, by word, relation and context."""
    query = f"""
        SELECT word_id, relation, context_id, translation, score FROM {SENSE_SCORES} x
        WHERE corpus_id = %s AND word_id = ANY(%s) AND context_id = ANY(%s) AND score > 0
    """
    found: defaultdict[tuple[int, str, int], dict[str, float]] = defaultdict(dict)
    for word, relation, context, text, score in connection.execute(
        query, [corpus.id, words, contexts]
    ):
        found[word, relation, context][text] = score
    return dict(found)


def counts(connection: Connection, corpus: Corpus, words: Sequence[int]) -> list[tuple[Any, ...]]:
    query = """
        SELECT word_id, rank, translation_id, count, relation_ids, context_ids, counts
        FROM lexdb_store.sense_counts WHERE corpus_id = %s AND word_id = ANY(%s) ORDER BY 1, 2
    """
    return connection.execute(query, [corpus.id, words], binary=True).fetchall()


def neighbours(
    connection: Connection, corpus: Corpus, words: Sequence[int]
) -> list[tuple[Any, ...]]:
    query = """
        SELECT word_id, neighbour_ids, similarities FROM lexdb_store.sense_neighbours
        WHERE corpus_id = %s AND word_id = ANY(%s)
    """
    return connection.execute(query, [corpus.id, words], binary=True).fetchall()


def relations(connection: Connection, corpus: Corpus) -> list[str]:
    query = "SELECT name FROM lexdb_store.sense_relations WHERE corpus_id = %s ORDER BY id"
    return [name for (name,) in connection.execute(query, [corpus.id])]


def weights(connection: Connection, corpus: Corpus, lang: str) -> dict[tuple[str, str], float]:
    query = """
        SELECT kind, term, weight FROM lexdb_store.sense_weights WHERE corpus_id = %s AND lang = %s
    """
    return {(kind, term): w for kind, term, w in connection.execute(query, [corpus.id, lang])}
