"""Synonyms by contexts and translations together.

Antonyms and co-hyponyms share contexts but not translations; the senses of one ambiguous
translation share it but not their contexts. Synonyms share both, so the two are multiplied:

    score(a, b) = √((C + ε) · (T + ε)) / (1 + ε)
    T(a, b)     = 2 · Σ_e min(t(a,e), t(b,e)) / (Σ_e (t(a,e) + t(b,e)) + DOUBT)

C is the similarity of their contexts, and t(a,e) = √(p(e|a) · p(a|e)). A translation such as
"take", which many words have, weighs little for each; DOUBT keeps that little from being all.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.dictionary import FUNCTION_TAGS
from lexdb.methods.synonyms.dice import Index, Neighbours, build_index, compare
from lexdb.methods.text import Floats, Ints, Mask, Offsets, Vocabulary, number_strings

EPSILON = 0.01
DOUBT = 0.6
ALONE = 0.3  # the T at which words that share no context are still believed
UNTRANSLATED_RANK = 2  # words that share no translation must be this near one another
MIN_RELATIVE_SCORE = 0.25  # of the word's best
GRAMMATICAL_TAGS = (*FUNCTION_TAGS, "PRON", "NUM", "PUNCT", "SYM")


def index_translations(
    words: Ints, translations: Ints, scores: Floats, vocabulary: Vocabulary, classes: Ints
) -> Index:
    """Content words by their translations, whatever the tag and case of those."""
    content = ~vocabulary.tagged(GRAMMATICAL_TAGS)
    keep = content[words] & content[translations] & (scores > 0)
    keys, size = number_strings(vocabulary.keys)[0], len(content)
    cells = np.sqrt(scores[keep]), (words[keep], keys[translations[keep]])
    index = build_index(csr_array(cells, shape=(size, size)), classes)
    return replace(index, totals=index.totals + DOUBT / 2 * (index.totals > 0))


def blend(by_context: Floats, by_translation: Floats) -> Floats:
    product = (by_context + EPSILON) * (by_translation + EPSILON)
    return np.asarray(np.sqrt(product) / (1 + EPSILON), np.float32)


def combine(
    by_context: Neighbours,
    by_translation: Neighbours,
    contexts: Index,
    translations: Index,
    top: int,
) -> Neighbours:
    """Rank the neighbours that either search found, and leave out those that are not believed."""
    known = _keys(by_context.words, by_context.others)
    keys = np.union1d(known, _keys(by_translation.words, by_translation.others))
    words, others = (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)
    c, shared = compare(words, others, contexts)
    listed = np.searchsorted(keys, known)
    c[listed], shared[listed] = by_context.scores, by_context.shared  # these may be Dice†*
    t, _ = compare(words, others, translations)

    believed = (t > 0) & (shared > 0) | (t >= ALONE)
    believed[listed] |= _mutual(by_context) | (translations.totals[by_context.words] == 0)
    found = Neighbours(words, others, blend(c, t), shared).where(believed)
    order = np.lexsort((found.others, -found.scores, found.words))
    found = Neighbours(*(column[order] for column in vars(found).values()))
    best = found.scores[np.searchsorted(found.words, found.words)]
    return found.where((found.places < top) & (found.scores >= MIN_RELATIVE_SCORE * best))


def _mutual(neighbours: Neighbours) -> Mask:
    close = neighbours.places < UNTRANSLATED_RANK
    words, others = neighbours.words, neighbours.others
    return close & np.isin(_keys(others, words), _keys(words[close], others[close]))


def _keys(words: Ints, others: Ints) -> Offsets:
    return words.astype(np.int64) << 32 | others
