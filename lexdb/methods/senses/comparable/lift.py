"""The method `comparable`: P(translation e | word f, context c) by the lift of e with c.

A translation that goes with every noun is no evidence for any. So a context counts by its lift: how
much more often the other corpus has e with a translation of c than chance would give.

    P(e | f, c) ∝ P(e | f) · lift(e, c)
    lift(e, c)  = (observed + k · backoff) / (expected + k)

The lift of c in its role backs off to that of c in any role, this to the lift of the words similar
to c, and this to 1. P(e | f) starts from e's frequency times f's share among the glosses of e, and
EM then fits it to the contexts that f has in its own corpus. The other words of the sentence are
scored in `sentences.py`.
"""

import numpy as np
from scipy.sparse import csr_array, eye_array, kron

from lexdb.methods.arrays import Float64s, Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.senses.comparable.contexts import (
    OTHER,
    ROLES,
    SENTENCE_WEIGHT,
    WEIGHTS,
    Contexts,
    Matrix,
    cells,
    row_cells,
    shares,
)
from lexdb.methods.senses.comparable.sentences import sentence_probabilities
from lexdb.methods.synonyms.dice import Sparse, as_arrays

CANDIDATES = 12
GLOSS_POWER = 1.5  # the power of a gloss's weight
SMOOTHING = 0.5  # k
PRIOR_CONTEXTS = 20.0  # the dictionary weighs as much in EM as so many contexts
EM_ROUNDS = 3
LEAST_INFERRED = 0.3  # expected occurrences, for a context that the word was not seen with
INFERRED_WEIGHT = 0.5
LEAST_CONTRAST = 1.5  # between a context's highest and lowest lift
LEAST_PROBABILITY = 0.05
LEAST_SHARE = 0.02  # of a context among the translations of the other corpus's word


def score(
    own: Contexts,
    other: Contexts,
    dictionary: csr_array,
    similar: csr_array,
    wanted: Mask,
    counts: tuple[Int64s, Int64s],
    of_contexts: csr_array,
) -> Matrix:
    """`counts` are the word frequencies of the two corpora. `of_contexts` is a dictionary."""
    triples, theirs = own.triples, other.triples
    glosses = shares(csr_array(dictionary.T.power(GLOSS_POWER)))
    prior = _likeliest(csr_array(glosses.T.multiply(counts[1]).multiply(wanted[:, None])))
    back = shares(csr_array(of_contexts.T.power(GLOSS_POWER).multiply(np.sqrt(counts[0]))))
    back = csr_array(back.multiply(back >= LEAST_SHARE))
    columns = other.roles * other.size + theirs.others
    by_role = csr_array((theirs.counts, (theirs.words, columns)), (other.size, ROLES * other.size))
    by_role = csr_array(by_role @ kron(eye_array(ROLES), back, format="csr"))

    extra = _unseen(own, _rates(prior, counts), by_role)
    seen = np.stack([triples.words, triples.relations, own.roles, triples.others])
    words, relations, roles, contexts = np.hstack([seen, np.stack(extra)])
    times, segments = (np.pad(a, (0, len(extra[0]))) for a in (triples.counts, own.segments))
    rows, entries = row_cells(prior, words)
    translations = prior.indices[entries]
    lifts = lift(by_role, similar, translations, roles[rows], contexts[rows])

    # A frequent context is one piece of evidence, repeated.
    evidence, fitted = np.sqrt(times)[rows], prior.copy()
    for _ in range(EM_ROUNDS):
        found = np.bincount(
            entries, evidence * _share(fitted.data[entries] * lifts, rows), prior.nnz
        )
        fitted.data = found + PRIOR_CONTEXTS * prior.data
    posterior = _share(fitted.data[entries] * lifts, rows)

    highest, lowest = np.zeros(len(words)), np.full(len(words), np.inf)
    np.maximum.at(highest, rows, lifts)
    np.minimum.at(lowest, rows, lifts)
    keep = (posterior >= LEAST_PROBABILITY) & (highest > LEAST_CONTRAST * lowest)[rows]
    weights = np.array([WEIGHTS[role % len(WEIGHTS)] for role in range(ROLES)])
    weights = weights[roles] * np.where(times, 1, INFERRED_WEIGHT)
    kept, fitted = rows[keep], shares(fitted)
    cell = words[kept], relations[kept], contexts[kept], translations[keep]
    parts = [(*cell, posterior[keep] * weights[kept], times[kept], segments[kept])]
    for block in sentence_probabilities(own, other, back, fitted, _rates(fitted, counts)):
        word, context, translation, p = (c[block[3] >= LEAST_PROBABILITY] for c in block)
        relation, none = np.full_like(word, len(triples.names)), np.zeros_like(word)
        parts.append((word, relation, context, translation, p * SENTENCE_WEIGHT, none, none))
    joined = [np.concatenate(column) for column in zip(*parts, strict=True)]
    words, relations, contexts, translations = (column.astype(np.int32) for column in joined[:4])
    return Matrix(
        words,
        relations,
        contexts,
        translations,
        joined[4].astype(np.float32),
        joined[5],
        joined[6].astype(np.int32),
        csr_array(fitted.multiply(counts[0][:, None])),
    )


def lift(
    by_role: csr_array, similar: csr_array, translations: Int32s, roles: Int64s, contexts: Int32s
) -> Float64s:
    """`by_role` counts each translation with each (role, context), put into the own language."""
    size = similar.shape[0]
    any_role = csr_array(by_role @ kron(np.ones((ROLES, 1)), eye_array(size), format="csr"))
    any_role.sort_indices()
    share = (any_role.sum(axis=1) / max(any_role.sum(), 1))[translations]
    totals, columns = any_role.sum(axis=0), roles * size + contexts
    alike = _with_similar(as_arrays(any_role), as_arrays(similar), translations, contexts)
    lifts = np.ones(len(contexts))
    for seen, total in (
        (alike, (similar @ totals)[contexts]),
        (cells(any_role, translations, contexts), totals[contexts]),
        (cells(by_role, translations, columns), by_role.sum(axis=0)[columns]),
    ):
        lifts = (seen + SMOOTHING * lifts) / (share * total + SMOOTHING)
    return lifts


@kernel
def _with_similar(
    counts: Sparse, similar: Sparse, translations: Int32s, contexts: Int32s
) -> Float64s:
    """Σ_m sim(c, m) · count(e, m) for each pair of e and c."""
    sums = np.zeros(len(contexts))
    for i, context in enumerate(contexts):
        start, stop = counts[0][translations[i]], counts[0][translations[i] + 1]
        row = counts[1][start:stop]
        for j in range(similar[0][context], similar[0][context + 1]):
            entry = np.searchsorted(row, similar[1][j])
            if entry < len(row) and row[entry] == similar[1][j]:
                sums[i] += similar[2][j] * counts[2][start + entry]
    return sums


def _likeliest(weights: csr_array) -> csr_array:
    """The likeliest translations of each word, as probabilities."""
    weights.eliminate_zeros()
    weights.sort_indices()
    rows = np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))
    order = np.lexsort((-weights.data, rows))
    weights.data[order[np.arange(len(rows)) - weights.indptr[rows] >= CANDIDATES]] = 0
    weights.eliminate_zeros()
    return shares(weights)


def _rates(prior: csr_array, counts: tuple[Int64s, Int64s]) -> csr_array:
    """Words × translations: the word's occurrences for each one of the translation."""
    rates = csr_array(prior.multiply(counts[0][:, None]).multiply(1 / np.maximum(counts[1], 1)))
    rates.data = np.minimum(rates.data, 1)
    return rates


def _unseen(own: Contexts, rates: csr_array, by_role: csr_array) -> tuple[Int64s, ...]:
    """Word, relation, role and context of what only the other corpus suggests for a word.

    The relation is the word's commonest in that role.
    """
    triples, size, roles = own.triples, own.size, own.roles
    expected = (rates @ by_role).tocoo()
    words, columns = (a[expected.data >= LEAST_INFERRED].astype(np.int64) for a in expected.coords)
    slots = triples.words.astype(np.int64) * ROLES + roles
    shape = size * ROLES, max(len(triples.names), 1)
    usage = csr_array((triples.counts, (slots, triples.relations)), shape=shape).tocoo()
    usual, order = np.full(size * ROLES, -1), np.argsort(usage.data, kind="stable")
    usual[usage.row[order]] = usage.col[order]
    relations = usual[words * ROLES + columns // size]
    new = ~np.isin(words * ROLES * size + columns, slots * size + triples.others)
    new &= (relations >= 0) & (columns // size % len(WEIGHTS) != OTHER)
    return words[new], relations[new], columns[new] // size, columns[new] % size


def _share(values: Float64s, groups: Int64s) -> Float64s:
    return values / np.bincount(groups, values)[groups]
