from itertools import pairwise
from weakref import WeakValueDictionary

import numpy as np
import psycopg
import pytest
from psycopg import sql
from sqlalchemy import ARRAY, REAL, Column, Integer, MetaData, SmallInteger, Table, Text

from lexdb.store import arrays, bulk, corpora, partitions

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
            f"UPDATE lexdb_store.tokens_{corpus.id} SET heads = heads WHERE segment = 4"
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


def test_long_arrays_arrive_in_several_pieces(empty_url, monkeypatch):
    monkeypatch.setattr(bulk, "ELEMENTS_AT_ONCE", 1000)
    table = Table("t", MetaData(), Column("list", ARRAY(Integer)))
    offsets = np.cumsum([0, 0, 999, 1, 1, 300_000, 0, 5, 0])
    batch = {"list": bulk.Ragged(offsets, np.arange(offsets[-1]))}
    with psycopg.connect(empty_url) as connection:
        connection.execute("CREATE TABLE t (list int[])")
        bulk.copy_rows(connection, sql.Identifier("t"), table, [batch], fixed={})
        rows = connection.execute("SELECT list FROM t").fetchall()
    assert rows == [(list(range(*ends)),) for ends in pairwise(offsets)]


def test_tables_read_in_pieces_are_whole(everyday_url, monkeypatch):
    def read():
        columns = arrays.read_columns(connection, corpus, "forms", ["id", "count", "xpos"])
        tags = [columns["xpos"].names[code] for code in columns["xpos"].codes]
        lists = arrays.read_lists(connection, corpus, "forms", "id count xpos")
        assert [columns["id"].tolist(), columns["count"].tolist(), tags] == lists
        return lists

    with psycopg.connect(everyday_url, autocommit=True) as connection:
        (corpus,) = corpora.list_corpora(connection)
        whole = read()
        monkeypatch.setattr(arrays, "PAGES_AT_ONCE", 2)
        monkeypatch.setattr(arrays, "IDS_AT_ONCE", 100)
        assert len(whole[0]) > 100
        assert read() == whole


def test_publishing_holds_one_batch_at_a_time_and_lets_it_read(copy, copy_url):
    def batches():
        for word in range(3):
            assert not held
            assert len(arrays.read_columns(connection, corpus, "words", ["id"])["id"])
            yield {"word_id": watched(np.array([word])), "set_id": [7]}

    def watched(array):
        held[id(array)] = array
        return array

    held = WeakValueDictionary()
    with psycopg.connect(copy_url, autocommit=True) as connection, connection.transaction():
        (corpus,) = corpora.list_corpora(connection)
        assert partitions.stage(connection, corpus.id, "synonym_sets", batches()) == 3
        partitions.replace(connection, corpus.id, ["synonym_sets"])
    assert copy.sql("SELECT set_id FROM synonym_sets").tuples() == [(7,)] * 3
