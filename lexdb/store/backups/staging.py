"""The schema in which a restore builds its tables, and how it takes the place of `lexdb_store`.

A transaction keeps a lock on each table and index that it makes, moves or drops, and a default
server has room for some thousands. So only a migration's transaction touches several corpora, and
the tables change places by the renaming of their schemas, which locks none of them.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from psycopg import sql

from lexdb.errors import LexdbError
from lexdb.store import locks
from lexdb.store.backups import catalogue
from lexdb.store.backups.catalogue import REPLACED, STAGED, listed
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.tables import SCHEMA
from lexdb.store.views import declared_views

_HIDDEN_VIEWS = "lexdb_hidden"

_BECOME_OWNER = """
    SELECT set_config('role', pg_get_userbyid(nspowner), true) FROM pg_namespace WHERE nspname = %s
"""
_GRANTS = """
    WITH old AS (SELECT * FROM pg_namespace WHERE nspname = %(old)s), grants AS (
        SELECT '' AS head, 'SCHEMA ' || %(new)s AS object, (aclexplode(nspacl)).* FROM old
        UNION ALL
        SELECT format('ALTER DEFAULT PRIVILEGES FOR ROLE %%s IN SCHEMA %%I ',
                      defaclrole::regrole, %(new)s::text),
               CASE defaclobjtype WHEN 'r' THEN 'TABLES' WHEN 'S' THEN 'SEQUENCES'
                                  WHEN 'f' THEN 'FUNCTIONS' ELSE 'TYPES' END,
               (aclexplode(defaclacl)).*
        FROM old JOIN pg_default_acl ON defaclnamespace = old.oid
        WHERE pg_has_role(defaclrole, 'USAGE')
    )
    SELECT format('ALTER SCHEMA %%1$I OWNER TO %%2$s; COMMENT ON SCHEMA %%1$I IS %%3$L',
                  %(new)s::text, nspowner::regrole, obj_description(oid, 'pg_namespace')) FROM old
    UNION ALL
    SELECT format('%%sGRANT %%s ON %%s TO %%s%%s', head, privilege_type, object,
                  coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'),
                  CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END) FROM grants
"""
# A column's sequence moves with its table.
_USERS_OBJECTS = f"""
    WITH own AS ({catalogue.OWN_RELATIONS})
    SELECT format('ALTER %%s %%s SET SCHEMA {SCHEMA}',
                  replace(o.type, 'statistics object', 'statistics'), o.identity)
    FROM pg_depend d, pg_identify_object(classid, objid, 0) o
    WHERE refclassid = 'pg_namespace'::regclass AND refobjid = to_regnamespace(%(schema)s)
      AND deptype = 'n' AND NOT (classid = 'pg_class'::regclass AND objid IN (TABLE own))
      AND NOT EXISTS (
          SELECT FROM pg_depend owner WHERE (owner.classid, owner.objid) = (d.classid, d.objid)
            AND owner.objsubid = 0  -- a partition key depends on its own table
            AND (owner.deptype IN ('i', 'e') OR owner.deptype = 'a' AND owner.refobjsubid > 0))
"""
# What refers to one of the tables, or to its row type, and would not be dropped with them.
_DEPENDENTS = f"""
    WITH own AS ({catalogue.OWN_RELATIONS}), needed AS (
        SELECT 'pg_class'::regclass AS refclassid, oid AS refobjid, oid AS relation FROM own
        UNION ALL SELECT 'pg_type'::regclass, reltype, oid FROM own JOIN pg_class USING (oid)
    ), parts AS (
        SELECT classid, objid FROM pg_depend
        WHERE deptype IN ('a', 'i') AND refclassid = 'pg_class'::regclass AND refobjid IN (
            TABLE own UNION ALL
            SELECT to_regclass('lexdb.' || view) FROM unnest(%(views)s::text[]) view)
    ), others AS (
        SELECT classid, objid FROM pg_depend JOIN needed USING (refclassid, refobjid)
        WHERE deptype = 'n' EXCEPT TABLE parts
    )
    SELECT DISTINCT pg_describe_object(classid, objid, 0) || ' depends on table ' || %(schema)s
                    || '.' || relname
    FROM others JOIN pg_depend USING (classid, objid) JOIN needed USING (refclassid, refobjid)
    JOIN pg_class c ON c.oid = relation
    WHERE deptype = 'n' AND NOT EXISTS (  -- a foreign key is repeated for each partition
        SELECT FROM pg_constraint k
        WHERE classid = 'pg_constraint'::regclass AND k.oid = objid AND conparentid <> 0)
"""


def create(connection: Connection) -> None:
    """With the owner, grants and default privileges of the schema that it will replace."""
    with connection.transaction():
        connection.execute(sql.SQL("CREATE SCHEMA {}").format(sql.Identifier(STAGED)))
        for (statement,) in connection.execute(_GRANTS, {"old": SCHEMA, "new": STAGED}).fetchall():
            connection.execute(statement)


@contextmanager
def transaction(connection: Connection) -> Iterator[None]:
    """One in which the staged schema is `lexdb_store`, as migrations expect, and no view exists.

    The names are put back before it commits, so no other session ever sees them changed. It runs
    as the schema's owner, who could not use tables that belonged to an administrator.
    """
    with connection.transaction():
        locks.lock_layout(connection)
        names = [("lexdb", _HIDDEN_VIEWS), (SCHEMA, REPLACED), (STAGED, SCHEMA)]
        renamed = [(old, new) for old, new in names if _rename(connection, old, new)]
        user = fetch_value(connection, "SHOW role")
        connection.execute(_BECOME_OWNER, [SCHEMA])
        yield
        connection.execute("SELECT set_config('role', %s, true)", [user])
        for old, new in reversed(renamed):
            _rename(connection, new, old)


def swap(connection: Connection) -> None:
    """Put the staged tables in place, beside whatever users kept among the old ones."""
    _rename(connection, SCHEMA, REPLACED)
    _rename(connection, STAGED, SCHEMA)
    for (move,) in connection.execute(_USERS_OBJECTS, catalogue.own_in(REPLACED)).fetchall():
        connection.execute(move)


def refuse_dependents(connection: Connection) -> None:
    parameters = catalogue.own_in(SCHEMA) | {"views": list(declared_views())}
    found = sorted(reason for (reason,) in connection.execute(_DEPENDENTS, parameters))
    if found:
        reasons = "; ".join(re.sub("^rule _RETURN on ", "", reason) for reason in found)
        raise LexdbError(
            f"objects of your own depend on the tables to be replaced ({reasons}); drop them, or "
            "base them on the views of schema lexdb. Nothing was changed"
        )


def discard(connection: Connection) -> None:
    """Drop the tables that were replaced, and those of a restore that did not finish."""
    for schema in filter(lambda name: _exists(connection, name), (STAGED, REPLACED)):
        groups = defaultdict(list)
        for name, bound in connection.execute(
            "SELECT relname, pg_get_expr(relpartbound, 0) FROM pg_class"
            f" WHERE oid IN ({catalogue.OWN_RELATIONS})",
            catalogue.own_in(schema),
        ).fetchall():
            groups[bound].append(name)
        for bound in sorted(groups, key=lambda bound: bound is None):  # the parents last
            connection.execute(sql.SQL("DROP TABLE {}").format(listed(groups[bound], schema)))
        connection.execute(sql.SQL("DROP SCHEMA {}").format(sql.Identifier(schema)))


def _exists(connection: Connection, schema: str) -> bool:
    return bool(fetch_value(connection, "SELECT 1 FROM pg_namespace WHERE nspname = %s", [schema]))


def _rename(connection: Connection, old: str, new: str) -> bool:
    if found := _exists(connection, old):
        names = sql.Identifier(old), sql.Identifier(new)
        connection.execute(sql.SQL("ALTER SCHEMA {} RENAME TO {}").format(*names))
    return found
