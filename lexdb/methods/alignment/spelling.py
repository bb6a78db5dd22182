"""What the aligner takes from spelling: which words are one type, and which pairs look alike."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import jaconv
import numpy as np
from scipy import sparse

from lexdb.methods.text import Ints, Vocabulary, number_strings

PRIOR_COUNT = 1.0
MIN_ROMANISED = 3  # letters; shorter readings match by chance, as の and "no" do

_UNWRITTEN = re.compile(r"[\u0300-\u036f'-]")
_LONG_VOWEL = re.compile(r"(?<=o)[ou]|(?<=u)u")


@dataclass(frozen=True)
class Types:
    """One language's lemmas, with case, part of speech and variant spellings set aside."""

    size: int
    of_word: Ints  # -1 for a word of another language
    keys: list[tuple[int, str]]  # with their types
    readings: list[tuple[int, str]]


def word_types(vocabulary: Vocabulary, lang: str) -> Types:
    words = [word for word, own in enumerate(vocabulary.langs) if own == lang]
    types, names = number_strings(vocabulary.lexemes[w] or vocabulary.keys[w] for w in words)
    of_word = np.full(len(vocabulary.langs), -1, np.int32)
    of_word[words] = types

    def typed(strings: Sequence[str]) -> list[tuple[int, str]]:
        return [(t, strings[w]) for t, w in zip(types.tolist(), words, strict=True) if strings[w]]

    return Types(len(names), of_word, typed(vocabulary.keys), typed(vocabulary.readings))


def spelling_prior(source: Types, target: Types) -> sparse.csr_array:
    """A count for each pair that is spelt alike (1868, numpy) or sounds alike (京都, Kyōto)."""
    alike = _matches(source.keys, target.keys) | _sounding_alike(source, target)
    alike |= {(s, t) for t, s in _sounding_alike(target, source)}
    rows, columns = np.array(sorted(alike), np.int32).reshape(-1, 2).T
    counts = np.full(len(alike), PRIOR_COUNT)
    return sparse.csr_array((counts, (rows, columns)), shape=(source.size, target.size))


def _matches(
    ours: Iterable[tuple[int, str]], theirs: Iterable[tuple[int, str]]
) -> set[tuple[int, int]]:
    types = defaultdict(list)
    for t, text in theirs:
        types[text].append(t)
    return {(s, t) for s, text in ours for t in types.get(text, ())}


def _sounding_alike(read: Types, written: Types) -> set[tuple[int, int]]:
    if not read.readings:
        return set()
    sounds = ((s, _fold_romaji(jaconv.kana2alphabet(reading))) for s, reading in read.readings)
    return _matches(
        ((s, sound) for s, sound in sounds if len(sound) >= MIN_ROMANISED),
        ((t, _fold_romaji(key)) for t, key in written.keys),
    )


def _fold_romaji(text: str) -> str:
    """Level the ways of writing one name: Kyōto and kyouto, shimbun and shinbun."""
    text = _LONG_VOWEL.sub("", _UNWRITTEN.sub("", unicodedata.normalize("NFD", text)))
    return text.replace("mb", "nb").replace("mp", "np").replace("mm", "nm")
