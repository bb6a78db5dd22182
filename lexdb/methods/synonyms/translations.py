"""Synonyms by contexts and translations together.

Antonyms and co-hyponyms share contexts but not translations; the senses of one ambiguous
translation share it but not their contexts. Synonyms share both, so the two are multiplied:

    score(a, b) = √((C + ε) · (T + ε)) / (1 + ε)
    T(a, b)     = 2 · Σ_e min(t(a,e), t(b,e)) / (Σ_e (t(a,e) + t(b,e)) + DOUBT)
    t(a, e)     = √(p(e|a) · p(a|e)) · min(1, SPECIFIC / the number of words that have e)

C is the similarity of their contexts. A translation such as "take", which many words have, weighs
little for each, and DOUBT keeps that little from being a perfect match.

A translation is ambiguous when its dictionary scores s are spread over many words: (Σ s)² / Σ s²
is their effective number. Two words that share only such translations may well stand for two of
its senses, and are believed only if their contexts agree.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.synonyms.characters import kinship
from lexdb.methods.synonyms.dice import Index, Neighbours, build_index, compare, cosine
from lexdb.methods.text import Floats, Ints, Mask, Offsets, Vocabulary, number_strings
from lexdb.methods.units.classes import FUNCTION_TAGS

EPSILON = 0.01
DOUBT = 0.6
SPECIFIC = 12
KINSHIP = 0.2  # the T that a rare shared character is worth
SLIGHT = 0.02  # a lower T is no reason to believe in a pair
ALONE = 0.3  # the T at which words that share no context are still believed
AMBIGUOUS = 3.0  # the effective number of words from which a translation is ambiguous
AGREEMENT = 0.07  # the cosine of contexts that bears out such a translation
# Failing any such pair, two words must be this near one another, with this score × shared contexts.
FALLBACK_RANK, FALLBACK_EVIDENCE = 2, 0.8
MIN_RELATIVE_SCORE = 0.25  # of the word's best
GRAMMATICAL_TAGS = (*FUNCTION_TAGS, "PRON", "NUM", "PUNCT", "SYM")


@dataclass(frozen=True)
class Meanings:
    """What tells of the words' meanings, apart from their contexts."""

    index: Index  # words by their translations
    clear: Index  # the same, with no weight on ambiguous translations
    keys: Sequence[str]

    @classmethod
    def of(
        cls, words: Ints, translations: Ints, scores: Floats, vocabulary: Vocabulary, classes: Ints
    ) -> "Meanings":
        """From a dictionary. Translations count whatever their tag and case."""
        content = ~vocabulary.tagged(GRAMMATICAL_TAGS)
        keep = content[words] & content[translations] & (scores > 0)
        words, translations, weights = words[keep], translations[keep], np.sqrt(scores[keep])
        keys, shape = number_strings(vocabulary.keys)[0], (len(content), len(content))
        # An entry leaves out its rare translations, whose own entries still hold the pair.
        forward = csr_array((weights, (words, keys[translations])), shape=shape)
        backward = csr_array((weights, (translations, keys[words])), shape=shape)
        vectors = forward.maximum(backward).tocsr()
        sharing = np.bincount(vectors.indices)[vectors.indices]
        vectors.data *= np.minimum(1, SPECIFIC / sharing).astype(np.float32)
        index = build_index(vectors, classes)
        totals = index.totals + DOUBT / 2 * (index.totals > 0)
        index = replace(index, totals=totals)
        return cls(index, _without_ambiguous(index), vocabulary.keys)

    def overlap(self, words: Ints, others: Ints) -> Floats:
        """T, raised for words that are written alike."""
        t, _ = compare(words, others, self.index)
        return np.asarray(t + (1 - t) * KINSHIP * kinship(words, others, self.keys), np.float32)

    def doubtful(self, words: Ints, others: Ints, overlap: Floats) -> Mask:
        """Whether next to nothing is left of each pair's T without ambiguous translations."""
        ambiguous = compare(words, others, self.index)[0] - compare(words, others, self.clear)[0]
        return np.asarray(overlap - ambiguous < SLIGHT)


def blend(by_context: Floats, by_translation: Floats) -> Floats:
    product = (by_context + EPSILON) * (by_translation + EPSILON)
    return np.asarray(np.sqrt(product) / (1 + EPSILON), np.float32)


def combine(
    by_context: Neighbours,
    by_translation: Neighbours,
    contexts: Index,
    meanings: Meanings,
    top: int,
) -> Neighbours:
    """Rank the neighbours that either search found, and leave out those that are not believed."""
    known = _keys(by_context.words, by_context.others)
    keys = np.union1d(known, _keys(by_translation.words, by_translation.others))
    words, others = (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)
    c, shared = compare(words, others, contexts)
    listed = np.searchsorted(keys, known)
    c[listed], shared[listed] = by_context.scores, by_context.shared  # these may be Dice†*
    t = meanings.overlap(words, others)

    believed = (t >= SLIGHT) & (shared > 0) | (t >= ALONE)
    doubted = np.flatnonzero(believed & meanings.doubtful(words, others, t))
    believed[doubted] = cosine(words[doubted], others[doubted], contexts) >= AGREEMENT
    fallback = _mutual(by_context) & ~np.isin(by_context.words, words[believed])
    believed[listed] |= fallback | (meanings.index.totals[by_context.words] == 0)
    found = Neighbours(words, others, blend(c, t), shared).where(believed)
    order = np.lexsort((found.others, -found.scores, found.words))
    found = Neighbours(*(column[order] for column in vars(found).values()))
    best = found.scores[np.searchsorted(found.words, found.words)]
    return found.where((found.places < top) & (found.scores >= MIN_RELATIVE_SCORE * best))


def _without_ambiguous(index: Index) -> Index:
    starts, translations, weights = index.by_word
    scores = weights.astype(np.float64) ** 2
    spread = np.bincount(translations, scores) ** 2 / np.bincount(translations, scores**2)
    return replace(
        index, by_word=(starts, translations, weights * (spread < AMBIGUOUS)[translations])
    )


def _mutual(neighbours: Neighbours) -> Mask:
    evident = neighbours.scores * neighbours.shared >= FALLBACK_EVIDENCE
    close = (neighbours.places < FALLBACK_RANK) & evident
    words, others = neighbours.words, neighbours.others
    return close & np.isin(_keys(others, words), _keys(words[close], others[close]))


def _keys(words: Ints, others: Ints) -> Offsets:
    return words.astype(np.int64) << 32 | others
