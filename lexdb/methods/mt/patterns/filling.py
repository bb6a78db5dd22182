"""The best translations for the variables of a match: a beam search along the target's pattern."""

import numpy as np

from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.ngrams import END, Trie, advance
from lexdb.methods.mt.patterns import features
from lexdb.methods.mt.patterns.index import PatternIndex
from lexdb.methods.mt.patterns.search import COPIED, COPY_ALPHA, Input, Matches
from lexdb.methods.mt.patterns.sentences import Sentences, head_class

BEAM = 4  # partial translations kept after each variable


@kernel
def fill(
    index: PatternIndex,
    query: Input,
    matches: Matches,
    trie: Trie,
    start: int,
    lm_ids: Int32s,
    weights: Float32s,
) -> tuple[Float32s, Int32s]:
    """Each match's features, and each variable's row in `index.phrases.targets`, or COPIED.

    `lm_ids` has the n-gram model's id of each type, and `start` is its first state.
    """
    values = np.zeros((len(matches.sentences), features.FEATURES), np.float32)
    chosen = np.empty(len(matches.variables), np.int32)
    for number, sentence in enumerate(matches.sentences):
        first, stop = matches.offsets[number], matches.offsets[number + 1]
        variables, row = matches.variables[first:stop], values[number]
        _search(
            index, query, sentence, variables, trie, start, lm_ids, weights, row, chosen[first:]
        )
        _add_match_features(index, query, sentence, variables, row)
        row[features.LITERAL_WORDS] = matches.literal_words[number]
    return values, chosen


@kernel
def _add_match_features(
    index: PatternIndex, query: Input, sentence: int, variables: Int32s, values: Float32s
) -> None:
    """Add the features that do not depend on the choice of translations."""
    source, patterns, base = index.source, index.patterns, index.source.offsets[sentence]
    values[features.BETA] = patterns.betas[sentence]
    values[features.LENGTH] += index.target.offsets[sentence + 1] - index.target.offsets[sentence]
    for row in range(len(variables)):
        span, start, stop, _ = variables[row]
        i, i_stop, j, j_stop = patterns.spans[span]
        values[features.BETA] += patterns.gains[span]
        values[features.LENGTH] -= j_stop - j
        values[features.TOUCHING] += row > 0 and variables[row - 1, 2] == start
        word_class = head_class(query.heads, query.classes, start, stop)
        values[features.OTHER_HEAD] += word_class != index.postings.head_classes[span]
        values[features.OTHER_EDGE] += query.classes[start] != source.classes[base + i]
        values[features.OTHER_EDGE] += query.classes[stop - 1] != source.classes[base + i_stop - 1]
    values[features.BETA] = min(values[features.BETA], 0)


@kernel
def _search(
    index: PatternIndex,
    query: Input,
    sentence: int,
    variables: Int32s,
    trie: Trie,
    start: int,
    lm_ids: Int32s,
    weights: Float32s,
    values: Float32s,
    chosen: Int32s,
) -> None:
    target, phrases, count = index.target, index.phrases, len(variables)
    base, spans = target.offsets[sentence], index.patterns.spans
    order = np.argsort(spans[variables[:, 0], 2])
    # After each variable: a hypothesis's score, γ, and (state, filler, back-pointer).
    scores = np.full((count + 1, BEAM), -np.inf)
    gammas, back = np.zeros((count + 1, BEAM)), np.zeros((count + 1, BEAM, 3), np.int64)
    stop = base + spans[variables[order[0], 0], 2] if count else target.offsets[sentence + 1]
    gammas[0, 0], back[0, 0, 0] = _lm_score(trie, start, lm_ids, target.types[base:stop])
    scores[0, 0], row = 0, np.zeros(features.FEATURES, np.float32)
    for step in range(count):
        span, token, _, phrase = variables[order[step]]
        stop = target.offsets[sentence + 1]
        if step + 1 < count:
            stop = base + spans[variables[order[step + 1], 0], 2]
        literal = target.types[base + spans[span, 3] : stop]
        first, last = np.int64(COPIED), np.int64(COPIED + 1)
        if phrase != COPIED:
            first, last = phrases.starts[phrase], phrases.starts[phrase + 1]
        for filler in range(first, last):
            _filler_row(target, phrases.targets, phrases.features, filler, base, spans[span], row)
            static = 0.0
            for column in range(features.FEATURES):
                static += row[column] * weights[column]
            for before in range(BEAM):
                if scores[step, before] + static <= scores[step + 1, -1]:
                    break  # γ can only lower it
                if filler == COPIED:
                    gamma, state = advance(trie, back[step, before, 0], query.words[token])
                else:
                    types = target.types[phrases.targets[filler, 0] : phrases.targets[filler, 1]]
                    gamma, state = _lm_score(trie, back[step, before, 0], lm_ids, types)
                rest, state = _lm_score(trie, state, lm_ids, literal)
                score = scores[step, before] + static + weights[features.GAMMA] * (gamma + rest)
                slot = _beam_slot(scores[step + 1], gammas[step + 1], back[step + 1], score, state)
                if slot >= 0:
                    scores[step + 1, slot] = score
                    gammas[step + 1, slot] = gammas[step, before] + gamma + rest
                    entry = back[step + 1, slot]
                    entry[0], entry[1], entry[2] = state, filler, before
    for kept in range(BEAM):
        ending, _ = advance(trie, back[count, kept, 0], END)
        scores[count, kept] += weights[features.GAMMA] * ending
        gammas[count, kept] += ending
    best = np.argmax(scores[count])
    values[features.GAMMA] = gammas[count, best]
    for step in range(count - 1, -1, -1):
        _, filler, best = back[step + 1, best]
        chosen[order[step]], span = filler, variables[order[step], 0]
        _filler_row(target, phrases.targets, phrases.features, filler, base, spans[span], row)
        values += row


@kernel(inline="always")
def _filler_row(
    target: Sentences,
    targets: Int32s,
    known: Float32s,
    filler: int,
    base: int,
    span: Int32s,
    row: Float32s,
) -> None:
    """Write to `row` the features of a phrase's translation that replaces the given span."""
    if filler == COPIED:
        row[:] = 0
        row[features.ALPHA], row[features.LENGTH] = COPY_ALPHA, 1
        return
    for column in range(features.PHRASE_FEATURES):
        row[column] = known[filler, column]
    first, last = targets[filler, 0], targets[filler, 1] - 1
    row[features.OTHER_START] = target.classes[first] != target.classes[base + span[2]]
    row[features.OTHER_ENDING] = target.endings[last] != target.endings[base + span[3] - 1]


@kernel(inline="always")
def _lm_score(trie: Trie, state: int, lm_ids: Int32s, types: Int32s) -> tuple[float, int]:
    total = 0.0
    for token in range(len(types)):
        log2, state = advance(trie, state, lm_ids[types[token]])
        total += log2
    return total, state


@kernel
def _beam_slot(scores: Float32s, gammas: Float32s, back: Int64s, score: float, state: int) -> int:
    """Free a slot for a hypothesis in a sorted beam and return it, or -1 if the score is too low.

    Hypotheses with the same n-gram state are recombined: only the better one stays.
    """
    slot = BEAM - 1
    for other in range(BEAM - 1, -1, -1):
        if back[other, 0] == state:
            slot = other
    if score <= scores[slot]:
        return -1
    while slot and scores[slot - 1] < score:
        scores[slot], gammas[slot] = scores[slot - 1], gammas[slot - 1]
        for column in range(3):
            back[slot, column] = back[slot - 1, column]
        slot -= 1
    return slot
