"""The patterns that match a sentence, those with the most literal words first.

A match cannot have more literal words than its corpus sentence shares with the input. Sentences are
tried in falling order of that bound, until none that remains can displace a match already found.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int16s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.patterns.features import ALPHA, OTHER_HEAD, PHRASE_FEATURES
from lexdb.methods.mt.patterns.fitting import fit, make_scratch
from lexdb.methods.mt.patterns.index import PatternIndex, Phrases, Postings
from lexdb.methods.mt.patterns.occurrences import span_hashes
from lexdb.methods.mt.patterns.sentences import (
    MOST_TOKENS,
    NUMBER,
    PUNCTUATION,
    head_class,
    tokens_of,
)

NOTHING, COPIED = -1, -2  # in place of a phrase
COPY_ALPHA = -10.0
FITS_PER_MATCH = 40  # sentences whose spans are searched, for each match that is wanted


class Input(NamedTuple):
    """The sentence to translate, as in Sentences."""

    types: Int32s  # -1 for a word that the corpus lacks
    heads: Int16s
    classes: Int16s
    words: Int32s  # in the n-gram model


class Matches(NamedTuple):
    sentences: Int64s
    literal_words: Int64s
    offsets: Int64s  # match m has the variables[offsets[m]:offsets[m + 1]], from the left
    variables: Int32s  # rows of (span in the index, filler's start, filler's stop, its phrase)


@kernel
def find_matches(
    index: PatternIndex, query: Input, weights: Float32s, tries: int, least: int, longest: int
) -> Matches:
    """The best match of up to `tries` sentences, with `least` literal words or more."""
    phrases = _look_up(index.phrases, query, longest)
    fillers = _filler_scores(index.phrases, query, phrases, weights)
    size, (offsets, spans, _, _) = len(query.types), index.patterns
    candidates, bounds = _candidates(index.postings, query.types, least, tries * FITS_PER_MATCH)
    scratch, at_least = make_scratch(MOST_TOKENS, size), np.zeros(size + 2, np.int64)
    found, variables = [], []  # type: ignore[var-annotated]
    for number, sentence in enumerate(candidates):
        if at_least[bounds[number] + 1] >= tries:
            break
        first, stop = offsets[sentence], offsets[sentence + 1]
        pattern, own = tokens_of(index.source, sentence), spans[first:stop]
        classes = index.postings.head_classes[first:stop]
        literal, count, score = fit(pattern, own, classes, query.types, fillers, scratch)
        if literal >= least:
            at_least[: literal + 1] += 1
            found.append((-literal, -score, sentence, len(variables), count))
            for row in range(count - 1, -1, -1):
                span, start, end = scratch.variables[row]
                variables.append((first + span, start, end, phrases[start, end - start]))
    found.sort()
    kept = min(tries, len(found))
    sentences, literals = np.empty(kept, np.int64), np.empty(kept, np.int64)
    ends, rows = np.zeros(kept + 1, np.int64), np.empty((len(variables), 4), np.int32)
    for number in range(kept):
        fewer, _, sentences[number], first, count = found[number]
        literals[number], ends[number + 1] = -fewer, ends[number] + count
        for row in range(count):
            variable = rows[ends[number] + row]
            variable[0], variable[1], variable[2], variable[3] = variables[first + row]
    return Matches(sentences, literals, ends, rows)


@kernel
def _candidates(postings: Postings, types: Int32s, least: int, most: int) -> tuple[Int64s, Int64s]:
    """The sentences whose fixed words are all among `types`, and their bounds, highest first."""
    shared, missing = np.zeros(len(postings.fixed), np.int64), postings.fixed.copy()
    for position, word in enumerate(types):
        if not 0 <= word < len(postings.starts) - 1 or word in types[:position]:
            continue
        times, last, run = np.count_nonzero(types == word), -1, 0
        for entry in postings.sentences[postings.starts[word] : postings.starts[word + 1]]:
            sentence = entry >> 1
            run = run + 1 if sentence == last else 1
            shared[sentence] += run <= times
            missing[sentence] -= entry & 1
            last = sentence
    found = np.flatnonzero((missing == 0) & (shared >= least))
    found = found[np.argsort(-shared[found], kind="mergesort")[:most]]
    return found, shared[found]


@kernel
def _look_up(phrases: Phrases, query: Input, longest: int) -> Int32s:
    """By start and length, the phrase. A new name or number may be copied."""
    hashes = span_hashes(query.types, longest)
    found = np.full((len(query.types), longest + 1), NOTHING, np.int32)
    for start in range(len(query.types)):
        if query.types[start] < 0 and query.classes[start] <= NUMBER:
            found[start, 1] = COPIED
        for size in range(1, min(longest, len(query.types) - start) + 1):
            phrase = np.searchsorted(phrases.keys, hashes[size, start])
            if phrase < len(phrases.keys) and phrases.keys[phrase] == hashes[size, start]:
                found[start, size] = phrase
    return found


@kernel
def _filler_scores(phrases: Phrases, query: Input, found: Int32s, weights: Float32s) -> Float32s:
    """The `fillers` of `fit`. The last head class, at index -1, is SEVERAL_HEADS."""
    scores = np.full((PUNCTUATION + 2, *found.shape), -np.inf, np.float32)
    for start in range(found.shape[0]):
        for size in range(1, found.shape[1]):
            if found[start, size] == NOTHING:
                continue
            score = weights[ALPHA] * COPY_ALPHA
            if found[start, size] != COPIED:
                best = phrases.features[phrases.starts[found[start, size]]]
                score = (best * weights[:PHRASE_FEATURES]).sum()
            word_class = head_class(query.heads, query.classes, start, start + size)
            scores[:, start, size] = score + weights[OTHER_HEAD]
            scores[word_class, start, size] -= weights[OTHER_HEAD]
    return scores
