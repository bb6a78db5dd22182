"""The copies of words' text that some tables keep for their views: see `declaring.shown`."""

from collections.abc import Callable, Iterable

import numpy as np

from lexdb.methods.text import Vocabulary
from lexdb.store.columns import Columns, Labels
from lexdb.store.tables import table_named


def with_shown(
    table: str, batches: Iterable[Columns], vocabulary: Callable[[], Vocabulary]
) -> Iterable[Columns]:
    """The batches with those columns. The vocabulary is asked for at once, or not at all."""
    copies = {c.name: c.info["shows"] for c in table_named(table).columns if "shows" in c.info}
    if not copies:
        return batches
    words = vocabulary()
    facts = {"lang": words.langs, "lemma": words.lemmas, "upos": words.upos}

    def completed(batch: Columns) -> Columns:
        added = {
            name: Labels(np.asarray(batch[ids], np.int32), facts[fact])
            for name, (ids, fact) in copies.items()
        }
        return {**batch, **added}

    return map(completed, batches)
