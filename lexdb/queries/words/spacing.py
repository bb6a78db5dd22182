"""How a corpus writes its tokens: which it has, and what stands on either side of them."""

from collections.abc import Collection

from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import attribute, tokens_of

SAMPLE = 60  # occurrences of a form

_FORMS = """
    lexdb_store.forms f JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = f.word_id
"""
_WANTED = """
    f.corpus_id = %(corpus)s AND w.side = %(side)s AND f.key = ANY(%(keys)s) AND f.count > 0
"""
_OF_FORM = tokens_of("ARRAY[f.word_id]", "form_ids @> ARRAY[f.id]", SAMPLE)


def _beside(name: str, step: int) -> str:
    return f"{attribute(name, 't.segment', 't.side', f't.position + {step}')} AS {name}"


def known_keys(
    connection: Connection, corpus: Corpus, lang: str, keys: Collection[str]
) -> set[str]:
    values = {"corpus": corpus.id, "side": corpus.side(lang), "keys": list(keys)}
    query = f"SELECT DISTINCT f.key FROM {_FORMS} WHERE {_WANTED}"
    return {key for (key,) in connection.execute(query, values)}


def spacing_shares(
    connection: Connection, corpus: Corpus, lang: str, keys: Collection[str]
) -> dict[str, tuple[float | None, float | None, float | None]]:
    """By key, the shares of its tokens with a space before, a space after, and `an` for `a`."""
    query = f"""
        SELECT f.key,
               (sum(f.count * (b.stop < t.start)::int) / sum(f.count * sign(b.stop + 1)))::float,
               (sum(f.count * (t.stop < a.start)::int) / sum(f.count * sign(a.stop + 1)))::float,
               avg((SELECT (p.key = 'an')::int FROM lexdb_store.forms p
                    WHERE p.corpus_id = %(corpus)s AND p.id = b.form_id
                      AND p.key IN ('a', 'an')))::float
        FROM {_FORMS}, LATERAL {_OF_FORM} t,
             LATERAL (SELECT {_beside("stop", -1)}, {_beside("form_id", -1)} OFFSET 0) b,
             LATERAL (SELECT {_beside("start", 1)}, {_beside("stop", 1)} OFFSET 0) a
        WHERE {_WANTED} AND t.form_id = f.id GROUP BY f.key
    """
    values = {"corpus": corpus.id, "side": corpus.side(lang), "keys": list(keys)}
    return {row[0]: row[1:] for row in connection.execute(query, values)} if keys else {}
