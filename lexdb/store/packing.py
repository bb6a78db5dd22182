"""A job's rows as those of a packed table, where rows that share a key are one row of arrays.

A row costs PostgreSQL some 30 bytes and an entry in each index, whatever it holds.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Table

from lexdb.methods.arrays import Int64s, run_starts, stable_order
from lexdb.store.columns import Column, Columns, Labels, Ragged, taken


def pack(table: Table, batches: Iterable[Columns]) -> Iterator[tuple[Columns, int]]:
    """Each batch as packed rows, with the number of rows that it had. Their order is kept."""
    keys = [name for name in table.primary_key.columns.keys() if name not in ("corpus_id", "part")]  # noqa: SIM118
    parts = 0
    for batch in batches:
        columns = {name: _coded(column) for name, column in batch.items()}
        codes = [getattr(columns[name], "codes", columns[name]) for name in keys]
        order = stable_order(*codes)
        offsets = _bounds([code[order] for code in codes], table.info["most"])
        rows: dict[str, Column] = {name: taken(columns[name], order[offsets[:-1]]) for name in keys}
        rows["part"] = parts + np.arange(len(offsets) - 1)
        parts += len(offsets) - 1
        for column in table.columns:
            if name := column.info.get("element"):
                rows |= _arrays(column.name, taken(columns[name], order), offsets)
        del batch, columns, codes
        yield rows, len(order)
        del rows


def _coded(column: Column) -> Any:
    if isinstance(column, Labels | Ragged):
        return column
    values = np.asarray(column)
    if values.dtype.kind not in "UO":
        return values
    names, codes = np.unique(values, return_inverse=True)
    return Labels(codes, names.tolist())


def _bounds(keys: list[NDArray[Any]], most: int) -> Int64s:
    """Where each packed row starts, and the last stops: at a new key, and after `most` rows."""
    size = len(keys[0])
    firsts = np.flatnonzero(run_starts(*keys))
    ranks = np.arange(size) - np.repeat(firsts, np.diff(firsts, append=size))
    return np.append(np.flatnonzero(ranks % most == 0), size)


def _arrays(name: str, elements: Any, offsets: Int64s) -> dict[str, Column]:
    """Elements that are arrays themselves stand end to end, and the column `ends` parts them."""
    if not isinstance(elements, Ragged):
        return {name: Ragged(offsets, elements)}
    starts = elements.offsets[offsets]
    ends = elements.offsets[1:] - np.repeat(starts[:-1], np.diff(offsets))
    return {name: Ragged(starts, elements.values), "ends": Ragged(offsets, ends)}
