"""Looking words up."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lexdb.analysis.languages import given_language
from lexdb.api.base import Base
from lexdb.errors import NotFoundError
from lexdb.jobs import JOBS
from lexdb.queries.collocations import Collocation, collocations
from lexdb.queries.concordance import Line, concordance
from lexdb.queries.entries import Entry, entries, listed_entry
from lexdb.queries.resources import listed_word
from lexdb.queries.rows import Rows
from lexdb.queries.synonyms import Synonym, synonyms
from lexdb.queries.translations import Translation, translations
from lexdb.queries.user_sql import run_sql
from lexdb.queries.words import Headword, clean_query, find_headword
from lexdb.store.connection import Connection, server_errors
from lexdb.store.corpora import NO_CORPUS, Corpus, choose_corpus, list_corpora
from lexdb.store.resources import list_resources
from lexdb.store.runs import published_runs


class Lookups(Base):
    """A word may be given as an inflected form, in kana or in another case. `lang` and `pos` (a
    Universal Dependencies tag) settle which word is meant. A `limit` of 0 means all rows. A word
    that the corpus lacks raises UnknownWordError.
    """

    def lookup(
        self,
        word: str,
        *,
        corpus: str | None = None,
        lang: str | None = None,
        pos: str | None = None,
        limit: int = 6,
    ) -> Rows[Entry]:
        """The word's entries, one for each part of speech, with `limit` items in each list.

        A word that only an imported dictionary or thesaurus has gets an entry with a count of 0.
        """
        text, code = clean_query(word), lang and given_language(lang)
        with self._connected() as connection:
            known = list_corpora(connection)
            name = self._corpus if corpus is None else corpus
            found = choose_corpus(known, name) if known or name is not None else None
            try:
                if found is None:
                    raise NotFoundError(NO_CORPUS)
                headword = find_headword(connection, found, text, code, pos)
            except NotFoundError:
                if listed := listed_word(connection, text, code, pos):
                    return Rows.of(Entry, [listed_entry(connection, found, listed, limit)])
                if found is None and list_resources(connection):
                    raise NotFoundError(f"no dictionary or thesaurus has {text!r}") from None
                raise
            return entries(connection, found, headword, limit)

    def translations(
        self,
        word: str,
        *,
        corpus: str | None = None,
        lang: str | None = None,
        pos: str | None = None,
        limit: int = 20,
    ) -> Rows[Translation]:
        """The word's translations, by p(translation | word) · p(word | translation)."""
        with self._finding(word, corpus, lang, pos, "dictionary") as (connection, found, headword):
            return translations(connection, found, headword.ids, limit)

    def collocations(
        self,
        word: str,
        *,
        relation: str | None = None,
        corpus: str | None = None,
        lang: str | None = None,
        pos: str | None = None,
        limit: int = 20,
    ) -> Rows[Collocation]:
        """The word's collocates, by logDice. `relation` is a name, its base or its particle."""
        with self._finding(word, corpus, lang, pos, "collocations") as (connection, found, head):
            return collocations(connection, found, head.ids, relation, limit)

    def synonyms(
        self,
        word: str,
        *,
        corpus: str | None = None,
        lang: str | None = None,
        pos: str | None = None,
        limit: int = 20,
    ) -> Rows[Synonym]:
        """The words that are most like this one."""
        with self._finding(word, corpus, lang, pos, "synonyms") as (connection, found, headword):
            return synonyms(connection, found, headword.ids, limit)

    def concordance(
        self, query: str, *, corpus: str | None = None, lang: str | None = None, limit: int = 20
    ) -> Rows[Line]:
        """The occurrences of a word or phrase. A headword matches all its forms."""
        with self._reading(corpus) as (connection, found):
            return concordance(connection, found, query, lang and given_language(lang), limit)

    def sql(
        self, query: str, parameters: Any = None, *, write: bool = False, limit: int = 0
    ) -> Rows[dict[str, Any]]:
        """Run SQL, with the views on the search path. `parameters` fill `%s` or `%(name)s`."""
        self.open()
        # On a connection of its own, so that no setting or lock outlives the call.
        with server_errors(), self._database.connect() as connection:
            return run_sql(connection, query, parameters, write, limit)

    @contextmanager
    def _finding(
        self, word: str, name: str | None, lang: str | None, pos: str | None, job: str = ""
    ) -> Iterator[tuple[Connection, Corpus, Headword]]:
        with self._reading(name) as (connection, corpus):
            if job and job not in published_runs(connection, corpus.id):
                raise NotFoundError(
                    f"corpus {corpus.name!r} has one language, so it has no {job}"
                    if JOBS[job].parallel and not corpus.pairs
                    else f"corpus {corpus.name!r} has no {job} yet; run `lexdb build`"
                )
            code = lang and given_language(lang)
            yield connection, corpus, find_headword(connection, corpus, word, code, pos)
