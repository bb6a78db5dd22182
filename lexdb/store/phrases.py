"""The phrase table's rows in the short form that `tables/phrases.py` declares, and back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from psycopg import sql

from lexdb.methods.arrays import Int32s, Int64s
from lexdb.store.bulk import Column
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.partitions import partition_name
from lexdb.store.tables.phrases import BLOCK

BLOCKS_AT_ONCE = 2000


def phrase_columns(
    ids: Int64s, totals: Int32s, written: Iterable[Sequence[str]]
) -> dict[str, Column]:
    """`written` has the phrases' texts, keys, lemmas' keys and form ids."""
    texts, keys, lemma_keys, form_ids = written
    return {
        "block": ids // BLOCK,
        "number": ids % BLOCK,
        "total": totals,
        "key": keys,
        "text": [
            None if text == key else "" if text == key.replace(" ", "") else text
            for text, key in zip(texts, keys, strict=True)
        ],
        "lemma_key": [
            None if lemmas == key else lemmas for lemmas, key in zip(lemma_keys, keys, strict=True)
        ],
        "form_ids": form_ids,
    }


def pair_columns(pairs: Mapping[str, NDArray[Any]], sides: Sequence[int]) -> dict[str, Column]:
    """With `source_id` and `target_id` each as a block and a number in it."""
    columns: dict[str, Column] = {n: c for n, c in pairs.items() if not n.endswith("_id")}
    for name, side in zip(("source", "target"), sides, strict=True):
        blocks, numbers = np.divmod(pairs[f"{name}_id"].astype(np.int32), BLOCK)
        columns |= {f"{name}_block": blocks, name: numbers.astype(np.int16)}
        columns[f"{name}_side"] = np.full(len(blocks), side, np.int16)
    return columns


def read_phrases(connection: Connection, corpus: Corpus) -> Iterator[tuple[Int32s, Int64s, Int32s]]:
    """Batches of phrases: their ids, each one's offset in the form ids, and those."""
    table = partition_name("phrases", corpus.id)
    query = sql.SQL(
        "SELECT string_agg(int4send(block * {} + number), ''), string_agg(form_ids, ' -1 ')"
        " FROM {} WHERE block >= %s AND block < %s"
    ).format(BLOCK, table)
    for ids, text in _in_ranges(connection, query, table, "block"):
        forms = np.fromstring(f"{text} -1", np.int32, sep=" ")
        stops = np.flatnonzero(forms < 0)
        offsets = np.append(0, stops - np.arange(len(stops)))
        yield np.frombuffer(ids, ">i4").astype(np.int32), offsets, forms[forms >= 0]


def read_pairs(
    connection: Connection, corpus: Corpus, langs: Sequence[str]
) -> Iterator[tuple[Int32s, Int32s]]:
    """Batches of the source ids and target ids of two languages' pairs."""
    table = partition_name("phrase_pairs", corpus.id)
    # An array is sent as a header of 20 bytes, and each number after its length.
    query = sql.SQL(
        """
        SELECT string_agg(int4send(source_block) || int4send(cardinality(sources)), ''),
               string_agg(substr(array_send(sources), 21), ''),
               string_agg(substr(array_send(target_blocks), 21), ''),
               string_agg(substr(array_send(targets), 21), '')
        FROM {} WHERE source_block >= %s AND source_block < %s
          AND source_side = {} AND target_side = {}
        """
    ).format(table, *map(corpus.side, langs))
    for heads, *arrays in _in_ranges(connection, query, table, "source_block"):
        blocks, sizes = np.frombuffer(heads, ">i4").reshape(-1, 2).T
        sources, target_blocks, targets = (
            np.frombuffer(data, f">i4,{kind}")["f1"]
            for data, kind in zip(arrays, (">i2", ">i4", ">i2"), strict=True)
        )
        yield np.repeat(blocks, sizes) * BLOCK + sources, target_blocks * BLOCK + targets


def _in_ranges(
    connection: Connection, query: sql.Composed, table: sql.Identifier, block: str
) -> Iterator[Sequence[Any]]:
    """The aggregates of each range of blocks that has rows."""
    last = sql.SQL("SELECT coalesce(max({}), -1) FROM {}").format(sql.Identifier(block), table)
    for first in range(0, fetch_value(connection, last) + 1, BLOCKS_AT_ONCE):
        blocks = [first, first + BLOCKS_AT_ONCE]
        (row,) = connection.execute(query, blocks, binary=True, prepare=False)
        if row[0] is not None:
            yield row
