"""What a database holds, by its own catalogue, since an older format has other columns."""

from collections.abc import Iterable
from typing import Any

from psycopg import sql

from lexdb.store.backups.archive import Part, Reference
from lexdb.store.connection import Connection
from lexdb.store.tables import SCHEMA, metadata
from lexdb.store.views import declared_views

VERSION_TABLE = "alembic_version"
# The schemas of a restore's new tables until they are whole, and of the old ones after that.
STAGED, REPLACED = "lexdb_restoring", "lexdb_replaced"

# lexdb's tables in one schema, with their partitions. `own_in` gives the parameters.
OWN_RELATIONS = """
    SELECT c.oid FROM pg_class c
    JOIN pg_class root ON root.oid = coalesce(pg_partition_root(c.oid), c.oid)
    WHERE c.relnamespace = to_regnamespace(%(schema)s) AND c.relkind IN ('r', 'p')
      AND root.relname = ANY(%(tables)s)
"""


def own_in(schema: str) -> dict[str, Any]:
    return {
        "schema": schema,
        "tables": [VERSION_TABLE, *(t.name for t in metadata.tables.values())],
    }


def own_tables(connection: Connection) -> dict[str, bool]:
    """lexdb's tables without their partitions, and whether each is partitioned."""
    found = connection.execute(
        "SELECT relname, relkind = 'p' FROM pg_class"
        " WHERE relnamespace = to_regnamespace(%s) AND relname = ANY(%s) ORDER BY relname",
        [SCHEMA, [table.name for table in metadata.tables.values()]],
    )
    return dict(found.fetchall())


def own_parts(connection: Connection) -> list[Part]:
    """Every table and partition that holds rows. `rows` is the planner's estimate."""
    found = connection.execute(
        """
        SELECT c.oid, root.relname, c.relname, greatest(c.reltuples, 0)::bigint,
               array_agg(attname::text ORDER BY attnum),
               jsonb_strip_nulls(jsonb_object_agg(attname, CASE WHEN NOT c.relispartition THEN
                   pg_sequence_last_value(
                       pg_get_serial_sequence(c.oid::regclass::text, attname)::regclass) END))
        FROM pg_class c
        JOIN pg_class root ON root.oid = coalesce(pg_partition_root(c.oid), c.oid)
        JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
        WHERE c.relkind = 'r' AND c.relnamespace = to_regnamespace(%s) AND root.relname = ANY(%s)
          AND attgenerated = ''
        GROUP BY 1, 2, 3, 4 ORDER BY 3
        """,
        [SCHEMA, list(own_tables(connection))],
    )
    return [
        Part(table, None, columns, rows, counters, [])
        if name == table
        else Part(
            table, int(name.rpartition("_")[2]), columns, rows, {}, _references(connection, oid)
        )
        for oid, table, name, rows, columns, counters in found.fetchall()
    ]


def others_relations(connection: Connection) -> list[str]:
    """The tables and views that users have made in the same database."""
    own = [f"{SCHEMA}.{name}" for name in (VERSION_TABLE, *own_tables(connection))]
    own += [f"lexdb.{name}" for name in declared_views()]
    found = connection.execute(
        """
        SELECT name FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace,
                         concat(nspname, '.', relname) AS name
        WHERE relkind IN ('r', 'p', 'v', 'm') AND NOT relispartition AND name <> ALL(%s)
          AND nspname !~ '^(pg_|information_schema$)' AND nspname <> ALL(%s) AND NOT EXISTS (
              SELECT FROM pg_depend  -- an extension's
              WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
        ORDER BY name
        """,
        [own, [STAGED, REPLACED]],
    )
    return [name for (name,) in found]


def stored(name: str) -> sql.Identifier:
    return sql.Identifier(SCHEMA, name)


def listed(names: Iterable[str], *schema: str) -> sql.Composable:
    return sql.SQL(", ").join(sql.Identifier(*schema, name) for name in names)


def _references(connection: Connection, partition: int) -> list[Reference]:
    found = connection.execute(
        """
        SELECT array_agg(own.attname::text ORDER BY n), target.relname,
               array_agg(other.attname::text ORDER BY n)
        FROM pg_constraint k JOIN pg_class target ON target.oid = confrelid,
             unnest(conkey, confkey) WITH ORDINALITY AS pair (own_number, other_number, n),
             pg_attribute own, pg_attribute other
        WHERE conrelid = %s::oid AND contype = 'f' AND conparentid = 0 AND target.relispartition
          AND (own.attrelid, own.attnum) = (conrelid, own_number)
          AND (other.attrelid, other.attnum) = (confrelid, other_number)
        GROUP BY k.oid, target.relname ORDER BY 1
        """,
        [partition],
    )
    return [Reference(*row) for row in found]
