"""Lexical units: their spellings and their occurrences. The SQL here takes `%(corpus)s`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import attribute, token_rows

# The unit that the word {0} is a spelling of.
UNIT_OF = """coalesce((SELECT min(word_id) FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND spelling_id = {0}), {0})"""
# The occurrences of the unit `w`, in all its spellings. 0 for a former multiword unit.
COUNT = """coalesce((SELECT sum(count) FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND word_id = w.id), w.count)::bigint"""
# The words of the tokens that spell the units in the array {0}.
SPELT = """ARRAY(SELECT unnest({0}::int[]) UNION SELECT spelling_id FROM lexdb_store.spellings
    WHERE corpus_id = %(corpus)s AND word_id = ANY({0}))"""


class Occurrence(NamedTuple):
    segment: int
    positions: Sequence[int]  # from 1


@dataclass(frozen=True)
class Phrase:
    """Several tokens as they stand in the corpus, be they a multiword unit or not."""

    side: int
    occurrences: Sequence[Occurrence]  # all of them, in order
    head: int  # an index into the positions of each
    head_ids: Sequence[int]  # the units of that token, the commonest first


@dataclass(frozen=True)
class Spelling:
    """One way in which the corpus writes a headword, such as わかる for 分かる.

    Attributes:
        spelling: The spelling, in its citation form.
        count: How often the headword is written so, in any inflection.
    """

    spelling: str
    count: int


def spellings(connection: Connection, corpus: Corpus, unit: int) -> tuple[Spelling, ...]:
    """A unit's spellings, the commonest first; none if there is only one."""
    rows = connection.execute(
        """
        SELECT spelling, sum(count) FROM lexdb_store.spellings WHERE corpus_id = %s AND word_id = %s
        GROUP BY spelling ORDER BY 2 DESC, min(rank)
        """,
        [corpus.id, unit],
    ).fetchall()
    return tuple(Spelling(*row) for row in rows) if len(rows) > 1 else ()


def unit_phrase(connection: Connection, corpus: Corpus, units: Sequence[int]) -> Phrase | None:
    """Where the units stand as several tokens, or None for single words."""
    rows = connection.execute(
        f"""
        SELECT x.side, x.segment, positions, array_position(positions, x.head) - 1,
               {UNIT_OF.format("t.word_id")}
        FROM lexdb_store.multiword_occurrences x, LATERAL (
            SELECT {attribute("word_id", "x.segment", "x.side", "x.head")} AS word_id OFFSET 0) t
        WHERE x.corpus_id = %(corpus)s AND x.word_id = ANY(%(units)s)
          AND {corpus.within("x.segment")} ORDER BY x.segment, x.head
        """,
        {"corpus": corpus.id, "units": list(units)},
    ).fetchall()
    if not rows:
        return None
    head = Counter(row[3] for row in rows).most_common(1)[0][0]
    rows = [row for row in rows if row[3] == head]
    ids = [unit for unit, _ in Counter(row[4] for row in rows).most_common()]
    return Phrase(rows[0][0], [Occurrence(*row[1:3]) for row in rows], head, ids)


def unit_around_pronoun(
    connection: Connection, corpus: Corpus, side: int, occurrence: Occurrence
) -> str:
    """The unit that the tokens are, but for a pronoun in its gap: "gave it up". Else ""."""
    own = token_rows("segment = m.segment AND side = m.side", "%(positions)s::int[]")
    query = f"""
        SELECT (SELECT lemma FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND id = m.word_id)
        FROM lexdb_store.multiword_occurrences m
        WHERE corpus_id = %(corpus)s AND segment = %(segment)s AND side = %(side)s
          AND positions <@ %(positions)s::int[] AND positions[1] = (%(positions)s::int[])[1]
          AND %(last)s = ANY(positions) AND (
            SELECT bool_and(upos = 'PRON') FROM {own} t, lexdb_store.words w
            WHERE position <> ALL(m.positions) AND w.corpus_id = %(corpus)s AND w.id = t.word_id)
    """
    given = {"corpus": corpus.id, "segment": occurrence.segment, "side": side}
    positions = {"positions": list(occurrence.positions), "last": occurrence.positions[-1]}
    return str(fetch_value(connection, query, given | positions) or "")
