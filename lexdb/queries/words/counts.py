"""How often words occur in the part of a corpus that --where leaves, or with no part in all."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from lexdb.queries.words.units import COUNT, SPELT, UNIT_OF
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Part
from lexdb.store.tokens import tokens_of

# Where both a part and the rest have more segments, its size in tokens comes from a sample.
MOST_MEASURED, MEASURED_SAMPLE = 25_000, 5000
_WORD_COST = 30  # of reading a token by its word, in tokens that are read by their segment
# An estimate counts a word of over MOST_COUNTED tokens in about SAMPLE tokens of the part.
MOST_COUNTED, SAMPLE = 300, 300_000


@dataclass
class Counts:
    sizes: dict[int, int] = field(default_factory=dict)  # in tokens, by side
    words: dict[int, int] = field(default_factory=dict)  # only exact ones


@lru_cache(maxsize=4)
def cached_counts(database: str, corpus: Corpus) -> Counts:
    """One entry asks for the same several times. A corpus whose text changes is another key."""
    return Counts()


def whole(corpus: Corpus) -> Corpus:
    return replace(corpus, part=None)


def rest_of(corpus: Corpus) -> Corpus:
    """The segments that --where keeps out."""
    assert corpus.part is not None
    bits = (1 << corpus.segments + 1) - 2 & ~int.from_bytes(corpus.part.bits, "little")
    return replace(corpus, part=Part(bits.to_bytes(len(corpus.part.bits), "little"), ""))


def size_in_tokens(connection: Connection, corpus: Corpus, side: int) -> int:
    if corpus.part is None:
        return corpus.sides[side].tokens
    known = cached_counts(connection.info.dsn, corpus).sizes
    if side not in known:
        known[side] = _measured(connection, corpus, side, 2 * len(corpus.part) <= corpus.segments)
    return known[side]


def _measured(connection: Connection, corpus: Corpus, side: int, inside: bool) -> int:
    segments = list(_part(corpus, inside))
    step = len(segments) // MEASURED_SAMPLE if len(segments) > MOST_MEASURED else 1
    query = """SELECT coalesce(sum(length), 0) FROM lexdb_store.sentences
               WHERE corpus_id = %s AND side = %s AND segment = ANY(%s::int[])"""
    sample = segments[::step]
    found = connection.execute(query, [corpus.id, side, _array(sample)], prepare=False).fetchall()
    tokens: int = found[0][0] * len(segments) // max(len(sample), 1)
    return tokens if inside else corpus.sides[side].tokens - tokens


def lemma_frequencies(
    connection: Connection, corpus: Corpus, side: int, lemmas: Collection[str], exact: bool = True
) -> Counter[str]:
    """Each lemma's count in all its parts of speech and spellings, as the jobs count it."""
    query = f"""
        SELECT id, lemma, {COUNT} FROM lexdb_store.words w
        WHERE corpus_id = %(corpus)s AND side = %(side)s AND lemma = ANY(%(lemmas)s)
          AND {UNIT_OF.format("w.id")} = w.id
    """
    given = {"corpus": corpus.id, "side": side, "lemmas": list(lemmas)}
    rows = connection.execute(query, given).fetchall()
    units = [row[0] for row in rows]
    in_part = {} if corpus.part is None else unit_counts(connection, corpus, units, exact)
    found: Counter[str] = Counter()
    for unit, lemma, count in rows:
        found[lemma] += in_part.get(unit, count)
    return found


def unit_counts(
    connection: Connection, corpus: Corpus, units: Collection[int], exact: bool = True
) -> dict[int, int]:
    """The occurrences of each, in all its spellings, as one token or as several."""
    given = {"corpus": corpus.id, "units": list(units)}
    query = f"""
        SELECT id, {UNIT_OF.format("w.id")} FROM lexdb_store.words w
        WHERE corpus_id = %(corpus)s AND id = ANY({SPELT.format("%(units)s")}) AND count > 0
    """
    unit_of: Mapping[int, int] = dict(connection.execute(query, given).fetchall())
    query = f"""
        SELECT word_id, count(*) FROM lexdb_store.multiword_occurrences
        WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s) AND {corpus.within("segment")}
        GROUP BY word_id
    """
    counts = Counter[int](dict(connection.execute(query, given, prepare=False).fetchall()))
    for word, count in token_counts(connection, corpus, unit_of, exact).items():
        counts[unit_of[word]] += count
    return {unit: counts[unit] for unit in units}


def token_counts(
    connection: Connection, corpus: Corpus, words: Collection[int], exact: bool = True
) -> dict[int, int]:
    """By whichever is the least to read: the words' tokens, the part's, or those of the rest.

    Unless `exact`, a common word's count may be estimated.
    """
    query = """SELECT id, count, side FROM lexdb_store.words
               WHERE corpus_id = %s AND id = ANY(%s::int[])"""
    rows = connection.execute(query, [corpus.id, _array(words)]).fetchall()
    totals = {word: count for word, count, _ in rows}
    if corpus.part is None or not rows:
        return totals
    known = cached_counts(connection.info.dsn, corpus).words
    wanted = {word: total for word, total in totals.items() if word not in known}
    share, sides = len(corpus.part) / corpus.segments, sorted({row[2] for row in rows})
    inside = share <= 0.5
    tokens = min(share, 1 - share) * sum(corpus.sides[side].tokens for side in sides)
    step = 1 if exact else max(int(tokens // SAMPLE), 1)
    common = {word for word, total in wanted.items() if step == 1 or total > MOST_COUNTED}
    if tokens / step > _WORD_COST * sum(wanted[word] for word in common):
        common = set()
    if rare := wanted.keys() - common:
        own = tokens_of("%(words)s::int[]", corpus.within("segment"))
        query = f"SELECT word_id, count(*) FROM {own} t GROUP BY word_id"
        result = connection.execute(query, {"corpus": corpus.id, "words": _array(rare)})
        known.update(dict.fromkeys(rare, 0) | dict(result.fetchall()))
    estimates = {}
    if common:
        segments = list(_part(corpus, inside))
        sample = segments[::step]
        found = _in_segments(connection, corpus, common, sides, sample)
        for word in common:
            count = min(found[word] * len(segments) // max(len(sample), 1), totals[word])
            estimates[word] = count if inside else totals[word] - count
        known.update(estimates if step == 1 else {})
    return {word: estimates[word] if word in estimates else known[word] for word in totals}


def _in_segments(
    connection: Connection,
    corpus: Corpus,
    words: Collection[int],
    sides: Sequence[int],
    segments: Sequence[int],
) -> Counter[int]:
    query = """
        SELECT id, count(*) FROM (
            SELECT unnest(word_ids) AS id FROM lexdb_store.tokens
            WHERE corpus_id = %s AND segment = ANY(%s::int[]) AND side = ANY(%s)
        ) t WHERE id = ANY(%s::int[]) GROUP BY id
    """
    given = [corpus.id, _array(segments), sides, _array(words)]
    return Counter(dict(connection.execute(query, given, prepare=False).fetchall()))


def _part(corpus: Corpus, inside: bool) -> Part:
    part = (corpus if inside else rest_of(corpus)).part
    assert part is not None
    return part


def _array(numbers: Collection[int]) -> str:
    """As text, since psycopg adapts a long list slowly."""
    return f"{{{','.join(map(str, numbers))}}}"
