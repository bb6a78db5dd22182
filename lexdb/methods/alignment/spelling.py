"""What the aligner takes from spelling: which words are one type, and which pairs look alike."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain, count, repeat
from operator import itemgetter

import jaconv
import numpy as np
from scipy import sparse

from lexdb.methods.alignment.categories import type_categories
from lexdb.methods.arrays import Float64s, Int8s, Int32s, Mask
from lexdb.methods.characters import HAN_LANGS, common_forms
from lexdb.methods.text import Vocabulary, number_strings

Strings = Iterable[tuple[int, str]]  # with their types

PRIOR_COUNT = 1.0
MIN_ROMANISED = 3  # letters; shorter readings match by chance, as の and "no" do
MAX_ROMANISED = 24
ENDING = "語尾"  # the tag of an inflectional ending that a tokeniser has split off: 名乗 る
BLOCK_PAIRS = 500_000

_SEPARATOR = re.compile(r"[\W_]+")
_UNWRITTEN = re.compile(r"[\u0300-\u036f'-]")
_LONG_VOWEL = re.compile(r"[ou](?<=o[ou]|uu)")
_SYLLABLE = re.compile("(?s)っ*.[ぁぃぅぇぉゃゅょ]*")


@dataclass(frozen=True)
class Types:
    """One language's lemmas, with case, part of speech and variant spellings set aside."""

    of_word: Int32s  # -1 for a word of another language, or one that no token has
    keys: list[tuple[int, str]]  # with their types
    readings: list[tuple[int, str]]
    categories: Int8s  # by type: a `Category`
    endings: Mask  # by form
    lang: str = ""

    @property
    def size(self) -> int:
        return len(self.categories)

    @cached_property
    def sounds(self) -> list[tuple[int, str]]:
        """The readings, romanised."""
        return [(t, fold_romaji(romanised(reading))) for t, reading in self.readings]


def word_types(vocabulary: Vocabulary, lang: str, order: Int32s | None = None) -> Types:
    """Types are numbered in the `order` of the words that have tokens, by default that of ids."""
    used = np.flatnonzero(vocabulary.counts) if order is None else order
    own = used[vocabulary.in_langs([lang])[used]].astype(np.int32)
    words = own.tolist()
    types, names = number_strings(vocabulary.lexemes[w] or vocabulary.keys[w] for w in words)
    of_word = np.full(len(vocabulary.langs), -1, np.int32)
    of_word[own] = types

    def typed(strings: Sequence[str]) -> list[tuple[int, str]]:
        return [(t, strings[w]) for t, w in zip(types.tolist(), words, strict=True) if strings[w]]

    categories = type_categories(vocabulary, own, types, len(names))
    endings = vocabulary.mapped("xpos", ENDING.__eq__)
    return Types(
        of_word, typed(vocabulary.keys), typed(vocabulary.readings), categories, endings, lang
    )


class Spelling:
    """Which pairs of types are spelt alike (1868, numpy) or sound alike (京都, Kyōto).

    A word may also match a substring of another: 川原 in Kawara-dera, 1543 in 1543-1592. Such
    matches are often chance, and count only for pairs that the corpus suggests too. So do the
    characters that a Japanese and a Chinese word share, in whatever form: 削除する and 删除.
    """

    def __init__(self, source: Types, target: Types) -> None:
        self._matches = [_Match.of(source, target), _Match.of(target, source)]
        self._characters = _SharedCharacters.of(source, target)

    def prior(self, candidates: sparse.csr_array) -> sparse.csr_array:
        """A count for each pair that is alike. Both matrices are source × target."""
        forward, backward = self._matches
        rows, columns = candidates.tocoo(copy=False).coords
        found = forward.partial(rows, columns) | backward.partial(columns, rows)
        pairs = rows[found], columns[found]
        partial = sparse.csr_array((found[found], pairs), shape=candidates.shape)
        alike = partial + forward.exact + backward.exact.T
        if self._characters:
            shared = self._characters.dice(rows, columns), (rows, columns)
            alike = alike.maximum(sparse.csr_array(shared, shape=candidates.shape))
        return PRIOR_COUNT * alike


@dataclass(frozen=True)
class _SharedCharacters:
    """The Chinese characters of two languages' types, with variant forms as one: 図, 圖, 图."""

    source: sparse.csr_array  # types × characters
    target: sparse.csr_array

    @classmethod
    def of(cls, source: Types, target: Types) -> "_SharedCharacters | None":
        if not {source.lang, target.lang} <= HAN_LANGS:
            return None
        found = _characters(source), _characters(target)
        _, ids = number_strings(sorted(set().union(*found[0].values(), *found[1].values())))

        def matrix(characters: dict[int, set[str]], size: int) -> sparse.csr_array:
            cells = [(t, ids[character]) for t, own in characters.items() for character in own]
            rows, columns = np.array(cells, np.int32).reshape(-1, 2).T
            return sparse.csr_array((np.ones(len(cells)), (rows, columns)), shape=(size, len(ids)))

        return cls(matrix(found[0], source.size), matrix(found[1], target.size))

    def dice(self, sources: Int32s, targets: Int32s) -> Float64s:
        """For each pair, 2 · shared characters / the characters of both."""
        shared = np.zeros(len(sources))
        for start in range(0, len(sources), BLOCK_PAIRS):
            block = slice(start, start + BLOCK_PAIRS)
            shared[block] = (self.source[sources[block]] * self.target[targets[block]]).sum(axis=1)
        sizes = np.diff(self.source.indptr)[sources] + np.diff(self.target.indptr)[targets]
        return np.asarray(2 * shared / np.maximum(sizes, 1))


@dataclass(frozen=True)
class _Match:
    """The spellings and sounds of one language's types, as found in the other's."""

    exact: sparse.csr_array  # our types × theirs
    ours: sparse.csr_array  # our types × strings: spellings, and then sounds
    substrings: sparse.csr_array  # their types × strings

    @classmethod
    def of(cls, ours: Types, theirs: Types) -> "_Match":
        keys, sounds = _numbered(ours.keys), _numbered(ours.sounds)
        romaji = [(t, fold_romaji(key)) for t, key in theirs.keys if ours.sounds]
        romaji = [(t, text) for t, text in romaji if len(text) >= MIN_ROMANISED and text.isascii()]
        pieces = list(_pieces(theirs.keys))
        ends = chain(((t, fold_romaji(piece)) for t, piece in pieces), _ends(romaji, sounds))

        def matrix(spelt: Strings, sounding: Strings, size: int) -> sparse.csr_array:
            kinds = (spelt, keys), (sounding, sounds)
            return sparse.hstack([_incidence(*kind, size) for kind in kinds], "csr")

        own = matrix(ours.keys, ours.sounds, ours.size)
        exact = matrix(theirs.keys, romaji, theirs.size)
        return cls(own @ exact.T, own, matrix(pieces, ends, theirs.size))

    def partial(self, ours: Int32s, theirs: Int32s) -> Mask:
        found = np.zeros(len(ours), np.bool_)
        possible = np.flatnonzero((np.diff(self.substrings.indptr) > 0)[theirs])
        for start in range(0, len(possible), BLOCK_PAIRS):
            block = possible[start : start + BLOCK_PAIRS]
            shared = self.ours[ours[block]].multiply(self.substrings[theirs[block]])
            found[block] = np.diff(shared.indptr) > 0
        return found


def _characters(types: Types) -> dict[int, set[str]]:
    """Those of all a type's spellings, so that わかる has the 分 of 分かる."""
    found: dict[int, set[str]] = {}
    for t, key in types.keys:
        found.setdefault(t, set()).update(common_forms(key, types.lang))
    return found


def _numbered(strings: Strings) -> dict[str, int]:
    return dict(zip(dict.fromkeys(map(itemgetter(1), strings)), count(), strict=False))


def _incidence(strings: Strings, ids: dict[str, int], size: int) -> sparse.csr_array:
    """Types × the strings that have ids."""
    listed = list(strings)
    rows = np.fromiter(map(itemgetter(0), listed), np.int32)
    columns = np.fromiter(map(ids.get, map(itemgetter(1), listed), repeat(-1)), np.int32)
    known = columns >= 0
    return sparse.csr_array((known[known], (rows[known], columns[known])), shape=(size, len(ids)))


def _pieces(keys: Strings) -> Strings:
    """What lies between hyphens and the like."""
    parted = ((t, _SEPARATOR.split(key)) for t, key in keys if not key.isalnum())
    return ((t, piece) for t, pieces in parted for piece in pieces if piece)


def _ends(romaji: Strings, wanted: Container[str]) -> Strings:
    """The beginnings and ends of romanised words."""
    for t, text in romaji:
        for length in range(MIN_ROMANISED, min(len(text), MAX_ROMANISED)):
            if text[:length] in wanted:
                yield t, text[:length]
            if text[-length:] in wanted:
                yield t, text[-length:]


def romanised(hiragana: str) -> str:
    """As `jaconv.kana2alphabet`, which tries some 130 replacements on every text."""
    if hiragana.startswith("っ"):
        return str(jaconv.kana2alphabet(hiragana))
    return "".join(map(_syllable, _SYLLABLE.findall(hiragana)))


@lru_cache(4096)
def _syllable(kana: str) -> str:
    return str(jaconv.kana2alphabet(f"あ{kana}")[1:])  # at the start, っ would double nothing


def fold_romaji(text: str) -> str:
    """Level the ways of writing one name: Kyōto and kyouto, shimbun and shinbun."""
    if not (text.isascii() and text.isalpha()):
        text = _UNWRITTEN.sub("", unicodedata.normalize("NFD", text))
    text = _LONG_VOWEL.sub("", text)
    return text.replace("mb", "nb").replace("mp", "np").replace("mm", "nm")
