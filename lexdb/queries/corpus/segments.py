"""One segment with all that is known of it: its tokens, its trees and its links."""

from dataclasses import dataclass, field

from lexdb.queries.alignment.links import Alignment, alignment
from lexdb.queries.rows import absent_segment, check_segment, fetch_rows
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.sentences import read_stored
from lexdb.store.tokens import token_rows

_SOURCE = "SELECT min(name) FROM lexdb_store.sources WHERE corpus_id = %s AND %s = ANY(numbers)"
_TOKENS = f"""
    SELECT t.position, f.form, w.lemma, w.upos, nullif(t.head, -1) AS head,
           nullif(d.name, '') AS deprel, nullif(f.xpos, '') AS xpos, nullif(f.feats, '') AS feats,
           t.start, t.stop
    FROM {token_rows("segment = %(segment)s AND side = %(side)s")} t
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id
    JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
    JOIN lexdb_store.deprels d ON d.corpus_id = %(corpus)s AND d.id = t.deprel_id
    ORDER BY t.position
"""


@dataclass(frozen=True)
class Token:
    """A token with its analysis, as in the view `tokens`.

    Attributes:
        position: Its position in the sentence, from 1.
        form: The word as it stands in the text.
        lemma: Its dictionary form.
        upos: Its Universal Dependencies part of speech, such as `VERB`.
        head: The position of its syntactic head; 0 for a root; None if the sentence has no tree.
        deprel: Its dependency relation to the head, such as `obj`; None if there is no tree.
        xpos: The analyser's own part-of-speech tag, or None.
        feats: Its morphological features as in CoNLL-U, such as `Tense=Past`, or None.
        start: The character offset in the sentence at which it begins, from 0.
        stop: The offset at which it ends, so that `text[start:stop]` is the token.
    """

    position: int
    form: str
    lemma: str
    upos: str
    head: int | None
    deprel: str | None
    xpos: str | None
    feats: str | None
    start: int
    stop: int


@dataclass(frozen=True)
class Sentence:
    """One language's side of a segment.

    Attributes:
        lang: The code of its language, such as `ja`.
        text: The sentence as it was imported, or last edited.
        tokens: Its tokens, in order; none if the segment is excluded.
    """

    lang: str
    text: str
    tokens: tuple[Token, ...]


@dataclass(frozen=True)
class Segment:
    """A translation unit: a sentence in each language, with its analysis and its word links.

    Attributes:
        corpus: The name of the corpus.
        segment: Its number in the corpus, from 1.
        doc: The document that it comes from; None if the corpus names none.
        sentences: One for each language that the segment has.
        alignments: One for each two of those sentences that have word links.
        source: The name of the file that it was imported from.
        excluded: Whether it is kept out of the lexicon. It then has text, but no tokens or links.
        edited: The languages whose sentence is edited, each with the text that the file has, or
            None if the file has none.
        meta: Its metadata, by key.
    """

    corpus: str
    segment: int
    doc: str | None
    sentences: tuple[Sentence, ...]
    alignments: tuple[Alignment, ...]
    source: str | None = None
    excluded: bool = False
    edited: dict[str, str | None] = field(default_factory=dict, hash=False)
    meta: dict[str, str] = field(default_factory=dict, hash=False)


def analysed_segment(connection: Connection, corpus: Corpus, number: int) -> Segment:
    check_segment(corpus, number)
    if not (stored := next(read_stored(connection, corpus, [number]), None)):
        raise absent_segment(connection, corpus, number)
    given, texts = {"corpus": corpus.id, "segment": number}, stored.segment.texts
    sentences = tuple(
        Sentence(
            lang,
            texts[lang],
            tuple(fetch_rows(connection, Token, _TOKENS, {**given, "side": side})),
        )
        for side, lang in enumerate(corpus.langs)
        if lang in texts
    )
    pairs = () if stored.excluded else corpus.pairs
    alignments = (alignment(connection, corpus, number, langs) for langs in pairs)
    return Segment(
        corpus.name,
        number,
        stored.segment.doc,
        sentences,
        tuple(each for each in alignments if each.links),
        fetch_value(connection, _SOURCE, [corpus.id, number]),
        stored.excluded,
        dict(stored.originals),
        dict(sorted(stored.segment.meta.items())),
    )


def neighbours(
    connection: Connection, corpus: Corpus, number: int
) -> tuple[int | None, int | None]:
    sentences = "lexdb_store.sentences WHERE corpus_id = %(corpus)s"
    query = f"""
        SELECT (SELECT max(segment) FROM {sentences} AND segment < %(number)s),
               (SELECT min(segment) FROM {sentences} AND segment > %(number)s)
    """
    ((before, after),) = connection.execute(query, {"corpus": corpus.id, "number": number})
    return before, after
