"""Words that are alike."""

from lexdb.api.finding import Finding
from lexdb.queries.rows import Rows
from lexdb.queries.synonyms import Synonym, synonyms


class Synonyms(Finding):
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
