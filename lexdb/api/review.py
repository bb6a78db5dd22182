"""Accepting, rejecting and adding entries."""

import getpass
import os

from lexdb.analysis.languages import given_language
from lexdb.api.finding import Finding
from lexdb.errors import NotFoundError, UsageError
from lexdb.jobs.reviewing import checked_kind, clean_note, entry_for
from lexdb.queries.decisions import Decision, decisions
from lexdb.queries.rows import Rows
from lexdb.queries.words import clean_query
from lexdb.store.decisions import decide, deciding, undo


class Review(Finding):
    def review(
        self,
        action: str,
        kind: str,
        word: str,
        other: str | None = None,
        *,
        corpus: str | None = None,
        lang: str | None = None,
        other_lang: str | None = None,
        relation: str | None = None,
        note: str | None = None,
        reviewer: str | None = None,
    ) -> Decision:
        """`accept`, `reject` or `add` a translation, collocation, synonym, expression or term.

        An expression needs no `other`, which would be its translation. A collocation is decided in
        all its relations unless one is named. To repeat the last decision on an entry returns that
        decision. `reviewer` defaults to LEXDB_REVIEWER, then to the login name.
        """
        langs = [given_language(code) if code else "" for code in (lang, other_lang)]
        with self._reading(corpus) as (connection, found), deciding(connection, found):
            item = entry_for(connection, found, action, kind, word, other, relation, *langs)
            number, _ = decide(connection, found, action, item, clean_note(note), _who(reviewer))
            return decisions(connection, found, number=number)[0]

    def undo_review(
        self,
        id: int | None = None,
        *,
        corpus: str | None = None,
        note: str | None = None,
        reviewer: str | None = None,
    ) -> Decision:
        """Take back a decision, by default the last that stands, and return it.

        The one before it on the same entry holds again. The log keeps both and gains an undo.
        """
        with self._reading(corpus) as (connection, found), deciding(connection, found):
            rows = decisions(connection, found, number=id, standing=id is None, limit=1)
            if not rows:
                which = "to undo" if id is None else f"{id}; `lexdb review log` lists them"
                raise NotFoundError(f"corpus {found.name!r} has no decision {which}")
            if rows[0].undone or rows[0].undoes:
                state = "was already undone" if rows[0].undone else "is an undo"
                raise NotFoundError(f"decision {id} {state}; decide on the entry again instead")
            undo(connection, found, rows[0].id, clean_note(note), _who(reviewer))
            return decisions(connection, found, number=rows[0].id)[0]

    def review_log(
        self,
        word: str | None = None,
        *,
        kind: str | None = None,
        reviewer: str | None = None,
        corpus: str | None = None,
        limit: int = 20,
        offset: int = 0,
    ) -> Rows[Decision]:
        """Every decision and undo, or those on one word, with who and when. The newest first."""
        if offset < 0:
            raise UsageError(f"--offset takes a number of rows to skip, not {offset}")
        with self._reading(corpus) as (connection, found):
            return decisions(
                connection,
                found,
                word=word and clean_query(word),
                kind=kind and checked_kind(kind),
                reviewer=reviewer and _who(reviewer),
                limit=limit,
                offset=offset,
            )


def _who(reviewer: str | None) -> str:
    if name := clean_note(reviewer or os.environ.get("LEXDB_REVIEWER"), "reviewer's name"):
        return name
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "unknown"
