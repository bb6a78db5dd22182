"""Columns of arrays into a table, by binary COPY, with no Python loop over numbers."""

import selectors
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from psycopg import sql
from sqlalchemy import ARRAY, REAL, BigInteger, Boolean, Integer, SmallInteger, Table, Text

from lexdb.methods.arrays import Int64s, UInt8s, sum_runs
from lexdb.store.columns import Column, Columns, Joined, Labels, Ragged
from lexdb.store.connection import Connection
from lexdb.store.packing import pack

__all__ = ["NUMBER_TYPES", "Column", "Columns", "Joined", "Labels", "Ragged", "copy_rows"]

# One stretch of every row: the stretches' lengths in bytes, and their items end to end.
Part = tuple[Int64s, NDArray[Any]]

# These bound the memory that a batch takes beyond its own.
ROWS_AT_ONCE = 20_000
ELEMENTS_AT_ONCE = 250_000  # of one column of arrays
# In one COPY. Since PostgreSQL 16, each may leave half a megabyte of empty pages behind.
BYTES_AT_ONCE = 2**25
NUMBER_TYPES = {SmallInteger: ">i2", Integer: ">i4", BigInteger: ">i8", REAL: ">f4", Boolean: "?"}

_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_TRAILER = b"\xff\xff"
_ELEMENT_OIDS = {SmallInteger: 21, Integer: 23, BigInteger: 20, REAL: 700, Text: 25}


def copy_rows(
    connection: Connection,
    target: sql.Identifier,
    table: Table,
    batches: Iterable[Columns],
    *,
    fixed: Mapping[str, int],
    freeze: bool = False,
) -> int:
    """Load `target`, which has the columns of `table`. `fixed` gives the constant columns.

    The rows are counted as they are given, though a packed table has fewer.
    The connection is free whenever a batch is asked for, so `batches` may read from it.
    """
    names = sql.SQL(", ").join(sql.Identifier(column.name) for column in table.columns)
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary, FREEZE {})").format(
        target, names, freeze
    )
    total, waiting = 0, list[UInt8s]()
    for batch, given in pack(table, batches) if table.info.get("most") else _counted(batches):
        sizes = {len(column) for column in batch.values()}
        if len(sizes) != 1:
            raise ValueError(f"the columns for {table.name} differ in length")
        size = sizes.pop()
        columns = {**batch, **{name: np.broadcast_to(n, size) for name, n in fixed.items()}}
        for rows in _slices(columns, size):
            waiting.append(_interleave(list(_parts(table, columns, rows))))
            if sum(map(len, waiting)) >= BYTES_AT_ONCE:
                _send(connection, statement, waiting)
        total += given
        del batch, columns  # before the next is computed
    _send(connection, statement, waiting)
    return total


def _send(connection: Connection, statement: sql.Composed, waiting: list[UInt8s]) -> None:
    if waiting:
        with connection.cursor() as cursor, cursor.copy(statement) as copy:
            copy.write(_HEADER)
            for data in waiting:
                _wait_until_sent(connection)
                copy.write(data.data)
            copy.write(_TRAILER)
        waiting.clear()


def _counted(batches: Iterable[Columns]) -> Iterator[tuple[Columns, int]]:
    return map(lambda batch: (batch, len(next(iter(batch.values())))), batches)  # noqa: C417


def _slices(columns: Columns, size: int) -> Iterator[slice]:
    offsets = [column.offsets for column in columns.values() if isinstance(column, Ragged)]
    first = 0
    while first < size:
        stop = min(size, first + ROWS_AT_ONCE)
        for starts in offsets:
            before = starts[first:stop] - starts[first]
            stop = first + int(np.searchsorted(before, ELEMENTS_AT_ONCE))
        yield slice(first, stop)
        first = stop


def _wait_until_sent(connection: Connection) -> None:
    """libpq would buffer all that the server has not yet taken, and shift it at every write."""
    with selectors.DefaultSelector() as selector:
        selector.register(connection.fileno(), selectors.EVENT_READ | selectors.EVENT_WRITE)
        while connection.pgconn.flush():
            if any(events & selectors.EVENT_READ for _, events in selector.select()):
                connection.pgconn.consume_input()


def _parts(table: Table, columns: Columns, rows: slice) -> Iterator[Part]:
    size = rows.stop - rows.start
    numbers: list[tuple[str, Any]] = [(">i2", len(table.columns))]
    for column in table.columns:
        values = columns[column.name][rows]
        kind = NUMBER_TYPES.get(type(column.type))
        if kind:
            numbers += [(">i4", np.dtype(kind).itemsize), (kind, values)]
            continue
        if isinstance(values, Ragged) != isinstance(column.type, ARRAY):
            raise TypeError(f"{table.name}.{column.name} cannot take a {type(values).__name__}")
        if isinstance(values, Ragged) and isinstance(column.type, ARRAY):
            element = type(column.type.item_type)
            sizes, data = _elements(values, element)
            # Bytes, dimensions, whether it has nulls, the element type, length and first index.
            head = (20 + sizes, 1, 0, _ELEMENT_OIDS[element], np.diff(values.offsets), 1)
            yield _records([*numbers, *((">i4", n) for n in head)], size)
            yield sizes, data
        else:
            lengths, data = _texts(values)
            yield _records([*numbers, (">i4", lengths)], size)
            yield np.maximum(lengths, 0), data
        numbers = []
    if numbers:
        yield _records(numbers, size)


def _elements(arrays: Ragged, element: Any) -> Part:
    """Each element follows its length."""
    values = arrays.values[arrays.offsets[0] : arrays.offsets[-1]]
    offsets = (arrays.offsets - arrays.offsets[0]).astype(np.int64)
    if kind := NUMBER_TYPES.get(element):
        records = _records([(">i4", np.dtype(kind).itemsize), (kind, values)], len(values))[1]
        return records.itemsize * np.diff(offsets), records
    lengths, data = _texts(values)
    data = _interleave([_records([(">i4", lengths)], len(values)), (lengths, data)])
    return sum_runs(4 + lengths, offsets), data


def _records(fields: Sequence[tuple[str, Any]], size: int) -> Part:
    records = np.empty(size, [(f"f{i}", kind) for i, (kind, _) in enumerate(fields)])
    for i, (_, values) in enumerate(fields):
        records[f"f{i}"] = values
    return np.full(size, records.itemsize), records.view(f"V{records.itemsize}")


def _texts(values: Any) -> Part:
    """A length of -1 stands for NULL."""
    if isinstance(values, Joined):
        offsets, codes = values.codes.offsets, values.codes.values
        sizes, data = _texts(Labels(codes[offsets[0] : offsets[-1]], values.names))
        return sum_runs(sizes, offsets - offsets[0]), data
    if isinstance(values, Labels):
        used, codes = np.unique(values.codes, return_inverse=True)
        names = [values.names[code].encode() for code in used]
        encoded: list[Any] = np.array(names, object)[codes].tolist()
        lengths = np.array([len(name) for name in names], np.int64)[codes]
    else:
        encoded = [None if text is None else text.encode() for text in values]
        lengths = np.array([-1 if text is None else len(text) for text in encoded], np.int64)
    return lengths, np.frombuffer(b"".join(filter(None, encoded)), np.uint8)


def _interleave(parts: Sequence[Part]) -> UInt8s:
    """Row 0 of every part, then row 1 of every part, and so on."""
    if len(parts) == 1:
        return parts[0][1].view(np.uint8)
    sizes = np.sum([lengths for lengths, _ in parts], axis=0)
    starts = np.cumsum(sizes) - sizes
    result = np.empty(sizes.sum(), np.uint8)
    for lengths, items in filter(lambda part: len(part[1]), parts):
        width = items.itemsize
        offsets = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths // width)
        offsets += np.arange(0, items.nbytes, width)
        # The result as overlapping items, of which one begins at every byte.
        slots: NDArray[Any] = np.ndarray(len(result) - width + 1, items.dtype, result, strides=1)
        slots[offsets] = items
        starts += lengths
    return result
