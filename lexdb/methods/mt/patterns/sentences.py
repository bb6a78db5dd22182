"""The arrays that the pattern modules share: tagged sentences, dictionaries and patterns."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float32s, Int16s, Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.phrases.aligned import Side
from lexdb.methods.text import Text, Vocabulary, number_strings

MOST_TOKENS = 100  # of a sentence with variables, and of one that is matched against them

# The columns of an occurrence: a span of each side, counted over all tokens, and their sentence.
SOURCE, SOURCE_STOP, TARGET, TARGET_STOP, SENTENCE = range(5)

# Word classes. Those up to ADVERB carry content.
NOUN, NUMBER, VERB, ADJECTIVE, ADVERB = range(5)
PRONOUN, DETERMINER, AUXILIARY, OTHER, PUNCTUATION = range(5, 10)
_CLASSES = {
    "NOUN": NOUN,
    "PROPN": NOUN,
    "NUM": NUMBER,
    "VERB": VERB,
    "ADJ": ADJECTIVE,
    "ADV": ADVERB,
    "PRON": PRONOUN,
    "DET": DETERMINER,
    "AUX": AUXILIARY,
    "PUNCT": PUNCTUATION,
}
SEVERAL_HEADS = -1  # the head class of a span that is not one subtree
_FAR = np.iinfo(np.int16).max


class Sentences(NamedTuple):
    """Sentence s has the tokens offsets[s]:offsets[s + 1]."""

    offsets: Int64s
    types: Int32s  # by token; equal where the keys are
    variants: Int32s  # 2 · the number of its form in mid-sentence, plus 1 after a space
    written: Int32s  # the same for the form that it has here
    heads: Int16s  # the signed distance to the head; _FAR for a root, and 0 with no tree
    classes: Int16s
    endings: Int16s  # equal where the tag and the inflection are

    @classmethod
    def of(cls, text: Text, side: Side, vocabulary: Vocabulary) -> "Sentences":
        positions = np.arange(len(text.words)) - text.offsets[text.sentence_of]
        endings, _ = number_strings(
            f"{xpos} {feats}" for xpos, feats in zip(vocabulary.xpos, vocabulary.feats, strict=True)
        )
        return cls(
            side.offsets,
            side.types,
            side.variants.astype(np.int32),
            (2 * text.forms + side.variants % 2).astype(np.int32),
            head_distances(text.heads, positions),
            word_classes(vocabulary.upos)[text.words],
            endings.astype(np.int16)[text.forms],
        )

    @classmethod
    def join(cls, shards: Sequence["Sentences"]) -> "Sentences":
        sizes = np.concatenate([np.diff(shard.offsets) for shard in shards])
        columns = zip(*(shard[1:] for shard in shards), strict=True)
        return cls(np.append(0, np.cumsum(sizes)), *map(np.concatenate, columns))


class Entries(NamedTuple):
    """Pairs of words or of phrases, best first."""

    occurrences: Int32s  # an example of each
    counts: Int64s
    scores: Float32s  # p(target | source) · p(source | target) for words, and α for phrases
    matched: Mask  # a word pattern found it


class Patterns(NamedTuple):
    """Sentence s has the spans[offsets[s]:offsets[s + 1]], by their start in the source."""

    offsets: Int64s
    spans: Int32s  # as an occurrence's first four columns, but counted within the sentence
    gains: Float32s  # what replacing each span adds to β
    betas: Float32s  # by sentence, with nothing replaced


def locate(source: Sentences, target: Sentences, sentences: Int64s, spans: Int32s) -> Int32s:
    """Turn spans that are counted within their sentences into occurrences."""
    bases = np.stack([source.offsets[sentences], target.offsets[sentences]], axis=1)
    return np.column_stack([spans + bases.repeat(2, axis=1), sentences]).astype(np.int32)


def word_classes(tags: Sequence[str]) -> Int16s:
    return np.array([_CLASSES.get(tag, OTHER) for tag in tags], np.int16)


def head_distances(heads: Int32s, positions: Int64s) -> Int16s:
    """From heads as in Text.heads, and positions from 0."""
    distances = np.select([heads > 0, heads == 0], [heads - 1 - positions, _FAR], 0)
    return distances.clip(-_FAR, _FAR).astype(np.int16)


@kernel
def head_class(heads: Int16s, classes: Int16s, start: int, stop: int) -> int:
    """The class of the span's head, or of its last word if there is no tree."""
    word_class, found = classes[stop - 1], False
    for token in range(start, stop):
        if not start <= token + heads[token] < stop:
            if found:
                return SEVERAL_HEADS
            word_class, found = classes[token], True
    return int(word_class)


@kernel
def tokens_of(sentences: Sentences, sentence: int) -> Int32s:
    return sentences.types[sentences.offsets[sentence] : sentences.offsets[sentence + 1]]
