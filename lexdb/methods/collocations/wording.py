"""Some tokens of a sentence as a dictionary would cite them: "take a picture", 写真を撮る.

A phrase runs from the first of its core tokens to the last. Its governing verb stands in its
dictionary form. Words in between that are no part of the construction are fillers: each lowers
the phrase's weight, and with too many the phrase is cut down to its core, with "…" in the gaps.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.collocations.grammar import Grammar, Role, Tag, among
from lexdb.methods.text import Floats, Ints, Mask, Offsets, Text, Vocabulary, number_strings

LONGEST, MOST_FILLERS = 8, 2  # tokens
FILLER_WEIGHT = 0.25
ARTICLES = {"en": ("a", "an", "the")}
# A citation has "the" for these determiners of an object, and を for these particles after one.
DEMONSTRATIVES = {"en": ("this", "that", "these", "those")}
FOCUS_PARTICLES = {"ja": ("は", "も")}
UNSPACED = ("ja", "zh")

Hashes = NDArray[np.uint64]

_FIXED_PIECES = ("…", "one's", "the", "を")
_NOTHING, _GAP, _POSSESSOR, _THE, _ACCUSATIVE = range(-1, len(_FIXED_PIECES))
_QUOTES = frozenset('"“”„«»「」『』《》〈〉')  # a phrase would often hold only one of a pair
_NEEDLESS_SPACE = re.compile(r" (?=[,;:)]|['’](?:s|re|ve|ll|d|m)?(?: |$)|n['’]t\b)| (-) |(?<=\() ")


@dataclass(frozen=True)
class Spellings:
    """The pieces that one language's phrases are made of. Equal strings are one piece."""

    grammar: Grammar
    pieces: Sequence[str]
    of_word: Ints  # its lemma
    of_form: Ints
    of_lowered_form: Ints
    capitalised: Mask  # by word
    article: Mask
    demonstrative: Mask
    focus_particle: Mask

    @classmethod
    def of(cls, vocabulary: Vocabulary, grammar: Grammar) -> "Spellings":
        lemmas, forms = vocabulary.lemmas, vocabulary.forms
        ids, pieces = number_strings([*_FIXED_PIECES, *lemmas, *forms, *map(str.lower, forms)])
        _, of_word, of_form, lowered = np.split(
            ids, np.cumsum([len(_FIXED_PIECES), len(lemmas), len(forms)])
        )
        capitalised = np.array([lemma != lemma.lower() for lemma in lemmas], np.bool_)
        classes = (
            among(vocabulary.keys, words.get(grammar.lang, ()))
            for words in (ARTICLES, DEMONSTRATIVES, FOCUS_PARTICLES)
        )
        return cls(grammar, list(pieces), of_word, of_form, lowered, capitalised, *classes)

    def spell(self, pieces: Sequence[int]) -> str:
        words = [self.pieces[piece] for piece in pieces]
        words = [word for word in words if word not in _QUOTES]
        if self.grammar.lang in UNSPACED:
            return "".join(words)
        return _NEEDLESS_SPACE.sub(r"\1", " ".join(words))


@dataclass(frozen=True)
class Phrases:
    """Phrase i has lengths[i] pieces, and all pieces stand end to end."""

    lengths: NDArray[np.int8]
    pieces: Ints
    hashes: Hashes
    weights: Floats

    def __getitem__(self, rows: Offsets) -> "Phrases":
        lengths = self.lengths[rows]
        shifts = self._stops[rows] - np.cumsum(lengths, dtype=np.int64)
        pieces = self.pieces[np.repeat(shifts, lengths) + np.arange(lengths.sum())]
        return Phrases(lengths, pieces, self.hashes[rows], self.weights[rows])

    @cached_property
    def _stops(self) -> Offsets:
        return np.cumsum(self.lengths, dtype=np.int64)

    def spell(self, chosen: Offsets, spellings: Spellings) -> list[str | None]:
        """The text of the chosen phrases, and None for -1."""
        stops = self._stops[chosen]
        spans = zip((stops - self.lengths[chosen]).tolist(), stops.tolist(), strict=True)
        return [
            spellings.spell(self.pieces[start:stop].tolist()) if found else None
            for found, (start, stop) in zip((chosen >= 0).tolist(), spans, strict=True)
        ]


def cite(text: Text, spellings: Spellings, cores: Offsets) -> Phrases:
    """A phrase for each row of tokens. -1 is no token, and a row without any has weight 0."""
    grammar, words, heads = spellings.grammar, text.words, text.head_of
    if not len(words):
        nothing = np.zeros(len(cores))
        return Phrases(
            nothing.astype(np.int8), words, nothing.astype(np.uint64), nothing.astype(np.float32)
        )
    pieces, filler = _pieces(text, spellings)
    if grammar.lang in UNSPACED:
        # A counter cannot stand without its numeral: ２杯飲む.
        counted = (cores > 0) & (heads[cores - 1] == cores)
        counted &= grammar.tags[words[cores - 1]] == Tag.NUM
        cores = np.column_stack([cores, np.where(counted, cores - 1, -1).max(axis=1)])
    last = cores.max(axis=1)
    first = np.where(cores >= 0, cores, last[:, None]).min(axis=1)
    so_far = np.cumsum(filler)
    fillers = so_far[last] - so_far[first] + filler[first]
    ordered = np.sort(cores, axis=1)
    ordered[:, 1:][ordered[:, 1:] == ordered[:, :-1]] = -1
    fillers -= (filler[ordered] & (ordered >= 0)).sum(axis=1)

    # One more column, for an ending.
    tokens = first[:, None] + np.arange(LONGEST + 1)
    tokens[tokens > last[:, None]] = -1
    cut = (last - first >= LONGEST) | (fillers > MOST_FILLERS)
    tokens[cut] = _skeletons(text, grammar, cores[cut], first[cut], last[cut])
    rows = np.where(tokens >= 0, pieces[tokens], np.where(tokens == -2, _GAP, _NOTHING))

    tags, lemmas = grammar.tags[words], spellings.of_word[words]
    roles = grammar.roles[text.deprels]
    end = np.maximum((tokens != -1).sum(axis=1) - 1, 0)
    if grammar.lang == "ja":
        # A change of voice is part of the construction: 窓が割られる.
        after = np.minimum(last + 1, len(words) - 1)
        voice = (grammar.passive_auxiliary | grammar.causative_auxiliary)[words[after]]
        voice &= (heads[after] == last) & (end < LONGEST) & (roles[first] != Role.OBJ)
        final = np.flatnonzero(np.isin(tags[last], (Tag.VERB, Tag.ADJ)))
        rows[final, (end + voice)[final]] = lemmas[np.where(voice, after, last)[final]]
    else:
        governs = (tags[first] == Tag.VERB) & ((heads[first] < first) | (heads[first] > last))
        governs &= ~np.isin(first, heads[roles == Role.PASSIVE_AUX])  # "born in May"
        rows[governs, 0] = lemmas[first[governs]]
        modified = (tags[first] == Tag.ADV) & (tags[last] == Tag.VERB) & (last == first + 1)
        modified &= ~grammar.past_participle[text.forms[last]]
        rows[modified, 1] = lemmas[last[modified]]
    rows[last < 0] = _NOTHING
    weights = np.where(last >= 0, FILLER_WEIGHT ** np.where(cut, MOST_FILLERS + 0.5, fillers), 0)
    used = rows != _NOTHING
    lengths = used.sum(axis=1).astype(np.int8)
    return Phrases(lengths, rows[used].astype(np.int32), hashed(rows), weights.astype(np.float32))


def hashed(rows: NDArray[np.integer]) -> Hashes:
    hashes = np.zeros(len(rows), np.uint64)
    for column in rows.T:
        hashes = (hashes ^ column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    return hashes


def _pieces(text: Text, spellings: Spellings) -> tuple[Ints, Mask]:
    """For each token, how it is written in a phrase, and whether it would be a filler there."""
    grammar, words = spellings.grammar, text.words
    tags = grammar.tags[words]
    pieces = np.where(
        spellings.capitalised[words],
        spellings.of_form[text.forms],
        spellings.of_lowered_form[text.forms],
    )
    filler = ~np.isin(tags, (Tag.ADP, Tag.AUX, Tag.OTHER)) & ~spellings.article[words]
    roles, focus = grammar.roles[text.deprels], spellings.focus_particle[words]
    filler |= focus
    after_object = (text.head_of == np.arange(len(words)) - 1) & (roles[text.head_of] == Role.OBJ)
    for tokens, piece in (
        ((tags == Tag.PRON) & (roles == Role.POSSESSOR) & (grammar.lang == "en"), _POSSESSOR),
        (focus & after_object, _ACCUSATIVE),
    ):
        pieces[tokens], filler[tokens] = piece, False
    # It stays a filler, so that it does not outvote "take medicine".
    pointing = (tags == Tag.DET) & spellings.demonstrative[words]
    pieces[pointing & (roles[text.head_of] == Role.OBJ)] = _THE
    return pieces, filler


def _skeletons(
    text: Text, grammar: Grammar, cores: Offsets, first: Offsets, last: Offsets
) -> Offsets:
    """The core tokens with their case markers, and -2 for each gap."""
    cases = np.flatnonzero((grammar.roles[text.deprels] == Role.CASE) & (text.head_of >= 0))
    case_of = np.full(len(text.words) + 1, -1)
    np.maximum.at(case_of, text.head_of[cases], cases)
    marks = case_of[cores]
    marks[(marks < first[:, None]) | (marks > last[:, None])] = -1
    kept = np.sort(np.hstack([cores, marks]), axis=1)
    before = np.hstack([np.full((len(kept), 1), -1), kept[:, :-1]])
    gaps = np.where((before >= 0) & (kept > before + 1), -2, -1)
    kept = np.where(kept == before, -1, kept)
    spread = np.stack([gaps, kept], axis=2).reshape(len(kept), 2 * kept.shape[1])
    spread = np.pad(spread, [(0, 0), (0, 1)], constant_values=-1)
    packed = np.take_along_axis(spread, np.argsort(spread == -1, axis=1, kind="stable"), axis=1)
    packed = packed[:, : LONGEST + 1]
    packed[packed[:, -1] != -1, -2:] = -2
    packed[packed[:, -1] != -1, -1] = last[packed[:, -1] != -1]
    return packed
