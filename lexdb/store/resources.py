"""The catalogue of imported dictionaries and thesauri."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from psycopg.rows import class_row

from lexdb.errors import NotFoundError
from lexdb.store.connection import Connection, fetch_value

DICTIONARY, THESAURUS = "dictionary", "thesaurus"


@dataclass(frozen=True)
class Resource:
    id: int
    name: str
    kind: str
    langs: list[str]
    entries: int  # a dictionary's entries, or a thesaurus's groups
    sources: list[str]
    digests: list[str]
    imported: datetime


def list_resources(connection: Connection) -> list[Resource]:
    with connection.cursor(row_factory=class_row(Resource)) as cursor:
        return cursor.execute("SELECT * FROM lexdb_store.resources ORDER BY name").fetchall()


def find_resource(connection: Connection, name: str) -> Resource | None:
    return next((each for each in list_resources(connection) if each.name == name), None)


def choose_resource(connection: Connection, kind: str, name: str) -> Resource:
    known = {each.name: each for each in list_resources(connection) if each.kind == kind}
    if name not in known:
        mend = f"import one with `lexdb import {kind} FILE --name NAME`"
        others = f"the database has {', '.join(known)}" if known else mend
        raise NotFoundError(f"there is no {kind} {name!r}; {others}")
    return known[name]


def extend_resource(
    connection: Connection,
    name: str,
    kind: str,
    langs: Sequence[str],
    entries: int,
    source: str,
    digest: str,
) -> int:
    """Enter one more file under a name, which is created if need be. Gives the resource's id."""
    resource_id: int = fetch_value(
        connection,
        """
        INSERT INTO lexdb_store.resources AS r (name, kind, langs, entries, sources, digests)
        VALUES (%s, %s, %s, %s, %s, %s)
        ON CONFLICT (name) DO UPDATE
        SET langs = r.langs || ARRAY(SELECT unnest(excluded.langs) EXCEPT SELECT unnest(r.langs)),
            entries = r.entries + excluded.entries, imported = now(),
            sources = r.sources || excluded.sources, digests = r.digests || excluded.digests
        RETURNING id
        """,
        [name, kind, list(langs), entries, [source], [digest]],
    )
    return resource_id


def read_groups(connection: Connection, name: str, lang: str) -> list[list[str]]:
    query = """
        SELECT array_agg(key ORDER BY position)
        FROM lexdb_store.groups g JOIN lexdb_store.group_words w USING (resource_id)
        WHERE resource_id = %s AND lang = %s AND w.group_id = g.id GROUP BY g.id ORDER BY g.id
    """
    thesaurus = choose_resource(connection, THESAURUS, name)
    return [keys for (keys,) in connection.execute(query, [thesaurus.id, lang])]


def count_glosses(connection: Connection, resource_id: int) -> int:
    query = "SELECT coalesce(max(id), 0) FROM lexdb_store.glosses WHERE resource_id = %s"
    return int(fetch_value(connection, query, [resource_id]))


def delete_resource(connection: Connection, resource: Resource) -> None:
    connection.execute("DELETE FROM lexdb_store.resources WHERE id = %s", [resource.id])
