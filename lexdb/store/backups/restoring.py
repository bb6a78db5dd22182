"""Putting a backup in the place of a database's rows, whole or not at all.

The new tables are built in a schema of their own, and one short transaction turns the views to
them. So the views are never dropped, and users' grants on them and views over them stay.
"""

import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
from psycopg import sql

from lexdb.errors import LexdbError
from lexdb.progress import Progress
from lexdb.store import locks, partitions, schema, views
from lexdb.store.backups import catalogue, staging
from lexdb.store.backups.archive import Manifest, Part, blocks, damaged, opening
from lexdb.store.backups.catalogue import REPLACED, VERSION_TABLE, listed, stored
from lexdb.store.connection import Connection, Database, fetch_value, lift_timeouts
from lexdb.store.tables import SCHEMA


def restore(database: Database, path: Path, overwrite: bool, progress: Progress) -> Manifest:
    progress.stage("Checking the backup")
    with (
        opening(path) as (archive, manifest),
        schema.migrating(database) as (connection, migrate),
        locks.only_writer(connection, progress.note),
    ):
        lift_timeouts(connection)
        _check_target(connection, database, overwrite)
        staging.discard(connection)
        try:
            staging.create(connection)
            try:
                _load(connection, migrate, archive, manifest, progress)
            except (psycopg.DataError, psycopg.IntegrityError, LookupError) as error:
                raise damaged(path, str(error).partition("\n")[0]) from error
            _upgrade(connection, migrate, manifest.format, progress)
            _publish(connection, database, overwrite, progress)
        except Exception:
            with suppress(psycopg.Error):  # the next restore does it otherwise
                staging.discard(connection)
            raise
        progress.stage("Removing the old tables")
        try:
            staging.discard(connection)
        except psycopg.Error as error:
            reason = str(error).partition("\n")[0]
            progress.note(f"the old tables remain in schema {REPLACED} ({reason})")
    return manifest


def _check_target(connection: Connection, database: Database, overwrite: bool) -> None:
    schema.refuse_newer(schema.stored_revision(connection), database)
    if not overwrite:
        _refuse_data(connection, database)
    staging.refuse_dependents(connection)


def _refuse_data(connection: Connection, database: Database) -> None:
    query = sql.SQL("SELECT EXISTS (SELECT FROM {})")
    # Partitions hold rows only of corpora that the other tables list.
    tables = [name for name, split in catalogue.own_tables(connection).items() if not split]
    if any(fetch_value(connection, query.format(stored(name))) for name in tables):
        raise LexdbError(
            f"{database} already holds data; add --yes to replace all of it, or give --db a new "
            "folder or database. Nothing was changed"
        )


def _load(
    connection: Connection,
    migrate: Callable[[str], None],
    archive: zipfile.ZipFile,
    manifest: Manifest,
    progress: Progress,
) -> None:
    progress.stage("Restoring", sum(part.rows for part in manifest.parts))
    by_corpus = defaultdict(list)
    for part in manifest.parts:
        by_corpus[part.corpus_id].append(part)
    with staging.transaction(connection):
        migrate(manifest.format)
        tables = _fit_tables(connection, manifest)
        with _keys_checked_afterwards(connection, tables):
            connection.execute(sql.SQL("TRUNCATE {}").format(listed(tables, SCHEMA)))
            for part in by_corpus.pop(None):
                _load_part(connection, archive, part, progress)
    for parts in by_corpus.values():
        with staging.transaction(connection):
            for part in parts:
                _load_part(connection, archive, part, progress)
            for part in parts:
                _add_references(connection, part)


def _upgrade(
    connection: Connection, migrate: Callable[[str], None], first: str, progress: Progress
) -> None:
    progress.stage("Preparing the tables")
    for revision in range(int(first) + 1, int(schema.REVISION) + 1):
        with staging.transaction(connection):  # one each, since it locks tables of every corpus
            migrate(f"{revision:04}")
    with staging.transaction(connection):
        tables, missing = catalogue.own_tables(connection), partitions.missing(connection)
    for corpus_id, names in missing.items():
        with staging.transaction(connection):
            partitions.create_empty(connection, corpus_id, names)
    partitions.analyze(connection, tables, catalogue.STAGED)


def _publish(
    connection: Connection, database: Database, overwrite: bool, progress: Progress
) -> None:
    with connection.transaction():
        locks.lock_layout(connection)
        if schema.stored_revision(connection):
            tables = [VERSION_TABLE, *catalogue.own_tables(connection)]
            names = sql.SQL(", ").join(sql.SQL("ONLY {}").format(stored(name)) for name in tables)
            partitions.wait_for_readers(connection, names, progress.note, views.present(connection))
        _check_target(connection, database, overwrite)  # again, now that nothing can be added
        staging.swap(connection)
        views.create_views(connection)


def _fit_tables(connection: Connection, manifest: Manifest) -> list[str]:
    """Check that the backup has the tables of its format, and give their names."""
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
    return list(tables)


def _add_references(connection: Connection, part: Part) -> None:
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
    connection: Connection, archive: zipfile.ZipFile, part: Part, progress: Progress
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
