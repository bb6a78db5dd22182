"""One sentence pair with its links."""

from dataclasses import dataclass

from lexdb.errors import LexdbError, UsageError
from lexdb.queries.rows import Rows, absent_segment, check_segment
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows

_TOKENS = f"""
    SELECT f.form, w.lemma FROM {token_rows("segment = %(segment)s AND side = %(side)s")} t
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id
    JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
    ORDER BY t.position
"""
_STORED = """SELECT EXISTS (SELECT FROM lexdb_store.sentences
                             WHERE corpus_id = %(corpus)s AND segment = %(segment)s)"""
_LINKS = """
    SELECT i, j FROM lexdb_store.links, unnest(source_positions, target_positions) AS link (i, j)
    WHERE corpus_id = %s AND segment = %s AND source_side = %s AND target_side = %s
"""


@dataclass(frozen=True)
class Link:
    """A word link: two tokens of a sentence pair that translate each other.

    Attributes:
        segment: The number of the sentence pair.
        source: The source token's lemma.
        target: The target token's lemma.
        source_position: The source token's position in its sentence, from 1.
        target_position: The target token's position in its sentence, from 1.
        source_form: The source token as it stands in the text.
        target_form: The target token as it stands in the text.
    """

    segment: int
    source: str
    target: str
    source_position: int
    target_position: int
    source_form: str
    target_form: str


@dataclass(frozen=True)
class Alignment:
    """A sentence pair with its word links.

    Attributes:
        segment: The number of the sentence pair.
        source_lang: The code of the language that the links are read from.
        target_lang: The code of the other language.
        source_tokens: The source sentence's tokens, as they stand in the text.
        target_tokens: The target sentence's tokens, as they stand in the text.
        links: The word links, in order of source position and then of target position.
    """

    segment: int
    source_lang: str
    target_lang: str
    source_tokens: tuple[str, ...]
    target_tokens: tuple[str, ...]
    links: Rows[Link]


@dataclass(frozen=True)
class LinkReport:
    """What an import of word links did.

    Attributes:
        corpus: The name of the corpus.
        langs: The codes of the source language and the target language.
        segments: How many segments the corpus has.
        links: How many word links were stored.
        unlinked: How many segments have no link.
        seconds: How long the import took.
    """

    corpus: str
    langs: tuple[str, str]
    segments: int
    links: int
    unlinked: int
    seconds: float


def language_pair(corpus: Corpus, asked: tuple[str, ...]) -> tuple[str, str]:
    """The two languages that were asked for, or else the corpus's two."""
    if not corpus.pairs:
        raise LexdbError(
            f"links join two languages, and corpus {corpus.name!r} has only {corpus.langs[0]}"
        )
    langs = asked or corpus.langs
    if len(langs) != 2:
        raise UsageError(f"choose two of {', '.join(corpus.langs)} with --langs")
    source, target = (corpus.langs[corpus.side(lang)] for lang in langs)
    return source, target


def alignment(
    connection: Connection, corpus: Corpus, segment: int, langs: tuple[str, str]
) -> Alignment:
    check_segment(corpus, segment)
    sides = [corpus.side(lang) for lang in langs]
    given = {"corpus": corpus.id, "segment": segment}
    source, target = (connection.execute(_TOKENS, {**given, "side": s}).fetchall() for s in sides)
    if not (source or target or fetch_value(connection, _STORED, given)):
        raise absent_segment(connection, corpus, segment)
    pairs = connection.execute(_LINKS, [corpus.id, segment, *sorted(sides)])
    links = (
        Link(segment, source[i - 1][1], target[j - 1][1], i, j, source[i - 1][0], target[j - 1][0])
        for i, j in sorted(pair if sides[0] < sides[1] else pair[::-1] for pair in pairs)
    )
    source_forms, target_forms = (tuple(form for form, _ in tokens) for tokens in (source, target))
    return Alignment(segment, *langs, source_forms, target_forms, Rows.of(Link, links))
