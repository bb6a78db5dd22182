"""An expression's usual translation: that of its entry, as a look-up would give it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int64s, among
from lexdb.methods.text import Links, Text, Vocabulary
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.phrases import count_targets, translate
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes

EXPRESSIONS_AT_ONCE = 4000


@dataclass(frozen=True)
class Evidence:
    """The counts of the expressions' aligned phrases in some segments."""

    tally: PairCounts
    variants: Variants
    occurrences: Int64s  # those that were read, by expression

    @classmethod
    def join(cls, parts: Sequence["Evidence"]) -> "Evidence":
        tally, variants = PairCounts.join([p.tally for p in parts]), [p.variants for p in parts]
        return cls(tally, Variants.join(variants), np.sum([p.occurrences for p in parts], axis=0))

    def __len__(self) -> int:
        return len(self.tally)

    def between(self, first: int, stop: int) -> "Evidence":
        """That of a range of the expressions."""
        tally = self.tally[np.arange(*np.searchsorted(self.tally.sources, [first, stop]))]
        used = among(self.variants.patterns, tally.targets)
        return Evidence(tally, self.variants[used], self.occurrences)


def gather_evidence(
    texts: tuple[Text, Text],
    links: Links,
    patterns: Int64s,
    tokens: Int64s,
    count: int,
    classes: Classes,
) -> Evidence:
    """Occurrence i is of patterns[i], one of `count`, and has tokens[i] of the first text."""
    surveyed = count_targets(texts[0], patterns, tokens, texts[1], links, classes)
    return Evidence(*surveyed, np.bincount(patterns, minlength=count))


def usual_translations(
    ctx: JobContext, listed: Sequence[str | None], evidence: Evidence
) -> list[str | None]:
    """The `listed` one of each expression, or else the best aligned phrase seen twice."""
    size = EXPRESSIONS_AT_ONCE
    parts = (evidence.between(first, first + size) for first in range(0, len(listed), size))
    step = partial(_best, ctx.units.vocabulary, ctx.classes)
    found = dict(chain.from_iterable(ctx.spread(step, parts)))
    return [own or found.get(n) for n, own in enumerate(listed)]


def _best(vocabulary: Vocabulary, classes: Classes, part: Evidence) -> list[tuple[int, str | None]]:
    found = translate(part.tally, part.variants, part.occurrences, vocabulary, classes)
    return [(n, next((t.text for t in own if t.count > 1), None)) for n, own in found.items()]


def listed_translations(
    ctx: JobContext, side: int, other: int, keys: Sequence[str]
) -> list[str | None]:
    """The dictionary's best for each key that is a lexical unit's."""
    listed: dict[str, str] = dict(
        ctx.connection.execute(
            """
            SELECT DISTINCT ON (s.key) s.key, o.lemma
            FROM lexdb_store.spellings s, lexdb_store.translations x, lexdb_store.words w,
                 lexdb_store.words o
            WHERE s.corpus_id = %(corpus)s AND w.corpus_id = %(corpus)s AND w.id = s.word_id
              AND x.corpus_id = %(corpus)s AND x.word_id = w.id AND NOT tentative
              AND o.corpus_id = %(corpus)s AND o.id = x.translation_id
              AND w.side = %(side)s AND o.side = %(other)s AND s.key = ANY(%(keys)s)
            ORDER BY s.key, score DESC, x.count DESC, o.id
            """,
            {"corpus": ctx.corpus.id, "side": side, "other": other, "keys": list(keys)},
        ).fetchall()
    )
    return [listed.get(key) for key in keys]
