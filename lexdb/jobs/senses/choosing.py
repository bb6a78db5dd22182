"""Rank the translations of words in new sentences, from what the job published."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.senses import storing
from lexdb.jobs.senses.sentences import Sentences
from lexdb.methods.arrays import Int64s
from lexdb.methods.collocations.grammar import grammar_of
from lexdb.methods.senses.comparable import voting
from lexdb.methods.senses.contexts import MOST_RELATIONS, SENTENCE, Contexts, Extractor, Relations
from lexdb.methods.senses.evidence import Explainer
from lexdb.methods.text import Text
from lexdb.queries.senses import choices
from lexdb.queries.senses.choices import PARALLEL_METHODS, Choice

MOST_FREQUENT = "no evidence: the most frequent translation"
BY_FREQUENCY = "no evidence: ranked by frequency"
BLOCK = 5000  # occurrences that are scored at once

Ranking = list[tuple[str, float, str]]  # translation, score, evidence


def choose_many(
    ctx: JobContext, given: Sentences, occurrences: Int64s, method: str | None
) -> list[list[Choice]]:
    """For each occurrence (a token), the translations of its unit, the best first.

    With no method, the contexts are ignored.
    """
    if not len(occurrences):
        return []
    text, vocabulary, lang = given.text, given.vocabulary, given.text.lang
    tokens, number_of = np.unique(text.unit_head_of[occurrences], return_inverse=True)
    words, frequencies = _translatable(ctx, given, tokens)

    relations = Relations(choices.relations(ctx.connection, ctx.corpus))
    # Guessing tags takes seconds. Any untagged word may pass for a content word instead, since the
    # model has counted as such only those that the guesses allowed.
    grammar = grammar_of(vocabulary, lang, guessed=lang in ctx.untagged_langs)
    extractor = Extractor(grammar, vocabulary.deprels, relations)
    found = extractor.contexts(text, np.isin(np.arange(len(text.words)), tokens))
    found = found.where(found.relations < MOST_RELATIONS)  # the model has none of the others
    numbers = np.searchsorted(tokens, found.tokens)
    itself = found.others == text.units[found.tokens]
    others = np.where(itself, words[numbers], given.known[found.others])
    contexts = Contexts(numbers, found.relations, others)
    if method is None:
        rankings: list[Ranking] = [[] for _ in words]
    elif method in PARALLEL_METHODS:
        rankings = list(_by_model(ctx, given, words, contexts, relations, method))
    else:
        rankings = list(_by_matrix(ctx, words, contexts, relations.names, frequencies, method))

    def rows(token: int, number: int) -> list[Choice]:
        ranking = rankings[number] or _by_frequency(frequencies.get(words[number], {}))
        unit = *position_of(text, token), vocabulary.lemmas[text.units[tokens[number]]]
        return [Choice(*unit, n, *row, not rankings[number]) for n, row in enumerate(ranking, 1)]

    return list(map(rows, occurrences.tolist(), number_of.tolist()))


def position_of(text: Text, token: int) -> tuple[int, int]:
    """A token's sentence number, and its position in that sentence, both from 1."""
    sentence = int(text.sentence_of[token])
    return sentence + 1, token - int(text.offsets[sentence]) + 1


def _translatable(
    ctx: JobContext, given: Sentences, tokens: Int64s
) -> tuple[Int64s, dict[int, dict[str, int]]]:
    """Each token's unit or, if that has no translation, its commonest homograph that has one."""
    vocabulary, words = ctx.units.vocabulary, given.known[given.text.units[tokens]].tolist()
    keys = given.vocabulary.keys
    wanted = {(given.text.lang, keys[word]) for word in words}
    names = zip(vocabulary.langs, vocabulary.keys, strict=True)
    homographs = [word for word, name in enumerate(names) if name in wanted]
    frequencies = choices.frequencies(ctx.connection, ctx.corpus, homographs)
    usual = {keys[w]: w for w in sorted(frequencies, key=lambda w: int(vocabulary.counts[w]))}
    return np.array([w if w in frequencies else usual.get(keys[w], w) for w in words]), frequencies


def _by_model(
    ctx: JobContext,
    given: Sentences,
    words: Int64s,
    contexts: Contexts,
    relations: Relations,
    method: str,
) -> Iterator[Ranking]:
    """The rankings of the methods for parallel text."""
    lemmas = given.vocabulary.lemmas
    model = storing.read_model(ctx, words, contexts.others, relations, given.vocabulary.counts)
    weights = storing.read_weights(ctx, given.text.lang)
    translations = [lemmas[word] for word in model.candidates.translations]
    for first in range(0, len(words), BLOCK):
        some = words[first : first + BLOCK]
        own = contexts.where(contexts.tokens // BLOCK == first // BLOCK)
        own = Contexts(own.tokens - first, own.relations, own.others)
        additive = method == "sum"
        scored = model.sum(some, own) if additive else model.arguments(some, own, weights)
        explainer = Explainer(model, some, own, relations.names, lemmas)
        starts = model.candidates.rows(some, 0 * some)
        for start, ranking in zip(starts, explainer.rankings(*scored, additive), strict=True):
            yield [(translations[start + rank], score, why) for rank, score, why in ranking]


def _by_matrix(
    ctx: JobContext,
    words: Int64s,
    contexts: Contexts,
    relations: Sequence[str],
    frequencies: Mapping[int, Mapping[str, int]],
    method: str,
) -> Iterator[Ranking]:
    """The rankings of the methods for comparable corpora."""
    ids = np.unique(words).tolist(), np.unique(contexts.others).tolist()
    matrix = choices.scores(ctx.connection, ctx.corpus, *ids)
    rank = voting.by_object if method == "comparable-published" else voting.by_product
    names = ["sentence" if name == SENTENCE else name for name in relations]
    starts = np.searchsorted(contexts.tokens, np.arange(len(words) + 1))
    for number, word in enumerate(words.tolist()):
        own = contexts.where(np.arange(starts[number], starts[number + 1]))
        rows = [
            voting.Row(names[relation], ctx.vocabulary.lemmas[other], scores)
            for relation, other in zip(own.relations.tolist(), own.others.tolist(), strict=True)
            if (scores := matrix.get((word, names[relation], other)))
        ]
        yield rank(frequencies[word], rows) if rows else []


def _by_frequency(counts: Mapping[str, int]) -> Ranking:
    total = max(sum(counts.values()), 1)
    return [
        (text, count / total, BY_FREQUENCY if n else MOST_FREQUENT)
        for n, (text, count) in enumerate(counts.items())
    ]
