"""From a language's text to its expressions, in passes whose counts add up over the shards.

The C-value alone favours whatever is frequent, so by default the rank is

    score = C-value · cohesion · √(fixity · freedom) · weights
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, combinations, islice

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.expressions.candidates import Candidate, find_candidates
from lexdb.methods.expressions.citation import NEARLY_ALWAYS, Citation, citation_form, head_noun
from lexdb.methods.expressions.counting import Frequent, Language, count_candidates
from lexdb.methods.expressions.forest import Forest, Lexis, Shard
from lexdb.methods.expressions.growth import KINDS, LONGEST, SEQUENCE, sequence_keys
from lexdb.methods.expressions.occurrences import Matcher
from lexdb.methods.expressions.rules import is_grammatical, is_negated
from lexdb.methods.expressions.scores import c_values, count_extensions
from lexdb.methods.expressions.variants import count_variants, variants_of
from lexdb.methods.keys import KeyCounts, add_up, merge
from lexdb.methods.text import Vocabulary

MIN_COHESION, MIN_FREEDOM = 0.2, 0.15
NAME_WEIGHT = 0.25  # names cohere perfectly, but are seldom what a dictionary is after
# Function words are so common that even a fixed run of them has a low cohesion and fixity.
GRAMMATICAL_WEIGHT = 8
UNIT_WEIGHT = 3  # no count tells an idiom from a habitual phrase, but a parse or a translation may
FRAGMENT_SHARE = 0.8  # of its occurrences, that a fragment has inside one longer expression


@dataclass(frozen=True)
class Pattern:
    """A fixed expression that was found."""

    expression: str
    kind: str
    count: int
    score: float
    c_value: float
    words: tuple[int, ...]  # as in its usual form
    keys: tuple[int, ...]  # of the candidates that it grew through, its own last
    merged_keys: tuple[tuple[int, ...], ...] = ()  # the keys of the others that count as this one


def mine(
    language: Language,
    vocabulary: Vocabulary,
    min_count: int,
    kinds: Sequence[str] = KINDS,
    longest: int = LONGEST,
    published: bool = False,
) -> list[Pattern]:
    """The best first. With both kinds, a subtree that seldom has a gap is left to sequences.

    `published` ranks by the plain C-value (Frantzi and Ananiadou 1996), and merges nothing.
    """
    if not language.tokens:
        return []
    frequent = count_candidates(language, min_count, kinds, longest)
    least_cohesion = -np.inf if published else MIN_COHESION
    candidates = [
        one
        for one in find_candidates(language, vocabulary, frequent, kinds, least_cohesion)
        if not is_negated(one.tokens) or _always_negated(one, frequent)
    ]
    found = _patterns(language, vocabulary, candidates, published) if candidates else ()
    best: dict[str, Pattern] = {}
    for pattern in sorted(found, key=lambda p: (-p.score, p.expression)):
        best.setdefault(pattern.expression, pattern)
    return list(best.values())


def favour_units(patterns: Sequence[Pattern], is_unit: Callable[[str], bool]) -> list[Pattern]:
    """The best first, once the non-compositional lexical units have their weight."""
    weighted = (
        replace(one, score=one.score * UNIT_WEIGHT) if is_unit(one.expression) else one
        for one in patterns
    )
    return sorted(weighted, key=lambda one: (-one.score, one.expression))


def _always_negated(candidate: Candidate, frequent: Frequent) -> bool:
    """Whether its verb phrase is nearly always negated: not help feeling."""
    key = sequence_keys(candidate.symbols[1:])[-1]
    (number,) = frequent.known.find(np.array([key], np.uint64))
    return bool(number >= 0 and candidate.count >= NEARLY_ALWAYS * frequent.counts[number])


def _patterns(
    language: Language, vocabulary: Vocabulary, candidates: Sequence[Candidate], published: bool
) -> list[Pattern]:
    extensions, headless = _extensions(language, candidates)
    counts = np.array([candidate.count for candidate in candidates])
    sizes = np.array([len(candidate.keys) for candidate in candidates])
    values, freedom = c_values(extensions, sizes, counts)
    # A quantifier usually has a noun but can do without: a few, unlike a good.
    quantifier = np.array([c.all_modifiers for c in candidates]) & (sizes == 2)
    max_headless = np.where(quantifier, 0.9, 0.5)
    scores, good = values, (values > 0) & (headless <= max_headless * counts)
    if not published:
        cohesion, fixity = np.array([(c.cohesion, c.fixity) for c in candidates]).T
        has_name = [any(vocabulary.upos[word] == "PROPN" for word in c.words) for c in candidates]
        good &= (cohesion >= MIN_COHESION) & (freedom >= MIN_FREEDOM)
        scores = values * cohesion * np.sqrt(fixity * freedom)
        scores *= np.where(has_name, NAME_WEIGHT, 1)
        scores *= np.where([is_grammatical(c.tokens) for c in candidates], GRAMMATICAL_WEIGHT, 1)
    scores_of = {
        (candidates[i].kind, candidates[i].keys): (float(scores[i]), float(values[i]))
        for i in np.flatnonzero(good).tolist()
    }
    ranked = [one for one in candidates if (one.kind, one.keys) in scores_of]
    if not ranked:
        return []
    ranked.sort(key=lambda one: (-scores_of[one.kind, one.keys][0], one.kind, one.keys))
    if not published and ranked[0].lang == "en":
        ranked = _merge_singular_and_plural(language.lexis, vocabulary, ranked)
    cited = []
    for one, (citation, count) in zip(
        ranked, _citations(language, vocabulary, ranked), strict=True
    ):
        measures = count, *scores_of[one.kind, one.keys]
        pattern = Pattern(citation.text, one.kind, *measures, one.words, one.keys, one.merged_keys)
        cited.append((pattern, citation))
    return [pattern for pattern, _ in cited] if published else _merge_duplicates(cited)


def _citations(
    language: Language, vocabulary: Vocabulary, ranked: Sequence[Candidate]
) -> list[tuple[Citation, int]]:
    """Each candidate's citation form, and its count with those that were merged into it."""
    parts, usual = count_variants(language, ranked)
    shapes = [(one.relations, one.gaps) for one in ranked]
    tasks = (
        (dict(islice(enumerate(shapes), n, None, language.parts)), part)
        for n, part in enumerate(parts)
    )
    step = partial(_cite, language.lexis, vocabulary, usual, ranked[0].lang)
    found = dict(chain.from_iterable(language.spread(step, tasks)))
    return [found[number] for number in range(len(ranked))]


def _cite(
    lexis: Lexis,
    vocabulary: Vocabulary,
    usual: Int64s,
    lang: str,
    task: tuple[Mapping[int, tuple[list[str], list[bool]]], Sequence[KeyCounts]],
) -> list[tuple[int, tuple[Citation, int]]]:
    shapes, shards = task
    return [
        (
            number,
            (citation_form(lang, variants, *shapes[number]), sum(v.frequency for v in variants)),
        )
        for number, variants in variants_of(lexis, vocabulary, usual, shards).items()
    ]


def _extensions(language: Language, candidates: Sequence[Candidate]) -> tuple[KeyCounts, Int64s]:
    """The candidates' extensions, and how often each has a modifier without its head."""
    headless = np.zeros(len(candidates), np.int64)

    def extensions() -> Iterator[KeyCounts]:
        step = partial(_shard_extensions, language.lexis, Matcher(candidates))
        for counted, shard_headless in language.spread(step, language.shards):
            headless[:] += shard_headless
            yield counted

    return add_up(extensions()), headless


def _shard_extensions(lexis: Lexis, finder: Matcher, shard: Shard) -> tuple[KeyCounts, Int64s]:
    forest, headless = Forest(lexis, shard), np.zeros(finder.count, np.int64)
    extensions: list[KeyCounts] = []
    for kind, rows, ids in finder.rows(forest):
        extensions += count_extensions(forest, kind, rows, ids)
        headless += np.bincount(ids[_has_headless_modifier(forest, rows)], minlength=finder.count)
    return merge(extensions), headless


def _has_headless_modifier(forest: Forest, rows: Int32s) -> Mask:
    """Whether an occurrence has an article, an attribute or a particle without its head."""
    headless, columns = np.zeros(len(rows), np.bool_), rows.T.astype(np.int64, order="C")
    for column in columns:
        inside = (columns == forest.text.head_of[column]).any(axis=0)
        headless |= forest.modifiers[column] & ~inside
    return headless


def _merge_singular_and_plural(
    lexis: Lexis, vocabulary: Vocabulary, ranked: Sequence[Candidate]
) -> list[Candidate]:
    """Merge English candidates that differ in the number of their head noun, into the first."""
    numbers = defaultdict[int, set[int]](set)
    forms = np.flatnonzero(lexis.usable & vocabulary.tagged(["NOUN"])[lexis.words])
    lemmas = vocabulary.key_numbers
    for lemma, symbol in zip(
        lemmas[lexis.words[forms]].tolist(), lexis.symbols[forms].tolist(), strict=True
    ):
        numbers[lemma].add(symbol)
    kept, taken = [], set[int]()
    for one in ranked:
        if one.keys[-1] in taken:
            continue
        head = head_noun(one.tokens) if one.kind == SEQUENCE else None
        others = []
        if head is not None:
            for symbol in sorted(numbers[lemmas[one.words[head]]] - {one.symbols[head]}):
                keys = sequence_keys([*one.symbols[:head], symbol, *one.symbols[head + 1 :]])
                others += [keys] if keys[-1] not in taken else []
        taken.update(keys[-1] for keys in (one.keys, *others))
        kept.append(replace(one, merged_keys=(*others,)))
    return kept


def _merge_duplicates(cited: Sequence[tuple[Pattern, Citation]]) -> list[Pattern]:
    """Merge the patterns that have one citation form, and drop the fragments."""
    groups = defaultdict[tuple[str, ...], list[tuple[Pattern, Citation]]](list)
    for pattern, citation in cited:
        groups[citation.words].append((pattern, citation))
    merged = {words: _merge_group(group) for words, group in groups.items()}
    inside: dict[tuple[str, ...], int] = {}
    for words, pattern in merged.items():
        for start, stop in combinations(range(len(words) + 1), 2):
            if (part := words[start:stop]) != words and part in merged:
                inside[part] = max(inside.get(part, 0), pattern.count)
    return [
        one for words, one in merged.items() if inside.get(words, 0) < FRAGMENT_SHARE * one.count
    ]


def _merge_group(group: Sequence[tuple[Pattern, Citation]]) -> Pattern:
    """Counts add up, except that of a completed pattern: the longer one has its occurrences."""
    whole = [pattern for pattern, citation in group if not citation.completed]
    best = max(whole or [pattern for pattern, _ in group], key=lambda pattern: pattern.count)
    others = [one for one in whole if one is not best and one.kind == best.kind]
    return replace(
        best,
        count=best.count + sum(one.count for one in others),
        score=max(pattern.score for pattern, _ in group),
        merged_keys=best.merged_keys
        + tuple(keys for one in others for keys in (one.keys, *one.merged_keys)),
    )
