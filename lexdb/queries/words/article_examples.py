"""Example sentences for many headwords at once."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lexdb.analysis.spelling import match_key
from lexdb.formats.writing.articles import Example
from lexdb.queries.concordance.passages import still_valid, window
from lexdb.queries.words.units import UNIT_OF
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows, tokens_of

OCCURRENCES, CANDIDATES = 100, 8  # for each headword: those weighed, and those read
LONGEST = 400  # characters

# The first occurrences of the unit `u` that meet {where}. A word's own uses come before those
# within a multiword unit: "give" before "give up".
_OCCURRENCES = f"""
    SELECT t.* FROM (
        SELECT u.id UNION
        SELECT spelling_id FROM lexdb_store.spellings
        WHERE corpus_id = %(corpus)s AND word_id = u.id
    ) spelt, LATERAL (
        SELECT segment, ARRAY[position] AS positions, EXISTS (
            SELECT FROM lexdb_store.multiword_occurrences m
            WHERE m.corpus_id = %(corpus)s AND m.segment = t.segment AND m.side = t.side
              AND m.whole AND t.position = ANY(m.positions)) AS bound
        FROM {tokens_of("ARRAY[spelt.id]", "{where}", "%(occurrences)s")} t) t
    UNION ALL
    (SELECT segment, positions, false FROM lexdb_store.multiword_occurrences m
     WHERE corpus_id = %(corpus)s AND word_id = u.id AND {{where}} AND {{valid}}
     ORDER BY segment LIMIT %(occurrences)s)
"""
_BEST = """
    SELECT u.id, x.*, '' AS shows FROM unnest(%(units)s::int[]) u (id), LATERAL (
        SELECT segment, positions, (1 - 0.7 * bound::int) * (
            SELECT avg(quality) FROM lexdb_store.sentences s
            WHERE s.corpus_id = %(corpus)s AND s.segment = o.segment) AS quality
        FROM ({occurrences}) o ORDER BY 3 DESC, 1, 2 LIMIT %(candidates)s) x
"""
_OF_SENSES = """
    SELECT u.id, x.segment, x.positions, 0, u.translation
    FROM (SELECT word_id AS id, translation, example_segment FROM lexdb_store.senses
          WHERE corpus_id = %(corpus)s AND word_id = ANY(%(ambiguous)s::int[])
            AND translation_lang = %(target_lang)s) u,
         LATERAL (SELECT * FROM ({occurrences}) o ORDER BY bound, positions LIMIT 1) x
    WHERE {valid}
"""
_LINKED = """ARRAY(
    SELECT theirs FROM lexdb_store.links, unnest({ends}) link (ours, theirs)
    WHERE corpus_id = %(corpus)s AND segment = x.segment AND ours = ANY(x.positions)
      AND source_side = least(%(side)s, %(target)s)
      AND target_side = greatest(%(side)s, %(target)s))
"""
_TEXTS = f"""
    SELECT x.id, x.shows, s.text, span.start, span.stop, coalesce((
        SELECT text FROM lexdb_store.sentences
        WHERE corpus_id = %(corpus)s AND segment = x.segment AND side = %(target)s), ''), ARRAY(
        SELECT (SELECT key FROM lexdb_store.words
                WHERE corpus_id = %(corpus)s AND id = {UNIT_OF.format("t.word_id")})
        FROM {token_rows("segment = x.segment AND side = %(target)s", _LINKED)} t ORDER BY position)
    FROM ({{hits}}) x, LATERAL (
        SELECT text FROM lexdb_store.sentences
        WHERE corpus_id = %(corpus)s AND segment = x.segment AND side = %(side)s LIMIT 1
    ) s, LATERAL (
        SELECT min(start) AS start, max(stop) AS stop
        FROM {token_rows("segment = x.segment AND side = %(side)s", "x.positions")} t
    ) span
    ORDER BY x.quality DESC, x.segment, x.positions
"""


class Candidate(NamedTuple):
    example: Example
    linked: list[str]  # the keys of the words that render the headword
    stored_for: str  # the translation whose example the job `senses` made it, or ""

    def shows(self, translation: str) -> bool:
        """A link to its first word shows "listen to"."""
        key = match_key(translation)
        linked = {*self.linked, "".join(self.linked), " ".join(self.linked)}
        return translation == self.stored_for or not linked.isdisjoint([key, *key.split()[:1]])


def candidates(
    connection: Connection,
    corpus: Corpus,
    langs: Sequence[str],
    units: Sequence[int],
    ambiguous: Sequence[int],
) -> dict[int, list[Candidate]]:
    """By unit, its best sentences in order; then, if it is `ambiguous`, one a translation."""
    side, target = corpus.side(langs[0]), corpus.side(langs[1]) if langs[1] else -1
    ends = ("source_positions", "target_positions")[:: 1 if side < target else -1]
    valid = still_valid(corpus, "units", "m.segment", "m.side")
    best = _BEST.format(occurrences=_OCCURRENCES.format(where="true", valid=valid))
    of_senses = _OF_SENSES.format(
        occurrences=_OCCURRENCES.format(where="segment = u.example_segment", valid=valid),
        valid=" AND ".join(
            still_valid(corpus, "senses", "x.segment", str(s)) for s in (side, target)
        ),
    )
    rows = connection.execute(
        _TEXTS.format(hits=f"{best} UNION ALL {of_senses}", ends=", ".join(ends)),
        {
            "corpus": corpus.id,
            "side": side,
            "target": target,
            "target_lang": langs[1],
            "units": units,
            "ambiguous": ambiguous,
            "occurrences": OCCURRENCES,
            "candidates": CANDIDATES,
        },
    )
    found = defaultdict(list)
    for unit, stored_for, whole, start, stop, translation, linked in rows:
        text, (span,) = window(whole, [(start, max(stop, start))], longest=LONGEST)
        example = Example(text, window(translation, (), longest=2 * LONGEST)[0], *span)
        found[unit].append(Candidate(example, linked, stored_for))
    return found


def take_examples(pool: list[Candidate], translations: Sequence[str], most: int) -> list[Example]:
    """The best that shows each translation in turn. They leave the pool, with their repeats."""
    chosen: list[Example] = []
    for translation in translations:
        if len(chosen) < most and (fitting := [c for c in pool if c.shows(translation)]):
            chosen.append(take(pool, fitting[0].example))
    return chosen


def take(pool: list[Candidate], example: Example) -> Example:
    texts = {example.text, example.translation} - {""}
    pool[:] = [c for c in pool if texts.isdisjoint((c.example.text, c.example.translation))]
    return example
