"""Words that go together."""

from lexdb.api.finding import Finding
from lexdb.queries.collocations import Collocation, collocations
from lexdb.queries.rows import Rows


class Collocations(Finding):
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
