"""From what a user typed to the words of a corpus."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import jaconv

from lexdb.analysis.languages import main_script, script_of
from lexdb.analysis.spelling import match_key, normalize
from lexdb.errors import UnknownWordError, UsageError
from lexdb.methods.characters import other_scripts
from lexdb.methods.tags import PUNCTUATION_TAGS, UPOS
from lexdb.queries.corpus.windows import segments_condition
from lexdb.queries.rows import fetch_rows
from lexdb.queries.words.inflections import (
    analysed_lemmas,
    attested_lemmas,
    from_romaji,
    korean_lemmas,
    without_particles,
)
from lexdb.queries.words.phrase_occurrences import find_occurrences, gapped_expression
from lexdb.queries.words.spellings import near_spellings
from lexdb.queries.words.units import COUNT, SPELT, UNIT_OF, Phrase, unit_around_pronoun
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import tokens_of

LONGEST_QUERY = 500  # characters

# How much more a match counts than its frequency alone. A headword beats another word's inflected
# form ("left", "leave") unless it is so rare that it is likely a tagger's slip ("took").
_HEADWORD_WEIGHT, _SAME_CASE_WEIGHT = 30, 30
# A part of speech this rare for its headword is hidden, unless it is asked for.
MINOR_SHARE, MINOR_COUNT = 0.05, 30
# How much less a word counts if it is not in its language's script, such as "class" in Japanese.
_FOREIGN_PENALTY = 1000
MOST_MATCHES = 1000  # of a query with wildcards
_FORM_SAMPLE = 5000  # tokens, by which the forms in a part of the corpus are ranked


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
    others: tuple[Word, ...]  # other words that the query could mean
    phrase: Phrase | None = None  # for a phrase that is no unit, whose one word has the id -1
    has_wildcards: bool = False  # the query had wildcards, and `others` are its other matches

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
    count: int
    named: bool  # the query is one of its spellings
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
    """The unit or phrase meant by a headword, an inflected form, a reading or a spelling.

    It may also be in romaji, or have `*` and `?` for any letters.
    """
    text = clean_query(query)
    sides = [corpus.side(lang)] if lang else list(range(len(corpus.sides)))
    for found in _interpretations(connection, corpus, text, sides, pos):
        if isinstance(found, Headword):
            return _in_pos(found, text, corpus, pos)
        if found:
            return _best(found, text, corpus, pos)
    if lang and (found := _matches(connection, corpus, text, range(len(corpus.sides)))):
        langs = ", ".join(dict.fromkeys(corpus.langs[match.side] for match in found))
        raise UnknownWordError(text, corpus.name, reason=f"only in {langs}, not in {lang}")
    raise UnknownWordError(text, corpus.name, near_spellings(connection, corpus, text, sides))


def _interpretations(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int], pos: str | None
) -> Iterator[list[_Match] | Headword]:
    """What the query may mean, the likeliest and the cheapest first."""

    def matches(spelling: str, within: Sequence[int] = sides) -> list[_Match]:
        return _matches(connection, corpus, spelling, within)

    def by_wildcards() -> Iterator[Headword]:
        if found := _wildcard_matches(connection, corpus, text, sides):
            tagged = [match for match in found if pos is None or match.upos == pos.upper()]
            yield replace(_best(tagged or found, text, corpus, pos, every=True), has_wildcards=True)

    yield matches(text)
    if "*" in text:  # a pattern, even where the text has a star after the word
        yield from by_wildcards()
    english, japanese = ([s for s in sides if corpus.langs[s] == lang] for lang in ("en", "ja"))
    stripped = " ".join(re.sub(r"\.{3,}|[~〜]", " ", text).split())
    if english and stripped.lower().startswith("to "):
        yield [match for match in matches(stripped[3:], english) if match.upos in ("VERB", "AUX")]
    for spelling in attested_lemmas(connection, corpus, stripped):
        yield matches(spelling)
    fitting = [s for s in sides if script_of(corpus.langs[s]) in (None, main_script([text]))]
    # 撮りました is the word 撮る, though it is also three tokens that the corpus has.
    analysed = [analysed_lemmas(stripped, "ja")] if set(japanese) & set(fitting) else []
    yield from (matches(lemmas.inflected, japanese) for lemmas in analysed if lemmas.inflected)
    if chinese := [s for s in fitting if corpus.langs[s] == "zh"]:
        yield from (matches(spelling, chinese) for spelling in other_scripts(stripped))
    korean = [s for s in fitting if corpus.langs[s] == "ko"]
    stems = list(without_particles(connection, corpus, stripped)) if korean else []
    # One syllable may be a word by chance: 회의 is no 회 with 의. Only Kiwi can tell.
    for stem in (stem for stem in stems if len(stem.rpartition(" ")[2]) > 1):
        yield [m for m in matches(stem, korean) if m.named or m.upos not in ("VERB", "ADJ")]
        yield from _phrase(connection, corpus, stem, korean)
    yield from (
        matches(spelling, korean) for spelling in (korean_lemmas(stripped) if stems else ())
    )
    yield from _phrase(connection, corpus, text, fitting or sides)
    for spelling in korean_lemmas(stripped) if korean else ():
        yield matches(spelling, korean)
        yield from _phrase(connection, corpus, spelling, korean)
    for side in fitting:
        for spelling in analysed_lemmas(stripped, corpus.langs[side]).spellings:
            yield matches(spelling, [side])
            yield from _phrase(connection, corpus, spelling, [side])
    for kana in from_romaji(text) if japanese else ():
        yield matches(kana, japanese)
        yield matches(analysed_lemmas(kana, "ja").inflected or kana, japanese)
    if "?" in text and "*" not in text:  # last, since it may end a question
        yield from by_wildcards()


def _phrase(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> Iterator[list[_Match] | Headword]:
    side, occurrences = find_occurrences(connection, corpus, text, sides)
    if occurrences:
        if unit := unit_around_pronoun(connection, corpus, side, occurrences[0]):
            yield _matches(connection, corpus, unit, [side])
        from lexdb.queries.words.phrase_entries import describe_phrase

        phrase, citation = describe_phrase(connection, corpus, side, occurrences)
        yield _matches(connection, corpus, citation.text, [side])
        gapped = gapped_expression(connection, corpus, text, side)
        name, reading = (gapped, "") if gapped else (citation.text, citation.reading)
        facts = corpus.langs[side], name, citation.upos, reading, len(occurrences)
        yield Headword((Word(-1, *facts),), (), phrase)


def _only_as(tags: str, pos: str) -> str:
    reason = f"only as {tags}, not as {pos}"
    return reason if is_tag(pos) else f"{reason}; --pos takes {', '.join(sorted(UPOS))}"


def is_tag(pos: str) -> bool:
    return pos.upper() in UPOS


def _in_pos(phrase: Headword, text: str, corpus: Corpus, pos: str | None) -> Headword:
    if pos is not None and pos.upper() != (upos := phrase.words[0].upos):
        raise UnknownWordError(text, corpus.name, reason=_only_as(upos, pos))
    return phrase


def _best(
    matches: Sequence[_Match], text: str, corpus: Corpus, pos: str | None, every: bool = False
) -> Headword:
    wanted = [m for m in matches if pos is None or m.upos == pos.upper()]
    if not wanted:
        tags = ", ".join(dict.fromkeys(m.upos for m in matches))
        raise UnknownWordError(text, corpus.name, reason=_only_as(tags, pos or ""))
    best = wanted[0]
    wanted = [m for m in wanted if m.upos != "SYM" or m is best]  # code that is spelt like the word
    same = [m for m in wanted if (m.side, m.key) == (best.side, best.key)]
    shown = [m for m in same if m is best or m.hits >= min(MINOR_SHARE * best.hits, MINOR_COUNT)]
    others: dict[tuple[int, str], Word] = {}
    for match in matches:
        if every or match.count >= min(MINOR_SHARE * best.count, 3):
            others.setdefault((match.side, match.key), match.word(corpus))
    others.pop((best.side, best.key), None)
    return Headword(tuple(m.word(corpus) for m in shown), tuple(others.values()))


def frequent_forms(connection: Connection, corpus: Corpus, word: Word, limit: int) -> list[str]:
    """The word's forms, commonest first, without those that differ only in case."""
    query = f"""
        SELECT key, form, count FROM lexdb_store.forms
        WHERE corpus_id = %(corpus)s AND word_id = ANY({SPELT.format("%(words)s")}) AND count > 0
        ORDER BY count DESC, id
    """
    if corpus.part is not None:
        sample = tokens_of(SPELT.format("%(words)s"), segments_condition(corpus), _FORM_SAMPLE)
        query = f"""
            SELECT key, form, x.count FROM lexdb_store.forms f JOIN (
                SELECT form_id, count(*) FROM {sample} t GROUP BY form_id
            ) x ON f.corpus_id = %(corpus)s AND f.id = x.form_id ORDER BY x.count DESC, id
        """
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for key, form, count in connection.execute(query, {"corpus": corpus.id, "words": [word.id]}):
        counts[key] += count
        spellings.setdefault(key, form)
    return [spellings[key] for key, _ in counts.most_common(limit)]


# {found} gives the words that match, with how many of their tokens, and whether by name.
_UNITS = f"""
    SELECT * FROM (
        SELECT w.id, side, lemma, key, upos, reading, {COUNT} AS count, named, hits
        FROM (
            SELECT {UNIT_OF.format("x.id")} AS id, bool_or(named) AS named,
                   sum(hits)::bigint AS hits
            FROM (SELECT id, bool_or(named) AS named, max(hits) AS hits
                  FROM ({{found}}) found (id, hits, named) GROUP BY id) x
            GROUP BY 1
        ) best JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = best.id
        WHERE side = ANY(%(sides)s)
    ) units WHERE count > 0
"""
_EXACT = f"""
    SELECT id, {COUNT}, true FROM lexdb_store.words w WHERE corpus_id = %(corpus)s AND key = %(key)s
    UNION ALL
    SELECT id, {COUNT}, false FROM lexdb_store.words w
    WHERE corpus_id = %(corpus)s AND nullif(reading, '') = %(kana)s AND count = 0
    UNION ALL
    SELECT spelling_id, count, true FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND key = %(key)s
    UNION ALL
    SELECT word_id, sum(count), false FROM lexdb_store.forms
    WHERE corpus_id = %(corpus)s AND (key = %(key)s OR reading = %(kana)s OR lexeme = %(text)s)
      AND count > 0
    GROUP BY word_id
"""
_WILDCARD = f"""
    SELECT id, {COUNT}, true FROM lexdb_store.words w
    WHERE corpus_id = %(corpus)s AND upos NOT IN {PUNCTUATION_TAGS}
      AND (key LIKE %(key)s OR reading <> '' AND reading LIKE %(kana)s)
    UNION ALL
    SELECT spelling_id, count, true FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND key LIKE %(key)s
"""


def _matches(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> list[_Match]:
    key = match_key(text)
    kana = jaconv.kata2hira(key)
    given = {"corpus": corpus.id, "key": key, "kana": kana, "text": text, "sides": list(sides)}
    script = main_script([text])

    def weight(match: _Match) -> tuple[float, int]:
        factor: float = _HEADWORD_WEIGHT if match.named else 1
        if match.lemma == text != text.lower():
            factor *= _SAME_CASE_WEIGHT
        if match.upos == "SYM" or script_of(corpus.langs[match.side]) not in (None, script):
            factor /= _FOREIGN_PENALTY
        return -match.hits * factor, match.id

    found = fetch_rows(connection, _Match, _UNITS.format(found=_EXACT), given) if text else []
    return sorted(found, key=weight)


def _wildcard_matches(
    connection: Connection, corpus: Corpus, text: str, sides: Sequence[int]
) -> list[_Match]:
    """By spelling or by reading, the commonest first."""
    pattern = re.sub(r"[\\%_]", r"\\\g<0>", match_key(text)).replace("?", "_")
    key = re.sub(r"\*+", "%", pattern)
    given = {"corpus": corpus.id, "key": key, "kana": jaconv.kata2hira(key), "sides": list(sides)}
    query = f"{_UNITS.format(found=_WILDCARD)} ORDER BY count DESC, id LIMIT {MOST_MATCHES}"
    return fetch_rows(connection, _Match, query, given)
