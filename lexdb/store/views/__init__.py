"""Schema `lexdb`: the views that linguists query, declared in this folder's TOML files.

A column is [expression, comment], or `true` for a shared one. Joins leave the planner free to
start from any word. `$name(argument)` is one of `_MACROS`.

A view of a packed table unnests its arrays. It also says that the array contains the word, which
is true anyway, and lets the planner start from the word, through the array's inverted index.

A view of entries is the job's rows with their verdicts, and then the verdicts that meet no row.
PostgreSQL passes a join's condition into such a union only if each half reads one table and has no
WHERE, and only if little else is joined to it. So all else is a subquery, and a verdict that is not
to be listed has a null `review`. OFFSET 0 makes NOT EXISTS probe the indexes for each verdict, and
never scan a large table.

The views are made with CREATE OR REPLACE after the migrations, which keeps users' grants and their
own views. So a new column goes at the end, and needs a new migration to reach existing databases.
"""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files

from psycopg import sql

from lexdb.store import locks
from lexdb.store.casing import lower
from lexdb.store.connection import Connection

# Within the corpus of the row `x`: a word's key, a side's language, and whether the verdict `v` is
# of some kind. Where there is none of that kind, no row is looked up.
_MACROS: dict[str, Callable[[str], str]] = {
    "lower": lower,  # whatever the database's locale
    "key": "(SELECT key FROM words w WHERE w.corpus_id = x.corpus_id AND w.id = {})".format,
    "lang": "(SELECT lang FROM sides s WHERE s.corpus_id = x.corpus_id AND s.side = {})".format,
    "reviewed": (
        "v.corpus_id = x.corpus_id AND v.kind = '{0}'"
        " AND EXISTS (SELECT FROM verdicts WHERE kind = '{0}')"
    ).format,
}


@dataclass(frozen=True)
class ViewColumn:
    name: str
    expression: str
    comment: str


@dataclass(frozen=True)
class View:
    name: str
    comment: str
    source: str  # all that follows the select list
    columns: tuple[ViewColumn, ...]


def declared_views() -> dict[str, View]:
    subjects = sorted((f for f in files(__name__).iterdir() if f.name.endswith(".toml")), key=str)
    text = "\n".join(file.read_text(encoding="utf-8") for file in subjects)
    text = re.sub(r"\$([a-z]+)\(([\w.]+)\)", lambda found: _MACROS[found[1]](found[2]), text)
    declared = tomllib.loads(text.replace("$RUN_LOCK", str(locks.RUN)))
    shared = declared.pop("shared")
    return {
        name: View(
            name,
            view["comment"],
            view["source"],
            tuple(
                ViewColumn(column, *(shared[column] if value is True else value))
                for column, value in view["columns"].items()
            ),
        )
        for name, view in sorted(declared.items())
    }


def present(connection: Connection) -> list[str]:
    """The declared views that the database has; an older format has fewer."""
    found = connection.execute("SELECT viewname FROM pg_views WHERE schemaname = 'lexdb'")
    return sorted({name for (name,) in found} & declared_views().keys())


def create_views(connection: Connection) -> None:
    connection.execute("CREATE SCHEMA IF NOT EXISTS lexdb")
    connection.execute("SET LOCAL search_path = lexdb_store")
    for view in declared_views().values():
        name = sql.Identifier("lexdb", view.name)
        columns = sql.SQL(", ").join(
            sql.SQL("{} AS {}").format(sql.SQL(column.expression), sql.Identifier(column.name))
            for column in view.columns
        )
        statements = [
            sql.SQL("CREATE OR REPLACE VIEW {} AS SELECT {} {}").format(
                name, columns, sql.SQL(view.source)
            ),
            sql.SQL("COMMENT ON VIEW {} IS {}").format(name, view.comment),
            *(
                sql.SQL("COMMENT ON COLUMN {} IS {}").format(
                    sql.Identifier("lexdb", view.name, column.name), column.comment
                )
                for column in view.columns
            ),
        ]
        connection.execute(sql.SQL("; ").join(statements))
