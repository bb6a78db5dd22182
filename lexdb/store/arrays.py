"""A corpus's rows as NumPy arrays.

The server packs each column into one `bytea`, which is some twenty times as fast as fetching rows.
Aggregates see rows in no promised order, so the keys come along and are sorted here.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from itertools import count as counter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from psycopg import sql
from sqlalchemy import Table

from lexdb.methods.arrays import Int32s, Int64s, Mask, offsets_of
from lexdb.methods.text import Links, Text, Vocabulary
from lexdb.store.bulk import NUMBER_TYPES
from lexdb.store.columns import Labels, Ragged, taken
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.partitions import partition_name
from lexdb.store.tables import table_named

_SEND = {
    "?": "boolsend",
    ">i2": "int2send",
    ">i4": "int4send",
    ">i8": "int8send",
    ">f4": "float4send",
}
# An array is sent as a header of 20 bytes, and each number after its length.
_ELEMENTS = sql.SQL("string_agg(substr(array_send({}), 21), '')")
_SIZES = sql.SQL("string_agg(int4send(cardinality({})), '')")

# An answer may not exceed 1 GB, and is copied twice on its way.
IDS_AT_ONCE = 100_000
PAGES_AT_ONCE = 2048


def read_vocabulary(connection: Connection, corpus: Corpus) -> Vocabulary:
    known: dict[Any, Any] = {}

    def read(table: str, names: str) -> list[tuple[Any, ...]]:
        # As tuples, which the garbage collector searches only once.
        return [*map(tuple, _read_lists(connection, corpus, known, table, names))]

    side, lemmas, keys, upos, readings, lexemes, counts = read(
        "words", "side lemma key upos reading lexeme count"
    )
    forms, form_keys, xpos, feats = read("forms", "form key xpos feats")
    (deprels,) = read("deprels", "name")
    langs = corpus.langs
    return Vocabulary(
        langs=tuple(langs[number] for number in side),
        lemmas=lemmas,
        keys=keys,
        upos=upos,
        readings=readings,
        lexemes=lexemes,
        counts=np.array(counts, np.int64),
        forms=forms,
        form_keys=form_keys,
        xpos=xpos,
        feats=feats,
        deprels=deprels,
    )


def read_word_order(connection: Connection, corpus: Corpus) -> Int32s:
    """The words that have tokens, in the order of their first ones."""
    query = sql.SQL(
        """
        SELECT string_agg(int4send(word_id), '' ORDER BY first, word_id)
        FROM (SELECT word_id, min(segment::int8 << 32 | position) AS first
              FROM {}, unnest(word_ids) WITH ORDINALITY AS token (word_id, position)
              GROUP BY 1) words
        """
    ).format(partition_name("tokens", corpus.id))
    (packed,) = connection.execute(query, binary=True).fetchall()[0]
    return np.frombuffer(packed or b"", ">i4").astype(np.int32)


def read_revisions(connection: Connection, corpus: Corpus, langs: Sequence[str]) -> Int64s:
    """By segment from 1, the last run to store one of these languages' sentences anew, or 0."""
    source = sql.SQL("{} WHERE revised > 0 AND side = ANY({}::int[])").format(
        partition_name("sentences", corpus.id), [corpus.side(lang) for lang in langs]
    )
    packs = [_numbers(sql.SQL(name), ">i4") for name in ("segment", "revised")]
    segments, runs = (_native(data, ">i4") for data in _aggregated(connection, packs, source))
    revisions, known = np.zeros(corpus.segments, np.int64), segments <= corpus.segments
    np.maximum.at(revisions, segments[known] - 1, runs[known])
    return revisions


def read_lists(connection: Connection, corpus: Corpus, table: str, names: str) -> list[list[Any]]:
    """Columns of a table whose ids count from 0, each as a list indexed by id."""
    return _read_lists(connection, corpus, {}, table, names)


def _read_lists(
    connection: Connection, corpus: Corpus, known: dict[Any, Any], table: str, names: str
) -> list[list[Any]]:
    """Equal values become the one object in `known`: most keys and forms repeat a lemma."""
    columns = [sql.SQL("json_agg({})").format(sql.Identifier(name)) for name in names.split()]
    query = sql.SQL(
        "SELECT {} FROM (SELECT * FROM {} WHERE id >= %s AND id < %s ORDER BY id) ordered"
    ).format(sql.SQL(", ").join(columns), partition_name(table, corpus.id))
    lists: list[list[Any]] = [[] for _ in columns]
    first = 0
    while len(lists[0]) == first:
        row = connection.execute(query, [first, first + IDS_AT_ONCE]).fetchall()[0]
        for values, more in zip(lists, row, strict=True):
            values += map(known.setdefault, more or (), more or ())
        first += IDS_AT_ONCE
    return lists


def read_text(connection: Connection, corpus: Corpus, lang: str, first: int, count: int) -> Text:
    """One language's tokens in `count` segments from `first`."""
    side, segments = f"side = {corpus.side(lang)}", range(first, first + count)
    arrays = "word_ids", "form_ids", "heads", "deprel_ids"
    offsets, (words, forms, heads, deprels) = read_by_segment(
        connection, corpus, "tokens", side, segments, arrays
    )
    return Text(lang, first, offsets, words, forms, heads, deprels)


def read_spaces(connection: Connection, corpus: Corpus, text: Text) -> Mask:
    """For each token, whether white space parts it from the one before."""
    side, arrays = f"side = {corpus.side(text.lang)}", ("starts", "stops")
    offsets, (starts, stops) = read_by_segment(
        connection, corpus, "tokens", side, _segments(text), arrays
    )
    # The parts of a multiword token share one span, and do not spell it when they are joined.
    spaced: Mask = starts != np.roll(stops, 1)
    spaced[offsets[offsets < len(spaced)]] = False
    return spaced


def read_links(connection: Connection, corpus: Corpus, source: Text, target: Text) -> Links:
    """The links between two Texts over the same segments, whichever language comes first."""
    sides = corpus.side(source.lang), corpus.side(target.lang)
    where = f"source_side = {min(sides)} AND target_side = {max(sides)}"
    arrays = ["source_positions", "target_positions"][:: 1 if sides[0] < sides[1] else -1]
    offsets, (i, j) = read_by_segment(connection, corpus, "links", where, _segments(source), arrays)
    pairs = np.repeat(np.arange(len(source)), np.diff(offsets))
    _, i, j = _sorted([pairs, i, j], keys=3)
    return Links(offsets, i - 1, j - 1)


def read_by_segment(
    connection: Connection,
    corpus: Corpus,
    table: str,
    where: str,
    segments: range,
    arrays: Sequence[str],
) -> tuple[Int64s, list[Int32s]]:
    """Columns of arrays that run in step, each end to end, after each segment's offset in them.

    `where` leaves a segment at most one row.
    """
    source = sql.SQL("{} WHERE {} AND segment BETWEEN {} AND {}").format(
        partition_name(table, corpus.id), sql.SQL(where), segments.start, segments.stop - 1
    )
    names = [*map(sql.Identifier, arrays)]
    packs = [_numbers(sql.SQL("segment"), ">i4"), _SIZES.format(names[0])]
    row = _aggregated(connection, [*packs, *map(_ELEMENTS.format, names)], source)
    numbers, sizes = (_native(data, ">i4") for data in row[:2])
    columns = [
        _elements(data, _kind(table_named(table), name) or "").astype(np.int32, copy=False)
        for data, name in zip(row[2:], arrays, strict=True)
    ]
    if (numbers[1:] < numbers[:-1]).any():
        starts, order = offsets_of(sizes), np.argsort(numbers)
        columns = [taken(Ragged(starts, column), order).values for column in columns]
    offsets = np.zeros(len(segments) + 1, np.int64)
    offsets[numbers - segments.start + 1] = sizes
    return np.cumsum(offsets), columns


def read_columns(
    connection: Connection, corpus: Corpus, table: str, names: Sequence[str]
) -> dict[str, Any]:
    """Columns in the order of the table's key: numbers as arrays, text as Labels.

    A packed table gives the rows that it was given.
    """
    declared, partition = table_named(table), partition_name(table, corpus.id)
    key = declared.info.get("order") or declared.primary_key.columns.keys()[:-1]
    wanted = list(dict.fromkeys([*key, *names]))
    codes = {name: defaultdict[str, int](counter().__next__) for name in wanted}
    with connection.transaction():  # so that the table is not swapped for another meanwhile
        connection.execute(sql.SQL("LOCK TABLE {} IN ACCESS SHARE MODE").format(partition))
        sources = _pages(connection, partition)
        pieces = [_read_piece(connection, declared, source, codes) for source in sources]
    columns, labels = [], {}
    for name in wanted:
        columns.append(np.concatenate([piece.pop(name) for piece in pieces]))
        if not _kind(declared, name):
            labels[name] = sorted(codes[name])
            ranks = np.argsort([codes[name][label] for label in labels[name]]).astype(np.int32)
            columns[-1] = ranks[columns[-1]]
    arrays = dict(zip(wanted, _sorted(columns, len(key)), strict=True))
    return {n: Labels(arrays[n], labels[n]) if n in labels else arrays[n] for n in names}


def _segments(text: Text) -> range:
    return range(text.first_segment, text.first_segment + len(text))


def _stored(table: Table, name: str) -> Any:
    """The column of that name, or the one that packs it."""
    return next(c for c in table.columns if c.info.get("element", c.name) == name)


def _kind(table: Table, name: str) -> str | None:
    """NumPy's name for the type that is sent; None for text."""
    stored = _stored(table, name).type
    return NUMBER_TYPES.get(type(getattr(stored, "item_type", stored)))


def _read_piece(
    connection: Connection, table: Table, source: sql.Composable, codes: Mapping[str, Any]
) -> dict[str, NDArray[Any]]:
    """The columns that `codes` names. Text becomes its numbers there."""
    stored = {name: _stored(table, name) for name in codes}
    arrays = [column.name for column in stored.values() if "element" in column.info]
    packs: list[sql.Composable] = [
        _SIZES.format(sql.Identifier(arrays[0])) if arrays else sql.SQL("NULL")
    ]
    for name, column in stored.items():
        kind, value = _kind(table, name), sql.Identifier(column.name)
        whole = _ELEMENTS.format(value) if column.name in arrays else _numbers(value, kind or "?")
        packs.append(whole if kind else sql.SQL("json_agg({})").format(value))
    sizes, *sent = _aggregated(connection, packs, source)
    piece = {}
    for (name, column), data in zip(stored.items(), sent, strict=True):
        kind, is_array = _kind(table, name), column.name in arrays
        if kind:
            values = _elements(data, kind) if is_array else _native(data, kind)
        else:
            texts = chain.from_iterable(data or ()) if is_array else data or ()
            values = np.fromiter(map(codes[name].__getitem__, texts), np.int32)
        piece[name] = (
            np.repeat(values, _native(sizes, ">i4")) if arrays and not is_array else values
        )
    return piece


def _pages(connection: Connection, table: sql.Identifier) -> Iterator[sql.Composable]:
    """A whole table, in ranges of its pages."""
    size = "SELECT pg_relation_size(%s) / current_setting('block_size')::int"
    for first in range(0, fetch_value(connection, size, [table.as_string()]) + 1, PAGES_AT_ONCE):
        yield sql.SQL("{} WHERE ctid >= {} AND ctid < {}").format(
            table, f"({first},0)", f"({first + PAGES_AT_ONCE},0)"
        )


def _numbers(column: sql.Composable, kind: str) -> sql.Composable:
    return sql.SQL("string_agg({}({}), '')").format(sql.Identifier(_SEND[kind]), column)


def _aggregated(
    connection: Connection, packs: Sequence[sql.Composable], source: sql.Composable
) -> Sequence[Any]:
    query = sql.SQL("SELECT {} FROM {}").format(sql.SQL(", ").join(packs), source)
    return [*connection.execute(query, binary=True, prepare=False).fetchall()[0]]


def _native(data: bytes | None, kind: str) -> NDArray[Any]:
    return np.frombuffer(data or b"", kind).astype(kind.lstrip(">"))


def _elements(data: bytes | None, kind: str) -> NDArray[Any]:
    return np.frombuffer(data or b"", f">i4,{kind}")["f1"].astype(kind.lstrip(">"))


def _sorted(columns: list[NDArray[Any]], keys: int) -> list[NDArray[Any]]:
    """Rows in the order of the first `keys` columns. Mostly they already are."""
    tied = np.ones(max(len(columns[0]) - 1, 0), np.bool_)
    for key in columns[:keys]:
        if (tied & (key[1:] < key[:-1])).any():
            order = np.lexsort(columns[:keys][::-1])
            return [columns.pop(0)[order] for _ in range(len(columns))]  # freeing each in turn
        tied &= key[1:] == key[:-1]
    return columns
