"""The other inflections of a phrase, by which it finds a term whose words agree with each other.

A term is stored in one form that the corpus has, such as partitionierte Tabelle. Its lemmas do
not spell that form, and partitionierten Tabellen differs from it in every word.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice, product

from lexdb.methods.languages import has_agreement
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

MOST_FORMS = 12  # of one word, the commonest
MOST_INFLECTIONS = 500  # of one phrase

Paradigms = Mapping[str, Sequence[str]]


def read_paradigms(connection: Connection, corpus: Corpus, keys: Collection[str]) -> Paradigms:
    """For the key of a form or a lemma, the keys of all the corpus's forms of that lemma."""
    sides = [side for side, lang in enumerate(corpus.langs) if has_agreement(lang)]
    if not sides:
        return {}
    query = """
        SELECT asked.key, array_agg(f.key ORDER BY f.count DESC, f.id)
        FROM (
            SELECT key, word_id FROM lexdb_store.forms
            WHERE corpus_id = %(corpus)s AND key = ANY(%(keys)s)
            UNION SELECT key, id FROM lexdb_store.words
            WHERE corpus_id = %(corpus)s AND key = ANY(%(keys)s)
        ) asked
        JOIN lexdb_store.words w ON w.corpus_id = %(corpus)s AND w.id = asked.word_id
        JOIN lexdb_store.forms f ON f.corpus_id = %(corpus)s AND f.word_id = w.id
        WHERE w.side = ANY(%(sides)s::int[]) AND f.count > 0
        GROUP BY asked.key
    """
    given = {"corpus": corpus.id, "keys": list(keys), "sides": sides}
    rows = connection.execute(query, given, prepare=False)
    return {key: list(dict.fromkeys(forms))[:MOST_FORMS] for key, forms in rows}


def inflections(words: Sequence[Sequence[str]], paradigms: Paradigms) -> list[str]:
    """A phrase's keys without spaces. Each word is given as its form, and perhaps its lemma."""
    choices = [
        dict.fromkeys([keys[0], *(form for key in keys for form in paradigms.get(key, ()))])
        for keys in words
    ]
    return list(map("".join, islice(product(*choices), MOST_INFLECTIONS)))
