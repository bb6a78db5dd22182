"""Putting a backup in the place of a database's rows, in one transaction.

The old tables are moved aside, and dropped only once the views read the new ones. So the views
are never dropped, and users' grants on them and views over them stay.
"""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from psycopg import sql

from lexdb.errors import LexdbError
from lexdb.store import locks, partitions, schema
from lexdb.store.backups import catalogue
from lexdb.store.backups.archive import Manifest, Part, blocks, damaged, opening
from lexdb.store.backups.catalogue import VERSION_TABLE, listed, stored
from lexdb.store.connection import Connection, Database, fetch_value
from lexdb.store.tables import SCHEMA
from lexdb.store.views import declared_views
from lexdb.store.watching import Watcher

ASIDE = "lexdb_replaced"


def restore(database: Database, path: Path, overwrite: bool, progress: Watcher) -> Manifest:
    progress.stage("Checking the backup")
    with opening(path) as (archive, manifest), schema.migrating(database) as (connection, migrate):
        connection.execute("SET LOCAL statement_timeout = 0")
        locks.lock_out_writers(connection, progress.note)
        locks.lock_layout(connection)
        revision = schema.stored_revision(connection)
        schema.refuse_newer(revision, database)
        old = _move_aside(connection, database, overwrite, progress) if revision else []
        migrate(manifest.format)
        progress.stage("Restoring", sum(part.rows for part in manifest.parts))
        try:
            _load(connection, archive, manifest, progress)
        except (psycopg.DataError, psycopg.IntegrityError, LookupError) as error:
            raise damaged(path, str(error).partition("\n")[0]) from error
        migrate(schema.REVISION)
        if old:
            _drop_aside(connection, old)
        partitions.analyze(connection, catalogue.own_tables(connection))
    return manifest


def _move_aside(
    connection: Connection, database: Database, overwrite: bool, progress: Watcher
) -> list[str]:
    tables = [VERSION_TABLE, *catalogue.own_tables(connection)]
    if not overwrite:
        _refuse_data(connection, database, tables[1:])
    views = connection.execute("SELECT viewname FROM pg_views WHERE schemaname = 'lexdb'")
    own_views = [name for (name,) in views if name in declared_views()]
    names = [*(sql.Identifier("lexdb", name) for name in own_views), *map(stored, tables)]
    partitions.wait_for_readers(connection, sql.SQL(", ").join(names), progress.note)
    if not overwrite:  # again, now that no one can add any
        _refuse_data(connection, database, tables[1:])
    connection.execute(sql.SQL("CREATE SCHEMA {}").format(sql.Identifier(ASIDE)))
    for name in sorted({*tables, *(part.name for part in catalogue.own_parts(connection))}):
        move = sql.SQL("ALTER TABLE {} SET SCHEMA {}")
        connection.execute(move.format(stored(name), sql.Identifier(ASIDE)))
    return tables


def _refuse_data(connection: Connection, database: Database, tables: list[str]) -> None:
    query = sql.SQL("SELECT EXISTS (SELECT FROM {})")
    if any(fetch_value(connection, query.format(stored(name))) for name in tables):
        raise LexdbError(
            f"{database} already holds data; add --yes to replace all of it, or give --db a new "
            "folder or database. Nothing was changed"
        )


def _drop_aside(connection: Connection, tables: list[str]) -> None:
    statement = sql.SQL("DROP TABLE {}; DROP SCHEMA {}")
    try:
        connection.execute(statement.format(listed(tables, ASIDE), sql.Identifier(ASIDE)))
    except psycopg.errors.DependentObjectsStillExist as error:
        reasons = "; ".join((error.diag.message_detail or "").replace(ASIDE, SCHEMA).splitlines())
        raise LexdbError(
            f"objects of your own depend on the tables to be replaced ({reasons}); drop them, or "
            "base them on the views of schema lexdb. Nothing was changed"
        ) from error


def _load(
    connection: Connection, archive: zipfile.ZipFile, manifest: Manifest, progress: Watcher
) -> None:
    tables = catalogue.own_tables(connection)
    present = {(part.table, part.corpus_id is not None) for part in manifest.parts}
    needed = {kind for kind in tables.items() if manifest.corpora or not kind[1]}
    if odd := sorted(present ^ needed):
        raise LookupError(f"its table {odd[0][0]!r} does not match format {manifest.format}")
    for table, columns in {part.table: part.columns for part in manifest.parts}.items():
        # A column that a user has added keeps its values, as text.
        add = sql.SQL("ADD COLUMN IF NOT EXISTS {} text")
        additions = sql.SQL(", ").join(add.format(sql.Identifier(name)) for name in columns)
        connection.execute(sql.SQL("ALTER TABLE {} {}").format(stored(table), additions))
    with _keys_checked_afterwards(connection, list(tables)):
        connection.execute(sql.SQL("TRUNCATE {}").format(listed(tables, SCHEMA)))
        for part in manifest.parts:
            _load_part(connection, archive, part, progress)
    progress.stage("Checking keys")
    for part in manifest.parts:
        for key in part.references:
            connection.execute(
                sql.SQL("ALTER TABLE {} ADD FOREIGN KEY ({}) REFERENCES {} ({})").format(
                    stored(part.name),
                    listed(key.columns),
                    stored(key.target),
                    listed(key.target_columns),
                )
            )


def _load_part(
    connection: Connection, archive: zipfile.ZipFile, part: Part, progress: Watcher
) -> None:
    name = stored(part.name)
    if part.corpus_id is not None:
        partitions.create_unattached(connection, name, part.table, part.corpus_id)
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FREEZE)").format(name, listed(part.columns))
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for block in blocks(archive, part):
            copy.write(block)
            progress.advance(block.count(b"\n"))
    if part.corpus_id is not None:
        partitions.attach(connection, part.table, part.corpus_id)  # which builds its indexes
    for column, value in part.counters.items():
        connection.execute(
            "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [name.as_string(), column, value]
        )


@contextmanager
def _keys_checked_afterwards(connection: Connection, tables: list[str]) -> Iterator[None]:
    """So that tables load in any order, and each foreign key is checked in one pass."""
    keys = connection.execute(
        "SELECT relname, conname, pg_get_constraintdef(k.oid)"
        " FROM pg_constraint k JOIN pg_class c ON c.oid = conrelid WHERE contype = 'f'"
        " AND conparentid = 0 AND relnamespace = to_regnamespace(%s) AND relname = ANY(%s)",
        [SCHEMA, tables],
    ).fetchall()
    for table, name, _ in keys:
        drop = sql.SQL("ALTER TABLE {} DROP CONSTRAINT {}")
        connection.execute(drop.format(stored(table), sql.Identifier(name)))
    yield
    for table, name, definition in keys:
        add = sql.SQL("ALTER TABLE {} ADD CONSTRAINT {} {}")
        connection.execute(add.format(stored(table), sql.Identifier(name), sql.SQL(definition)))
