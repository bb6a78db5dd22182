"""A corpus's stored sentences, a range of segments at a time, as an import was given them."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from lexdb.analysis.tokens import Token
from lexdb.formats.records import Segment, Sentence
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

SEGMENTS_AT_ONCE = 2000

Span = tuple[int, int]  # of a token in its sentence's text

_RANGE = "corpus_id = %(corpus)s AND segment >= %(start)s AND segment < %(stop)s"
_TOKENS = f"""
    SELECT segment, t.side, form, lemma, upos, start, stop, head, d.name, xpos, feats,
           f.reading, f.lexeme
    FROM (SELECT * FROM lexdb_store.sentences WHERE {_RANGE}) s
    JOIN (SELECT * FROM lexdb_store.tokens WHERE {_RANGE}) t USING (segment, side)
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id
    JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
    JOIN lexdb_store.deprels d ON d.corpus_id = %(corpus)s AND d.id = t.deprel_id
    WHERE s.conllu IS NOT NULL OR s.side <> ALL(%(raw)s::int[])
    ORDER BY segment, t.side, position
"""


def read_segments(
    connection: Connection, corpus: Corpus, numbers: range, raw_langs: Collection[str]
) -> Iterator[Segment]:
    """With their tokens, but in `raw_langs` only if a sentence came with its own analysis."""
    raw = [corpus.side(lang) for lang in raw_langs]
    query = f"SELECT segment, side, doc, text, conllu FROM lexdb_store.sentences WHERE {_RANGE}"
    for first in range(0, len(numbers), SEGMENTS_AT_ONCE):
        batch = numbers[first : first + SEGMENTS_AT_ONCE]
        values = {**_bounds(corpus, batch), "raw": raw}
        tokens: defaultdict[tuple[int, int], list[Token]] = defaultdict(list)
        for segment, side, *fields in connection.execute(_TOKENS, values):
            tokens[segment, side].append(Token(*fields))
        sentences: defaultdict[int, dict[str, Sentence]] = defaultdict(dict)
        docs = {}
        for segment, side, doc, text, conllu in connection.execute(query, values):
            kept = None if conllu is None and side in raw else tokens[segment, side]
            sentences[segment][corpus.langs[side]] = Sentence(text, kept, conllu)
            docs[segment] = doc
        yield from (Segment(sentences[number], docs.get(number)) for number in batch)


def read_spans(
    connection: Connection, corpus: Corpus, numbers: range
) -> dict[tuple[int, int], list[Span]]:
    """Those of each sentence's tokens, by segment and side."""
    query = f"""
        SELECT segment, side, array_agg(start ORDER BY position), array_agg(stop ORDER BY position)
        FROM lexdb_store.tokens WHERE {_RANGE} GROUP BY segment, side
    """
    rows = connection.execute(query, _bounds(corpus, numbers), binary=True)
    return {(segment, side): list(zip(*ends, strict=True)) for segment, side, *ends in rows}


def read_link_rows(
    connection: Connection, corpus: Corpus, numbers: range
) -> list[tuple[int, int, int, list[int], list[int]]]:
    query = f"""
        SELECT segment, source_side, target_side, source_positions, target_positions
        FROM lexdb_store.links WHERE {_RANGE} ORDER BY segment, source_side, target_side
    """
    return connection.execute(query, _bounds(corpus, numbers), binary=True).fetchall()


def _bounds(corpus: Corpus, numbers: range) -> dict[str, int]:
    return {"corpus": corpus.id, "start": numbers.start, "stop": numbers.stop}
