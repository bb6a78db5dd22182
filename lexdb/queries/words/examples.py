"""A word's best example sentences."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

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
OCCURRENCES, CANDIDATES = 1000, 60


# A word's own uses come before those within a multiword unit: "give" before "give up".
_OF_UNIT = f"""
    (SELECT segment, side, ARRAY[position] AS positions, EXISTS (
        SELECT FROM lexdb_store.multiword_occurrences m
        WHERE m.corpus_id = %(corpus)s AND m.segment = t.segment AND m.side = t.side
          AND m.whole AND t.position = ANY(m.positions)) AS bound
     FROM {tokens_of("%(spelt)s::int[]", "{within}", OCCURRENCES)} t
     ORDER BY segment LIMIT {OCCURRENCES})
    UNION ALL
    (SELECT segment, side, positions, false FROM lexdb_store.multiword_occurrences
     WHERE corpus_id = %(corpus)s AND word_id = ANY(%(words)s) AND {{within}}
     ORDER BY segment LIMIT {OCCURRENCES})
"""
_OF_PHRASE = """
    SELECT *, false AS bound
    FROM json_to_recordset(%(hits)s::json) AS hit (segment int, side int, positions int[])
"""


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
        given | {"candidates": max(CANDIDATES, limit)},
    ).fetchall()
    hits = [
        Hit(segment, side, sorted({*chain(*positions)})) for segment, side, positions, _ in found
    ]
    texts = passages_or_none(connection, corpus, hits)
    quality = {passage: row[3] for passage, row in zip(texts, found, strict=True) if passage}
    ranks = {match_key(word): rank for rank, word in reversed(list(enumerate(translations)))}
    # "listen to" is shown by a link to its first word.
    ranks |= {key.split()[0]: rank for key, rank in ranks.items() if key.split()[0] not in ranks}
    chosen: list[Passage] = []
    shown: Counter[int] = Counter()

    def rank_of(passage: Passage) -> int:
        marked = ((passage.translation or "")[a:b] for a, b in passage.translation_marks)
        keys = map(match_key, (*passage.linked, *marked))
        return min((ranks.get(key, len(translations)) for key in keys), default=len(translations))

    ranked = {passage: rank_of(passage) for passage in quality}
    trigrams = {passage: _trigrams(passage) for passage in quality}
    overlap = dict.fromkeys(quality, 0.0)  # the greatest Jaccard similarity to one that is chosen

    def score(passage: Passage) -> float:
        rank = ranked[passage]
        fit = 0.8**rank * 0.5 ** shown[rank] if rank < len(translations) else 0.1
        return float(quality[passage] * fit * (1 - overlap[passage]))

    while quality and len(chosen) < limit:
        best = max(quality, key=score)
        del quality[best]
        if not any(best.text == other.text for other in chosen):
            chosen.append(best)
            shown[ranked[best]] += 1
            for passage in quality:
                x, y = trigrams[passage], trigrams[best]
                overlap[passage] = max(overlap[passage], len(x & y) / max(len(x | y), 1))
    return chosen


def _trigrams(passage: Passage) -> set[str]:
    sides = (passage.text, passage.marks), (passage.translation or "", passage.translation_marks)
    texts = (window(*side)[0] for side in sides)
    return {text[i : i + 3] for text in texts for i in range(len(text))}
