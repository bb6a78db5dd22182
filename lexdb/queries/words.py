"""From what a user typed to the words of a corpus."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import jaconv

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.analysis.languages import main_script, script_of
from lexdb.analysis.spelling import match_key, normalize
from lexdb.errors import UnknownWordError, UsageError
from lexdb.queries.rows import fetch_rows
from lexdb.queries.suggestions import near_spellings
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

LONGEST_QUERY = 500  # characters

# How much more a match counts than its frequency alone. A headword beats another word's inflected
# form ("left", "leave") unless it is so rare that it is likely a tagger's slip ("took").
_HEADWORD, _SAME_CASE = 30, 30
# A part of speech this rare for its headword is hidden, unless it is asked for.
_MINOR_SHARE, _MINOR_COUNT = 0.05, 30
_ENDINGS = {"AUX", "SCONJ", "PART", "PUNCT"}


@dataclass(frozen=True)
class Word:
    """A headword in one part of speech."""

    id: int
    lang: str
    word: str
    upos: str
    reading: str
    count: int


@dataclass(frozen=True)
class Headword:
    """What a query was taken to mean."""

    words: tuple[Word, ...]  # its parts of speech, the likeliest first
    others: tuple[Word, ...]  # other words that the query could mean, and other spellings

    @property
    def ids(self) -> list[int]:
        return [word.id for word in self.words]


@dataclass(frozen=True)
class _Match:
    id: int
    side: int
    lemma: str
    key: str
    upos: str
    reading: str
    lexeme: str
    count: int
    hits: int  # its tokens that the query matches

    def word(self, corpus: Corpus) -> Word:
        return Word(
            self.id, corpus.langs[self.side], self.lemma, self.upos, self.reading, self.count
        )


def clean_query(query: str) -> str:
    if re.search("[\ud800-\udfff]", query):
        raise UsageError("the query holds bytes that are not text; set the terminal to UTF-8")
    text = " ".join(normalize(query.replace("\0", "")).split())
    if not text:
        raise UsageError("the query is empty; give a word")
    if len(text) > LONGEST_QUERY:
        raise UsageError(f"the query has {len(text):,} characters; the limit is {LONGEST_QUERY}")
    return text


def find_headword(
    connection: Connection,
    corpus: Corpus,
    query: str,
    lang: str | None = None,
    pos: str | None = None,
) -> Headword:
    """The word meant by a headword, an inflected form, a reading or a variant, in any case."""
    text = clean_query(query)
    sides = [corpus.side(lang)] if lang else list(range(len(corpus.sides)))
    matches = _matches(connection, corpus, text, sides)
    for side in sides:
        if not matches and (lemma := _lemma_of(text, corpus, side)):
            matches = _matches(connection, corpus, lemma, [side])
    if not matches:
        raise UnknownWordError(text, corpus.name, near_spellings(connection, corpus, text, sides))
    wanted = [m for m in matches if pos is None or m.upos == pos.upper()]
    if not wanted:
        tags = ", ".join(dict.fromkeys(m.upos for m in matches))
        raise UnknownWordError(text, corpus.name, reason=f"only as {tags}, not as {pos}")

    best = wanted[0]
    same = [m for m in wanted if (m.side, m.key) == (best.side, best.key)]
    shown = [m for m in same if m is best or m.hits >= min(_MINOR_SHARE * best.hits, _MINOR_COUNT)]
    variants = _matches(connection, corpus, best.lexeme, [best.side]) if best.lexeme else []
    others: dict[tuple[int, str], Word] = {}
    for match in [*matches, *(v for v in variants if v.lexeme == best.lexeme)]:
        if match.count >= min(_MINOR_SHARE * best.count, 3):
            others.setdefault((match.side, match.key), match.word(corpus))
    others.pop((best.side, best.key), None)
    return Headword(tuple(m.word(corpus) for m in shown), tuple(others.values()))


def frequent_forms(connection: Connection, corpus: Corpus, word: Word, limit: int) -> list[str]:
    """The word's forms, commonest first, without those that differ only in case."""
    query = """
        SELECT key, form, count FROM lexdb_store.forms
        WHERE corpus_id = %s AND word_id = %s ORDER BY count DESC, id
    """
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for key, form, count in connection.execute(query, [corpus.id, word.id]):
        counts[key] += count
        spellings.setdefault(key, form)
    return [spellings[key] for key, _ in counts.most_common(limit)]


def _matches(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> list[_Match]:
    key = match_key(text)
    matches = fetch_rows(
        connection,
        _Match,
        """
        SELECT w.id, side, lemma, key, upos, reading, lexeme, count, hits::bigint
        FROM (
            SELECT id, max(hits) AS hits FROM (
                SELECT id, count AS hits FROM lexdb_store.words
                WHERE corpus_id = %(corpus)s AND key = %(key)s
                UNION ALL
                SELECT word_id, sum(count) FROM lexdb_store.forms
                WHERE corpus_id = %(corpus)s
                  AND (key = %(key)s OR reading = %(kana)s OR lexeme = %(text)s)
                GROUP BY word_id
            ) found GROUP BY id
        ) best JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = best.id
        WHERE side = ANY(%(sides)s)
        """,
        {
            "corpus": corpus.id,
            "key": key,
            "kana": jaconv.kata2hira(key),
            "text": text,
            "sides": sides,
        },
    )

    def weight(match: _Match) -> tuple[int, int]:
        factor = _HEADWORD if match.key == key else 1
        if match.lemma == text != text.lower():
            factor *= _SAME_CASE
        return -match.hits * factor, match.id

    return sorted(matches, key=weight)


def _lemma_of(text: str, corpus: Corpus, side: int) -> str | None:
    """The headword of a form that the corpus lacks, or of a word with its endings (撮りました)."""
    lang = corpus.langs[side]
    if script_of(lang) not in (None, main_script([text])):
        return None
    # spaCy takes seconds to load, so other languages make do with the plain analyser's lemmas.
    spec = choose_analyzer(lang, "mecab" if lang == "ja" else "plain")
    tokens = load_analyzer(spec).analyze([text])[0]
    if tokens and all(t.upos in _ENDINGS or t.deprel == "fixed" for t in tokens[1:]):
        return tokens[0].lemma
    return None
