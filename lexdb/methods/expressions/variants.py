"""The forms in which candidates stand in a text, with the function words beside them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, run_starts, stable_order
from lexdb.methods.expressions.counting import Language
from lexdb.methods.expressions.forest import Forest, Lexis, Shard
from lexdb.methods.expressions.growth import LONGEST
from lexdb.methods.expressions.occurrences import Findable, Matcher
from lexdb.methods.expressions.rules import Token, describe_token
from lexdb.methods.keys import KeyCounts, concatenate, merge, mix
from lexdb.methods.text import Vocabulary

MAX_HEADING_TOKENS = 12  # a sentence this short, without final punctuation, is a heading
MAX_AUXILIARIES = 4


class Variant(NamedTuple):
    """Its tokens have the case that they have in running text."""

    tokens: tuple[Token, ...]
    auxiliaries: tuple[Token, ...]  # nearest first: after it in Japanese, and before it elsewhere
    frequency: int


def count_variants(
    language: Language, wanted: Sequence[Findable]
) -> tuple[Iterable[Sequence[KeyCounts]], Int64s]:
    """The shards' counts by part, and each spelling's commonest form in running text, or -1.

    Part n has the candidates n, n + `language.parts` and so on.
    """
    lexis = language.lexis
    counts = np.zeros(len(lexis.words), np.int64)

    def shard_counts() -> Iterator[list[KeyCounts]]:
        step = partial(_count, lexis, Matcher(wanted), language.parts)
        for split, running in language.spread(step, language.shards):
            counts[:] += running
            yield split

    parts = language.transpose(shard_counts())
    order = stable_order(lexis.spellings, -counts)
    best = order[run_starts(lexis.spellings[order])]
    return parts, np.where(counts[best] > 0, best, -1)


def variants_of(
    lexis: Lexis, vocabulary: Vocabulary, usual: Int64s, shards: Sequence[KeyCounts]
) -> dict[int, list[Variant]]:
    """For each candidate of a part, the commonest first."""
    total = merge(shards)
    candidate_ids, forms, beside, headings, opening = (column.tolist() for column in total.payload)
    counts, used = total.counts.tolist(), np.unique(total.payload[1])
    spellings = dict(zip(used.tolist(), lexis.spellings[used].tolist(), strict=True))

    seen = defaultdict[tuple[int, int, int], Counter[int]](Counter)
    for candidate, row, heading, opens, count in zip(
        candidate_ids, forms, headings, opening, counts, strict=True
    ):
        for i, form in enumerate(row):
            if form >= 0 and not heading and (i or not opens):
                seen[candidate, i, spellings[form]][form] += count

    @cache
    def token(form: int) -> Token:
        return describe_token(vocabulary, int(lexis.words[form]), form)

    @cache
    def cased(candidate: int, i: int, form: int, second: int, heading: bool) -> Token:
        own = token(form)
        if running := seen.get((candidate, i, spellings[form])):
            form = min(running, key=lambda one: (-running[one], one))
        elif heading and usual[spellings[form]] >= 0:
            form = int(usual[spellings[form]])
        elif heading or not vocabulary.forms[second].istitle():
            return own
        spelt = vocabulary.forms[form]
        recased = spelt != own.form and spelt.lower() == own.form.lower()
        return own._replace(form=spelt) if recased else own

    found = defaultdict[int, Counter[tuple[tuple[Token, ...], tuple[Token, ...]]]](Counter)
    for candidate, row, near, heading, count in zip(
        candidate_ids, forms, beside, headings, counts, strict=True
    ):
        tokens = [cased(candidate, i, f, row[1], heading) for i, f in enumerate(row) if f >= 0]
        found[candidate][(*tokens,), (*[token(form) for form in near if form >= 0],)] += count
    return {
        candidate: sorted(
            (Variant(*key, n) for key, n in own.items()), key=lambda v: (-v.frequency, v)
        )
        for candidate, own in found.items()
    }


def _count(
    lexis: Lexis, finder: Matcher, count: int, shard: Shard
) -> tuple[list[KeyCounts], Int64s]:
    """The variants in `count` parts, and how often each form stands in running text."""
    forest, parts = Forest(lexis, shard), []
    text, (headings, opening) = forest.text, _capitalised(forest)
    step = 1 if text.lang == "ja" else -1
    for _, unordered, candidate_ids in finder.rows(forest):
        rows = np.sort(unordered, axis=1)
        forms = np.pad(text.forms[rows], [(0, 0), (0, LONGEST - rows.shape[1])], constant_values=-1)
        beside = _auxiliaries(forest, rows[:, -1 if step > 0 else 0], step)
        payload = candidate_ids, forms, beside, headings[rows[:, 0]], opening[rows[:, 0]]
        keys = np.zeros(len(rows), np.uint64)
        for column in np.column_stack(payload).T:
            keys = mix(keys + (column + 2).astype(np.uint64))
        parts.append(KeyCounts.of(keys, *payload))
    variants = concatenate(parts)
    running = np.bincount(text.forms[~headings & ~opening], minlength=len(lexis.words))
    return variants.split(count, variants.payload[0]), running


def _auxiliaries(forest: Forest, tokens: Int32s, step: int) -> Int32s:
    """The forms of the auxiliaries that run on from each token, padded with -1."""
    forms = np.full((len(tokens), MAX_AUXILIARIES), -1, np.int32)
    unbroken = np.ones(len(tokens), np.bool_)
    for column in forms.T:
        tokens = forest.beside(tokens, step)
        near = forest.text.forms[tokens]
        unbroken &= (tokens >= 0) & forest.lexis.auxiliaries[near]
        column[unbroken] = near[unbroken]
    return forms


def _capitalised(forest: Forest) -> tuple[Mask, Mask]:
    """Where a capital says nothing of a word: in a heading, and at the start of a sentence."""
    text = forest.text
    starts, stops = text.offsets[text.sentence_of], text.offsets[text.sentence_of + 1]
    headings = (stops - starts <= MAX_HEADING_TOKENS) & (forest.symbols[stops - 1] != 0)
    return headings, (np.arange(len(starts)) == starts) | (np.roll(forest.symbols, 1) == 0)
