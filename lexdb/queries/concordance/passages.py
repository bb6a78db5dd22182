"""Occurrences in the corpus, with their text, their translation and the words linked to them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from psycopg.types.json import Json

from lexdb.methods.tags import NOUN_TAGS
from lexdb.queries.words.units import UNIT_OF
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.metadata import read_metadata
from lexdb.store.tokens import token_rows

Span = tuple[int, int]  # character offsets
Match = tuple[int, int, int, int]  # segment, side, first and last position

LONGEST_SHOWN, CONTEXT = 1000, 150  # characters


@dataclass(frozen=True)
class Hit:
    """Some tokens of one sentence."""

    segment: int
    side: int
    positions: Sequence[int]


@dataclass(frozen=True)
class Passage:
    """A corpus sentence with some words marked, and its translation.

    A mark is a pair of character offsets, so `text[start:stop]` is the marked text.

    Attributes:
        segment: The number of the segment.
        doc: The document that the sentence comes from; None if the corpus names none.
        lang: The code of the sentence's language.
        text: The sentence as it was imported.
        marks: The (start, stop) offsets in `text` of the words that were asked for.
        translation: The segment's sentence in another language; None if there is none.
        translation_lang: The code of the translation's language, or None.
        translation_marks: The offsets in `translation` of the words that render the marked ones.
        linked: The lemmas of the linked words, then that of any multiword unit among them.
        meta: The segment's metadata, by key.
    """

    segment: int
    doc: str | None
    lang: str
    text: str
    marks: tuple[Span, ...]
    translation: str | None
    translation_lang: str | None
    translation_marks: tuple[Span, ...]
    linked: tuple[str, ...]
    meta: dict[str, str] = field(default_factory=dict, hash=False)


# The run of the job {0} whose rows the corpus {1} has.
_RUN = """(SELECT max(id) FROM lexdb_store.runs
    WHERE corpus_id = {1} AND status = 'done' AND job = {0})"""
# Each sentence is read once, however many hits it has. Its translation is the segment's first other
# language.
_SENTENCES = f"""
SELECT asked.segment, asked.side, s.doc, s.text, s.length, t.side, t.text,
       l.source_positions, l.target_positions, (
    SELECT json_agg(json_build_array(m.positions, lemma, upos IN {NOUN_TAGS})
                    ORDER BY cardinality(m.positions) DESC, m.head)
    FROM lexdb_store.multiword_occurrences m, LATERAL (
        SELECT lemma, upos FROM lexdb_store.words WHERE corpus_id = %(corpus)s AND id = m.word_id
        LIMIT 1) w
    WHERE m.corpus_id = %(corpus)s AND m.segment = asked.segment AND m.side = t.side AND m.whole)
FROM json_to_recordset(%(asked)s::json) AS asked (segment int, side int)
CROSS JOIN LATERAL (
    SELECT * FROM lexdb_store.sentences
    WHERE corpus_id = %(corpus)s AND segment = asked.segment AND side = asked.side
      AND (%(job)s::text IS NULL OR revised <= {_RUN.format("%(job)s", "%(corpus)s")})
    LIMIT 1
) s
LEFT JOIN LATERAL (
    SELECT * FROM lexdb_store.sentences
    WHERE corpus_id = %(corpus)s AND segment = asked.segment AND side <> asked.side
    ORDER BY side LIMIT 1
) t ON true
LEFT JOIN LATERAL (
    SELECT * FROM lexdb_store.links
    WHERE corpus_id = %(corpus)s AND segment = asked.segment AND t.side IS NOT NULL
      AND source_side = least(asked.side, t.side) AND target_side = greatest(asked.side, t.side)
    LIMIT 1
) l ON true
"""
_TOKENS = f"""
SELECT own.spans, other.spans, other.lemmas
FROM ROWS FROM (json_to_recordset(%(hits)s::json)
                AS (segment int, side int, positions int[], other int, linked int[]))
     WITH ORDINALITY AS hit (segment, side, positions, other, linked, ordinal)
CROSS JOIN LATERAL (
    SELECT array_agg(ARRAY[start, stop] ORDER BY position) AS spans
    FROM {token_rows("segment = hit.segment AND side = hit.side", "hit.positions")} t
) own
CROSS JOIN LATERAL (
    SELECT array_agg(ARRAY[start, stop] ORDER BY position) AS spans,
           array_agg((SELECT lemma FROM lexdb_store.words WHERE corpus_id = %(corpus)s
                      AND id = {UNIT_OF.format("o.word_id")}) ORDER BY position) AS lemmas
    FROM {token_rows("segment = hit.segment AND side = hit.other", "hit.linked")} o
) other
ORDER BY hit.ordinal
"""


@dataclass
class _Pair:
    """A sentence with its translation."""

    doc: str | None
    text: str
    length: int  # in tokens
    other: int | None  # the translation's side
    translation: str | None
    sources: list[int] | None
    targets: list[int] | None
    units: list[tuple[list[int], str, bool]] | None  # positions, lemma and whether it is a noun

    def __post_init__(self) -> None:
        self._links, self._units_at = defaultdict[int, list[int]](list), defaultdict(list)
        for i, j in zip(self.sources or (), self.targets or (), strict=True):
            self._links[i].append(j)
        for rank, unit in enumerate(self.units or ()):
            for position in unit[0]:
                self._units_at[position].append((rank, *unit))

    def linked(self, positions: Iterable[int]) -> tuple[list[int], tuple[str, ...]]:
        """The translation's positions, and the lemma of the longest multiword unit among them.

        All of that unit is marked, unless it is a noun compound of which only a part is linked.
        """
        linked = {j for i in positions for j in self._links[i]}
        for _, own, lemma, noun in sorted(unit for j in linked for unit in self._units_at[j]):
            if not noun or linked.issuperset(own):
                return sorted(linked.union(own)), (lemma,)
        return sorted(linked), ()


def passages(
    connection: Connection, corpus: Corpus, hits: Sequence[Hit], job: str | None = None
) -> list[Passage]:
    """The passages of those hits that can be shown, in the same order. See `passages_or_none`."""
    return [each for each in passages_or_none(connection, corpus, hits, job) if each]


def passages_or_none(
    connection: Connection, corpus: Corpus, hits: Sequence[Hit], job: str | None = None
) -> list[Passage | None]:
    """One item for each hit: None if its sentence is gone, outside `corpus.part`, or too short.

    If a `job` stored the hits, also None where the sentence has changed since that job ran.
    """
    sentences = {(hit.segment, hit.side) for hit in hits if corpus.has(hit.segment)}
    asked = Json([{"segment": segment, "side": side} for segment, side in sentences])
    pairs = {}
    for row in connection.execute(_SENTENCES, {"corpus": corpus.id, "asked": asked, "job": job}):
        segment, side, doc, text, length, other, translation, i, j, units = row
        links = (i, j) if other is None or side < other else (j, i)
        pairs[segment, side] = _Pair(doc, text, length, other, translation, *links, units)
    found = [
        (index, hit, pair, *pair.linked(hit.positions))
        for index, hit in enumerate(hits)
        if (pair := pairs.get((hit.segment, hit.side)))
        and max(hit.positions, default=0) <= pair.length
    ]
    given = [
        {**vars(hit), "other": pair.other, "linked": linked} for _, hit, pair, linked, _ in found
    ]
    meta = read_metadata(connection, corpus, {segment for segment, _ in pairs})
    rows = connection.execute(_TOKENS, {"corpus": corpus.id, "hits": Json(given)})
    shown: list[Passage | None] = [None] * len(hits)
    for (index, hit, pair, _, unit), (spans, linked_spans, lemmas) in zip(found, rows, strict=True):
        shown[index] = Passage(
            hit.segment,
            pair.doc,
            corpus.langs[hit.side],
            pair.text,
            _joined(pair.text, spans or ()),
            pair.translation,
            None if pair.other is None else corpus.langs[pair.other],
            _joined(pair.translation or "", linked_spans or ()),
            (*(lemmas or ()), *unit),
            dict(meta[hit.segment]),
        )
    return shown


def still_valid(corpus: Corpus, job: str, segment: str, side: str) -> str:
    """SQL: whether `passages` would show an occurrence that `job` stored. For use before a LIMIT.

    `segment` and `side` are expressions, whose columns must be qualified.
    """
    return f"""({corpus.within(segment)} AND EXISTS (
        SELECT FROM lexdb_store.sentences valid
        WHERE valid.corpus_id = {corpus.id} AND valid.segment = {segment} AND valid.side = {side}
          AND valid.revised <= {_RUN.format(f"'{job}'", corpus.id)} OFFSET 0))"""


def window(
    text: str, marks: Iterable[Span], context: int = CONTEXT, longest: int = LONGEST_SHOWN
) -> tuple[str, list[Span]]:
    """Of a text of more than `longest` characters, the part round its first mark."""
    marks = sorted(marks)
    if len(text) <= longest:
        return text, marks
    first, last = marks[0] if marks else (0, 0)
    start = max(0, min(first - context, len(text) - 2 * context))
    stop = max(min(last, first + context) + context, 2 * context)
    before, after = "…" * (start > 0), "…" * (stop < len(text))
    shift = len(before) - start
    kept = [(a + shift, min(b, stop) + shift) for a, b in marks if a < stop]
    return before + text[start:stop] + after, kept


def _joined(text: str, spans: Iterable[Sequence[int]]) -> tuple[Span, ...]:
    """Spans with only white space between them become one."""
    joined: list[Span] = []
    for start, stop in spans:
        if joined and not text[joined[-1][1] : start].strip():
            start = joined.pop()[0]
        joined.append((start, stop))
    return tuple(joined)
