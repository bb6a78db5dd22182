"""A corpus's stored segments, as an import was given them, and taking their rows out."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lexdb.analysis.tokens import Token
from lexdb.formats.records import ArgumentRow, Segment, Sentence
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows

SEGMENTS_AT_ONCE = 2000

Span = tuple[int, int]  # of a token in its sentence's text

_AMONG = "corpus_id = %(corpus)s AND segment = ANY(%(numbers)b::int[])"
_TOKENS = f"""
    SELECT segment, t.side, form, lemma, upos, start, stop, head, d.name, xpos, feats,
           f.reading, f.lexeme
    FROM {token_rows(_AMONG)} t
    JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.id = t.form_id
    JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = t.word_id
    JOIN lexdb_store.deprels d ON d.corpus_id = %(corpus)s AND d.id = t.deprel_id
    ORDER BY segment, t.side, position
"""


@dataclass(frozen=True)
class StoredSegment:
    """A segment as it stands, and how that departs from its file."""

    segment: Segment
    # For each language that is edited, the file's text, or None if the file has none.
    originals: Mapping[str, str | None] = field(default_factory=dict)
    excluded: bool = False
    # The file's segments that have gone into this one, on either side of its own.
    joined_before: tuple[Segment, ...] = ()
    joined_after: tuple[Segment, ...] = ()
    ties: frozenset[int] = frozenset()  # the segments that it gave text to, or took text from

    @property
    def is_corrected(self) -> bool:
        return self.excluded or bool(self.originals) or self.is_tied

    @property
    def is_tied(self) -> bool:
        return bool(self.ties or self.joined_before or self.joined_after)

    @property
    def file_texts(self) -> dict[str, str]:
        texts = {**self.segment.texts, **self.originals}
        return {lang: text for lang, text in texts.items() if text is not None}

    @property
    def file_segments(self) -> list[Segment]:
        """What the file has in its place: one segment, several after a join, none after a split."""
        own = self.segment
        if self.originals:
            sentences = {
                lang: Sentence(text) if lang in self.originals else own.sentences[lang]
                for lang, text in self.file_texts.items()
            }
            own = replace(own, sentences=sentences)
        return [*self.joined_before, *([own] if own.sentences else []), *self.joined_after]

    def to_json(self) -> dict[str, Any]:
        sentences = {
            lang: {name: value for name, value in vars(sentence).items() if value not in (None, ())}
            for lang, sentence in self.segment.sentences.items()
        }
        segment = {"sentences": sentences, "doc": self.segment.doc, "meta": self.segment.meta}
        data = {**segment, "originals": self.originals, "excluded": self.excluded}
        if not self.is_tied:
            return data
        joined = [
            [(each.texts, each.doc, each.meta) for each in part]
            for part in (self.joined_before, self.joined_after)
        ]
        return {**data, "joined": joined, "ties": sorted(self.ties)}

    @classmethod
    def from_json(cls, number: int, data: Mapping[str, Any]) -> "StoredSegment":
        sentences = {
            lang: Sentence(
                each["text"],
                [Token(*token) for token in each["tokens"]] if "tokens" in each else None,
                each.get("conllu"),
                each.get("ssg"),
                tuple(ArgumentRow(*row) for row in each.get("arguments", ())),
            )
            for lang, each in data["sentences"].items()
        }
        segment = Segment(sentences, data["doc"], data["meta"], number)
        before, after = (
            tuple(_with_text(*each) for each in part) for part in data.get("joined", ((), ()))
        )
        ties = frozenset(data.get("ties", ()))
        return cls(segment, data["originals"], data["excluded"], before, after, ties)


def plain_segment(segment: Segment) -> Segment:
    """Without its number or any analysis."""
    return _with_text(segment.texts, segment.doc, segment.meta)


def _with_text(texts: Mapping[str, str], doc: str | None, meta: Mapping[str, str]) -> Segment:
    return Segment({lang: Sentence(text) for lang, text in texts.items()}, doc, meta)


def read_stored(
    connection: Connection, corpus: Corpus, numbers: Sequence[int], analysed: Collection[str] = ()
) -> Iterator[StoredSegment]:
    """Those that exist, excluded or not, in the order given.

    A sentence has its tokens if it came with its own analysis, or its language is in `analysed`.
    """
    for first in range(0, len(numbers), SEGMENTS_AT_ONCE):
        batch = list(numbers[first : first + SEGMENTS_AT_ONCE])
        found = _read_batch(connection, corpus, batch, analysed)
        query = f"SELECT segment, stored FROM lexdb_store.corrections WHERE {_AMONG}"
        for number, data in _rows(connection, corpus, query, batch):
            corrected = StoredSegment.from_json(number, data)
            if not corrected.excluded:
                corrected = replace(corrected, segment=found[number].segment)
            found[number] = corrected
        yield from (found[number] for number in batch if number in found)


def _read_batch(
    connection: Connection, corpus: Corpus, numbers: list[int], analysed: Collection[str]
) -> dict[int, StoredSegment]:
    def select(columns: str, table: str, order: str = "") -> list[Any]:
        query = f"SELECT segment, {columns} FROM lexdb_store.{table} WHERE {_AMONG} {order}"
        return _rows(connection, corpus, query, numbers)

    langs, rows = corpus.langs, select("side, doc, text, conllu", "sentences")
    wanted = {(row[0], row[1]) for row in rows if row[4] is not None or langs[row[1]] in analysed}
    tokens: dict[tuple[int, int], list[Token]] = {key: [] for key in wanted}
    if wanted:
        for number, side, *fields in _rows(connection, corpus, _TOKENS, [n for n, _ in wanted]):
            if (number, side) in wanted:
                tokens[number, side].append(Token(*fields))
    trees = {(number, side): ssg for number, side, ssg in select("side, ssg", "trees")}
    arguments: defaultdict[tuple[int, int], list[ArgumentRow]] = defaultdict(list)
    if trees:
        columns = ", ".join(("side", *ArgumentRow._fields))
        for number, side, *fields in select(columns, "predicates", "ORDER BY number"):
            arguments[number, side].append(ArgumentRow(*fields))
    meta: defaultdict[int, dict[str, str]] = defaultdict(dict)
    for number, key, value in select("key, value", "metadata"):
        meta[number][key] = value
    sentences: defaultdict[int, dict[str, Sentence]] = defaultdict(dict)
    docs = {}
    for number, side, doc, text, conllu in rows:
        key, docs[number] = (number, side), doc
        tree = trees.get(key), tuple(arguments.get(key, ()))
        sentences[number][langs[side]] = Sentence(text, tokens.get(key), conllu, *tree)
    return {n: StoredSegment(Segment(sentences[n], doc, meta[n], n)) for n, doc in docs.items()}


def read_spans(
    connection: Connection, corpus: Corpus, numbers: Sequence[int]
) -> dict[tuple[int, int], list[Span]]:
    """Those of each sentence's tokens, by segment and side."""
    query = f"""SELECT segment, side, starts, stops FROM lexdb_store.tokens
                WHERE {_AMONG} AND length > 0"""
    rows = _rows(connection, corpus, query, numbers)
    return {(segment, side): list(zip(*ends, strict=True)) for segment, side, *ends in rows}


def read_link_rows(
    connection: Connection, corpus: Corpus, numbers: Sequence[int]
) -> list[tuple[int, int, int, list[int], list[int]]]:
    query = f"""
        SELECT segment, source_side, target_side, source_positions, target_positions
        FROM lexdb_store.links WHERE {_AMONG} ORDER BY segment, source_side, target_side
    """
    return _rows(connection, corpus, query, numbers)


def count_forms(
    connection: Connection, corpus: Corpus, side: int, numbers: Sequence[int]
) -> list[tuple[int, int, int]]:
    """In one side of some segments: each form's word, its own id, and its count."""
    query = f"""
        SELECT word_id, form_id, count(*) FROM {token_rows(f"{_AMONG} AND side = {side:d}")} t
        GROUP BY 1, 2
    """
    return _rows(connection, corpus, query, numbers)


def delete_rows(
    connection: Connection, corpus: Corpus, table: str, numbers: Sequence[int], side: int = -1
) -> None:
    """A table's rows of some segments, or only those that concern one side of them."""
    sides = "source_side, target_side" if table in ("links", "patterns") else "side"
    query = f"DELETE FROM lexdb_store.{table} WHERE {_AMONG}"
    query += f" AND {side:d} IN ({sides})" if side >= 0 else ""
    for first in range(0, len(numbers), 10 * SEGMENTS_AT_ONCE):
        batch = list(numbers[first : first + 10 * SEGMENTS_AT_ONCE])
        connection.execute(query, {"corpus": corpus.id, "numbers": batch}, prepare=False)


def _rows(connection: Connection, corpus: Corpus, query: str, numbers: Sequence[int]) -> list[Any]:
    values = {"corpus": corpus.id, "numbers": list(numbers)}
    return connection.execute(query, values, binary=True, prepare=False).fetchall()
