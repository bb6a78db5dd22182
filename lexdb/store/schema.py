"""Which version of the tables a database has, and bringing it up to date."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.resources import files
from typing import TYPE_CHECKING

import psycopg

from lexdb.errors import VersionError
from lexdb.store import locks
from lexdb.store.connection import Connection, Database, fetch_value, lift_timeouts

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration. Revisions are numbered, so a look-up can compare them without Alembic.
REVISION = "0016"


def stored_revision(connection: Connection) -> str | None:
    """None for a database that lexdb has not written to."""
    # Not to_regclass, whose cache may lack a table that was made while this session waited.
    made = "SELECT true FROM pg_tables WHERE schemaname = %s AND tablename = %s"
    if not fetch_value(connection, made, ["lexdb_store", "alembic_version"]):
        return None
    revision = fetch_value(connection, "SELECT version_num FROM lexdb_store.alembic_version")
    return None if revision is None else str(revision)


def check_revision(connection: Connection, database: Database) -> bool:
    """Whether the database has lexdb's tables. Those of another version are an error."""
    revision = stored_revision(connection)
    refuse_newer(revision, database)
    if revision not in (None, REVISION):
        raise VersionError(
            f"{database} has format {revision} and this lexdb uses {REVISION}; "
            f"run `lexdb db upgrade{database.option}`"
        )
    return revision is not None


def upgrade(database: Database, target: str = REVISION) -> str | None:
    """Create or migrate the tables and views, in one transaction. Gives the earlier revision."""
    from lexdb.store import partitions, views

    with migrating(database) as (connection, migrate), connection.transaction():
        lift_timeouts(connection, "LOCAL")
        with connection.transaction(force_rollback=True):  # so as to wait with no table locked
            outdated = stored_revision(connection) not in (None, target)
        if outdated:
            locks.lock_out_writers(connection, lambda _: None)
        locks.lock_layout(connection)
        before = stored_revision(connection)
        refuse_newer(before, database)
        connection.execute("CREATE SCHEMA IF NOT EXISTS lexdb_store")
        migrate(target)
        if target == REVISION:
            for corpus_id, tables in partitions.missing(connection).items():
                partitions.create_empty(connection, corpus_id, tables)
            views.create_views(connection)
    return before


@contextmanager
def migrating(database: Database) -> Iterator[tuple[Connection, Callable[[str], None]]]:
    """A connection, and a function that migrates to a revision in the caller's transaction."""
    # Imported here because look-ups need none of them.
    import sqlalchemy
    from alembic import command

    def migrate(target: str) -> None:
        config = alembic_config()
        config.attributes["connection"] = wrapped
        command.upgrade(config, target)

    with database.connect() as connection:
        engine = sqlalchemy.create_engine(
            "postgresql+psycopg://", creator=lambda: connection, poolclass=sqlalchemy.StaticPool
        )
        try:
            # The connection is in autocommit mode: this only keeps Alembic from committing.
            with engine.begin() as wrapped:
                # What was committed while a transaction waited for a lock must be seen.
                connection.isolation_level = psycopg.IsolationLevel.READ_COMMITTED
                yield connection, migrate
        except sqlalchemy.exc.DBAPIError as error:
            if isinstance(error.orig, psycopg.Error):
                raise error.orig from None
            raise


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("lexdb.migrations")).replace("%", "%%"))
    return config


def is_newer(revision: str) -> bool:
    return not (revision.isdecimal() and int(revision) <= int(REVISION))


def refuse_newer(revision: str | None, database: Database) -> None:
    if revision is not None and is_newer(revision):
        raise VersionError(
            f"{database} was made by a newer lexdb (format {revision}; this one knows up to "
            f"{REVISION}); install a newer lexdb to open it"
        )
