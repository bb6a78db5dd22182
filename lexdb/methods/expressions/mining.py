"""From a language's text to its expressions, in passes whose counts add up over the shards.

The C-value alone favours whatever is frequent, so by default the rank is

    score = C-value^⅓ · cohesion · √(fixity · freedom)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.methods.expressions import rules
from lexdb.methods.expressions.candidates import Candidate, find_candidates
from lexdb.methods.expressions.counting import Language, count_candidates
from lexdb.methods.expressions.forest import Forest, Lexis, Shard
from lexdb.methods.expressions.growth import KINDS, LONGEST
from lexdb.methods.expressions.keys import Tally, add_up, merge
from lexdb.methods.expressions.places import Finder
from lexdb.methods.expressions.scores import c_values, count_extensions
from lexdb.methods.text import Ints, Mask, Offsets, Vocabulary

LEAST_COHESION, LEAST_FREEDOM = 0.2, 0.15
FROZEN = 0.85
NAME_WEIGHT = 0.5  # names cohere perfectly, but are seldom what a dictionary is after


@dataclass(frozen=True)
class Pattern:
    expression: str
    kind: str
    count: int
    score: float
    c_value: float
    words: tuple[int, ...]  # as in its usual form
    keys: tuple[int, ...]  # of the candidates that it grew through, its own last


def mine(
    language: Language,
    vocabulary: Vocabulary,
    min_count: int,
    kinds: Sequence[str] = KINDS,
    longest: int = LONGEST,
    published: bool = False,
) -> list[Pattern]:
    """The best first. With both kinds, a subtree that seldom has a gap is left to sequences."""
    if not language.tokens:
        return []
    frequent = count_candidates(language, min_count, kinds, longest)
    least_cohesion = -np.inf if published else LEAST_COHESION
    candidates = list(find_candidates(language, vocabulary, frequent, kinds, least_cohesion))
    found = _patterns(language, vocabulary, candidates, published) if candidates else ()
    best: dict[str, Pattern] = {}
    for pattern in sorted(found, key=lambda p: (-p.score, p.expression)):
        best.setdefault(pattern.expression, pattern)
    return list(best.values())


def _patterns(
    language: Language, vocabulary: Vocabulary, candidates: Sequence[Candidate], published: bool
) -> Iterator[Pattern]:
    extensions, dangling, unchanged = _survey(language, candidates)
    counts = np.array([candidate.count for candidate in candidates])
    sizes = np.array([len(candidate.keys) for candidate in candidates])
    values, freedom = c_values(extensions, sizes, counts)
    # A quantifier usually has a noun but can do without: a few, unlike a good.
    most = np.where(np.array([c.all_modifiers for c in candidates]) & (sizes == 2), 0.9, 0.5)
    scores, good = values, (values > 0) & (dangling <= most * counts)
    if not published:
        cohesion, fixity = np.array([(c.cohesion, c.fixity) for c in candidates]).T
        named = [any(vocabulary.upos[word] == "PROPN" for word in c.words) for c in candidates]
        good &= (cohesion >= LEAST_COHESION) & (freedom >= LEAST_FREEDOM)
        scores = np.cbrt(values) * cohesion * np.sqrt(fixity * freedom)
        scores *= np.where(named, NAME_WEIGHT, 1)
    for i in np.flatnonzero(good).tolist():
        one = candidates[i]
        frozen = (unchanged[i, : sizes[i]] >= FROZEN * one.count + 1).tolist()
        if expression := rules.citation_form(one.lang, one.tokens, one.gaps, frozen):
            figures = one.count, float(scores[i]), float(values[i])
            yield Pattern(expression, one.kind, *figures, one.words, one.keys)


def _survey(language: Language, candidates: Sequence[Candidate]) -> tuple[Tally, Offsets, Offsets]:
    """The candidates' extensions, how often each dangles, and how often each word is as usual."""
    usual = np.zeros((len(candidates), LONGEST), np.int32)
    for row, candidate in zip(usual, candidates, strict=True):
        row[: len(candidate.forms)] = language.lexis.spellings[candidate.forms]
    dangling, unchanged = np.zeros(len(usual), np.int64), np.zeros(usual.shape, np.int64)

    def extensions() -> Iterator[Tally]:
        step = partial(_survey_shard, language.lexis, Finder(candidates), usual)
        for tally, loose, same in language.spread(step, language.shards):
            dangling[:] += loose
            unchanged[:] += same
            yield tally

    return add_up(extensions()), dangling, unchanged


def _survey_shard(
    lexis: Lexis, finder: Finder, usual: Ints, shard: Shard
) -> tuple[Tally, Offsets, Offsets]:
    forest, count = Forest(lexis, shard), len(usual)
    extensions: list[Tally] = []
    dangling, unchanged = np.zeros(count, np.int64), np.zeros(usual.shape, np.int64)
    for kind, rows, owners in finder.rows(forest):
        extensions += count_extensions(forest, kind, rows, owners)
        dangling += np.bincount(owners[_dangling(forest, rows)], minlength=count)
        for i, tokens in enumerate(np.sort(rows, axis=1).T):
            same = lexis.spellings[forest.text.forms[tokens]] == usual[owners, i]
            unchanged[:, i] += np.bincount(owners[same], minlength=count)
    return merge(extensions), dangling, unchanged


def _dangling(forest: Forest, rows: Ints) -> Mask:
    """Whether an occurrence has an article, an attribute or a particle without its head."""
    dangling = np.zeros(len(rows), np.bool_)
    for column in rows.T:
        inside = (rows == forest.text.head_of[column][:, None]).any(1)
        dangling |= forest.modifiers[column] & ~inside
    return dangling
