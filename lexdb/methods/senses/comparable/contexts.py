"""The input of both methods (each corpus's contexts, and the dictionary), and their output."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask, number_keys, ranges
from lexdb.methods.collocations.counts import Triples
from lexdb.methods.collocations.grammar import Grammar
from lexdb.methods.collocations.relations import find_relations, inverse, join_relations
from lexdb.methods.senses.contexts import WINDOW
from lexdb.methods.text import Text, Vocabulary

# A spelling in each language, the part of speech (or ""), and the gloss's weight in its entry.
Gloss = tuple[str, str, str, float]

CLASSES = {"VERB": "VERB", "NOUN": "NOUN", "PROPN": "NOUN", "ADJ": "ADJ", "ADV": "ADV"}

# Particles and prepositions do not carry over to another language, but these roles mostly do.
OBJECT, SUBJECT, OBLIQUE, OTHER = range(4)
ROLES = 8  # each also as the dependent sees it
_ROLES = {"obj": OBJECT, "nsubj": SUBJECT, "obl": OBLIQUE, "iobj": OBLIQUE}
# How much a context says of the translation: in each role, and anywhere in the sentence.
WEIGHTS = {OBJECT: 1.0, OBLIQUE: 0.6, SUBJECT: 0.5, OTHER: 0.4}
SENTENCE_WEIGHT = 0.5
LONGEST_GLOSS = 3  # words, for a gloss whose single words translate a context


@dataclass(frozen=True)
class Contexts:
    """One corpus's triples from both sides, each with the first segment that has it."""

    triples: Triples
    segments: Int32s
    size: int  # of the vocabulary
    together: csr_array  # words × words: how often two content words share a sentence
    totals: Float32s  # by word: its row's sum, with the cells that `together` leaves out

    @property
    def roles(self) -> Int64s:
        return np.array([*map(role_of, self.triples.names)], np.int64)[self.triples.relations]


@dataclass(frozen=True)
class Matrix:
    """Scores of (word, relation, context, translation), those of one context side by side.

    Translations are word ids of the other corpus. The relation after the last of the word's own
    corpus stands for the whole sentence.
    """

    words: Int32s
    relations: Int32s
    contexts: Int32s
    translations: Int32s
    scores: Float32s
    counts: Int64s  # of the word with the context, in its own corpus
    segments: Int32s  # one that has the two; 0 if there is none
    frequencies: csr_array  # words × translations: how common each is taken to be


def role_of(relation: str) -> int:
    base = relation.partition(":")[0]
    return _ROLES.get(base.removesuffix("_of"), OTHER) + ROLES // 2 * base.endswith("_of")


def count_contexts(
    shards: Iterable[Text], grammar: Grammar, size: int, wanted: tuple[Mask, Mask] | None
) -> Contexts:
    """`together` has only the `wanted` rows and columns, since pairs of words are many."""
    none = np.zeros(0, np.int32)
    triples, segments = Triples(none, none, none, none.astype(np.int64), ()), none
    together, totals = csr_array((size, size), dtype=np.float32), np.zeros(size, np.float32)
    for text in shards:
        if wanted:
            words, others = _near(text, grammar.content)
            totals += np.bincount(words, minlength=size)
            kept = np.flatnonzero(wanted[0][words] & wanted[1][others])
            ones = np.ones(len(kept), np.float32)
            together += csr_array((ones, (words[kept], others[kept])), (size, size))
        triples, segments = _with_relations(triples, segments, text, grammar)
    return Contexts(triples, segments, size, together, totals)


def _with_relations(
    triples: Triples, segments: Int32s, text: Text, grammar: Grammar
) -> tuple[Triples, Int32s]:
    """Add a text's triples to those of the earlier ones."""
    found = find_relations(text, grammar)
    heads, dependents = text.words[found.heads], text.words[found.dependents]
    words = np.concatenate([triples.words, heads, dependents])
    others = np.concatenate([triples.others, dependents, heads])
    named = triples.names, found.names, [inverse(name) for name in found.names]
    numbered = triples.relations, found.relations, found.relations
    relations, names = join_relations([*zip(numbered, named, strict=True)])
    first, numbers = number_keys(words, relations, others)
    counts = np.bincount(numbers, np.append(triples.counts, np.ones(2 * len(heads))))
    own = text.sentence_of[found.heads] + np.int32(text.first_segment)
    summed = Triples(words[first], relations[first], others[first], counts.astype(np.int64), names)
    return summed, np.concatenate([segments, own, own])[first]


def _near(text: Text, content: Mask) -> Int32s:
    """Two rows: each pair of content words that share a sentence, from both sides."""
    tokens, pairs = np.flatnonzero(content[text.words]), []
    words, sentences = text.words[tokens], text.sentence_of[tokens]
    for gap in range(1, WINDOW + 1):
        same = (sentences[:-gap] == sentences[gap:]) & (words[:-gap] != words[gap:])
        pairs.append(np.stack([words[:-gap][same], words[gap:][same]]))
    return np.hstack([*pairs, *(pair[::-1] for pair in pairs)])


def spellings(vocabulary: Vocabulary, lang: str, listed: set[str]) -> dict[str, list[int]]:
    """Content words by key. A spelling that is not `listed` goes by its lexeme: わかる, 分かる."""
    words = defaultdict(list)
    for word, (key, lexeme) in enumerate(zip(vocabulary.keys, vocabulary.lexemes, strict=True)):
        is_token = vocabulary.counts[word] > 0
        if is_token and vocabulary.langs[word] == lang and vocabulary.upos[word] in CLASSES:
            words[key if key in listed or not lexeme else lexeme].append(word)
    return dict(words)


def dictionary_matrix(
    glosses: Sequence[Gloss], own: Vocabulary, lang: str, other: Vocabulary, other_lang: str
) -> csr_array:
    """Own words × other words: the weight of the best gloss that joins two of one class."""
    left = spellings(own, lang, {gloss[0] for gloss in glosses})
    right = spellings(other, other_lang, {gloss[1] for gloss in glosses})
    weights: dict[tuple[int, int], float] = {}
    for key, other_key, upos, weight in glosses:
        if key not in left or other_key not in right:
            continue
        for word in left[key]:
            word_class = CLASSES[own.upos[word]]
            for translation in (
                right[other_key] if CLASSES.get(upos, word_class) == word_class else ()
            ):
                if CLASSES[other.upos[translation]] == word_class:
                    weights[word, translation] = max(weight, weights.get((word, translation), 0))
    return _weights_matrix(weights, own, other)


def context_dictionary(
    glosses: Sequence[Gloss], own: Vocabulary, lang: str, other: Vocabulary, other_lang: str
) -> csr_array:
    """As `dictionary_matrix`, but for contexts, which need only be on the same topic.

    Parts of speech may differ, and each word of a short gloss counts: 入院 is "hospital".
    """
    left = spellings(own, lang, {gloss[0] for gloss in glosses})
    right = spellings(other, other_lang, {gloss[1] for gloss in glosses})
    weights: dict[tuple[int, int], float] = {}
    for key, other_key, _, weight in glosses:
        if key not in left and other_key not in right:
            continue
        parts = list(product(key.split(), other_key.split()))
        for part, other_part in parts if len(parts) <= LONGEST_GLOSS else ():
            for pair in product(left.get(part, ()), right.get(other_part, ())):
                weights[pair] = max(weight / len(parts) ** 2, weights.get(pair, 0))
    return _weights_matrix(weights, own, other)


def _weights_matrix(
    weights: dict[tuple[int, int], float], own: Vocabulary, other: Vocabulary
) -> csr_array:
    rows, columns = np.array(list(weights), np.int32).reshape(-1, 2).T
    shape = len(own.keys), len(other.keys)
    return csr_array((list(weights.values()), (rows, columns)), shape=shape, dtype=np.float64)


def best_in_context(matrix: Matrix) -> Mask:
    """The highest scores of each word in each of its contexts."""
    keys = np.stack([matrix.words, matrix.relations, matrix.contexts])
    groups = np.cumsum(np.diff(keys, prepend=-1).any(axis=0))
    highest = np.zeros(len(groups) + 1, np.float32)
    np.maximum.at(highest, groups, matrix.scores)
    return np.asarray(matrix.scores == highest[groups])


def row_cells(matrix: csr_array, rows: NDArray[np.integer]) -> tuple[Int64s, Int64s]:
    """Every cell of the given rows: which of `rows` it belongs to, and its index in the data."""
    lengths = np.diff(matrix.indptr)[rows]
    return np.repeat(np.arange(len(rows)), lengths), ranges(matrix.indptr[rows], lengths)


def cells(matrix: csr_array, rows: NDArray[np.integer], columns: NDArray[np.integer]) -> Float32s:
    matrix.sum_duplicates()  # sorted rows are searched by halves
    return np.asarray(matrix[rows, columns] if len(rows) else [], np.float32)


def shares(matrix: csr_array) -> csr_array:
    """Each row scaled to sum to 1."""
    return csr_array(matrix.multiply(1 / np.maximum(matrix.sum(axis=1), 1e-12)[:, None]))
