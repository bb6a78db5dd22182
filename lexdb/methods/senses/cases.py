"""The occurrences whose translations are known, and which candidate each one took.

No word's candidates depend on another's, so the work goes a range of words at a time.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from lexdb.methods.collocations.grammar import Grammar, Role
from lexdb.methods.senses.candidates import Candidates, choose_candidates, unite_spellings
from lexdb.methods.text import Floats, Ints, Offsets, Text, Vocabulary

CASES_AT_ONCE = 60_000  # each has some 25 contexts


class Cases(NamedTuple):
    """In the order of the text."""

    segment: Ints
    token: Ints  # in its shard
    word: Ints
    translation: Ints
    argument: Ints  # its object, or else its subject, or -1

    @classmethod
    def of(cls, text: Text, translations: Ints, grammar: Grammar) -> "Cases":
        """`translations` has a word, or -1, for each token."""
        tokens = np.flatnonzero(translations >= 0)
        arguments = np.full(len(text.words), -1)
        for role in Role.NSUBJ, Role.OBJ:
            fit = (grammar.roles[text.deprels] == role) & grammar.content[text.words]
            fit &= text.head_of >= 0
            arguments[text.head_of[fit]] = text.words[fit]
        segments = text.first_segment + text.sentence_of[tokens]
        columns = segments, tokens, text.words[tokens], translations[tokens], arguments[tokens]
        return cls._make(column.astype(np.int32) for column in columns)

    @classmethod
    def join(cls, shards: Iterable["Cases"]) -> "Cases":
        return cls._make(map(np.concatenate, zip(*shards, strict=True)))


@dataclass(frozen=True)
class Ranked:
    """The cases of the ambiguous words, in the order of the text."""

    segments: Ints
    tokens: Ints
    words: Ints
    ranks: Ints
    candidates: Candidates
    examples: Offsets  # a segment for each candidate


def word_ranges(words: Ints) -> Offsets:
    """The edges of ranges of ids that hold about CASES_AT_ONCE of `words`. None is empty."""
    counts = np.bincount(words)
    used = np.flatnonzero(counts)
    numbers = np.cumsum(counts[used]) // CASES_AT_ONCE
    return np.append(used[np.diff(numbers, prepend=-1) > 0], len(counts))


def rank_cases(
    cases: Cases, vocabulary: Vocabulary, quality: Floats, min_count: int
) -> Ranked | None:
    """None if no word has two translations. `quality` rates each segment as an example."""
    ranks, parts = np.full(len(cases.word), -1, np.int32), []
    by_word = np.argsort(cases.word, kind="stable")
    edges = np.searchsorted(cases.word[by_word], word_ranges(cases.word))
    for rows in np.split(by_word, edges)[1:-1]:
        some = pd.DataFrame({name: c[rows] for name, c in cases._asdict().items()}, dtype=np.int64)
        some["usual"] = unite_spellings(some[["word", "translation", "argument"]], vocabulary)
        words, usual = some["word"].to_numpy(), some["usual"].to_numpy()
        candidates, ranks[rows] = choose_candidates(words, usual, min_count)
        if len(candidates.words):
            some = some.assign(rank=ranks[rows])[ranks[rows] >= 0].reset_index(drop=True)
            parts.append((*vars(candidates).values(), _examples(some, quality)))
    if not parts:
        return None
    *columns, examples = map(np.concatenate, zip(*parts, strict=True))
    kept = ranks >= 0
    places = cases.segment[kept], cases.token[kept], cases.word[kept], ranks[kept]
    return Ranked(*places, Candidates(*columns), examples)


def _examples(cases: pd.DataFrame, quality: Floats) -> Offsets:
    """A good sentence with the usual spelling, and with an argument that is typical of it."""
    typical = cases.groupby(["word", "rank", "argument"])["token"].transform("size")
    merit = quality[cases["segment"]] * np.where(cases["argument"] >= 0, 1 + typical, 1) ** 0.25
    merit *= np.where(cases["translation"] == cases["usual"], 1, 0.01)
    best = cases.assign(merit=merit).groupby(["word", "rank"])["merit"].idxmax()
    return cases["segment"].to_numpy(np.int64)[best]
