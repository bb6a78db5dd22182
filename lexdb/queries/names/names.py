"""Transliterations, and the words and names of a corpus among which they are sought."""

from dataclasses import dataclass

from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows


@dataclass(frozen=True)
class Transliteration:
    """A name and one spelling of it in the other script.

    A name with no match within the cost limit has one row, with None for all but `name`.

    Attributes:
        name: The name that was asked for.
        match: The word or name that may be its transliteration.
        cost: How many characters had to be inserted or deleted where no rule fits.
        rank: The match's rank among those of this name, from 1.
        score: Its share of the probability of all matches found. One with no rival scores 1.
        rules: The rules that were used, in order, as `latin>kana`. An edit stands in brackets.
    """

    name: str
    match: str | None = None
    cost: int | None = None
    rank: int | None = None
    score: float | None = None
    rules: tuple[str, ...] | None = None


def corpus_spellings(connection: Connection, corpus: Corpus) -> list[str]:
    """The headwords, commonest first, then the runs of proper nouns and of katakana."""
    words = """
        SELECT (array_agg(lemma ORDER BY count DESC, id))[1] FROM lexdb_store.words
        WHERE corpus_id = %(corpus)s AND count > 0 GROUP BY key
        ORDER BY sum(count) DESC, key COLLATE "C"
    """
    proper_nouns = f"""
        SELECT substr(text, start + 1, stop - start) AS name
        FROM (
            SELECT segment, side, min(start) AS start, max(stop) AS stop
            FROM (
                SELECT segment, t.side, start, stop, position - row_number() OVER (
                           PARTITION BY segment, t.side ORDER BY position) AS run
                FROM {token_rows("true")} t
                JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
                WHERE upos = 'PROPN' OR key = '-'
            ) named
            GROUP BY segment, side, run HAVING count(*) > 1
        ) runs JOIN lexdb_store.sentences s USING (segment, side)
        WHERE s.corpus_id = %(corpus)s
    """
    katakana = """
        SELECT (regexp_matches(text, '[ァ-ヺ][ァ-ヺー]*(?:[・＝=゠][ァ-ヺ][ァ-ヺー]*)*', 'g'))[1]
        FROM lexdb_store.sentences WHERE corpus_id = %(corpus)s
    """
    names = f"""
        SELECT name FROM ({proper_nouns} UNION ALL {katakana}) found
        WHERE name !~ '^-|-$' GROUP BY name ORDER BY count(*) DESC, name COLLATE "C"
    """
    parameters = {"corpus": corpus.id}
    return [text for query in (words, names) for (text,) in connection.execute(query, parameters)]
