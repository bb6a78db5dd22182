"""A sentence's translation options, extracted from a sample of each phrase's occurrences.

A source phrase s occurs N times in the corpus. Of those, n are read, and c give the target t:

    p(t | s) = (c − DISCOUNT) / n
    p(s | t) = min(1, (1 − DISCOUNT + (c − 1) · N / n) / occurrences of t)
"""

from math import log2
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int8s, Int16s, Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.mt import features
from lexdb.methods.mt.phrase_index import GAP, STEPS_PER_BIT, PhraseIndex, narrow, widen
from lexdb.methods.phrases.spans import mix

# Word classes. A numeral is a number in words. Those from NAME on may not be lost in translation.
FUNCTION, CONTENT, NAME, NUMERAL, DIGITS = range(5)
# The columns of an option. START:STOP is its source span. Its target is LENGTH tokens of the index
# from TARGET_START, which is -1 for a copy of the source. They translate those from SOURCE_START.
START, STOP, TARGET_START, LENGTH, SOURCE_START = range(5)
UNSEEN = -2  # the type of a word that the corpus lacks; it must differ from GAP

SAMPLE = 200  # occurrences read for one source phrase
MOST_TARGETS = 30
MOST_UNLINKED = 3  # unlinked tokens that a target may take in at each edge
DISCOUNT = 0.6
ORIENTATION_PRIOR = (0.6, 0.1, 0.3)  # monotone, swap, discontinuous; it weighs as one occurrence
_SLOTS = 8192  # of the hash table: over twice the targets that a sample can give
_COUNT, _SLOT, _START, _LENGTH, _SOURCE = range(5)  # the columns of a candidate target


class Query(NamedTuple):
    """A sentence, by token."""

    types: Int32s  # or UNSEEN
    fallbacks: Int32s  # another form of its lemma, or UNSEEN
    classes: Int8s


class TranslationOptions(NamedTuple):
    """The options of a sentence. Those of one span are adjacent, and spans are in order."""

    spans: Int32s
    features: Float32s  # an option has all three orientations, of which the search takes one


@kernel
def sample_options(
    index: PhraseIndex, classes: Int8s, query: Query, longest: int, copying: bool
) -> TranslationOptions:
    """`classes` has the word class of each variant. With `copying`, any token may stay as it is."""
    size = len(query.types)
    spans = np.empty((size * (longest * MOST_TARGETS + 1), 5), np.int32)
    values = np.zeros((len(spans), features.FEATURES), np.float32)
    slots, keys = np.full(_SLOTS, -1, np.int32), np.empty(_SLOTS // 2, np.int64)
    candidates = np.empty((len(keys), 5), np.int32)
    scores = np.empty((len(keys), features.FEATURES), np.float32)
    present = np.zeros(1 << 16, np.bool_)
    for word in query.types:
        present[word & 0xFFFF] = True
    # Something must be left of a sentence that has only function words.
    deleting = (query.classes != FUNCTION).any()
    count, zero, everything = 0, widen(0), len(index.sources)
    for start in range(size):
        first, last = zero, everything
        for stop in range(start + 1, min(start + longest, size) + 1):
            word, single = widen(query.types[stop - 1]), stop == start + 1
            first, last = narrow(index.types, index.sources, first, last, stop - start - 1, word)
            occurrences, found = index.sources[first:last], widen(0)
            phrase = query.classes[start:stop]
            # A word with no pair tries its lemma, and then the links that it shares with others.
            for attempt in range(3 if single and not copying and phrase[0] != DIGITS else 1):
                if found:
                    break
                if attempt:
                    word = widen(query.fallbacks[start] if attempt == 1 else query.types[start])
                    low, high = narrow(index.types, index.sources, zero, everything, zero, word)
                    occurrences = index.sources[low:high]
                sharing = (attempt == 2) & (phrase[0] == CONTENT)
                found = _extract(
                    index, classes, phrase, occurrences, longest, present, size, deleting, sharing,
                    slots, keys, candidates, scores,
                )  # fmt: skip
            kept = _likeliest(candidates[:found], scores)
            for row in kept:
                _score_option(index, candidates[row], scores[row], len(occurrences), values[count])
                spans[count, START], spans[count, STOP] = start, stop
                spans[count, TARGET_START] = candidates[row, _START]
                spans[count, LENGTH] = candidates[row, _LENGTH]
                spans[count, SOURCE_START] = candidates[row, _SOURCE]
                count += 1
            if single and (copying or not found or query.classes[start] == DIGITS):
                spans[count, START], spans[count, STOP] = start, stop
                spans[count, TARGET_START], spans[count, LENGTH] = -1, 1
                spans[count, SOURCE_START] = -1
                for column in features.COPIED, features.UNKNOWN, features.WORDS, features.PHRASES:
                    values[count, column] = 1
                values[count, features.UNKNOWN] = not copying
                for orientation, prior in enumerate(ORIENTATION_PRIOR):
                    values[count, features.MONOTONE + orientation] = log2(prior)
                count += 1
            if first == last:
                break
    return TranslationOptions(spans[:count].copy(), values[:count].copy())


@kernel
def _extract(
    index: PhraseIndex,
    classes: Int8s,
    phrase: Int8s,
    occurrences: Int32s,
    longest: int,
    present: Mask,
    size: int,
    deleting: bool,
    sharing: bool,
    slots: Int32s,
    keys: Int64s,
    candidates: Int32s,
    scores: Float32s,
) -> int:
    """Fill `candidates` and `scores` with a source phrase's distinct targets; return how many.

    `phrase` has the word classes of its tokens. With `deleting`, a lone function word may have an
    empty target. With `sharing`, a target may also be linked to words outside the phrase.
    """
    types, variants, low, high, surprisal = index[:5]
    found, sampled = widen(0), min(len(occurrences), SAMPLE)
    for draw in range(sampled):
        i = widen(occurrences[draw * len(occurrences) // sampled])
        i_stop = i + len(phrase)
        j, j_stop = _linked_span(types, variants, low, high, classes, phrase, i, sharing)
        if j < 0 or j_stop - j > longest or (j == j_stop and not deleting):
            continue
        similarity = _similarity(types, i, present, size) * len(phrase)
        orientation = _orientation(types, low, high, i, i_stop, j) if j < j_stop else 0
        backward = content = function = 0
        for token in range(i, i_stop):
            backward += surprisal[token]
            if not low[token]:
                content += phrase[token - i] != FUNCTION
                function += phrase[token - i] == FUNCTION
        reach = MOST_UNLINKED if j < j_stop else 0
        for a in range(j, j - reach - 1, -1):
            if a < j and (low[a] or types[a] == GAP):
                break
            for b in range(j_stop, min(j_stop + reach, a + longest) + 1):
                if b > j_stop and (low[b - 1] or types[b - 1] == GAP):
                    break
                key, forward, added_content, added_function, same = 1, 0, 0, 0, b - a == len(phrase)
                for token in range(a, b):
                    key = mix(key, types[token])
                    forward += surprisal[token]
                    if not low[token]:
                        added_content += classes[variants[token]] != FUNCTION
                        added_function += classes[variants[token]] == FUNCTION
                    same &= types[token] == types[i + token - a]
                slot = key >> 40 & _SLOTS - 1
                while slots[slot] >= 0 and keys[slots[slot]] != key:
                    slot = slot + 1 & _SLOTS - 1
                row = slots[slot]
                new = row < 0
                if new:
                    row = slots[slot] = found
                    keys[row], candidates[row, _COUNT], candidates[row, _SLOT] = key, 0, slot
                    for column in range(features.FEATURES):
                        scores[row, column] = 0
                    found += 1
                candidates[row, _COUNT] += 1
                scores[row, features.MONOTONE + orientation] += 1
                if new or similarity > scores[row, features.SIMILARITY]:
                    scores[row, features.SIMILARITY] = similarity
                    candidates[row, _START], candidates[row, _LENGTH] = a, b - a
                    candidates[row, _SOURCE] = i
                lexical = scores[row, features.LEXICAL_FORWARD]
                lexical += scores[row, features.LEXICAL_BACKWARD]
                if new or -(forward + backward) / STEPS_PER_BIT > lexical:
                    scores[row, features.LEXICAL_FORWARD] = -forward / STEPS_PER_BIT
                    scores[row, features.LEXICAL_BACKWARD] = -backward / STEPS_PER_BIT
                    scores[row, features.DROPPED_CONTENT] = content
                    scores[row, features.DROPPED_FUNCTION] = function
                    scores[row, features.ADDED_CONTENT] = added_content
                    scores[row, features.ADDED_FUNCTION] = added_function
                    scores[row, features.COPIED] = same * len(phrase)
    for row in range(found):
        slots[candidates[row, _SLOT]] = -1
    return found


@kernel
def _linked_span(
    types: Int32s,
    variants: Int32s,
    low: Int16s,
    high: Int16s,
    classes: Int8s,
    phrase: Int8s,
    i: int,
    sharing: bool,
) -> tuple[int, int]:
    """The least target span that holds the links of the source phrase at token i.

    It is empty for an unlinked function word, and (-1, -1) if the pair is inconsistent with the
    links or would lose a name or a number.
    """
    j, j_stop, consistent = len(types), 0, True
    for token in range(i, i + len(phrase)):
        word_class, kept = phrase[token - i], False
        if low[token]:
            j, j_stop = min(j, token + low[token]), max(j_stop, token + high[token] + 1)
            for other in range(token + low[token], token + high[token] + 1):
                partner = classes[variants[other]]
                kept |= (partner == NUMERAL) | (word_class != DIGITS) & (partner != FUNCTION)
                kept |= types[other] == types[token]
        consistent &= kept | (word_class < NAME)
    if not j_stop:
        j, j_stop, consistent = i, i, (len(phrase) == 1) & (phrase[0] == FUNCTION)
    for token in range(j, j_stop):
        if low[token] and (token + low[token] < i or token + high[token] >= i + len(phrase)):
            consistent &= sharing
    return (j, j_stop) if consistent else (-1, -1)


@kernel
def _similarity(types: Int32s, i: int, present: Mask, size: int) -> float:
    """Dice's coefficient between the query and the sentence around a token."""
    shared = length = 0
    for step in -1, 1:
        token = i + min(step, 0)
        while types[token] != GAP:
            shared, length = shared + present[types[token] & 0xFFFF], length + 1
            token += step
    return 2 * min(shared, size) / (length + size)


@kernel
def _orientation(types: Int32s, low: Int16s, high: Int16s, i: int, i_stop: int, j: int) -> int:
    """0 for monotone, 1 for swap, 2 for discontinuous.

    The last linked word before the target decides: it is monotone if that word's link comes just
    before the source phrase, and a swap if just after.
    """
    j, i = j - 1, i - 1
    while types[j] != GAP and not low[j]:
        j -= 1
    while types[i] != GAP and not low[i]:
        i -= 1
    while types[i_stop] != GAP and not low[i_stop]:
        i_stop += 1
    if types[j] == GAP:
        return 0 if types[i] == GAP else 2
    return 0 if j + high[j] == i else 1 if j + low[j] == i_stop else 2


@kernel
def _likeliest(candidates: Int32s, scores: Float32s) -> Int64s:
    costs = np.empty(len(candidates))
    for row in range(len(candidates)):
        lexical = scores[row, features.LEXICAL_FORWARD] + scores[row, features.LEXICAL_BACKWARD]
        count = candidates[row, _COUNT]
        costs[row] = -log2(count) - 0.1 * lexical - scores[row, features.SIMILARITY]
    return np.argsort(costs)[:MOST_TARGETS]


@kernel
def _score_option(
    index: PhraseIndex, candidate: Int32s, scores: Float32s, total: int, values: Float32s
) -> None:
    """Write an option's features to `values`. Its source phrase occurs `total` times."""
    count, sampled = candidate[_COUNT], min(total, SAMPLE)
    for column in range(features.FEATURES):
        values[column] = scores[column]
    first, last = widen(0), len(index.targets)
    for depth in range(candidate[_LENGTH]):
        word = widen(index.types[candidate[_START] + depth])
        first, last = narrow(index.types, index.targets, first, last, depth, word)
    values[features.FORWARD] = log2((count - DISCOUNT) / sampled)
    if candidate[_LENGTH]:
        # A pair that the sample has once may well be the only one.
        estimate = 1 - DISCOUNT + (count - 1) * total / sampled
        values[features.BACKWARD] = min(log2(estimate / (last - first)), 0)
    values[features.RARE_PAIR], values[features.RARE_SOURCE] = 1 / count, 1 / sampled
    values[features.WORDS], values[features.PHRASES] = candidate[_LENGTH], 1
    values[features.DELETED] = candidate[_LENGTH] == 0
    for orientation in range(3):
        seen = scores[features.MONOTONE + orientation] + ORIENTATION_PRIOR[orientation]
        values[features.MONOTONE + orientation] = log2(seen / (count + 1))
