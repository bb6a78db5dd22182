"""A user's own SQL. It is read-only unless they say otherwise.

That guards against slips. Against someone who means harm, only a role without the rights will do.
"""

import re
from collections.abc import Iterator
from typing import Any

import psycopg

from lexdb.errors import QueryError, UsageError
from lexdb.queries.rows import Rows, row_limit
from lexdb.store.connection import Connection

LONGEST_SQL = 10_000_000  # characters

_PIECE = re.compile(
    r"""
      (?P<blank> \s+ | --[^\n\r]* )
    | (?P<comment> /\* )
    | [eE]' (?: [^'\\] | \\. | '' )*+ '?
    | '[^']*'? | "[^"]*"?
    | \$ (?P<tag> (?:[^\W\d]\w*)? ) \$ .*? (?: \$(?P=tag)\$ | \Z )
    | \w[\w$]* | .
    """,
    re.VERBOSE | re.DOTALL,
)
_COMMENT_MARK = re.compile(r"/\*|\*/")
_TRANSACTION_CONTROL = {"begin", "start", "commit", "end", "rollback", "abort"}
_QUERIES = {"select", "table", "values", "("}


def run_sql(
    connection: Connection, query: str, parameters: Any, write: bool, limit: int
) -> Rows[dict[str, Any]]:
    """The rows of the last statement that gives any. `connection` is for this call alone."""
    if len(query) > LONGEST_SQL:
        raise UsageError(f"the query has {len(query):,} characters; the limit is {LONGEST_SQL:,}")
    if re.search("[\0\ud800-\udfff]", query):
        raise UsageError("the query holds a NUL or bytes that are not UTF-8")
    statements = list(_statements(query))
    if not statements:
        raise UsageError("the query is empty")
    if parameters is not None and len(statements) > 1:
        raise UsageError("parameters need a single statement")
    if any(verb == "copy" for verb, _ in statements):
        raise QueryError("COPY needs psql; to write rows to a file, use SELECT with --format csv")
    connection.execute("SET search_path = lexdb, public")
    try:
        if write:
            return _write(connection, query, parameters, row_limit(limit))
        return _read(connection, statements, parameters, row_limit(limit))
    except psycopg.errors.ReadOnlySqlTransaction as error:
        raise QueryError(
            f"{error.diag.message_primary}; add --write if you mean to change the database"
        ) from error
    except psycopg.Error as error:
        if connection.broken:
            raise
        raise QueryError(re.sub(r"DECLARE .*? CURSOR FOR ", "", str(error).strip())) from error


def _read(
    connection: Connection, statements: list[tuple[str, str]], parameters: Any, limit: int | None
) -> Rows[dict[str, Any]]:
    rows: Rows[dict[str, Any]] = Rows([], [])
    with connection.transaction(force_rollback=True):
        for verb, statement in statements:
            if verb in _TRANSACTION_CONTROL:
                continue
            # Once a transaction has run a query, it cannot be made writable.
            connection.execute("SET TRANSACTION READ ONLY; SELECT")
            if limit and verb in _QUERIES:
                with connection.cursor("rows") as cursor:  # the server sends only what is fetched
                    rows = _rows(cursor.execute(statement, parameters), limit)
                continue
            with connection.pipeline():  # in which the server refuses a second statement
                result = connection.execute(statement, parameters)
            if result.description is not None:
                rows = _rows(result, limit)
    return rows


def _write(
    connection: Connection, query: str, parameters: Any, limit: int | None
) -> Rows[dict[str, Any]]:
    """Statements that are sent together form one transaction, unless they say otherwise."""
    rows: Rows[dict[str, Any]] = Rows([], [])
    cursor = connection.execute(query, parameters)
    while True:
        if cursor.description is not None:
            rows = _rows(cursor, limit)
        if not cursor.nextset():
            return rows


def _rows(cursor: psycopg.Cursor[Any], limit: int | None) -> Rows[dict[str, Any]]:
    names: list[str] = []
    for column in cursor.description or ():
        name, number = column.name, 1
        while name in names:
            number += 1
            name = f"{column.name}_{number}"
        names.append(name)
    values = cursor.fetchmany(min(limit, 2**31 - 1)) if limit else cursor.fetchall()
    return Rows((dict(zip(names, row, strict=True)) for row in values), names)


def _statements(query: str) -> Iterator[tuple[str, str]]:
    """Each statement with its first word. Semicolons in quotes and comments divide nothing."""
    start, verb, place = 0, "", 0
    while piece := _PIECE.match(query, place):
        place = piece.end()
        if piece["comment"]:
            place = _end_of_comment(query, place)
        elif piece[0] == ";":
            if verb:
                yield verb, query[start : piece.start()]
            verb = ""
        elif not verb and not piece["blank"]:
            start, verb = piece.start(), piece[0].lower()
    if verb:
        yield verb, query[start:]


def _end_of_comment(query: str, place: int) -> int:
    depth = 1
    for mark in _COMMENT_MARK.finditer(query, place):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    raise QueryError("a /* comment is never closed")
