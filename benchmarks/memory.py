"""`memory` on a stored corpus: its time for a sentence, and its agreement with full scans.

Altered queries are stored sentences with up to a quarter of their words or characters changed at
random. Unseen ones are real sentences that are stored once, each held out in turn: its own segment
counts neither in the search nor in the scans.

One scan ranks by the match percentage, and counts where its best is 70 or more. The other ranks by
RapidFuzz's `fuzz.ratio` of the characters, with the same threshold.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz import fuzz, process
from rapidfuzz.distance import Levenshtein

import lexdb
from benchmarks.harness import machine
from lexdb.analysis.fuzzy_matching import match_score, match_tokens
from lexdb.methods.languages import UNSPACED_LANGS

THRESHOLD = 70
_BATCH = 50  # queries
_SENTENCES = """
    SELECT s.segment, s.text FROM sentences s
    WHERE s.corpus = %s AND s.lang = %s ORDER BY s.segment
"""


class Query(NamedTuple):
    text: str
    own: int | None  # the sentence that is held out


def altered(text: str, other: str, lang: str, draw: random.Random) -> str:
    """With deletions, and with insertions and replacements that come from another sentence."""
    by_character = lang in UNSPACED_LANGS
    tokens, spare = (list(each) if by_character else each.split() for each in (text, other))
    for _ in range(draw.randint(1, max(len(tokens) // 4, 1))):
        at = draw.randrange(len(tokens))
        removed, added = draw.choice([(1, 1), (0, 1), (1, 0)][: 2 + (len(tokens) > 1)])
        tokens[at : at + removed] = draw.choices(spare, k=added)
    return ("" if by_character else " ").join(tokens)


class Scan:
    """All the sentences of a language, with a character for each distinct token."""

    def __init__(self, texts: Sequence[str], lang: str) -> None:
        self.texts, self.lang, self._symbols = texts, lang, dict[str, str]()
        self._strings = [*map(self._string, texts)]

    def _string(self, text: str) -> str:
        tokens, known = match_tokens(text, self.lang), self._symbols
        if isinstance(tokens, str):
            return tokens
        return "".join([known.get(t) or known.setdefault(t, chr(len(known))) for t in tokens])

    def best(self, queries: Sequence[Query]) -> Iterator[tuple[int, float]]:
        """For each, the best percentage and the best ratio; 0 if they are too low."""
        for start in range(0, len(queries), _BATCH):
            batch = queries[start : start + _BATCH]
            edits = process.cdist(
                [self._string(query.text) for query in batch],
                self._strings,
                scorer=Levenshtein.normalized_similarity,
                score_cutoff=THRESHOLD / 100 - 0.001,
                workers=-1,
            )
            texts = [query.text for query in batch]
            ratios = process.cdist(
                texts, self.texts, scorer=fuzz.ratio, score_cutoff=THRESHOLD, workers=-1
            )
            for (text, own), edit, ratio in zip(batch, edits, ratios, strict=True):
                if own is not None:
                    edit[own] = ratio[own] = 0
                scores = [match_score(text, self.texts[i], self.lang) for i in edit.nonzero()[0]]
                yield max(scores, default=0), float(ratio.max())


def measure(lexicon: lexdb.Lexicon, corpus: str, lang: str, count: int) -> None:
    rows = [row for row in lexicon.sql(_SENTENCES, [corpus, lang]) if row["text"].strip()]
    segments, texts = [row["segment"] for row in rows], [row["text"] for row in rows]
    del rows
    began = time.perf_counter()
    lexicon.memory(texts[0], lang=lang)
    print(f"{lang}: {len(texts):,} sentences; first search {time.perf_counter() - began:.1f} s")
    scan, draw, copies = Scan(texts, lang), random.Random(0), Counter(texts)
    single = [number for number, text in enumerate(texts) if copies[text] == 1]
    kinds = {
        "altered": [
            Query(altered(text, draw.choice(texts), lang, draw), None)
            for text in draw.choices(texts, k=count)
        ],
        "unseen": [Query(texts[number], number) for number in draw.choices(single, k=count)],
    }
    for kind, queries in kinds.items():
        times, results, same, first, among = [], [], [], [], []
        for text, own in queries:
            began = time.perf_counter()
            matches = lexicon.memory(text, lang=lang, limit=5 if own is None else 6)
            times.append(1000 * (time.perf_counter() - began))
            results.append([row for row in matches if own is None or row.segment != segments[own]])
        for found, (score, ratio) in zip(results, scan.best(queries), strict=True):
            if score >= THRESHOLD:
                same.append(bool(found) and found[0].score == score)
            if ratio:
                hits = [fuzz.ratio(row.query, row.source) >= ratio - 0.001 for row in found]
                first.append(any(hits[:1]))
                among.append(any(hits))
        median, high = np.percentile(times, [50, 95])
        print(
            f"  {kind:<8} median {median:.1f} ms, 95th percentile {high:.1f} ms; "
            f"same best score {sum(same)}/{len(same)}; fuzz.ratio's best is first "
            f"{sum(first)}/{len(first)}, among the five {sum(among)}/{len(among)}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--db", required=True, help="a database, which is only read")
    parser.add_argument("--corpus", required=True, help="a corpus in it")
    parser.add_argument("--queries", type=int, default=100, help="of each kind and language")
    arguments = parser.parse_args()
    print(machine())
    with lexdb.connect(arguments.db, arguments.corpus) as lexicon:
        query = "SELECT DISTINCT lang FROM words WHERE corpus = %s ORDER BY lang"
        for row in lexicon.sql(query, [arguments.corpus]):
            measure(lexicon, arguments.corpus, row["lang"], arguments.queries)


if __name__ == "__main__":
    main()
