import numpy as np

from lexdb.jobs import collocations, vectors
from lexdb.jobs.engine.shuffling import put_aside, transpose


def test_rows_are_taken_at_once_and_come_back_as_columns():
    rows = iter([["a", "b", "c"], ["d", "e", "f"]])
    columns = transpose(rows)
    assert next(rows, None) is None
    assert list(columns) == [["a", "d"], ["b", "e"], ["c", "f"]]
    assert list(transpose([])) == []


def test_items_put_aside_keep_their_order():
    assert list(put_aside(iter([3, [1], 2]))) == [3, [1], 2]
    assert list(put_aside([])) == []


def test_pieces_and_parts_do_not_change_the_collocations_or_vectors(lexicon, pairs, monkeypatch):
    lexicon.build(pairs, corpus="pets", analyzers={"en": "plain"})
    queries = [f"SELECT r::text FROM {v} r ORDER BY 1" for v in ("collocations", "context_vectors")]
    whole = [list(lexicon.sql(query).tuples()) for query in queries]
    monkeypatch.setattr(collocations, "PIECE_SEGMENTS", 2)
    for job in collocations, vectors:
        monkeypatch.setattr(job, "PART_TOKENS", 5)
    lexicon.run("collocations")
    lexicon.run("vectors")
    assert [list(lexicon.sql(query).tuples()) for query in queries] == whole
    assert all(whole)


def test_arrays_come_back_with_numpys_own_dtypes():
    native, swapped = np.arange(3, dtype=np.int32), np.arange(3, dtype=">i4")
    first, strided, last = put_aside([native, native[::2], swapped])
    assert first.dtype is strided.dtype is native.dtype
    assert first.flags.writeable and first.tolist() == last.tolist() == [0, 1, 2]
