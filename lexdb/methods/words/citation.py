"""Citation forms: "gave it up" is cited as "give up", and 役に立ちました as 役に立つ.

The word that inflects is given as its lemma, unless the text knows the unit in only one other
form: civil rights, according to, used to. Of several spellings the commonest is cited, and lower
case is preferred unless the unit is nearly always capitalised.

In other languages than English, Japanese and Korean, a lemma may not agree with the words beside
it. There the citation form is one that the text has, by preference with the lemma in it.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, compress, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from lexdb.methods.arrays import (
    Int8s,
    Int32s,
    Int64s,
    Mask,
    number_keys,
    stable_order,
)
from lexdb.methods.keys import hash_rows
from lexdb.methods.korean import is_bound
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.tags import UPOS
from lexdb.methods.text import Text, Vocabulary
from lexdb.methods.words.candidates import Candidates, stacked
from lexdb.methods.words.classes import Classes, WordClass

T = TypeVar("T")

FROZEN_COUNT = 3  # occurrences, from which a unit may be cited in an inflected form
FROZEN_SHARE = 0.95  # of the occurrences, which must be in that form
LOWER_CASE_SHARE = 0.15  # the share of a unit's occurrences from which it is cited without capitals
_FEMININE = re.compile("((?<!nam)e|ei|ung|ion|[hk]eit|schaft|ät|enz|ur|ik)$")  # German
_HIRAGANA = re.compile("[ぁ-ゖ]*")
_LEMMATISED_LANGS = ("en", "ja", "ko")
_PLACEHOLDERS: dict[int, str] = {WordClass.POSSESSIVE: "one's", WordClass.REFLEXIVE: "oneself"}


@dataclass(frozen=True)
class Variants:
    """The distinct sequences of forms that candidates have, in order of pattern."""

    patterns: Int64s
    forms: Int32s  # a row each, padded with -1
    inflecting: Int8s
    tags: Int8s
    counts: Int64s

    @classmethod
    def of(cls, text: Text, found: Candidates) -> "Variants":
        forms = np.append(text.forms, -1).astype(np.int32)[found.tokens]
        ones = np.ones(len(found), np.int64)
        return cls.join([cls(found.patterns, forms, found.inflecting, found.tags, ones)])

    @classmethod
    def join(cls, parts: Sequence["Variants"]) -> "Variants":
        forms = stacked([part.forms for part in parts])
        patterns, inflecting, tags, counts = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("patterns", "inflecting", "tags", "counts")
        )
        rows, numbers = number_keys(hash_rows(forms + 1) + patterns)
        totals = np.bincount(numbers, counts, len(rows)).astype(np.int64)
        order = stable_order(patterns[rows], -totals, rows)
        rows = rows[order]
        return cls(patterns[rows], forms.take(rows, 0), inflecting[rows], tags[rows], totals[order])

    def __len__(self) -> int:
        return len(self.patterns)

    def __getitem__(self, rows: Mask | Int64s | slice) -> "Variants":
        return Variants(*(column[rows] for column in vars(self).values()))

    def usual(self, patterns: Int64s) -> "Variants":
        """The commonest variant of each."""
        return self[np.searchsorted(self.patterns, patterns)]

    def of_patterns(self, first: int, last: int) -> "Variants":
        return self[self.patterns.searchsorted(first) : self.patterns.searchsorted(last, "right")]


class Citation(NamedTuple):
    """A unit's citation form."""

    text: str
    upos: str
    reading: str  # "" unless every part has one
    words: tuple[int, ...]
    spellings: dict[str, int]  # they add up to its occurrences


def cite(pattern: int, variants: Variants, vocabulary: Vocabulary, classes: Classes) -> Citation:
    return cite_all(variants.of_patterns(pattern, pattern), vocabulary, classes)[0]


def cite_all(variants: Variants, vocabulary: Vocabulary, classes: Classes) -> list[Citation]:
    """One for each pattern, in order."""
    patterns, rows, inflecting, tags, counts = (each.tolist() for each in vars(variants).values())
    forms = [[form for form in row if form >= 0] for row in rows]
    stops = accumulate(Counter(patterns).values(), initial=0)
    return [
        _cite(forms[a:b], inflecting[a:b], tags[a:b], counts[a:b], vocabulary, classes)
        for a, b in pairwise(stops)
    ]


def _cite(
    forms: list[list[int]],
    inflecting: list[int],
    tags: list[int],
    counts: list[int],
    vocabulary: Vocabulary,
    classes: Classes,
) -> Citation:
    """From the variants of one pattern."""
    # A polite ending is an inflection, and is cited only if the text knows nothing else.
    plain = [all(classes.classes.item(form) != WordClass.POLITE for form in row) for row in forms]
    if vocabulary.langs[classes.words.item(forms[0][0])] not in _LEMMATISED_LANGS:
        fits = [_fit(*row, vocabulary, classes) for row in zip(forms, inflecting, strict=True)]
        plain = [fit == max(fits) for fit in fits]
        inflecting = [-1] * len(inflecting)
    elif _is_frozen(forms, inflecting, counts, vocabulary, classes):
        inflecting = [-1] * len(inflecting)
    pieces = [
        list(_cited_words(*row, vocabulary, classes)) for row in zip(forms, inflecting, strict=True)
    ]
    texts = [_spell(*row, vocabulary, classes) for row in zip(forms, pieces, strict=True)]
    written = _totals(zip(texts, counts, strict=True), plain if any(plain) else None)
    spellings = _merge_case(written) if len(written) > 1 else written
    text = _commonest(spellings)
    spellings[text] += sum(counts) - sum(spellings.values())
    usual = texts.index(text)
    words = tuple(
        classes.words.item(f) for f in forms[usual] if classes.classes.item(f) != WordClass.POLITE
    )
    upos = UPOS[_commonest(_totals(zip(tags, counts, strict=True)))]
    if upos == "PROPN" and text.islower():
        upos = "NOUN"
    reading = _reading(forms[usual], pieces[usual], vocabulary, classes)
    return Citation(text, upos, reading, words, spellings)


def _totals(counted: Iterable[tuple[T, int]], wanted: list[bool] | None = None) -> dict[T, int]:
    totals: dict[T, int] = {}
    for item, count in compress(counted, wanted) if wanted else counted:
        totals[item] = totals.get(item, 0) + count
    return totals


def _commonest(counts: dict[T, int]) -> T:
    return max(counts, key=counts.__getitem__)


def is_oblique(lang: str, adjective: str, noun: str) -> bool:
    """Whether an adjective's ending shows that its phrase is not in the nominative singular."""
    endings = ("en", "em", "er") if _FEMININE.search(noun.lower()) else ("en", "em")
    return lang == "de" and adjective.endswith(endings)


def _fit(forms: list[int], inflecting: int, vocabulary: Vocabulary, classes: Classes) -> int:
    """How near a variant is to what a dictionary would cite, from 0 to 3."""
    keys, word = vocabulary.form_keys, classes.words.item(forms[inflecting])
    adjectives = (keys[form] for form in forms if classes.classes.item(form) == WordClass.ADJECTIVE)
    oblique = any(is_oblique(vocabulary.langs[word], key, keys[forms[-1]]) for key in adjectives)
    return 2 * (inflecting < 0 or keys[forms[inflecting]] == vocabulary.keys[word]) + (not oblique)


def _is_frozen(
    forms: list[list[int]],
    inflecting: list[int],
    counts: list[int],
    vocabulary: Vocabulary,
    classes: Classes,
) -> bool:
    """Whether the inflecting word keeps one form in this unit: civil rights, according to."""
    inflected = [
        (row[at], n) for row, at, n in zip(forms, inflecting, counts, strict=True) if at >= 0
    ]
    used, count = [form for form, _ in inflected], sum(counts)
    keys = vocabulary.form_keys
    same = sum(n for form, n in inflected if keys[form] == keys[used[0]])
    if count < FROZEN_COUNT or same < FROZEN_SHARE * count:
        return False
    if vocabulary.langs[classes.words.item(used[0])] == "ja":
        return False
    if vocabulary.langs[classes.words.item(used[0])] == "ko":
        adjective = vocabulary.upos[classes.words.item(used[0])] == "ADJ"  # 알 수 없는
        attributive = adjective and classes.classes.item(used[0]) == WordClass.PARTICIPLE
        return bool(count >= FROZEN_COUNT**2 and attributive)
    word_class, last = classes.classes.item(used[0]), classes.classes.item(forms[0][-1])
    # A narrative has all its verbs in the past, so a verb needs more to show that it is frozen.
    adposition = (
        word_class == WordClass.GERUND and last == WordClass.ADPOSITION and len(forms[0]) == 2
    )
    modal = word_class == WordClass.VERB and last == WordClass.TO
    return bool(
        word_class in (WordClass.NOUN, WordClass.NAME)
        or (count >= FROZEN_COUNT**2 and (adposition or modal))
    )


def _merge_case(written: dict[str, int]) -> dict[str, int]:
    """Add up the spellings that differ only in case."""
    groups: dict[str, dict[str, int]] = {}
    for text, count in written.items():
        groups.setdefault(text.casefold(), {})[text] = count
    united = {}
    for key, group in groups.items():
        total = sum(group.values())
        united[key if group.get(key, 0) >= LOWER_CASE_SHARE * total else _commonest(group)] = total
    return united


def _spell(forms: list[int], pieces: list[str], vocabulary: Vocabulary, classes: Classes) -> str:
    lang = vocabulary.langs[classes.words.item(forms[0])].partition("-")[0]
    text = pieces[0]
    for form, piece in zip(forms[1:], pieces[1:], strict=True):
        if lang in UNSPACED_LANGS:
            spaced = (text[-1] + piece[0]).isascii() and (text[-1] + piece[0]).isalnum()
        elif lang == "ko" and is_bound(vocabulary.xpos[form], vocabulary.feats[form]):
            spaced = False
        else:
            spaced = "-" not in (text[-1], piece) and piece[0] not in "',"
            spaced &= lang == "en" or text[-1] != "'"  # an elided word: d'accord
            spaced &= (text, piece) != ("can", "not")
        text += " " * spaced + piece
    return text


def _cited_words(
    forms: list[int], inflecting: int, vocabulary: Vocabulary, classes: Classes
) -> Iterator[str]:
    for position, form in enumerate(forms):
        word, word_class = classes.words.item(form), classes.classes.item(form)
        lemma, japanese = vocabulary.lemmas[word], vocabulary.langs[word] == "ja"
        written = unicodedata.normalize("NFKC", vocabulary.forms[form]).replace("’", "'")
        if japanese:
            ends = position == len(forms) - 1 and lemma in ("ない", "無い")
            yield _in_spelling_of(written, lemma) if position == inflecting or ends else written
        elif position == inflecting:
            yield lemma
        elif vocabulary.langs[word] != "en":
            yield (
                written.lower()
                if lemma.islower() and written.istitle() and not position
                else written
            )
        elif word_class in (WordClass.BE, WordClass.NEGATION, WordClass.AUXILIARY):
            yield lemma
        else:
            yield _PLACEHOLDERS.get(word_class) or (written.lower() if lemma.islower() else written)


def _in_spelling_of(written: str, lemma: str) -> str:
    return "ない" if lemma in ("ない", "無い") and written.startswith("な") else lemma


def _reading(forms: list[int], pieces: list[str], vocabulary: Vocabulary, classes: Classes) -> str:
    """The parts' readings, each with the ending that it has here."""
    readings = []
    for form, piece in zip(forms, pieces, strict=True):
        word = classes.words.item(form)
        lemma, reading = vocabulary.lemmas[word], vocabulary.readings[word]
        if _HIRAGANA.fullmatch(piece):
            readings.append(piece)
            continue
        shared = _shared_length(lemma, piece) if reading else 0
        if not shared or not reading.endswith(lemma[shared:]):
            return ""
        readings.append(reading.removesuffix(lemma[shared:]) + piece[shared:])
    return "".join(readings)


def _shared_length(lemma: str, piece: str) -> int:
    length = len(lemma)
    while not piece.startswith(lemma[:length]):
        length -= 1
    return length
