"""Chunks: each linked content word with the function words that belong to it.

Between two successive linked content words there is one cut, at the gap i with the highest

    P(cut at i) = Σₖ wₖ · (−log φₖ(i)) / Σⱼ (−log φₖ(j))

The eight φ are the bigram probabilities across a gap, forward and backward, for word–word,
tag–tag, word–tag and tag–word. The weights w are fitted by EM on sentences with known cuts.
"""

from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s, Mask, offsets_of, ranges
from lexdb.methods.kernels import kernel
from lexdb.methods.keys import Groups
from lexdb.methods.text import Links, Text, Vocabulary, linked_tokens

FITTING_SENTENCES = 100
EQUAL_WEIGHTS: Float64s = np.full(8, 1 / 8)
_EM_ITERATIONS = 200


@dataclass(frozen=True)
class Gaps:
    """The gaps where a cut may fall. An interval runs from one linked content word to the next."""

    tokens: Int64s  # by gap: the token after it
    starts: Int64s  # by interval: its first gap
    shares: Float32s  # by gap and φ: its share of the interval's −log φ

    def best(self, weights: Float64s) -> Int64s:
        """For each interval, the token after its likeliest cut."""
        scores = sum(weight * share for weight, share in zip(weights, self.shares.T, strict=True))
        sizes = np.diff(self.starts, append=len(self.tokens))
        top = np.flatnonzero(scores == np.repeat(np.maximum.reduceat(scores, self.starts), sizes))
        return self.tokens[top[np.searchsorted(top, self.starts)]]


def content_links(source: Text, target: Text, links: Links, content: Mask) -> tuple[Int64s, Int64s]:
    """The links between two content words, as indexes among all the tokens of each side."""
    i, j = linked_tokens(source, target, links)
    kept = content[source.words[i]] & content[target.words[j]]
    return i[kept], j[kept]


def chunk_text(text: Text, anchors: Int64s, content: Mask, vocabulary: Vocabulary) -> Int32s:
    """Chunk numbers by token, which rise from 0 through the whole text.

    A chunk holds one of the tokens `anchors`, or is a sentence that has none. The bigrams are
    those of `text`, and its own trees give the known cuts.
    """
    gaps = find_gaps(text, anchors, vocabulary)
    begins = np.diff(text.sentence_of, prepend=-1) > 0
    begins[gaps.best(fit_weights(text, gaps, tree_cuts(text, content)))] = True
    return np.cumsum(begins, dtype=np.int32) - np.int32(1)


def find_gaps(text: Text, anchors: Int64s, vocabulary: Vocabulary) -> Gaps:
    anchors = np.flatnonzero(np.bincount(anchors, minlength=len(text.words)))
    same_sentence = np.diff(text.sentence_of[anchors]) == 0
    sizes = np.diff(anchors)[same_sentence]
    offsets, tokens = offsets_of(sizes), ranges(anchors[:-1][same_sentence] + 1, sizes)
    bigrams, surprisals = _surprisals(text, tokens, vocabulary)
    shares = np.empty((len(tokens), 8), np.float32)
    _share(shares, offsets, bigrams, surprisals)
    return Gaps(tokens, offsets[:-1], shares)


def tree_cuts(text: Text, content: Mask) -> Mask:
    """For each token, whether a phrase begins there: a content word with its function words."""
    tokens = np.arange(len(text.words))
    content_heads = np.where(content[text.words] | (text.head_of < 0), tokens, text.head_of)
    for _ in range(3):  # a chain of up to eight function words
        content_heads = content_heads[content_heads]
    cuts: Mask = (np.diff(content_heads, prepend=-1) != 0) & (text.heads >= 0)
    return cuts


def fit_weights(text: Text, gaps: Gaps, cuts: Mask) -> Float64s:
    """The mixture under which the known `cuts` are likeliest. With none, the weights are equal."""
    known = cuts[gaps.tokens]
    sizes = np.diff(gaps.starts, append=len(known))
    informative = (np.add.reduceat(known, gaps.starts, dtype=np.int64) == 1) & (sizes > 1)
    chosen = np.flatnonzero(known & np.repeat(informative, sizes))
    if not len(chosen):
        return EQUAL_WEIGHTS
    sentences = text.sentence_of[gaps.tokens[chosen]]
    distinct = np.unique(sentences)
    sample = distinct[:: max(1, len(distinct) // FITTING_SENTENCES)][:FITTING_SENTENCES]
    shares = gaps.shares[chosen[np.isin(sentences, sample)]]
    weights = EQUAL_WEIGHTS
    for _ in range(_EM_ITERATIONS):
        joint = shares * weights
        weights = (joint / joint.sum(axis=1, keepdims=True)).mean(axis=0)
    return weights


def _surprisals(text: Text, tokens: Int64s, vocabulary: Vocabulary) -> tuple[Int64s, Float64s]:
    """A number for the two forms around the gap before each of `tokens`, and its eight −log φ."""
    has_previous = np.diff(text.sentence_of, prepend=-1) == 0
    seconds = np.flatnonzero(has_previous)
    bigrams = Groups.of(text.forms[seconds - 1].astype(np.int64) << 32 | text.forms[seconds])
    ends = np.stack([seconds[bigrams.firsts] - 1, seconds[bigrams.firsts]])
    fine, coarse = vocabulary.tag_numbers
    words = vocabulary.types[text.forms[ends]].astype(np.int64)
    tags = fine[text.forms[ends]] * np.int64(coarse.max(initial=0) + 1) + coarse[text.words[ends]]
    counts, columns = bigrams.sizes, []
    for before, after in (words, words), (tags, tags), (words, tags), (tags, words):
        same = Groups.of(before[0] << 32 | after[1])
        joint = same.sums(counts)[same.numbers]
        for given in before[0], after[1]:
            columns.append(np.log(np.bincount(given, counts)[given] / joint))
    # With a little more, gaps that are all certain share alike.
    return bigrams.numbers[np.cumsum(has_previous)[tokens] - 1], np.stack(columns, axis=1) + 1e-9


@kernel
def _share(shares: Float32s, offsets: Int64s, bigrams: Int64s, surprisals: Float64s) -> None:
    for interval in range(len(offsets) - 1):
        for column in range(8):
            total = 0.0
            for gap in range(offsets[interval], offsets[interval + 1]):
                total += surprisals[bigrams[gap], column]
            for gap in range(offsets[interval], offsets[interval + 1]):
                shares[gap, column] = surprisals[bigrams[gap], column] / total
