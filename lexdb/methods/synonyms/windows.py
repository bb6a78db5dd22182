"""Context vectors from word order alone, which see what the dependency relations leave out.

The adjacent words, function words among them, show the constructions that a word fits. The content
words near it show its topic.
"""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import Float64s, Int32s, Int64s, Mask, offsets_of
from lexdb.methods.collocations.counts import Triples
from lexdb.methods.synonyms.dice import overlaps, squares
from lexdb.methods.synonyms.vectors import number_contexts, weigh
from lexdb.methods.text import Text

WINDOW = 3  # content words on either side


def count_adjacent(text: Text) -> Triples:
    """How often each unit stands just before another, and just after."""
    tokens = np.flatnonzero(text.unit_head_of == np.arange(len(text.words)))
    return _count(text, tokens, 1, "after", "before")


def count_near(content: Mask, text: Text) -> Triples:
    """How often each content word stands near another."""
    heads = text.unit_head_of == np.arange(len(text.words))
    return _count(text, np.flatnonzero(heads & content[text.units]), WINDOW, "near", "near")


def _count(text: Text, tokens: Int64s, window: int, forward: str, backward: str) -> Triples:
    units, sentences = text.units[tokens], text.sentence_of[tokens]
    starts = {g: np.flatnonzero(sentences[g:] == sentences[:-g]) for g in range(1, window + 1)}
    left = np.concatenate([units[start] for start in starts.values()])
    right = np.concatenate([units[start + gap] for gap, start in starts.items()])
    ones, relations = np.ones(len(left), np.int64), np.zeros_like(left)
    ways = (left, right, forward), (right, left, backward)
    return Triples.join([Triples(a, relations, b, ones, (name,)) for a, b, name in ways])


def partial_products(
    words: Int32s, others: Int32s, totals: Int64s, shards: Sequence[Triples]
) -> tuple[Float64s, Float64s]:
    """What some contexts add to the product of each pair's vectors, and to each word's square."""
    triples = Triples.join(shards)
    starts = offsets_of(np.bincount(triples.words, minlength=len(totals)))
    contexts = number_contexts(triples.relations, triples.others).astype(np.int32)
    vectors = starts, contexts, weigh(triples, totals)
    return overlaps(words, others, vectors)[1], squares(vectors)
