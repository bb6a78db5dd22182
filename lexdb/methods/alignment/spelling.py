"""What the aligner takes from spelling: which words are one type, and which pairs look alike."""

import re
import unicodedata
from collections import defaultdict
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
    """One language's lemmas, with case and part of speech set aside."""

    of_word: Ints  # -1 for a word of another language
    keys: list[str]  # by type
    readings: list[tuple[int, str]]  # (type, hiragana), for the words that have a reading

    def __len__(self) -> int:
        return len(self.keys)


def word_types(vocabulary: Vocabulary, lang: str) -> Types:
    words = [word for word, own in enumerate(vocabulary.langs) if own == lang]
    types, keys = number_strings(vocabulary.keys[word] for word in words)
    of_word = np.full(len(vocabulary.langs), -1, np.int32)
    of_word[words] = types
    readings = zip(types.tolist(), (vocabulary.readings[word] for word in words), strict=True)
    return Types(of_word, list(keys), [(t, reading) for t, reading in readings if reading])


def spelling_prior(source: Types, target: Types) -> sparse.csr_array:
    """A count for each pair that is spelt alike (1868, numpy) or sounds alike (京都, Kyōto)."""
    targets = {key: t for t, key in enumerate(target.keys)}
    alike = {(s, targets[key]) for s, key in enumerate(source.keys) if key in targets}
    alike |= _sounding_alike(source, target)
    alike |= {(s, t) for t, s in _sounding_alike(target, source)}
    rows, columns = np.array(sorted(alike), np.int32).reshape(-1, 2).T
    counts = np.full(len(alike), PRIOR_COUNT)
    return sparse.csr_array((counts, (rows, columns)), shape=(len(source), len(target)))


def _sounding_alike(read: Types, written: Types) -> set[tuple[int, int]]:
    if not read.readings:
        return set()
    spellings = defaultdict(list)
    for t, key in enumerate(written.keys):
        spellings[_fold_romaji(key)].append(t)
    sounds = ((s, _fold_romaji(jaconv.kana2alphabet(reading))) for s, reading in read.readings)
    return {(s, t) for s, sound in sounds if len(sound) >= MIN_ROMANISED for t in spellings[sound]}


def _fold_romaji(text: str) -> str:
    """Level the ways of writing one name: Kyōto and kyouto, shimbun and shinbun."""
    text = _LONG_VOWEL.sub("", _UNWRITTEN.sub("", unicodedata.normalize("NFD", text)))
    return text.replace("mb", "nb").replace("mp", "np").replace("mm", "nm")
