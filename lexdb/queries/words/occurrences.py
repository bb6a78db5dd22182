"""Where a unit or a phrase stands, in all its spellings."""

from collections.abc import Collection, Sequence

from lexdb.queries.concordance.passages import Hit
from lexdb.queries.corpus.windows import segments_condition
from lexdb.queries.words.headwords import Headword
from lexdb.queries.words.units import SPELT
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import tokens_of


def spelling_ids(connection: Connection, corpus: Corpus, units: Sequence[int]) -> list[int]:
    """The units themselves, and the words that are their other spellings."""
    given = {"corpus": corpus.id, "units": list(units)}
    return list(fetch_value(connection, f"SELECT {SPELT.format('%(units)s')}", given))


def is_multiword(connection: Connection, corpus: Corpus, headword: Headword) -> bool:
    """Whether it ever stands as several tokens."""
    query = """SELECT EXISTS (SELECT FROM lexdb_store.multiwords
                              WHERE corpus_id = %s AND word_id = ANY(%s))"""
    return bool(headword.phrase or fetch_value(connection, query, [corpus.id, headword.ids]))


def occurrences(
    connection: Connection,
    corpus: Corpus,
    headword: Headword,
    segments: Collection[int] | None = None,
) -> list[Hit]:
    """The headword's occurrences in corpus order: all that it counts, or those in `segments`."""
    if phrase := headword.phrase:
        kept = (o for o in phrase.occurrences if segments is None or o.segment in segments)
        return [
            Hit(o.segment, phrase.side, list(o.positions)) for o in kept if corpus.has(o.segment)
        ]
    within = f"segment = ANY(%(segments)s::int[]) AND {corpus.within('segment')}"
    within = segments_condition(corpus) if segments is None else within
    rows = connection.execute(
        f"""
        SELECT segment, side, ARRAY[position] FROM {tokens_of("%(words)s::int[]", within)} t
        UNION ALL
        SELECT segment, side, positions FROM lexdb_store.multiword_occurrences
        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s) AND {within}
        ORDER BY 1, 2, 3
        """,
        {
            "corpus": corpus.id,
            "words": spelling_ids(connection, corpus, headword.ids),
            "segments": list(segments or ()),
        },
        prepare=False,  # the best plan depends on how common the word is
    )
    return [Hit(segment, side, sorted(positions)) for segment, side, positions in rows]


def segments_with(connection: Connection, corpus: Corpus, headword: Headword) -> list[int]:
    if headword.phrase:
        return sorted({each.segment for each in headword.phrase.occurrences})
    query = f"""
        SELECT array_agg(DISTINCT segment) FROM (
            SELECT segment FROM lexdb_store.tokens
            WHERE corpus_id = %(corpus)s AND word_ids && %(words)s::int[]
            UNION ALL SELECT segment FROM lexdb_store.multiword_occurrences
            WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s)
        ) found WHERE {segments_condition(corpus)}
    """
    given = {"corpus": corpus.id, "words": spelling_ids(connection, corpus, headword.ids)}
    return connection.execute(query, given, binary=True, prepare=False).fetchall()[0][0] or []
