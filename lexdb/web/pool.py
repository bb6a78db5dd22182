"""The connections that requests take turns with."""

import asyncio
import os
from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import ExitStack, asynccontextmanager, contextmanager, suppress
from dataclasses import replace

from lexdb.analysis.languages import given_language
from lexdb.api import Lexicon
from lexdb.errors import DatabaseError, NotFoundError
from lexdb.progress import Progress
from lexdb.queries.corpus.conditions import Where, metadata_keys
from lexdb.queries.corpus.documents import document_numbers
from lexdb.queries.corpus.segments import neighbours
from lexdb.queries.rows import Rows
from lexdb.queries.senses.senses import SenseMatrix, sense_matrix
from lexdb.queries.translations.translations import Translation, headword_translations
from lexdb.queries.words.completions import Completion, commonest_words, completions
from lexdb.queries.words.entries import Entry, senses_in_brief, supported_translations
from lexdb.queries.words.headwords import Headword, Word, find_headword
from lexdb.queries.words.parts import headword_in_part
from lexdb.queries.words.subjects import with_verdicts
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, choose_corpus, list_corpora
from lexdb.store.resources import DICTIONARY
from lexdb.store.subsets import Subset, find_subset

CONNECTIONS = 8
LOCK_WAIT = 1.0  # seconds that a correction waits for another writer


class _Notes(Progress):
    def __init__(self) -> None:
        self.messages: list[str] = []

    def note(self, message: str) -> None:
        self.messages.append(message)


class PooledLexicon(Lexicon):
    """A lexicon whose statements have a time limit, and whose corpus changes with the request."""

    def __init__(self, db: str | os.PathLike[str] | None, timeout: float, read_only: bool) -> None:
        super().__init__(db)
        self._settings = [f"{max(1000 * timeout, 1):.0f}", "on" if read_only else "off"]
        # Below the statements' limit, or the wait would be reported as a slow query.
        self._lock_wait = f"{max(1000 * min(LOCK_WAIT, timeout / 2), 1):.0f}"

    def choose_corpus(self, name: str | None) -> tuple[list[Corpus], Corpus | None]:
        """All corpora, and the one that calls now use: by default the first, if there is one."""
        try:
            known = self._corpora()
        except DatabaseError:
            self.close()  # the server may have restarted while this connection lay idle
            known = self._corpora()
        chosen = choose_corpus(known, name) if name else next(iter(known), None)
        self._corpus = chosen.name if chosen else None
        return known, chosen

    def completions(self, prefix: str, limit: int) -> Rows[Completion]:
        with self._reading(None) as (connection, corpus):
            return completions(connection, corpus, prefix, limit)

    def entry_with_matrix(
        self,
        word: str,
        words: Sequence[Word],
        lang: str | None,
        pos: str | None,
        contexts: int,
        limit: int,
        reviewed: str | None,
        tentative: bool,
        where: Where,
    ) -> tuple[Entry, SenseMatrix | None]:
        """The entry takes its senses from the matrix, since finding them is slow.

        `words` are those of the headword, which lack a part of speech that it seldom has.
        """
        found = self._entries(
            word, None, lang, pos, limit, reviewed, tentative, with_senses=False, where=where
        )
        entry = found[0]
        if where:  # senses are those of the whole corpus
            return entry, None
        with suppress(NotFoundError), self._reading_job(None, "senses") as (connection, corpus):
            own = [each for each in words if (each.word, each.upos) == (entry.word, entry.upos)]
            for each in own or self.headword(word, entry.lang, entry.upos, None).words:
                matrix = sense_matrix(connection, corpus, each, None, contexts, reviewed)
                if matrix and (senses := senses_in_brief(matrix.senses, entry.translations, limit)):
                    return replace(entry, senses=senses), matrix
        return entry, None

    def commonest_words(self, limit: int) -> Rows[Word]:
        with self._reading(None) as (connection, corpus):
            return commonest_words(connection, corpus, limit)

    def headword(self, word: str, lang: str | None, pos: str | None, where: Where) -> Headword:
        """What `lookup` would give entries for, at a fraction of the cost."""
        try:
            with self._reading(None, where) as (connection, corpus):
                found = find_headword(connection, corpus, word, lang and given_language(lang), pos)
                return headword_in_part(connection, corpus, found, pos)
        except NotFoundError:
            return Headword((), ())

    def glosses(
        self, word: Word, reviewed: str | None, tentative: bool, where: Where
    ) -> list[Translation]:
        """The translations of its entry, without the rest."""
        with self._reading(None, where) as (connection, corpus):
            subject = with_verdicts(connection, corpus, word)
            known = subject.headword, 0, subject.verdicts, reviewed
            rows = headword_translations(connection, corpus, *known)
            return rows if tentative else supported_translations(connection, corpus, word, rows)

    def metadata_keys(self) -> list[str]:
        with self._reading(None) as (connection, corpus):
            return metadata_keys(connection, corpus)

    def dictionary_names(self) -> list[str]:
        return [each.name for each in self.resources() if each.kind == DICTIONARY]

    def as_subset(self) -> Subset | None:
        with self._reading(None) as (connection, corpus):
            return find_subset(connection, corpus)

    def neighbours(self, number: int) -> tuple[int | None, int | None]:
        """The nearest segments before and after, of those that are neither removed nor excluded."""
        with self._reading(None) as (connection, corpus):
            return neighbours(connection, corpus, number)

    def document_numbers(self, number: int, whole_file: bool) -> Sequence[int]:
        with self._reading(None) as (connection, corpus):
            return document_numbers(connection, corpus, number, whole_file)

    @contextmanager
    def noting(self) -> Iterator[list[str]]:
        """Gathers what the block's calls would say on standard error."""
        self._progress = notes = _Notes()
        try:
            yield notes.messages
        finally:
            self._progress = Progress()

    @contextmanager
    def _writing(self, name: str | None) -> Iterator[tuple[Connection, Corpus]]:
        """A build may hold the corpus's lock for an hour, and a page cannot wait for that."""
        with self._connected() as connection, ExitStack() as held:
            connection.execute("SELECT set_config('lock_timeout', %s, false)", [self._lock_wait])
            try:
                current = held.enter_context(super()._writing(name))
            finally:
                if not connection.closed:
                    connection.execute("RESET lock_timeout")
            yield current

    def _corpora(self) -> list[Corpus]:
        with self._connected() as connection:
            return list_corpora(connection)

    def _connect(self, create: bool) -> Connection:
        connection = super()._connect(create=False)
        connection.execute(
            "SELECT set_config('statement_timeout', %s, false),"
            " set_config('default_transaction_read_only', %s, false)",
            self._settings,
        )
        return connection


class Pool:
    def __init__(self, db: str | os.PathLike[str] | None, timeout: float, read_only: bool) -> None:
        self._lexicons = [PooledLexicon(db, timeout, read_only) for _ in range(CONNECTIONS)]
        # Last in, first out: a lone reader keeps one warm connection, and the rest never open.
        self._idle: asyncio.LifoQueue[PooledLexicon] = asyncio.LifoQueue()
        for lexicon in self._lexicons:
            self._idle.put_nowait(lexicon)

    @asynccontextmanager
    async def borrowed(self) -> AsyncIterator[PooledLexicon]:
        """Waits in the event loop, so that the waiting cannot use up the threads of the working."""
        lexicon = await self._idle.get()
        try:
            yield lexicon
        finally:
            self._idle.put_nowait(lexicon)

    def close(self) -> None:
        for lexicon in self._lexicons:
            lexicon.close()
