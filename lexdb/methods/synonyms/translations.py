"""Synonyms by contexts and translations together.

Antonyms and co-hyponyms share contexts but not translations; the senses of one ambiguous
translation share it but not their contexts. Synonyms share both, so the similarity of the contexts,
C, is multiplied by that of the translations e, T:

    score(a, b) = √((C + ε) · (T + ε)) / (1 + ε)
    T(a, b)     = 2 · Σ_e min(t(a,e), t(b,e)) / (Σ_e (t(a,e) + t(b,e)) + SMOOTHING)
    t(a, e)     = √(p(e|a) · p(a|e)) · min(1, SPECIFIC_WORDS / the number of words that have e)

A translation such as "take", which many words have, weighs little for each. SMOOTHING keeps two
words that have only such a translation from being a perfect match.

A translation is ambiguous when its dictionary scores s are spread over many words: (Σ s)² / Σ s²
is their effective number. Two words that share such a translation may well stand for two of its
senses. So one translation is never enough, and a pair is listed by its evidence:

    evidence(a, b) = T′ · (cos · n / (n + 1) + TRANSLATION_BONUS · f + CHARACTER_BONUS · h)

T′ is T with ambiguous translations at half weight. n contexts are shared, and f translations beyond
the first; h is 1 for a Han character in common. cos is the cosine of the contexts, less what the
two have with any word: in a small corpus, all verbs have the same few subjects.

A pair with less evidence is tentative, unless T is far below C: words that are used alike and
hardly ever translated alike are mostly antonyms or co-hyponyms.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Mask, distinct, mask_of, sum_runs
from lexdb.methods.keys import Groups, mix
from lexdb.methods.strings import Strings
from lexdb.methods.synonyms.dice import (
    Index,
    Neighbours,
    Sparse,
    as_sets,
    build_index,
    compare,
    cosine,
    overlaps,
)
from lexdb.methods.tags import GRAMMATICAL_TAGS
from lexdb.methods.text import Vocabulary

EPSILON = 0.01
SMOOTHING = 0.6
SPECIFIC_WORDS = 12
INCLUSION_WEIGHT = 0.2  # the T that a rare shared character is worth
MIN_OVERLAP = 0.05  # the least T, for a pair with no Han character in common
AMBIGUOUS_WORDS = 3.0  # the effective number of words from which a translation is ambiguous
MIN_COSINE = 0.07  # the cosine of contexts that a pair needs if its translations are ambiguous
CHANCE_FACTOR, MAX_CHANCE = 2, 0.1  # cos loses min(2 · mean cosine, 0.1)
MANY_TRANSLATIONS = 3  # a pair that shares so many needs no such cosine
TRANSLATION_BONUS, MAX_BONUSES, CHARACTER_BONUS = 0.025, 2, 0.015
MIN_EVIDENCE, AMPLE_EVIDENCE = 0.004, 0.03
MIN_RELATIVE_EVIDENCE = 0.3  # of the word's best, unless it is ample
MIN_TENTATIVE_SCORE = 0.03
MIN_TENTATIVE_RATIO = 0.3  # of T to C
RARE_CHARACTER_WORDS = 4  # a Han character that more words have weighs less
_HAN = re.compile("[\u3400-\u9fff\U00020000-\U0003ffff]")


@dataclass(frozen=True)
class Characters:
    """Each word's Han characters."""

    sets: Sparse
    rarity: Float32s  # of its rarest, up to 1

    @classmethod
    def of(cls, keys: Strings) -> "Characters":
        han = np.flatnonzero(keys.characters(_HAN.match))
        words = np.searchsorted(keys.offsets, han, "right") - 1
        starts, codes, _ = sets = as_sets(words, keys.codes[han].astype(np.int32), len(keys))
        # Words with the same characters count as one.
        firsts = Groups.of(sum_runs(mix(mix(codes.astype(np.uint64))), starts)).firsts
        counted = np.repeat(mask_of(firsts, len(keys)), np.diff(starts))
        having, fewest = np.diff(starts) > 0, np.zeros(len(keys))
        fewest[having] = np.minimum.reduceat(
            np.bincount(codes, counted)[codes], starts[:-1][having]
        )
        rarity = RARE_CHARACTER_WORDS / np.maximum(RARE_CHARACTER_WORDS, fewest)
        return cls(sets, rarity.astype(np.float32))

    def shared(self, words: Int32s, others: Int32s) -> Int32s:
        """How many the two have in common: 権限 and 権威 have one, but so have 輸入 and 輸出."""
        return overlaps(words, others, self.sets)[2]

    def inclusion(self, words: Int32s, others: Int32s) -> Float32s:
        """Where one word has all those of the other, the rarity of the latter.

        Sharing only some is no evidence: 輸入 and 輸出, 月曜日 and 火曜日.
        """
        shared, starts = self.shared(words, others), self.sets[0]
        result = np.zeros(len(words), np.float32)
        for inner in others, words:
            rows = np.flatnonzero(shared)
            rows = rows[shared[rows] == starts[inner[rows] + 1] - starts[inner[rows]]]
            result[rows] = self.rarity[inner[rows]]
        return result


@dataclass(frozen=True)
class TranslationVectors:
    """Each word as a vector of its translations, with the weights t(a, e)."""

    index: Index
    unambiguous: Index  # the same, with no weight on ambiguous translations
    characters: Characters

    @classmethod
    def of(
        cls,
        words: Int32s,
        translations: Int32s,
        scores: Float32s,
        vocabulary: Vocabulary,
        classes: Int32s,
    ) -> "TranslationVectors":
        """From a dictionary. Translations count whatever their tag and case."""
        content = ~vocabulary.tagged(GRAMMATICAL_TAGS)
        keep = content[words] & content[translations] & (scores > 0)
        words, translations, weights = words[keep], translations[keep], np.sqrt(scores[keep])
        keys, shape = vocabulary.key_numbers, (len(content), len(content))
        # An entry leaves out its rare translations, whose own entries still hold the pair.
        forward = csr_array((weights, (words, keys[translations])), shape=shape)
        backward = csr_array((weights, (translations, keys[words])), shape=shape)
        vectors = forward.maximum(backward).tocsr()
        sharers = np.bincount(vectors.indices)[vectors.indices]
        vectors.data *= np.minimum(1, SPECIFIC_WORDS / sharers).astype(np.float32)
        index = build_index(vectors, classes)
        totals = index.totals + SMOOTHING / 2 * (index.totals > 0)
        index = replace(index, totals=totals)
        return cls(index, _without_ambiguous(index), Characters.of(vocabulary.packed_keys))

    def overlap(self, words: Int32s, others: Int32s) -> Float32s:
        """T, raised where one word has all the Han characters of the other: 撮る, 撮影する."""
        t, _ = compare(words, others, self.index)
        return np.asarray(
            t + (1 - t) * INCLUSION_WEIGHT * self.characters.inclusion(words, others),
            np.float32,
        )

    def evidence(
        self, words: Int32s, others: Int32s, agreement: Float32s, shared: Int32s
    ) -> Float32s:
        """`agreement` is the cosine of each pair's contexts, and `shared` their number."""
        t, translations = compare(words, others, self.index)
        ambiguous = t - compare(words, others, self.unambiguous)[0]
        overlap, same_character = (
            self.overlap(words, others),
            self.characters.shared(words, others) > 0,
        )
        support = (
            agreement * shared / (shared + 1)
            + TRANSLATION_BONUS * np.clip(translations - 1, 0, MAX_BONUSES)
            + CHARACTER_BONUS * same_character
        )
        doubtful = (
            (ambiguous > overlap / 2)
            & (agreement < MIN_COSINE)
            & (translations < MANY_TRANSLATIONS)
        )
        accepted = (t > 0) & ((overlap >= MIN_OVERLAP) | same_character) & ~doubtful
        return np.asarray(accepted * (overlap - ambiguous / 2) * support, np.float32)


def blend(by_context: Float32s, by_translation: Float32s) -> Float32s:
    product = (by_context + EPSILON) * (by_translation + EPSILON)
    return np.asarray(np.sqrt(product) / (1 + EPSILON), np.float32)


def candidates(by_context: Neighbours, by_translation: Neighbours, contexts: Index) -> Neighbours:
    """The pairs that either search found, scored by their contexts and not yet ranked."""
    keys = distinct(np.append(by_context.keys, by_translation.keys))
    words, others = (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)
    c, shared = compare(words, others, contexts)
    listed = np.searchsorted(keys, by_context.keys)
    c[listed], shared[listed] = by_context.scores, by_context.shared  # these may be Dice†*
    return Neighbours(words, others, c, shared)


def combine(found: Neighbours, contexts: Index, dictionary: TranslationVectors) -> Neighbours:
    """The candidates that have enough evidence, scored by contexts and translations."""
    pairs = found.words, found.others
    evidence = _evidence(found, cosine(*pairs, contexts), contexts, dictionary)
    best = np.zeros(len(contexts.totals), np.float32)
    np.maximum.at(best, found.words, evidence)
    needed = np.clip(MIN_RELATIVE_EVIDENCE * best[found.words], MIN_EVIDENCE, AMPLE_EVIDENCE)
    accepted = evidence >= needed
    return replace(found, scores=blend(found.scores, dictionary.overlap(*pairs))).where(accepted)


def _evidence(
    found: Neighbours, cosines: Float32s, contexts: Index, dictionary: TranslationVectors
) -> Float32s:
    chance = [
        np.minimum(CHANCE_FACTOR * contexts.mean_cosines[words], MAX_CHANCE)
        for words in (found.words, found.others)
    ]
    agreement = np.maximum(cosines - (chance[0] + chance[1]) / 2, 0)
    return dictionary.evidence(found.words, found.others, agreement, found.shared)


def may_be_listed(
    found: Neighbours,
    cosines: Float32s,
    contexts: Index,
    dictionary: TranslationVectors,
    with_tentative: TranslationVectors,
) -> Mask:
    """Whether `combine` or `tentative` could keep each candidate, whichever others there are."""
    evident = _evidence(found, cosines, contexts, dictionary) >= MIN_EVIDENCE
    return evident | _tentative(found, dictionary, with_tentative)[1]


def tentative(
    found: Neighbours, dictionary: TranslationVectors, with_tentative: TranslationVectors
) -> Neighbours:
    """The candidates that may be synonyms, scored by contexts and translations.

    `with_tentative` has the tentative translations too, which count only where a context is shared.
    """
    scores, kept = _tentative(found, dictionary, with_tentative)
    return replace(found, scores=scores).where(kept)


def _tentative(
    found: Neighbours, dictionary: TranslationVectors, with_tentative: TranslationVectors
) -> tuple[Float32s, Mask]:
    pairs = found.words, found.others
    sure, any_kind = (compare(*pairs, m.index)[1] > 0 for m in (dictionary, with_tentative))
    overlap = with_tentative.overlap(*pairs)
    scores = blend(found.scores, overlap)
    return scores, (
        (sure | any_kind & (found.shared > 0))
        & (scores >= MIN_TENTATIVE_SCORE)
        & (overlap >= MIN_TENTATIVE_RATIO * found.scores)
    )


def _without_ambiguous(index: Index) -> Index:
    starts, translations, weights = index.by_word
    scores = weights.astype(np.float64) ** 2
    spread = np.bincount(translations, scores) ** 2 / np.bincount(translations, scores**2)
    return replace(
        index, by_word=(starts, translations, weights * (spread < AMBIGUOUS_WORDS)[translations])
    )
