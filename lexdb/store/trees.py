"""Changing the trees of sentences that are stored already."""

from collections.abc import Mapping, Sequence

from lexdb.formats.records import ArgumentRow
from lexdb.store import partitions
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus

Annotation = tuple[str, Sequence[ArgumentRow]]  # a tree in SSG, and its predicates

_RANGE = "WHERE corpus_id = %s AND segment BETWEEN %s AND %s"


def first_segment(connection: Connection, corpus: Corpus, digest: str) -> int | None:
    """Where the imported file with this digest begins."""
    query = "SELECT first_segment FROM lexdb_store.sources WHERE corpus_id = %s AND digest = %s"
    row = connection.execute(query, [corpus.id, digest]).fetchone()
    return int(row[0]) if row else None


def repeated_trees(connection: Connection, corpus: Corpus, first: int, count: int) -> int:
    """How many of `count` segments from `first` repeat an earlier sentence that has a tree."""
    query = f"""
        SELECT count(DISTINCT segment) FROM lexdb_store.sentences {_RANGE} AND (side, text) IN (
            SELECT side, text FROM lexdb_store.sentences
            JOIN lexdb_store.trees USING (corpus_id, segment, side) {_RANGE}
        )
    """
    values = [corpus.id, first, first + count - 1, corpus.id, 1, first - 1]
    return int(fetch_value(connection, query, values))


def replace_trees(
    connection: Connection, corpus: Corpus, trees: Mapping[tuple[int, int], Annotation]
) -> int:
    """`trees` has a whole run of segments, by segment and side. Count those that differ."""
    values = [corpus.id, min(trees)[0], max(trees)[0]]
    query = f"DELETE FROM lexdb_store.trees {_RANGE} RETURNING segment, side, ssg"
    old = set(connection.execute(query, values))
    connection.execute(f"DELETE FROM lexdb_store.predicates {_RANGE}", values)
    new = [(*key, ssg) for key, (ssg, _) in trees.items()]
    arguments = [
        (*key, number, *row)
        for key, (_, rows) in trees.items()
        for number, row in enumerate(rows, 1)
    ]
    for table, names, rows in (
        ("trees", ("ssg",), new),
        ("predicates", ("number", *ArgumentRow._fields), arguments),
    ):
        if rows:
            columns = zip(("segment", "side", *names), zip(*rows, strict=True), strict=True)
            partitions.append(connection, corpus.id, table, [{n: list(c) for n, c in columns}])
    return len(set(new) - old)
