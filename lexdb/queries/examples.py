"""A word's best example sentences."""

from collections import Counter
from collections.abc import Sequence

from lexdb.analysis.spelling import match_key
from lexdb.queries.passages import Hit, Passage, passages
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

# Only so many occurrences are weighed, so that the commonest word takes no longer than a rare one.
OCCURRENCES, CANDIDATES = 1000, 60


def examples(
    connection: Connection, corpus: Corpus, word_id: int, translations: Sequence[str], limit: int
) -> list[Passage]:
    """Short, plain sentences that differ from each other and show the best translations in turn."""
    found = connection.execute(
        """
        SELECT segment, side, array_agg(position ORDER BY position), min(quality)
        FROM (
            SELECT segment, side, position,
                   (SELECT avg(quality) FROM lexdb_store.sentences s
                    WHERE s.corpus_id = %(corpus)s AND s.segment = t.segment) AS quality
            FROM lexdb_store.tokens t
            WHERE corpus_id = %(corpus)s AND word_id = %(word)s
            ORDER BY segment LIMIT %(occurrences)s
        ) occurrences
        GROUP BY segment, side ORDER BY min(quality) DESC, segment LIMIT %(candidates)s
        """,
        {
            "corpus": corpus.id,
            "word": word_id,
            "occurrences": OCCURRENCES,
            "candidates": max(CANDIDATES, limit),
        },
    ).fetchall()
    hits = [Hit(segment, side, positions) for segment, side, positions, _ in found]
    left = dict(zip(passages(connection, corpus, hits), (row[3] for row in found), strict=True))
    ranks = {match_key(word): rank for rank, word in reversed(list(enumerate(translations)))}
    chosen: list[Passage] = []
    shown: Counter[int] = Counter()

    def rank_of(passage: Passage) -> int:
        return min(
            (ranks.get(match_key(w), len(ranks)) for w in passage.linked), default=len(ranks)
        )

    def merit(passage: Passage) -> float:
        rank = rank_of(passage)
        fit = 0.8**rank * 0.5 ** shown[rank] if rank < len(ranks) else 0.1
        novelty = 1 - max((_overlap(passage, other) for other in chosen), default=0)
        return float(left[passage] * fit * novelty)

    while left and len(chosen) < limit:
        best = max(left, key=merit)
        if not any(best.text == other.text for other in chosen):
            chosen.append(best)
            shown[rank_of(best)] += 1
        del left[best]
    return chosen


def _overlap(a: Passage, b: Passage) -> float:
    """The Jaccard similarity of two passages' character trigrams."""
    x, y = (
        {text[i : i + 3] for text in (p.text, p.translation or "") for i in range(len(text))}
        for p in (a, b)
    )
    return len(x & y) / max(len(x | y), 1)
