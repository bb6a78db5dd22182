"""Counting n-grams exactly, in bounded memory.

The tokens are read a window at a time. Their n-grams go to a temporary file, in buckets by their
hash, and each bucket is then counted by itself.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from tempfile import SpooledTemporaryFile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.errors import LexdbError
from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.tags import PUNCTUATION_TAGS
from lexdb.queries.corpus.conditions import DOC, SOURCE, values_of
from lexdb.queries.corpus.windows import Window, segments_condition
from lexdb.store.arrays import read_by_segment, read_lists
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

PARTS = 10  # of the text, for dispersion
TOKENS_AT_ONCE = 500_000  # in a window, and in a bucket

_IN_MEMORY = 1 << 24  # bytes of the temporary file
_MULTIPLIER = np.uint32(2654435761)  # Knuth's, for hashing


@dataclass(frozen=True)
class Types:
    """What tokens are counted as. The arrays are indexed by the ids in the tokens' `column`."""

    column: str
    labels: list[tuple[str, str]]  # each type's text and tag, in order
    ids: Int32s  # into `labels`
    allowed: list[Mask]  # at each position of an n-gram


def read_types(
    connection: Connection, corpus: Corpus, of: str, n: int, tags: Sequence[str], punctuation: bool
) -> Types:
    """`tags` has one for each position, or none."""
    texts, upos = read_lists(connection, corpus, "words", "lemma upos")
    if of != "lemma":
        names = "form word_id" if of == "form" else "key word_id"
        texts, words = read_lists(connection, corpus, "forms", names)
        upos = [upos[word] for word in words]
    tagged = of == "lemma" and n == 1
    own = [(text, tag if tagged else "") for text, tag in zip(texts, upos, strict=True)]
    labels = sorted(set(own))
    index = {label: id for id, label in enumerate(labels)}
    allowed = [np.array([each == tag for each in upos], np.bool_) for tag in tags]
    is_word = np.array([punctuation or each not in PUNCTUATION_TAGS for each in upos], np.bool_)
    ids = np.array([index[label] for label in own], np.int32)
    return Types("word_ids" if of == "lemma" else "form_ids", labels, ids, allowed or [is_word] * n)


def read_documents(connection: Connection, corpus: Corpus, key: str | None) -> Int32s | None:
    """By segment, a number for its document. Segments without a `doc` go by their source."""
    if key is None:
        return None
    highest = "SELECT segments FROM lexdb_store.corpora WHERE id = %s"
    documents = np.zeros(connection.execute(highest, [corpus.id]).fetchall()[0][0] + 1, np.int32)
    number = 0
    for each in (SOURCE, DOC) if key == DOC else (SOURCE,):
        query = f"""SELECT string_agg(int4send(segment), '') FROM {values_of(corpus, each)} v
                    WHERE {corpus.within("v.segment")} GROUP BY value"""
        for (packed,) in connection.execute(query, binary=True):
            documents[np.frombuffer(packed, ">i4")] = number = number + 1
    return documents


class Tokens:
    """One language's tokens, in the corpus or its part."""

    def __init__(self, connection: Connection, corpus: Corpus, side: int) -> None:
        self._connection, self._corpus, self._side = connection, corpus, side
        query = f"""
            SELECT string_agg(int8send(segment::int8 << 32 | length), '') FROM lexdb_store.sentences
            WHERE corpus_id = {corpus.id} AND side = {side:d} AND length > 0
              AND {segments_condition(corpus)}
        """
        packed = connection.execute(query, binary=True).fetchall()[0][0] or b""
        sentences = np.sort(np.frombuffer(packed, ">i8").astype(np.int64))
        self._segments, self._lengths = sentences >> 32, sentences & 0xFFFFFFFF
        self._starts = np.cumsum(self._lengths) - self._lengths
        self.size = int(self._lengths.sum())

    def windows(self, column: str) -> Iterator[tuple[int, Int64s, Int32s]]:
        """Of whole sentences: how many tokens came before, and each one's segment and `column`."""
        for start, stop in pairwise(_run_bounds(self._starts // TOKENS_AT_ONCE).tolist()):
            segments = self._segments[start:stop]
            first, last = int(segments[0]), int(segments[-1])
            window = Window(first, last, last + 1 - first, len(segments))
            where = f"side = {self._side:d} AND {segments_condition(self._corpus, window)}"
            offsets, (ids,) = read_by_segment(
                self._connection, self._corpus, "tokens", where, range(first, last + 1), [column]
            )
            yield (
                int(self._starts[start]),
                np.repeat(np.arange(first, last + 1), np.diff(offsets)),
                ids,
            )


@dataclass(frozen=True)
class Counts:
    """Some distinct n-grams, in the order of their types' labels."""

    ngrams: Int32s  # a row of types for each
    count: Int64s
    documents: Int64s
    dispersion: NDArray[np.float64]

    def first(self, sort: str, least: int, most: int | None) -> Iterator[tuple[Any, ...]]:
        """The four values of those that rank highest by a column, then by count."""
        kept = np.flatnonzero(self.count >= least)
        if most and sort != "word":
            kept = kept[np.lexsort((-self.count[kept], -getattr(self, sort)[kept]))]
        columns = self.ngrams, self.count, self.documents, self.dispersion
        return zip(*(column[kept[:most]].tolist() for column in columns), strict=True)


def count_ngrams(tokens: Tokens, types: Types, documents: Int32s | None) -> Iterator[Counts]:
    """Each n-gram is in just one of the results. With no `documents`, each segment is one."""
    n = len(types.allowed)
    buckets: list[list[tuple[int, int]]] = [[] for _ in range(tokens.size // TOKENS_AT_ONCE + 1)]
    try:
        with SpooledTemporaryFile(_IN_MEMORY) as file:
            for rows in _occurrences(tokens, types, documents):
                hashes = np.zeros(len(rows), np.uint32)
                for column in rows.T[:n]:
                    hashes = (hashes + column.astype(np.uint32)) * _MULTIPLIER
                chosen = ((hashes >> 16) % len(buckets)).astype(np.uint16)
                ends = np.cumsum(np.bincount(chosen, minlength=len(buckets)))
                pieces = np.split(rows[np.argsort(chosen, kind="stable")], ends[:-1])
                for bucket, piece in zip(buckets, pieces, strict=True):
                    bucket.append((file.tell(), file.write(piece.tobytes())))
            for bucket in buckets:
                data = bytearray()
                for start, size in bucket:
                    file.seek(start)
                    data += file.read(size)
                if data:
                    yield _counted(np.frombuffer(data, np.int32).reshape(-1, n + 2))
    except OSError as error:
        raise LexdbError(
            f"cannot write a temporary file ({error.strerror}); make room, or set TMPDIR"
        ) from None


def juilland(counts: Int64s, squares: Int64s) -> NDArray[np.float64]:
    """Juilland's D = 1 - (s / m) / √(n - 1), from each word's Σf and Σf² over n equal parts.

    m and s are the mean and the population standard deviation of its counts f in the parts, so
    (s / m)² = n Σf² / (Σf)² - 1.
    """
    variation = (PARTS * (squares / counts**2) - 1) / (PARTS - 1)
    return np.round(1 - np.sqrt(np.clip(variation, 0, 1)), 6)


def _occurrences(tokens: Tokens, types: Types, documents: Int32s | None) -> Iterator[Int32s]:
    """For each window, a row for each n-gram: its types, its document and its part of the text."""
    n = len(types.allowed)
    for before, segments, ids in tokens.windows(types.column):
        size = max(len(ids) - n + 1, 0)
        kept = segments[:size] == segments[n - 1 :]
        for offset, allowed in enumerate(types.allowed):
            kept &= allowed[ids[offset : offset + size]]
        starts = np.flatnonzero(kept)
        columns = [types.ids[ids[starts + offset]] for offset in range(n)]
        document = segments[starts] if documents is None else documents[segments[starts]]
        part = (before + starts) * PARTS // tokens.size
        yield np.stack([*columns, document, part], axis=1, dtype=np.int32)


def _counted(rows: Int32s) -> Counts:
    ngrams, documents, parts = rows[:, :-2], rows[:, -2], rows[:, -1]
    keys = ngrams[:, 0].astype(np.int64)
    for column in ngrams.T[1:]:
        base = int(column.max()) + 1
        if (int(keys.max()) + 1) * base >= 2**63:  # ranks keep the order, in fewer bits
            keys = np.unique(keys, return_inverse=True)[1]
        keys = keys * base + column
    order = np.argsort(keys, kind="stable")  # so the parts stay in order
    bounds = _run_bounds(keys[order])
    counts = np.diff(bounds)
    ranks = np.repeat(np.arange(len(counts)), counts)

    in_documents = np.sort(ranks << 32 | documents[order])
    frequencies = np.bincount(in_documents[_run_bounds(in_documents)[:-1]] >> 32)
    cells = _run_bounds(ranks * PARTS + parts[order])
    squares = np.add.reduceat(np.diff(cells) ** 2, np.searchsorted(cells, bounds[:-1]))
    return Counts(ngrams[order[bounds[:-1]]], counts, frequencies, juilland(counts, squares))


def _run_bounds(values: Int64s) -> Int64s:
    """Where each run of equal values starts, and then where the last one ends."""
    changes = np.ones(len(values) + 1, np.bool_)
    changes[1:-1] = values[1:] != values[:-1]
    return np.flatnonzero(changes)
