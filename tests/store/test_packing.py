"""Packed tables give back the rows that they were given."""

import numpy as np
import psycopg
import pytest
from psycopg import sql

from lexdb.store import arrays, bulk, corpora, partitions, unpacked
from lexdb.store.columns import Labels, Ragged
from lexdb.store.tables import table_named


@pytest.fixture
def stored(copy_url):
    """Put batches in the place of a table's rows, and read those again."""
    with psycopg.connect(copy_url, autocommit=True) as connection:
        (corpus,) = corpora.list_corpora(connection)

        def load(table, batches, columns):
            name = partitions.partition_name(table, corpus.id)
            connection.execute(sql.SQL("TRUNCATE {}").format(name))
            fixed = {"corpus_id": corpus.id}
            count = bulk.copy_rows(connection, name, table_named(table), batches, fixed=fixed)
            query = f"SELECT {columns} FROM {getattr(unpacked, table.upper())} x"
            rows = connection.execute(query).fetchall()
            assert count == len(rows)
            return sorted(rows)

        load.columns = lambda *names: arrays.read_columns(connection, corpus, *names)
        yield load


def test_vectors_of_any_length_in_any_order(stored):
    random, names = np.random.default_rng(0), ["obl:を", "", "a,b {c}", "obj"]
    words = random.permutation(np.repeat([5, 0, 9, 3], [1, 128, 129, 300]))
    contexts, relations = random.permutation(len(words)), random.integers(0, 4, len(words))
    columns = {"word_id": words, "context_id": contexts, "count": contexts + 1}
    columns |= {"weight": contexts / 4, "relation": Labels(relations, names)}
    batches = [
        {name: column[rows] for name, column in columns.items()}
        for rows in (slice(0, 200), slice(0, 0), slice(200, len(words)))
    ]
    given = sorted(
        (word, names[relation], context, context + 1, context / 4)
        for word, relation, context in zip(words, relations, contexts, strict=True)
    )
    order = "word_id, relation, context_id, count, weight"
    assert stored("context_vectors", batches, order) == given
    read = stored.columns("context_vectors", order.split(", "))
    read["relation"] = [read["relation"].names[code] for code in read["relation"].codes]
    assert list(zip(*read.values(), strict=True)) == given


def test_rows_that_hold_arrays(stored):
    given = [(n % 3, n + 1, list(range(n, n + 1 + n % 4))) for n in range(250)]
    ids, segments, positions = zip(*given, strict=True)
    ragged = Ragged(np.cumsum([0, *map(len, positions)]), np.concatenate(positions))
    batch = {"expression_id": list(ids), "segment": list(segments), "positions": ragged}
    assert stored("expression_places", [batch], "expression_id, segment, positions") == sorted(
        given
    )


def test_a_sentence_too_long_for_a_page_is_read_like_any_other(lexicon, write):
    words = [f"w{n % 97}x" for n in range(20_000)]
    file = write("long.en", f"w5x stands alone\n{' '.join(words)}\n")
    lexicon.import_corpus(file, corpus="long", langs="en", analyzers={"en": "plain"}, workers=1)
    found = lexicon.sql("SELECT form FROM tokens WHERE segment = 2 ORDER BY position")
    assert [row["form"] for row in found] == words
    places = lexicon.sql("SELECT segment, position FROM tokens WHERE lemma = 'w5x' ORDER BY 1, 2")
    assert places.tuples() == [(1, 1), *((2, n) for n in range(6, 20_001, 97))]
    assert lexicon.count_matches('"w5x" [word="w6.*"]') == len(places) - 1
