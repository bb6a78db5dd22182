"""Which version of the tables a database has, and bringing it up to date."""

from importlib.resources import files
from typing import TYPE_CHECKING

import psycopg

from lexdb.errors import VersionError
from lexdb.store.connection import Connection, Database, fetch_value

if TYPE_CHECKING:
    from alembic.config import Config

# The newest migration. Revisions are numbered, so a look-up can compare them without Alembic.
REVISION = "0002"


def stored_revision(connection: Connection) -> str | None:
    """None for a database that lexdb has not written to."""
    if fetch_value(connection, "SELECT to_regclass('lexdb_store.alembic_version')") is None:
        return None
    revision = fetch_value(connection, "SELECT version_num FROM lexdb_store.alembic_version")
    return None if revision is None else str(revision)


def check_revision(connection: Connection, database: Database) -> bool:
    """Whether the database has lexdb's tables. Those of another version are an error."""
    revision = stored_revision(connection)
    _refuse_newer(revision, database)
    if revision not in (None, REVISION):
        raise VersionError(
            f"{database} has format {revision} and this lexdb uses {REVISION}; "
            "run `lexdb db upgrade`"
        )
    return revision is not None


def upgrade(database: Database, target: str = REVISION) -> str | None:
    """Create or migrate the tables and views, in one transaction. Gives the earlier revision."""
    # Imported here because look-ups need none of them.
    import sqlalchemy
    from alembic import command

    from lexdb.store import locks, partitions, views

    with database.connect() as connection:
        engine = sqlalchemy.create_engine(
            "postgresql+psycopg://", creator=lambda: connection, poolclass=sqlalchemy.StaticPool
        )
        connection.autocommit = False
        try:
            with engine.begin() as transaction:
                locks.lock_layout(connection)
                before = stored_revision(connection)
                _refuse_newer(before, database)
                connection.execute("CREATE SCHEMA IF NOT EXISTS lexdb_store")
                config = alembic_config()
                config.attributes["connection"] = transaction
                command.upgrade(config, target)
                if target == REVISION:
                    partitions.create_missing(connection)
                    views.create_views(connection)
        except sqlalchemy.exc.DBAPIError as error:
            if isinstance(error.orig, psycopg.Error):
                raise error.orig from None
            raise
    return before


def alembic_config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(files("lexdb.migrations")).replace("%", "%%"))
    return config


def _refuse_newer(revision: str | None, database: Database) -> None:
    if revision is not None and not (revision.isdigit() and int(revision) <= int(REVISION)):
        raise VersionError(
            f"{database} was made by a newer lexdb (format {revision}; this one knows up to "
            f"{REVISION}); install a newer lexdb to open it"
        )
