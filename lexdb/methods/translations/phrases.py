"""The translations of any phrases, found as those of lexical units are.

A phrase may be translated by something that is no unit. So every candidate for one is offered as
a target, and so is the span of the sentence that the phrase's content words are linked to.

    score = p(translation | phrase) · √p(phrase | translation)

The root is there because a phrase is mostly far rarer than its translation.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain
from math import sqrt

import numpy as np

from lexdb.methods.arrays import Int64s, among
from lexdb.methods.text import Links, Multiwords, Text, Vocabulary, linked_tokens
from lexdb.methods.translations.completeness import complete, lemma_sequences
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.candidates import Candidates, as_candidates, find_candidates
from lexdb.methods.words.citation import Variants, cite
from lexdb.methods.words.classes import Classes

LONGEST_SPAN = 10
MIN_SHARE = 0.05  # of the weight of the best translation
MIN_COVERAGE = 0.05  # of the phrase's occurrences
RARE = 3  # occurrences, up to which a phrase may have a translation of several words seen once


@dataclass(frozen=True)
class PhraseTranslation:
    text: str
    count: int
    score: float
    probability: float


def count_targets(
    source: Text, phrases: Int64s, tokens: Int64s, target: Text, links: Links, classes: Classes
) -> tuple[PairCounts, Variants]:
    """Count the targets of phrases. Occurrence k is of phrases[k], and has the row tokens[k]."""
    own = as_candidates(source, classes, tokens)
    found = Multiwords(phrases, tokens, own.heads, np.zeros(len(phrases), np.bool_))
    ours = Side(source, classes, found, own.tags)
    offered = Candidates.join(
        [find_candidates(target, classes), _linked_spans(ours, target, links)]
    )
    offered = offered.distinct()
    theirs = Side(target, classes, offered.as_multiwords(), offered.tags)
    pairs = pair_up(ours, theirs, links)
    pairs = pairs[pairs.sources >= ours.size]
    used = np.unique(pairs.targets[pairs.targets >= theirs.size]) - theirs.size
    return PairCounts.of(pairs, ours.words, theirs.lemmas), Variants.of(target, offered[used])


def translate(
    table: PairCounts,
    variants: Variants,
    occurrences: Int64s,
    vocabulary: Vocabulary,
    classes: Classes,
) -> dict[int, list[PhraseTranslation]]:
    """Each phrase's translations, the best first. `occurrences` counts each phrase's."""
    totals = occurrences[table.sources]
    table = table[(table.counts >= MIN_COVERAGE * totals) & ((table.counts > 1) | (totals <= RARE))]
    sequences = lemma_sequences(table.targets, variants, classes)
    table = table[complete(table, sequences, min_count=1)]
    words, frequencies = {}, defaultdict[int, int](int)
    contents = chain.from_iterable(sequence.content for sequence in sequences.values())
    lemmas = np.append(table.targets, np.fromiter(contents, np.int64))
    wanted = np.flatnonzero(among(classes.lemmas, lemmas))
    for word in wanted[np.argsort(vocabulary.counts[wanted], kind="stable")].tolist():
        words[int(classes.lemmas[word])] = word
        frequencies[int(classes.lemmas[word])] += int(vocabulary.counts[word])
    weights, best = np.bincount(table.sources, table.weights), np.zeros(len(occurrences))
    np.maximum.at(best, table.sources, table.weights)
    table = table[table.weights >= MIN_SHARE * best[table.sources]]
    found: defaultdict[int, list[PhraseTranslation]] = defaultdict(list)
    columns = table.sources, table.targets, table.counts, table.weights
    for phrase, target, count, weight in zip(*(column.tolist() for column in columns), strict=True):
        if sequence := sequences.get(target):
            text = cite(target, variants, vocabulary, classes).text
        else:
            text = vocabulary.lemmas[words[target]]
        # Several words are at most as frequent as the rarest of them.
        frequency = min(frequencies[word] for word in (sequence.content if sequence else (target,)))
        probability = weight / weights[phrase] * count / (count + 1)
        score = probability * sqrt(count / (max(frequency, count) + 1))
        found[phrase].append(PhraseTranslation(text, count, round(score, 6), round(probability, 6)))
    return {n: sorted(rows, key=lambda r: (-r.score, r.text)) for n, rows in found.items()}


def _linked_spans(source: Side, target: Text, links: Links) -> Candidates:
    """For each phrase, the span from the first to the last content word that it is linked to."""
    classes, (i, j) = source.classes, linked_tokens(source.text, target, links)
    content_link = classes.content[source.text.words[i]] & classes.content[target.words[j]]
    first, last = np.full(source.size + 1, len(target.words)), np.full(source.size + 1, -1)
    np.minimum.at(first, i[content_link], j[content_link])
    np.maximum.at(last, i[content_link], j[content_link])
    tokens = source.multiwords.tokens
    first, last = first[tokens].min(axis=1), last[tokens].max(axis=1)
    fit = (last > first) & (last - first < LONGEST_SPAN)
    rows = first[fit, None] + np.arange(LONGEST_SPAN)
    rows[rows > last[fit, None]] = -1
    punctuated = np.append(~classes.lexical[target.words], False)[rows].any(axis=1)
    return as_candidates(target, classes, rows[~punctuated])
