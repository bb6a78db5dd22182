"""Term pairs as a table of translations, with each term in the forms that are compared."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float64s, Int32s, Mask
from lexdb.methods.characters import HAN
from lexdb.methods.strings import Strings
from lexdb.methods.terms.sets.spelling import (
    is_separator,
    romanisation_keys,
    spelling_key,
    stem,
    without_separators,
)
from lexdb.methods.terms.sets.units import LexicalUnits
from lexdb.methods.text import number_strings

Words = tuple[str, ...]

MIN_ROMANISED = 0.8  # the similarity of a term in Latin letters to the other term's reading

_HAN = re.compile(f"[{HAN}]")
_KATAKANA = re.compile("[ァ-ヶー]+")
_NUMBER = re.compile(r"\d+|[〇一二三四五六七八九十]+")


def incidence(rows: Iterable[Iterable[str]]) -> tuple[csr_array, Mapping[str, int]]:
    """A matrix with a 1 for each distinct string of each row, and the strings' columns."""
    strings, offsets = list[str](), [0]
    for row in rows:
        strings += dict.fromkeys(row)
        offsets.append(len(strings))
    columns, ids = number_strings(strings)
    ones = np.ones(len(columns), np.float32)
    matrix = csr_array((ones, columns, np.array(offsets, np.int32)), (len(offsets) - 1, len(ids)))
    matrix.sort_indices()
    return matrix, ids


def _characters(strings: Sequence[str]) -> csr_array:
    """As `incidence`, of the strings' characters. A character's column is its code point."""
    packed = Strings.of(strings)
    columns = packed.codes.view(np.int32)
    rows = np.repeat(np.arange(len(strings), dtype=np.int32), np.diff(packed.offsets))
    ones = np.ones(len(columns), np.float32)
    return csr_array((ones, (rows, columns)), (len(strings), columns.max(initial=0) + 1)).sign()


def _only_columns(matrix: csr_array, kept: Mask) -> csr_array:
    matrix = matrix.copy()
    matrix.data *= kept[matrix.indices]
    matrix.eliminate_zeros()
    return matrix


def row_sizes(rows: csr_array) -> Int32s:
    return np.asarray(np.diff(rows.tocsr().indptr), np.int32)


def row_products(matrix: csr_array, rows: Int32s, others: Int32s) -> Float64s:
    """Each pair of rows' dot product. Only the shorter is copied: a term may have thousands."""
    sizes, rows, others = row_sizes(matrix), rows % matrix.shape[0], others % matrix.shape[0]
    swap = sizes[rows] > sizes[others]
    ends = np.where(swap, others, rows), np.where(swap, rows, others)
    pairs, numbers = np.unique(ends[0].astype(np.int64) << 32 | ends[1], return_inverse=True)
    cells = matrix[pairs >> 32].tocoo()
    if not cells.nnz:
        return np.zeros(len(rows))
    others, values = pairs[cells.row] & 0xFFFFFFFF, cells.data**2
    if len(apart := np.flatnonzero(others != pairs[cells.row] >> 32)):
        values[apart] = cells.data[apart] * matrix[others[apart], cells.col[apart]]
    return np.asarray(np.bincount(cells.row, values, len(pairs))[numbers], np.float64)


class Side:
    """The terms of one language. Arrays and matrices are indexed by pair.

    `texts` and `lemmas` have case and width folded. `term`, `joined`, `spelling`, `stems` and
    `reading` number the terms under ever looser comparisons: as written, without separators, by
    `spelling_key`, with each word in its usual spelling and without English endings, and by sound.
    `numbers` is equal where the terms hold the same numerals. `unit` is the lexical unit that a
    whole term is. `word_units` and `proper_nouns` are by column of `words`, and `content_words`
    is `words` without such as *of*, *the* and の.
    """

    def __init__(
        self, texts: Sequence[str], lemmas: Sequence[Words], unspaced: bool, units: LexicalUnits
    ) -> None:
        self.unspaced = unspaced
        self.term, ids = number_strings(texts)
        first = np.unique(self.term, return_index=True)[1]
        terms = list(ids)
        lemmas = [lemmas[i] for i in first.tolist()]
        distinct = set(chain.from_iterable(lemmas))
        usual = {word: units.usual_spelling(word) for word in distinct if not is_separator(word)}
        stems = {word: stem(word) for word in usual.values()}
        readings = {word: units.reading(word) for word in stems}
        words = [tuple([usual[word] for word in term if word in usual]) for term in lemmas]
        strings = [without_separators(term) for term in terms]
        self.strings = np.array(strings, object)[self.term]
        self.joined = self._numbered(strings)
        keys = list(map(spelling_key, strings))
        self.keys = np.array(keys, object)[self.term]
        self.spelling = self._numbered(keys)
        self.stems = self._numbered(
            spelling_key("".join(map(stems.__getitem__, term))) for term in words
        )
        sounds = romanisation_keys(["".join(map(readings.__getitem__, term)) for term in words])
        self.sounds = np.array(sounds, object)[self.term]
        self.reading = self._numbered(sounds)
        numerals = [" ".join(_NUMBER.findall(term)) for term in terms]
        self.numbers = self._numbered(numerals)
        self.has_number = np.array(list(map(bool, numerals)), bool)[self.term]
        self.characters = np.array(list(map(len, keys)), np.int32)[self.term]
        self.length = np.array(list(map(len, words)), np.int32)[self.term]
        self.latin = np.array([term.isascii() for term in terms], bool)[self.term]
        self.katakana = np.array([bool(_KATAKANA.fullmatch(term)) for term in strings])[self.term]
        self.letters = _characters(strings)[self.term]
        is_han = np.zeros(self.letters.shape[1], np.bool_)
        is_han[[n for n in np.unique(self.letters.indices).tolist() if _HAN.match(chr(n))]] = True
        self.han = _only_columns(self.letters, is_han)
        bags, self.word_ids = incidence(words)
        self.words = bags[self.term]
        self.unit = np.array(list(map(units.find, strings)), np.int32)[self.term]
        self.word_units = np.array(list(map(units.find, self.word_ids)), np.int32)
        self.proper_nouns = units.tagged(self.word_units, "PROPN")
        functional = units.tagged(self.word_units, "ADP", "DET", "PART")
        self.content_words = _only_columns(self.words, ~functional)

    @cached_property
    def bigrams(self) -> csr_array:
        terms = self.strings.tolist()
        return incidence([t[i : i + 2] for i in range(max(len(t) - 1, 1))] for t in terms)[0]

    @cached_property
    def compound(self) -> Mask:
        """Of several words, or of several Han characters."""
        return (self.length > 1) | (row_sizes(self.han) > 1)

    def _numbered(self, keys: Iterable[str]) -> Int32s:
        return number_strings(keys)[0][self.term]

    @property
    def general(self) -> Mask:
        """Like general vocabulary: one word, or very short in a script without spaces."""
        return (self.length < 2) | (self.unspaced & (np.fromiter(map(len, self.strings), int) < 3))


@dataclass(frozen=True)
class Table:
    """The term pairs. Whatever is given for each side has the source's first."""

    sides: tuple[Side, Side]
    counts: Float64s
    probabilities: tuple[Float64s, Float64s]  # p(the other term | this side's term)
    contexts: csr_array  # by unit, of length 1. The last row is empty, and is that of UNKNOWN
    word_translations: Sequence[tuple[str, str]] = ()  # a source word, and a translation

    def __len__(self) -> int:
        return len(self.counts)

    @cached_property
    def shares(self) -> list[Float64s]:
        """For each side, p(the other term | this side's term), with spelling variants merged."""
        return [
            self.joint_counts(slice(None), slice(None)) / np.bincount(ids, self.counts)[ids]
            for ids in (side.spelling for side in self.sides)
        ]

    @cached_property
    def romanised(self) -> Mask:
        """Whether one term gives only the sound of the other's Han characters: 代官, daikan."""
        source, target = self.sides
        alike = cpdist(source.sounds, target.sounds, scorer=Indel.normalized_similarity)
        one_has_han = (row_sizes(source.han) > 0) != (row_sizes(target.han) > 0)
        return np.asarray(one_has_han & (alike >= MIN_ROMANISED))

    @cached_property
    def ranks(self) -> list[Int32s]:
        """The other side's rank among the translations of this one, from 1."""
        by_side = []
        for side in self.sides:
            order = np.lexsort((-self.counts, side.spelling))
            ids, ranks = side.spelling[order], np.empty(len(self), np.int32)
            ranks[order] = np.arange(len(self)) - np.searchsorted(ids, ids) + 1
            by_side.append(ranks)
        return by_side

    def joint_counts(self, sources: Int32s | slice, targets: Int32s | slice) -> Float64s:
        """How often one pair's source is translated by another's target."""
        rows, columns = self.sides[0].spelling[sources], self.sides[1].spelling[targets]
        return np.asarray(self._matrix[rows, columns]) if len(rows) else np.zeros(0)

    @cached_property
    def distributions(self) -> list[csr_array]:
        """Rows of √p(translation | term). Two rows' product is their Bhattacharyya coefficient.

        In that product, a translation of n terms has the weight (2 / n)^¼, and at most 1.
        """
        by_side = []
        for matrix in self._matrix, self._matrix.T:
            weights = (2 / np.maximum(row_sizes(matrix.T), 2)) ** (1 / 8)
            shares = matrix.multiply(1 / matrix.sum(axis=1)[:, None])
            by_side.append(shares.sqrt().multiply(weights).tocsr())
        return by_side

    @cached_property
    def _matrix(self) -> csr_array:
        return csr_array((self.counts, (self.sides[0].spelling, self.sides[1].spelling)))

    @cached_property
    def dictionaries(self) -> tuple[csr_array, csr_array]:
        """For each side, a matrix with a 1 where its word translates a word of the other side.

        The evidence is `word_translations`, identical words, and the pairs of one-word terms.
        """
        source, target = self.sides
        single = (source.length == 1) & (target.length == 1)
        single &= np.minimum(*self.shares) >= 0.1
        rows, columns = source.word_ids, target.word_ids
        known = [
            (rows[a], columns[b]) for a, b in self.word_translations if a in rows and b in columns
        ]
        known += [(row, columns[word]) for word, row in rows.items() if word in columns]
        cells = np.array(known, np.int32).reshape(-1, 2).T
        matrix = csr_array((np.ones(len(known), np.float32), cells), (len(rows), len(columns)))
        matrix = (matrix + source.words[single].T @ target.words[single]).sign().tocsr()
        return matrix, matrix.T.tocsr()
