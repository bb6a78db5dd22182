"""How the stored occurrences of collocations meet those of multiword units and phrases."""

from collections.abc import Iterator, Mapping, Sequence

from lexdb.queries.concordance.passages import Hit
from lexdb.queries.words.units import Phrase
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus

# The column `places` holds four integers for each occurrence of a collocation: its segment, the
# positions of its two words, and that of its particle or preposition, or 0.
OCCURRENCE_SIZE = 4

# From a segment and the position of a phrase's head, to all the phrase's positions.
PositionsByHead = Mapping[tuple[int, int], Sequence[int]]


def unpack_occurrences(packed: Sequence[int]) -> Iterator[tuple[int, ...]]:
    return zip(*[iter(packed)] * OCCURRENCE_SIZE, strict=True)


def is_transparent(connection: Connection, corpus: Corpus, units: Sequence[int]) -> bool:
    """Whether they are multiword units whose collocations were counted under their words.

    That is so if they have no rows of their own, or if most of their occurrences are not `whole`.
    """
    query = """
        SELECT EXISTS (SELECT FROM lexdb_store.multiword_occurrences
                       WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s))
           AND (NOT EXISTS (SELECT FROM lexdb_store.collocations
                            WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s))
                OR (SELECT sum(count) FROM lexdb_store.words
                    WHERE corpus_id = %(corpus)s AND id = ANY(%(units)s))
                 < (SELECT sum(1 - 2 * whole::int) FROM lexdb_store.multiword_occurrences
                    WHERE corpus_id = %(corpus)s AND word_id = ANY(%(units)s)))
    """
    return bool(fetch_value(connection, query, {"corpus": corpus.id, "units": list(units)}))


def units_within(connection: Connection, corpus: Corpus, phrase: Phrase) -> list[int]:
    """The multiword units inside the phrase that share its head: "give up" in "give up hope"."""
    heads = [Hit(o.segment, phrase.side, [o.positions[phrase.head]]) for o in phrase.occurrences]
    own = {(o.segment, o.positions[phrase.head]): set(o.positions) for o in phrase.occurrences}
    rows = _units_headed_by(connection, corpus, heads)
    return sorted(
        {unit for *at, unit, positions in rows if own[at[0], at[1]].issuperset(positions)}
    )


def unit_positions(connection: Connection, corpus: Corpus, hits: Sequence[Hit]) -> PositionsByHead:
    """The longest whole unit that each of the hits' tokens is the head of."""
    rows = _units_headed_by(connection, corpus, hits)
    return {(segment, head): positions for segment, head, _, positions in rows}


def citation_forms(connection: Connection, corpus: Corpus, hits: Sequence[Hit]) -> list[str | None]:
    """The citation form of each hit, as the job writes it. The hits are of one language."""
    if not hits:
        return []
    import numpy as np

    from lexdb.methods.collocations.citation import Cores, Spellings, cite, with_negation
    from lexdb.methods.collocations.grammar import grammar_of
    from lexdb.methods.collocations.relations import with_trees
    from lexdb.queries.corpus.excerpts import read_excerpt

    segments, sentences = np.unique([hit.segment for hit in hits], return_inverse=True)
    excerpt = read_excerpt(connection, corpus, segments.tolist())
    text, vocabulary = excerpt.texts[hits[0].side], excerpt.vocabulary
    cores = np.full((len(hits), max(len(hit.positions) for hit in hits)), -1)
    for row, hit, start in zip(cores, hits, text.offsets[sentences], strict=True):
        row[: len(hit.positions)] = start + np.array(hit.positions) - 1
    spellings = Spellings.of(vocabulary, grammar_of(vocabulary, text.lang), excerpt.classes)
    text = with_trees(text, spellings.grammar)
    cited = cite(text, spellings, with_negation(text, spellings, Cores.of(cores))[0])
    return cited.spell(np.arange(len(hits)), spellings)


def _units_headed_by(
    connection: Connection, corpus: Corpus, hits: Sequence[Hit]
) -> list[tuple[int, int, int, list[int]]]:
    """The units that the hits' tokens head, shortest first: segment, head, unit, positions."""
    tokens = {(hit.segment, hit.side, position) for hit in hits for position in hit.positions}
    if not tokens:
        return []
    return connection.execute(
        """
        SELECT segment, head, word_id, positions
        FROM unnest(%s::int[], %s::smallint[], %s::int[]) t (segment, side, head)
        JOIN lexdb_store.multiword_occurrences USING (segment, side, head)
        WHERE corpus_id = %s AND whole ORDER BY cardinality(positions), word_id DESC
        """,
        [*map(list, zip(*tokens, strict=True)), corpus.id],
    ).fetchall()
