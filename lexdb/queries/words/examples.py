"""A word's best example sentences."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from psycopg.types.json import Json

from lexdb.analysis.spelling import match_key
from lexdb.queries.concordance.passages import Hit, Passage, passages_or_none, window
from lexdb.queries.corpus.windows import segments_condition
from lexdb.queries.words.headwords import Headword
from lexdb.queries.words.occurrences import occurrences, spelling_ids
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import tokens_of

# Only so many occurrences are weighed, so that the commonest word takes no longer than a rare one.
# Of those, the ones whose sentences are nearest to a good example's length have their quality read.
OCCURRENCES, WEIGHED, CANDIDATES = 1000, 200, 60
_MISFIT = "greatest(6.0 / length, length / 14.0, 1)"  # as in methods/words/examples.py


# A word's own uses come before those within a multiword unit: "give" before "give up".
_OF_UNIT = f"""
    (SELECT segment, side, ARRAY[position] AS positions, EXISTS (
        SELECT FROM lexdb_store.multiword_occurrences m
        WHERE m.corpus_id = %(corpus)s AND m.segment = t.segment AND m.side = t.side
          AND m.whole AND t.position = ANY(m.positions)) AS bound
     FROM (SELECT * FROM {tokens_of("%(spelt)s::int[]", "{within}", OCCURRENCES)} t
           ORDER BY segment LIMIT {OCCURRENCES}) t
     ORDER BY {_MISFIT}, segment LIMIT %(weighed)s)
    UNION ALL
    (SELECT segment, side, positions, false FROM lexdb_store.multiword_occurrences
     WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s) AND {{within}}
     ORDER BY segment LIMIT {OCCURRENCES})
"""
_OF_PHRASE = """
    SELECT *, false AS bound
    FROM json_to_recordset(%(hits)s::json) AS hit (segment int, side int, positions int[])
"""


class _Candidate(NamedTuple):
    passage: Passage
    quality: float
    rank: int | None  # of the translation that it shows


def examples(
    connection: Connection,
    corpus: Corpus,
    headword: Headword,
    translations: Sequence[str],
    limit: int,
) -> list[Passage]:
    """Short, plain sentences that differ from each other and show the best translations in turn.

    They are chosen greedily by quality · 0.8^r · 0.5^n · (1 − overlap). r is the rank of the
    sentence's translation, and n how many chosen sentences show it already; with none of the
    `translations`, those two factors are 0.1 together. The overlap is that of character trigrams.
    """
    given: dict[str, Any] = {"corpus": corpus.id, "words": headword.ids}
    if headword.phrase:
        given["hits"] = Json([*map(vars, occurrences(connection, corpus, headword)[:OCCURRENCES])])
    else:
        given["spelt"] = spelling_ids(connection, corpus, headword.ids)
    source = _OF_PHRASE if headword.phrase else _OF_UNIT.format(within=segments_condition(corpus))
    found = connection.execute(
        f"""
        SELECT segment, side, json_agg(positions), (1 - 0.7 * bool_and(bound)::int) * (
            SELECT avg(quality) FROM lexdb_store.sentences s
            WHERE s.corpus_id = %(corpus)s AND s.segment = x.segment)
        FROM ({source}) x
        GROUP BY segment, side ORDER BY 4 DESC, segment LIMIT %(candidates)s
        """,
        given | {"candidates": max(CANDIDATES, limit), "weighed": max(WEIGHED, 3 * limit)},
    ).fetchall()
    hits = [
        Hit(segment, side, sorted({*chain(*positions)})) for segment, side, positions, _ in found
    ]
    texts = passages_or_none(connection, corpus, hits)
    ranks = {match_key(word): rank for rank, word in reversed(list(enumerate(translations)))}
    # "listen to" is shown by a link to its first word.
    ranks |= {key.split()[0]: rank for key, rank in ranks.items() if key.split()[0] not in ranks}

    def rank_of(passage: Passage) -> int | None:
        marked = ((passage.translation or "")[a:b] for a, b in passage.translation_marks)
        keys = map(match_key, (*passage.linked, *marked))
        return min((ranks[key] for key in keys if key in ranks), default=None)

    shown = zip(texts, found, strict=True)
    return _chosen([_Candidate(p, row[3], rank_of(p)) for p, row in shown if p], limit)


def _chosen(candidates: list[_Candidate], limit: int) -> list[Passage]:
    chosen: list[Passage] = []
    trigrams: list[set[str]] = []
    shown: Counter[int | None] = Counter()
    while candidates and len(chosen) < limit:
        best, most = 0, -1.0
        for index, (passage, quality, rank) in enumerate(candidates):
            score = quality * (0.1 if rank is None else 0.8**rank * 0.5 ** shown[rank])
            if score > most and trigrams:  # the overlap can only lower it
                own = _trigrams(passage)
                score *= 1 - max(len(own & other) / max(len(own | other), 1) for other in trigrams)
            if score > most:
                best, most = index, score
        passage, _, rank = candidates.pop(best)
        if not any(passage.text == other.text for other in chosen):
            chosen.append(passage)
            trigrams.append(_trigrams(passage))
            shown[rank] += 1
    return chosen


def _trigrams(passage: Passage) -> set[str]:
    sides = (passage.text, passage.marks), (passage.translation or "", passage.translation_marks)
    texts = (window(*side)[0] for side in sides)
    return {text[i : i + 3] for text in texts for i in range(len(text))}
