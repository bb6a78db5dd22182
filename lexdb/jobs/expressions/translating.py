"""An expression's usual translation: that of its entry, as a look-up would give it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int64s
from lexdb.methods.text import Links, Text
from lexdb.methods.translations.pairs import PairCounts
from lexdb.methods.translations.phrases import count_targets, translate
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes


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
    counted = evidence.tally, evidence.variants, evidence.occurrences
    found = translate(*counted, ctx.units.vocabulary, ctx.classes)
    return [
        own or next((t.text for t in found.get(n, ()) if t.count > 1), None)
        for n, own in enumerate(listed)
    ]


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
