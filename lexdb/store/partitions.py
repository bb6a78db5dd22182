"""A corpus's partitions: loading them aside, and putting them in place all at once.

Rows are loaded into a table that no reader knows, where indexes and foreign keys are made in one
pass each. The caller's transaction makes each change atomic.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import psycopg
from psycopg import sql
from sqlalchemy import Table

from lexdb.store import bulk, locks
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.tables import SCHEMA, partitioned_tables, table_named

# Less than the server's deadlock_timeout, so that a reader is never the one to be cancelled.
LOCK_WAIT = "400ms"


def partition_name(table: str, corpus_id: int) -> sql.Identifier:
    return sql.Identifier(SCHEMA, f"{table}_{corpus_id}")


def count_words(connection: Connection, corpus_id: int) -> int:
    query = sql.SQL("SELECT coalesce(max(id) + 1, 0) FROM {}")
    return int(fetch_value(connection, query.format(partition_name("words", corpus_id))))


def create(
    connection: Connection, corpus_id: int, contents: Mapping[str, Iterable[bulk.Columns]]
) -> None:
    """All the partitions of a new corpus. Those that `contents` does not name are empty."""
    tables = partitioned_tables()
    for table in tables:
        name = partition_name(table.name, corpus_id)
        _load(connection, name, table, corpus_id, contents.get(table.name, ()))
        _index(connection, name, table)
        _refer(connection, name, table, corpus_id)
    locks.lock_layout(connection)
    for table in tables:
        attach(connection, table.name, corpus_id)


def missing(connection: Connection) -> dict[int, list[str]]:
    """By corpus, the tables that a migration has added, and of which it has no partition yet."""
    query = "SELECT tablename FROM pg_tables WHERE schemaname = %s"
    present = {name for (name,) in connection.execute(query, [SCHEMA])}
    names = [table.name for table in partitioned_tables()]
    return {
        corpus_id: lacking
        for (corpus_id,) in connection.execute("SELECT id FROM lexdb_store.corpora").fetchall()
        if (lacking := [name for name in names if f"{name}_{corpus_id}" not in present])
    }


def create_empty(connection: Connection, corpus_id: int, tables: Iterable[str]) -> None:
    for table in map(table_named, tables):
        name = partition_name(table.name, corpus_id)
        _load(connection, name, table, corpus_id, ())
        _index(connection, name, table)
        _refer(connection, name, table, corpus_id)
        attach(connection, table.name, corpus_id)


def append(
    connection: Connection, corpus_id: int, table: str, batches: Iterable[bulk.Columns]
) -> None:
    name = partition_name(table, corpus_id)
    bulk.copy_rows(connection, name, table_named(table), batches, fixed={"corpus_id": corpus_id})


def merge(
    connection: Connection, corpus_id: int, table: str, batches: Iterable[bulk.Columns]
) -> None:
    """Add the rows whose ids are new, and update those that have changed."""
    declared = table_named(table)
    staging = _staging_name(declared, corpus_id)
    _load(connection, staging, declared, corpus_id, batches)
    changes = sql.SQL(", ").join(
        sql.SQL("{0} = excluded.{0}").format(sql.Identifier(column.name))
        for column in declared.columns
        if not column.primary_key
    )
    connection.execute(
        sql.SQL(
            "INSERT INTO {old} AS known SELECT * FROM {new} ON CONFLICT (id, corpus_id)"
            " DO UPDATE SET {changes} WHERE known <> excluded; DROP TABLE {new}"
        ).format(old=partition_name(table, corpus_id), new=staging, changes=changes)
    )


def stage(
    connection: Connection, corpus_id: int, table: str, batches: Iterable[bulk.Columns]
) -> int:
    """Load new rows for `replace`, and count them."""
    declared = table_named(table)
    return _load(connection, _staging_name(declared, corpus_id), declared, corpus_id, batches)


def replace(
    connection: Connection,
    corpus_id: int,
    names: Iterable[str],
    is_job_reading: Callable[[], bool] = lambda: False,
) -> None:
    """Put the staged rows in the place of a corpus's old ones.

    The tables are swapped, which needs a moment with no reader. If a long query or an open
    transaction denies it that, the rows are copied over instead: slower, but no one waits.
    Another job of the same command is waited for.
    """
    tables = [table_named(name) for name in names]
    with connection.transaction() as attempt:
        for table in tables:
            _index(connection, _staging_name(table, corpus_id), table)
        _lock_referred(connection, corpus_id, tables)
        for table in tables:
            _refer(connection, _staging_name(table, corpus_id), table, corpus_id)
        locks.lock_layout(connection)
        while True:
            was_reading = is_job_reading()
            if _lock_out_readers(connection, _locked_by_dropping(corpus_id, tables)):
                break
            if not (was_reading or is_job_reading()):
                # Undo the foreign keys: dropping a table that has them would wait for readers too.
                raise psycopg.Rollback(attempt)
        for table in tables:
            _swap(connection, table, corpus_id)
        return
    for table in tables:
        _copy_over(connection, table, corpus_id)


def replace_all(
    connection: Connection,
    corpus_id: int,
    contents: Mapping[str, Iterable[bulk.Columns]],
    untouched: Collection[str],
    tell: Callable[[str], None],
) -> dict[str, int]:
    """As `replace`, for the words too, and count each table's rows.

    A table that is neither in `contents` nor `untouched` is emptied. This waits for a moment with
    no reader, since deleting the old words one by one would search all that refers to them.
    """
    tables = [table for table in partitioned_tables() if table.name not in untouched]
    rows = {}
    for table in tables:
        name = _staging_name(table, corpus_id)
        rows[table.name] = _load(connection, name, table, corpus_id, contents.get(table.name, ()))
        _index(connection, name, table)
        _refer(connection, name, table, corpus_id, staged=rows)
    locks.lock_layout(connection)
    wait_for_readers(connection, _locked_by_dropping(corpus_id, tables), tell)
    for table in reversed(tables):  # each before those that it refers to
        _swap(connection, table, corpus_id)
    return rows


def drop(connection: Connection, corpus_id: int, tell: Callable[[str], None]) -> None:
    tables = partitioned_tables()
    locks.lock_layout(connection)
    wait_for_readers(connection, _locked_by_dropping(corpus_id, tables), tell)
    names = sql.SQL(", ").join(partition_name(table.name, corpus_id) for table in tables)
    connection.execute(sql.SQL("DROP TABLE {}").format(names))


def create_unattached(
    connection: Connection, name: sql.Identifier, table: str, corpus_id: int
) -> None:
    # The check spares ATTACH a scan.
    connection.execute(
        sql.SQL(
            "CREATE TABLE {} (LIKE {} INCLUDING DEFAULTS INCLUDING CONSTRAINTS,"
            " CONSTRAINT one_corpus CHECK (corpus_id = {}))"
        ).format(name, sql.Identifier(SCHEMA, table), corpus_id)
    )


def attach(connection: Connection, table: str, corpus_id: int) -> None:
    connection.execute(
        sql.SQL("ALTER TABLE {} ATTACH PARTITION {} FOR VALUES IN ({})").format(
            sql.Identifier(SCHEMA, table), partition_name(table, corpus_id), corpus_id
        )
    )


def wait_for_readers(
    connection: Connection,
    tables: sql.Composable,
    tell: Callable[[str], None],
    views: Sequence[str] = (),
) -> None:
    """Lock the tables against everyone, without making new readers queue behind a slow one."""
    if not _lock_out_readers(connection, tables, views):
        tell("waiting for other sessions' queries and open transactions to end")
        while not _lock_out_readers(connection, tables, views):
            connection.execute("SELECT pg_sleep(1)")


def analyze(connection: Connection, tables: Iterable[str], schema: str = SCHEMA) -> None:
    """Refresh the planner's statistics. Autovacuum never does so for a partitioned table."""
    for table in tables:
        with connection.transaction():  # one for each, since it locks every corpus's partition
            # A small sample will do: words are found by their spelling, so no plan sees a word id.
            connection.execute("SET LOCAL default_statistics_target = 10")
            name = sql.Identifier(schema, table)
            connection.execute(sql.SQL("ANALYZE (SKIP_LOCKED) {}").format(name))


def _staging_name(table: Table, corpus_id: int) -> sql.Identifier:
    return partition_name(f"{table.name}_new", corpus_id)


def _parent(table: Table) -> sql.Identifier:
    return sql.Identifier(SCHEMA, table.name)


def _load(
    connection: Connection,
    name: sql.Identifier,
    table: Table,
    corpus_id: int,
    batches: Iterable[bulk.Columns],
) -> int:
    create_unattached(connection, name, table.name, corpus_id)
    # Frozen rows are seen by snapshots older than the swap too.
    fixed = {"corpus_id": corpus_id}
    return bulk.copy_rows(connection, name, table, batches, fixed=fixed, freeze=True)


def _index(connection: Connection, name: sql.Identifier, table: Table) -> None:
    key = sql.SQL(", ").join(map(sql.Identifier, table.primary_key.columns.keys()))
    connection.execute(sql.SQL("ALTER TABLE {} ADD PRIMARY KEY ({})").format(name, key))
    # The parent's, with any that a user added: ATTACH would build those with readers locked out.
    indexes = connection.execute(
        "SELECT substring(pg_get_indexdef(indexrelid) FROM ' USING .*') FROM pg_index"
        " WHERE indrelid = %s::regclass AND NOT indisunique ORDER BY 1",
        [_parent(table).as_string()],
    )
    for (definition,) in indexes.fetchall():
        connection.execute(sql.SQL("CREATE INDEX ON {} {}").format(name, sql.SQL(definition)))


def _lock_referred(connection: Connection, corpus_id: int, tables: Sequence[Table]) -> None:
    """As their foreign keys will, but in one order, so that two jobs cannot deadlock."""
    referred = {target for table in tables for target in _references(table).values()}
    for table in partitioned_tables():
        if table.name in referred:
            lock = sql.SQL("LOCK TABLE {} IN SHARE ROW EXCLUSIVE MODE")
            connection.execute(lock.format(partition_name(table.name, corpus_id)))


def _refer(
    connection: Connection,
    name: sql.Identifier,
    table: Table,
    corpus_id: int,
    staged: Collection[str] = (),
) -> None:
    """A foreign key to a table that is `staged` refers to its new rows."""
    for column, target in _references(table).items():
        referred = partition_name(target, corpus_id)
        if target in staged:
            referred = _staging_name(table_named(target), corpus_id)
        connection.execute(
            sql.SQL(
                "ALTER TABLE {} ADD FOREIGN KEY ({}, corpus_id) REFERENCES {} (id, corpus_id)"
            ).format(name, sql.Identifier(column), referred)
        )


def _references(table: Table) -> dict[str, str]:
    return {c.name: c.info["references"] for c in table.columns if "references" in c.info}


def _locked_by_dropping(corpus_id: int, tables: Sequence[Table]) -> sql.Composable:
    own = {table.name for table in tables}
    own |= {target for table in tables for target in _references(table).values()}
    names = [*map(_parent, tables), *(partition_name(name, corpus_id) for name in sorted(own))]
    return sql.SQL(", ").join(sql.SQL("ONLY {}").format(name) for name in names)


def _lock_out_readers(
    connection: Connection, tables: sql.Composable, views: Sequence[str] = ()
) -> bool:
    """Try to lock the tables, holding readers up only briefly."""
    # LOCK on a view would lock all that it reads, even catalogues that every database shares.
    # Moving a view to where it is locks it alone.
    stay = sql.SQL("ALTER VIEW {} SET SCHEMA lexdb; ")
    moves = sql.Composed([stay.format(sql.Identifier("lexdb", view)) for view in views])
    statement = sql.SQL("DO $$ BEGIN {}LOCK TABLE {}; END $$").format(moves, tables)
    timeout = fetch_value(connection, "SHOW statement_timeout")
    setting = "SELECT set_config('statement_timeout', %s, true)"
    try:
        with connection.transaction():
            connection.execute(setting, [LOCK_WAIT])
            connection.execute(statement)
            connection.execute(setting, [timeout])
    except (
        psycopg.errors.QueryCanceled,
        psycopg.errors.LockNotAvailable,
        psycopg.errors.DeadlockDetected,
    ):
        return False
    return True


def _swap(connection: Connection, table: Table, corpus_id: int) -> None:
    connection.execute(
        sql.SQL("DROP TABLE {}; ALTER TABLE {} RENAME TO {}").format(
            partition_name(table.name, corpus_id),
            _staging_name(table, corpus_id),
            sql.Identifier(f"{table.name}_{corpus_id}"),
        )
    )
    attach(connection, table.name, corpus_id)


def _copy_over(connection: Connection, table: Table, corpus_id: int) -> None:
    connection.execute(
        sql.SQL(
            "DELETE FROM {old}; INSERT INTO {old} SELECT * FROM {new}; DROP TABLE {new}"
        ).format(old=partition_name(table.name, corpus_id), new=_staging_name(table, corpus_id))
    )
