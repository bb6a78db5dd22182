import numpy as np
import psycopg
import pytest
from psycopg import sql
from sqlalchemy import ARRAY, REAL, Column, Integer, MetaData, SmallInteger, Table, Text

from lexdb.store import arrays, bulk, corpora

TABLE = Table(
    "t",
    MetaData(),
    Column("fixed", Integer),
    Column("name", Text),
    Column("n", SmallInteger),
    Column("list", ARRAY(Integer)),
    Column("label", Text),
    Column("x", REAL),
)


@pytest.mark.parametrize("rows_at_once", [1, 2, 100])
def test_every_kind_of_column_arrives(empty_url, monkeypatch, rows_at_once):
    monkeypatch.setattr(bulk, "ROWS_AT_ONCE", rows_at_once)
    batch = {
        "name": ["写真\t\\N", None, ""],
        "n": np.array([-1, 0, 300]),
        "list": bulk.Ragged(np.array([0, 2, 2, 3]), np.array([7, 8, 9])),
        "label": bulk.Labels(np.array([2, 0, 2]), ["を", "unused", "obj"]),
        "x": [0.5, 1.0, -2.25],
    }
    with psycopg.connect(empty_url) as connection:
        connection.execute(
            "CREATE TABLE t (fixed int, name text, n smallint, list int[], label text, x real)"
        )
        count = bulk.copy_rows(connection, sql.Identifier("t"), TABLE, [batch], fixed={"fixed": 4})
        assert count == 3
        assert connection.execute("SELECT * FROM t").fetchall() == [
            (4, "写真\t\\N", -1, [7, 8], "obj", 0.5),
            (4, None, 0, [], "を", 1.0),
            (4, "", 300, [9], "obj", -2.25),
        ]


def test_arrays_come_back_in_order_however_the_rows_lie(copy, copy_url):
    with psycopg.connect(copy_url, autocommit=True) as connection:
        (corpus,) = corpora.list_corpora(connection)
        connection.execute(
            f"UPDATE lexdb_store.tokens_{corpus.id} SET head = head WHERE position = 2"
        )
        connection.execute("SET enable_indexscan = off")
        vocabulary = arrays.read_vocabulary(connection, corpus)
        ja, en = (arrays.read_text(connection, corpus, lang, 3, 5) for lang in corpus.langs)
        links = arrays.read_links(connection, corpus, en, ja)
    forms = copy.sql(
        "SELECT form FROM tokens WHERE lang = 'en' AND segment BETWEEN 3 AND 7"
        " ORDER BY segment, position"
    )
    assert [vocabulary.forms[id] for id in en.forms] == [row["form"] for row in forms]
    first = slice(0, links.offsets[1])
    assert (
        list(zip(links.source[first], links.target[first], strict=True))
        == copy.sql(
            "SELECT target_position - 1, source_position - 1 FROM alignments WHERE segment = 3"
            " ORDER BY 1, 2"
        ).tuples()
    )
