import pytest

import lexdb

DELETE = "DELETE FROM lexdb_store.runs"


@pytest.mark.parametrize(
    "query",
    [
        DELETE,
        f"SELECT 1; {DELETE}",
        f"COMMIT; {DELETE}",
        f"/* /* ; */ */ commit and chain; SET TRANSACTION READ WRITE; {DELETE}; COMMIT",
        f"BEGIN READ WRITE; {DELETE}; END",
        f"SET default_transaction_read_only = off; COMMIT; {DELETE}",
        f"WITH gone AS ({DELETE} RETURNING 1) SELECT * FROM gone",
        f"DO $x$ BEGIN COMMIT; {DELETE}; END $x$",
        f"EXPLAIN ANALYZE {DELETE}",
        "SELECT * INTO public.mine FROM runs",
    ],
)
def test_sql_is_read_only(everyday, query):
    before = everyday.sql("SELECT count(*) FROM runs")
    for limit in (0, 1):
        with pytest.raises(lexdb.QueryError):
            everyday.sql(query, limit=limit)
    assert everyday.sql("SELECT count(*) FROM runs") == before


@pytest.mark.parametrize(
    ("query", "value"),
    [
        ("SELECT 1; SELECT ';' -- ; no\n;", ";"),
        ("SELECT $a$;$$;$a$", ";$$;"),
        (r"SELECT E'\';' AS " + '";"', "';"),
        ("SELECT 'it''s; 100%'", "it's; 100%"),
        ("BEGIN; SET work_mem = '7MB'; SHOW work_mem; COMMIT", "7MB"),
    ],
)
def test_the_last_result_is_given(everyday, query, value):
    assert everyday.sql(query).tuples() == [(value,)]


def test_columns_of_one_name_are_all_kept(everyday):
    assert everyday.sql("SELECT 1 AS a, 2 AS a") == [{"a": 1, "a_2": 2}]


def test_a_limit_spares_the_server_the_rest(everyday):
    assert everyday.sql("SELECT 1 / (3 - generate_series(1, 5))", limit=2).tuples() == [(0,), (1,)]


def test_writes_are_all_or_nothing(lexicon):
    lexicon.sql("CREATE TABLE public.notes (n int); INSERT INTO notes VALUES (1)", write=True)
    with pytest.raises(lexdb.QueryError, match="division by zero"):
        lexicon.sql("INSERT INTO notes VALUES (2); SELECT 1 / 0", write=True)
    assert lexicon.sql("TABLE notes") == [{"n": 1}]
