"""Candidate term pairs: the phrase pairs that have a noun phrase on each side.

A language's noun phrases are a regular expression over word classes. A leading article is removed
and a noun's inflections are merged, so "the base classes" and "base class" are one term.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt64s, one_of
from lexdb.methods.keys import extend_hashes, hash_rows
from lexdb.methods.phrases.hashing import BloomFilter
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.word_classes import NON_WORDS, WordClass

Spans = Int32s  # a row of MAX_LENGTH values for each span of tokens, padded with -1

MAX_LENGTH = 8  # tokens, so that a span's word classes fit into 64 bits


def _compile(pattern: str) -> re.Pattern[bytes]:
    """From a pattern that names word classes to one that matches their values, a byte a token."""
    escaped = re.sub("[A-Z_]+", lambda name: rf"\x{WordClass[name[0]]:02x}", pattern)
    return re.compile("".join(escaped.split()).encode())


_WORD = "[NOUN ADJECTIVE PARTICIPLE NUMBER OTHER]"
# built-in, state-of-the-art
_HYPHENATED = f"""
    {_WORD} HYPHEN ([OTHER OF DETERMINER NAME_PARTICLE] HYPHEN)* {_WORD} (HYPHEN {_WORD})*"""
_MODIFIER = f"""(
    {_HYPHENATED} | [NOUN ADJECTIVE PARTICIPLE]
    | NOUN [POSSESSIVE NUMBER] | NOUN NAME_PARTICLE (?=NOUN))"""
_HEAD_FINAL = f"{_MODIFIER}* ({_WORD} HYPHEN (NAME_PARTICLE HYPHEN)?)* NOUN"
_ENGLISH = f"""
    ADVERBIAL_NOUN
    | (ADVERBIAL_NOUN POSSESSIVE | PREFIX)? {_HEAD_FINAL} (OF DETERMINER? PREFIX? {_HEAD_FINAL})?"""

_COMPOUND = """(
    [NOUN ADVERBIAL_NOUN ADJECTIVE PREFIX]
    [NOUN ADVERBIAL_NOUN ADJECTIVE PREFIX SUFFIX NUMBER HYPHEN]*
    [NOUN ADVERBIAL_NOUN SUFFIX]
    | [NOUN ADVERBIAL_NOUN])"""
_JAPANESE = f"{_COMPOUND} ((?<!ADVERBIAL_NOUN) OF {_COMPOUND})?"

_CHINESE_COMPOUND = "(PREFIX* [NOUN VERBAL_NOUN ADJECTIVE] HYPHEN?)* PREFIX* [NOUN VERBAL_NOUN]"
_CHINESE = f"(({_CHINESE_COMPOUND} | PREFIX* ADJECTIVE) OF)? {_CHINESE_COMPOUND}"
_KOREAN = "[ADJECTIVE PARTICIPLE]? (PREFIX? NOUN [SUFFIX HYPHEN]?)* PREFIX? NOUN"
_GERMAN = "[ADJECTIVE PARTICIPLE]* NOUN+"

# In other languages, modifiers may stand on either side of the noun.
_MODIFIED_NOUN = "(ADJECTIVE HYPHEN?)* NOUN ([HYPHEN PREFIX]? [NOUN ADJECTIVE PARTICIPLE])*"
_COMPLEMENT = f"([OF PREPOSITION] DETERMINER? {_MODIFIED_NOUN})"
_DEFAULT_PATTERN = _compile(f"{_MODIFIED_NOUN} {_COMPLEMENT}? (PREPOSITION {_MODIFIED_NOUN})?")
_PATTERNS = {
    "en": _compile(_ENGLISH),
    "ja": _compile(_JAPANESE),
    **dict.fromkeys(["zh", "yue", "lzh"], _compile(_CHINESE)),
    "ko": _compile(_KOREAN),
    "de": _compile(_GERMAN),
}


def is_head_initial(lang: str) -> bool:
    """Whether a noun's modifiers and complements may follow it."""
    return lang not in _PATTERNS


@dataclass(frozen=True)
class Candidates:
    """A term is known by the hash of its types, and its number is that hash's index in `terms`."""

    terms: tuple[UInt64s, UInt64s]  # each side's hashes, sorted
    pairs: Int64s  # source number << 32 | target number, sorted
    prefixes: BloomFilter  # of the hashes of the terms' first tokens, however many

    @classmethod
    def of(cls, terms: Sequence[Spans], pairs: Sequence[Int64s]) -> "Candidates":
        """`terms` has each side's rows of types, and `pairs` each side's indexes into them."""
        hashes = [
            hash_rows(side).view(np.uint64)[rows] for side, rows in zip(terms, pairs, strict=True)
        ]
        kept = hashes[0] != hashes[1]  # what was not translated is code, or a name
        (source_terms, source), (target_terms, target) = (
            np.unique(side[kept], return_inverse=True) for side in hashes
        )
        prefixes = BloomFilter(np.zeros(16 << len(source).bit_length(), np.uint8))
        for side, rows in zip(terms, pairs, strict=True):
            spans = side[np.bincount(rows[kept], minlength=len(side)) > 0]
            growing = np.zeros(len(spans), np.uint64)
            for column in spans.T:
                growing = extend_hashes(growing, column)
                prefixes.add(_without_sign(growing[column > 0]))
        return cls((source_terms, target_terms), np.unique(source << 32 | target), prefixes)

    def may_open_term(self, hashes: UInt64s) -> Mask:
        return self.prefixes.holds(_without_sign(hashes))


def select_terms(
    form_table: FormTable, lang: str, phrases: Mask, offsets: Int64s, forms: Int32s
) -> tuple[Int64s, Spans]:
    """Which of these `phrases` are noun phrases, and their types. `offsets` are into `forms`."""
    sizes = np.diff(offsets)
    # Phrases with punctuation or markup are many, and cheap to rule out.
    non_words = np.append(0, np.cumsum(one_of(form_table.classes[forms], *NON_WORDS)))
    rows = np.flatnonzero(phrases & (sizes <= MAX_LENGTH) & (np.diff(non_words[offsets]) == 0))
    has_article = form_table.classes[forms[offsets[rows]]] == WordClass.DETERMINER
    spans = spans_of(forms, offsets[rows] + has_article, sizes[rows] - has_article)
    kept = is_noun_phrase(form_table, spans, lang)
    return rows[kept], form_table.types[spans[kept]]


def is_noun_phrase(form_table: FormTable, spans: Spans, lang: str) -> Mask:
    """Each distinct sequence of word classes is matched once. As bytes it loses its padding."""
    sequences = np.ascontiguousarray(form_table.classes[spans]).view(np.uint64).ravel()
    distinct, numbers = np.unique(sequences, return_inverse=True)
    pattern = _PATTERNS.get(lang, _DEFAULT_PATTERN)
    matches = [bool(pattern.fullmatch(row)) for row in distinct.view(f"S{MAX_LENGTH}").tolist()]
    return np.array(matches, np.bool_)[numbers]


def spans_of(values: Int32s, starts: NDArray[np.integer], sizes: NDArray[np.integer]) -> Spans:
    """The row values[start:start + size] for each start and size."""
    steps = np.arange(MAX_LENGTH, dtype=np.int32)
    with_padding = np.append(values, np.int32(-1))
    return with_padding[np.where(steps < sizes[:, None], starts[:, None] + steps, -1)]


def _without_sign(hashes: UInt64s) -> Int64s:
    return (hashes >> np.uint64(1)).view(np.int64)
