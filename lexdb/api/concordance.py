"""Searching the corpus."""

from lexdb.analysis.languages import given_language
from lexdb.api.finding import Finding
from lexdb.queries.concordance import Line, concordance
from lexdb.queries.rows import Rows


class Concordance(Finding):
    def concordance(
        self, query: str, *, corpus: str | None = None, lang: str | None = None, limit: int = 20
    ) -> Rows[Line]:
        """The occurrences of a word or phrase. A headword matches all its forms."""
        with self._reading(corpus) as (connection, found):
            return concordance(connection, found, query, lang and given_language(lang), limit)
