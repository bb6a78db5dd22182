"""Parts of speech projected over word links from a tagged language (Yarowsky and Ngai 2001).

Each linked token gives its word one vote, shared among the tags at the other ends of its links.
Articles and the like often have no counterpart, so a token without links votes as the word's
distribution suggests. With p from `function_words`, a word of n tokens is a function word if

    (votes for function tags + p · (tokens without a vote + 2)) / (n + 2) > 1/2

Links are noisy and most words are rare, so a content word takes the tag with the greatest

    (votes for the tag + 1) · P(tag | the lemma's capitals and last letters)
"""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int64s
from lexdb.methods.tagging.function_words import may_be_function_word
from lexdb.methods.tags import CLOSED_TAGS, CONTENT_TAGS
from lexdb.methods.text import Links, Text, Vocabulary, linked_tokens, number_strings

TAGS = (*CONTENT_TAGS, *CLOSED_TAGS)
ANY_FUNCTION_WORD = "PART"  # UD's tag for a function word of no other class
MIN_VOTES = 100  # fewer come from a corpus too small to align
LONGEST_SUFFIX = 3
SUFFIX_SMOOTHING = 5  # the words that a suffix needs to outweigh the next shorter one


def count_votes(vocabulary: Vocabulary, text: Text, tagged: Text, links: Links) -> Float32s:
    """A row for each word, and a column for each of TAGS."""
    columns = np.array([TAGS.index(tag) if tag in TAGS else -1 for tag in vocabulary.upos], np.int8)
    tokens, others = linked_tokens(text, tagged, links)
    tags = columns[tagged.words[others]]
    tokens, tags = tokens[tags >= 0], tags[tags >= 0]
    votes = np.zeros((len(columns), len(TAGS)), np.float32)
    np.add.at(votes, (text.words[tokens], tags), 1 / np.bincount(tokens)[tokens])
    return votes


def choose_tags(
    lemmas: Sequence[str], counts: Int64s, probabilities: Float64s, votes: Float32s
) -> list[str]:
    """A tag for each word of one language. Without votes, content words stay X."""
    if votes.sum() < MIN_VOTES:
        return [ANY_FUNCTION_WORD if p > 0.5 else "X" for p in probabilities]
    content, closed = votes[:, : len(CONTENT_TAGS)], votes[:, len(CONTENT_TAGS) :]
    silent = counts - votes.sum(axis=1)
    is_function = closed.sum(axis=1) + probabilities * (silent + 2) > (counts + 2) / 2
    is_function &= np.array([may_be_function_word(lemma) for lemma in lemmas], np.bool_)
    by_suffix = _suffix_model(lemmas, content * ~is_function[:, None])
    columns = np.where(
        is_function,
        len(CONTENT_TAGS) + closed.argmax(axis=1),
        ((content + 1) * by_suffix).argmax(axis=1),
    )
    columns[is_function & ~closed.any(axis=1)] = TAGS.index(ANY_FUNCTION_WORD)
    return [TAGS[column] for column in columns]


def _suffix_model(lemmas: Sequence[str], votes: Float32s) -> Float64s:
    """P(tag | capitals, suffix), interpolated with shorter suffixes. Each word counts once."""
    shares = votes / np.maximum(votes.sum(axis=1, keepdims=True), 1)
    cases = [f"{lemma[:1].isupper():d}{lemma.isupper():d}" for lemma in lemmas]
    overall = shares.sum(axis=0, dtype=np.float64) + 1
    model = np.tile(overall / overall.sum(), (len(lemmas), 1))
    for length in range(LONGEST_SUFFIX + 1):
        suffixes = (lemma[-length:] if length else "" for lemma in lemmas)
        groups, names = number_strings(map(str.__add__, cases, suffixes))
        sums = np.zeros((len(names), shares.shape[1]))
        np.add.at(sums, groups, shares)
        others = np.maximum(sums[groups] - shares, 0)  # a word's own votes are counted apart
        model = others + SUFFIX_SMOOTHING * model
        model /= model.sum(axis=1, keepdims=True)
    return model
