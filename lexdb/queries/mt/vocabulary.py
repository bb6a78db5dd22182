"""What translation asks of a corpus's vocabulary: inflections, and how it writes names."""

from collections.abc import Collection
from typing import NamedTuple

from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

RARE_NAME = 3  # occurrences; such names are the most like those that the corpus lacks

_FORMS = """
    FROM lexdb_store.words w
    JOIN lexdb_store.forms f ON f.corpus_id = w.corpus_id AND f.word_id = w.id
    WHERE w.corpus_id = %s AND w.side = %s AND f.count > 0
"""


class Form(NamedTuple):
    form: str
    key: str
    upos: str
    seen: int


def forms_of_lemmas(
    connection: Connection, corpus: Corpus, lang: str, keys: Collection[str]
) -> dict[str, list[Form]]:
    """By a lemma's key, the commonest first."""
    query = f"""
        SELECT w.key, f.form, f.key, w.upos, f.count {_FORMS} AND w.key = ANY(%s)
        ORDER BY f.count DESC, f.form COLLATE "C", w.upos
    """
    found: dict[str, list[Form]] = {key: [] for key in keys}
    for key, *row in connection.execute(query, [corpus.id, corpus.side(lang), list(keys)]):
        found[key].append(Form(*row))
    return found


def form_inflected_like(
    connection: Connection, corpus: Corpus, lang: str, key: str, xpos: str, feats: str
) -> str:
    """The key of the commonest form with these tags and, if possible, this last character."""
    query = f"""
        SELECT f.key {_FORMS} AND f.xpos = %s AND f.feats = %s
        ORDER BY right(f.key, 1) = %s DESC, f.count DESC, f.key COLLATE "C" LIMIT 1
    """
    row = connection.execute(query, [corpus.id, corpus.side(lang), xpos, feats, key[-1]]).fetchone()
    return str(row[0]) if row else key


def keeps_latin_names(connection: Connection, corpus: Corpus, source: str, target: str) -> bool:
    """Whether the target has most of the source's rare names as they are, as manuals do."""
    query = """
        SELECT avg((key IN (SELECT key FROM lexdb_store.words
                            WHERE corpus_id = %(corpus)s AND side = %(target)s AND count > 0))::int)
        FROM lexdb_store.words
        WHERE corpus_id = %(corpus)s AND side = %(source)s AND upos = 'PROPN'
          AND count BETWEEN 1 AND %(rare)s AND lemma ~ '^[A-Z][a-z]+$'
    """
    sides = {"source": corpus.side(source), "target": corpus.side(target)}
    ((share,),) = connection.execute(query, {"corpus": corpus.id, "rare": RARE_NAME, **sides})
    return share is not None and share > 0.5
