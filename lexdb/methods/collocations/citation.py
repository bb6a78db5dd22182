"""Citation forms of phrases: "take a picture", 写真を撮る.

A phrase's core tokens are those that it must hold, and it runs from the first of them to the last.
Its governing verb takes its dictionary form. Fillers are the words in between that are no part of
the construction, and the phrase weighs FILLER_WEIGHT^fillers. One that is too long, has too many
fillers or would hold markup is abridged to its core tokens, with "…" in the gaps.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Float32s, Int8s, Int32s, Int64s, Mask, UInt64s
from lexdb.methods.collocations.grammar import QUOTES, Grammar, Role, Tag, among
from lexdb.methods.korean import agreeing, is_bound
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.text import Text, Vocabulary, number_strings
from lexdb.methods.words.classes import Classes, Negation, WordClass, hash_rows

MAX_TOKENS, MAX_FILLERS = 10, 2  # tokens
FILLER_WEIGHT = 0.25
ARTICLES = {"en": ("a", "an", "the")}
# A citation has "the" for these determiners of an object, and を for these particles after one.
DEMONSTRATIVES = {"en": ("this", "that", "these", "those")}
FOCUS_PARTICLES = {"ja": ("は", "も"), "ko": ("은", "도")}


_FIXED_PIECES = ("…", "one's", "the", "を", "ない", "oneself")
_NOTHING, _GAP, _POSSESSOR, _THE, _ACCUSATIVE, _NAI, _REFLEXIVE = range(-1, len(_FIXED_PIECES))
_GAP_TOKEN = -2  # in a row of tokens, where -1 is no token
_BOUND = "\0"  # begins a piece that has no space before it; no stored text has this character
_LATIN_WORDS = re.compile(r"(?<=[0-9A-Za-zÀ-ɏ]) (?=[A-Za-zÀ-ɏ])|(?<=[A-Za-zÀ-ɏ]) (?=[0-9])")
_AFTER_ELISION = re.compile(r"(?<=\w['’]) (?=\w)")  # l'option
_NEEDLESS_SPACE = re.compile(r" (?=[,;:)]|['’](?:s|re|ve|ll|d|m)?(?: |$)|n['’]t\b)| (-) |(?<=\() ")


@dataclass(frozen=True)
class Spellings:
    """One language's lemmas and forms, numbered as pieces: the strings that make up a phrase."""

    grammar: Grammar
    by_count: Int64s  # the words, the commonest first, and in a tie by their tags
    pieces: Sequence[str]
    of_word: Int32s  # the piece of its lemma
    of_form: Int32s
    of_lowered_form: Int32s
    negations: Int8s  # by form
    classes: Int8s
    symbol: Mask  # by word
    capitalised: Mask
    article: Mask
    demonstrative: Mask
    focus_particle: Mask

    @classmethod
    def of(cls, vocabulary: Vocabulary, grammar: Grammar, classes: Classes) -> "Spellings":
        lemmas, forms = vocabulary.lemmas, vocabulary.forms
        if grammar.lang == "ko":
            forms = list(_korean_pieces(vocabulary, classes.words))
        ids, pieces = number_strings([*_FIXED_PIECES, *lemmas, *forms, *map(str.lower, forms)])
        _, of_word, of_form, lowered = np.split(
            ids, np.cumsum([len(_FIXED_PIECES), len(lemmas), len(forms)])
        )
        capitalised = np.array([lemma != lemma.lower() for lemma in lemmas], np.bool_)
        listed = (
            among(vocabulary.keys, words.get(grammar.lang, ()))
            for words in (ARTICLES, DEMONSTRATIVES, FOCUS_PARTICLES)
        )
        by_form = of_form, lowered, classes.negations, classes.classes
        symbol = vocabulary.tagged(["SYM"])
        by_count = np.lexsort((np.array(vocabulary.upos, np.str_), -vocabulary.counts))
        return cls(grammar, by_count, list(pieces), of_word, *by_form, symbol, capitalised, *listed)

    def spell(self, pieces: Sequence[int]) -> str:
        words = [self.pieces[piece] for piece in pieces]
        # A phrase would often hold only one quotation mark of a pair.
        words = [word for word in words if word not in QUOTES]
        if self.grammar.lang == "ko":
            return _spell_korean(words)
        if self.grammar.lang in UNSPACED_LANGS:
            return "".join(
                " " * bool(_LATIN_WORDS.search(f"{before[-1:]} {word[:1]}")) + word
                for before, word in zip(["", *words], words, strict=False)
            )
        text = _NEEDLESS_SPACE.sub(r"\1", " ".join(words))
        return text if self.grammar.lang == "en" else _AFTER_ELISION.sub("", text)


def _korean_pieces(vocabulary: Vocabulary, words: Int32s) -> Iterator[str]:
    """Each form as a piece. A plural is its lemma, and so is a particle in both forms: 을(를)."""
    columns = vocabulary.forms, vocabulary.xpos, vocabulary.feats, words.tolist()
    for form, xpos, feats, word in zip(*columns, strict=True):
        if word < 0 or vocabulary.langs[word] != "ko":
            yield form
            continue
        bound = is_bound(xpos, feats)
        as_lemma = "Number=Plur" in feats or (bound and not form.isalnum())
        yield _BOUND * bound + (vocabulary.lemmas[word] if as_lemma else form)


def _spell_korean(pieces: Iterable[str]) -> str:
    text = ""
    for piece in pieces:
        if piece.startswith(_BOUND):
            # What is left out between a noun and its particle is in apposition: 파일 "%s"을.
            text = text.removesuffix(" …")
            text += agreeing(text[-1:], piece[1:])
        else:
            text += f" {piece}"
    return text.lstrip()


@dataclass(frozen=True)
class Phrases:
    """Phrase i has lengths[i] pieces, and all pieces stand end to end."""

    lengths: Int8s
    pieces: Int32s
    hashes: UInt64s
    weights: Float32s

    def __getitem__(self, rows: Int64s) -> "Phrases":
        lengths = self.lengths[rows]
        shifts = self._stops[rows] - np.cumsum(lengths, dtype=np.int64)
        pieces = self.pieces[np.repeat(shifts, lengths) + np.arange(lengths.sum())]
        return Phrases(lengths, pieces, self.hashes[rows], self.weights[rows])

    @cached_property
    def _stops(self) -> Int64s:
        return np.cumsum(self.lengths, dtype=np.int64)

    def spell(self, chosen: Int64s, spellings: Spellings) -> list[str | None]:
        """The text of the chosen phrases, and None for -1."""
        stops = self._stops[chosen]
        spans = zip((stops - self.lengths[chosen]).tolist(), stops.tolist(), strict=True)
        return [
            spellings.spell(self.pieces[start:stop].tolist()) if found else None
            for found, (start, stop) in zip((chosen >= 0).tolist(), spans, strict=True)
        ]


def cite(text: Text, spellings: Spellings, cores: Int64s) -> Phrases:
    """The citation form of each row of core tokens. -1 pads a row; an empty one has weight 0."""
    grammar, words, heads = spellings.grammar, text.words, text.head_of
    if not len(words):
        nothing = np.zeros(len(cores))
        return Phrases(
            nothing.astype(np.int8), words, nothing.astype(np.uint64), nothing.astype(np.float32)
        )
    pieces, filler = _pieces(text, spellings)
    if grammar.lang in UNSPACED_LANGS:
        # A counter cannot stand without its numeral: ２杯飲む.
        counted = (cores > 0) & (heads[cores - 1] == cores)
        counted &= grammar.tags[words[cores - 1]] == Tag.NUM
        cores = np.column_stack([cores, np.where(counted, cores - 1, -1).max(axis=1)])
    if grammar.lang == "zh":
        cores = np.column_stack([cores, _leading_prepositions(text, grammar, cores)])
    last = cores.max(axis=1)
    first = np.where(cores >= 0, cores, last[:, None]).min(axis=1)
    ordered = _distinct(cores)

    def between(wanted: Mask) -> Int64s:
        so_far = np.cumsum(wanted)
        own = (wanted[ordered] & (ordered >= 0)).sum(axis=1)
        return np.asarray(so_far[last] - so_far[first] + wanted[first] - own)

    word_classes, fillers = spellings.classes[text.forms], between(filler)
    abridged = (last - first >= MAX_TOKENS) | (fillers > MAX_FILLERS)
    abridged |= between(spellings.symbol[words] & (word_classes != WordClass.HYPHEN)) > 0
    abridgements = _abridge(text, spellings, cores[abridged], first[abridged], last[abridged])
    # One more column, for an ending.
    tokens = first[:, None] + np.arange(max(MAX_TOKENS, abridgements.shape[1]) + 1)
    tokens[(tokens > last[:, None]) | abridged[:, None]] = -1
    tokens[abridged, : abridgements.shape[1]] = abridgements
    present = np.maximum(tokens, 0)
    rows = np.where(tokens >= 0, pieces[present], np.where(tokens == _GAP_TOKEN, _GAP, _NOTHING))

    tags, lemmas = grammar.tags[words], spellings.of_word[words]
    roles, unit_heads = grammar.roles[text.deprels], text.unit_head_of
    verbal = grammar.tags[text.units[unit_heads]] == Tag.VERB
    end = np.maximum((tokens != -1).sum(axis=1) - 1, 0)
    if grammar.lang == "ja":
        # A change of voice is part of the construction: 窓が割られる.
        after = np.minimum(last + 1, len(words) - 1)
        voice = (grammar.passive_auxiliary | grammar.causative_auxiliary)[words[after]]
        voice &= (heads[after] == last) & (roles[first] != Role.OBJ)
        inflects = np.isin(tags, (Tag.VERB, Tag.ADJ)) | (verbal & (tags == Tag.AUX))
        inflects |= word_classes == WordClass.VOICE
        inflects |= lemmas == _NAI
        final = np.flatnonzero(inflects[last])
        rows[final, (end + voice)[final]] = lemmas[np.where(voice, after, last)[final]]
    elif grammar.lang == "ko":
        final = np.flatnonzero(np.isin(tags[last], (Tag.VERB, Tag.ADJ, Tag.AUX)))
        rows[final, end[final]] = lemmas[last[final]]
    else:
        outer = heads[unit_heads[first]]
        governs = verbal[first] & np.isin(tags[first], (Tag.VERB, Tag.AUX))
        governs &= (outer < first) | (outer > last)
        passives = heads[np.isin(roles, (Role.PASSIVE_AUX, Role.AGENT))]
        governs &= ~np.isin(first, passives)  # "born in May"
        rows[governs, 0] = lemmas[first[governs]]
        # Without its auxiliary, n't is "not".
        starts_run = np.column_stack([last >= 0, tokens[:, :-1] == _GAP_TOKEN])
        negators = starts_run & (tokens >= 0) & (word_classes[present] == WordClass.NEGATION)
        rows[negators] = lemmas[tokens[negators]]
        second = np.minimum(first + 1, last)
        modified = (tags[first] == Tag.ADV) & (tags[second] == Tag.VERB) & verbal[second]
        modified &= (unit_heads[last] == second) & ~grammar.past_participle[text.forms[second]]
        rows[modified, 1] = lemmas[second[modified]]
    rows[last < 0] = _NOTHING
    weights = (last >= 0) * FILLER_WEIGHT ** np.where(abridged, MAX_FILLERS + 0.5, fillers)
    used = rows != _NOTHING
    lengths, hashes = used.sum(axis=1).astype(np.int8), hash_rows(rows + 1).astype(np.uint64)
    return Phrases(lengths, rows[used].astype(np.int32), hashes, weights.astype(np.float32))


def _leading_prepositions(text: Text, grammar: Grammar, cores: Int64s) -> Int64s:
    """The preposition of a noun that stands before its verb, or -1: the 从 of 从文件中读取."""
    heads, tokens = text.head_of, np.arange(len(text.words))
    cases = np.flatnonzero((grammar.roles[text.deprels] == Role.CASE) & (heads > tokens))
    preposition_of = np.full(len(tokens) + 1, -1)
    preposition_of[heads[cases]] = cases
    verbs = text.unit_head_of[heads[cores]]
    governed = (verbs[:, :, None] == cores[:, None, :]).any(axis=2) & (heads[cores] > cores)
    return np.asarray(np.where(governed, preposition_of[cores], -1).max(axis=1))


def whole_units(text: Text, tokens: Int64s) -> Int64s:
    """Each row of tokens, with all the tokens of the whole units that they are in."""
    unit_heads = np.append(text.unit_head_of, -1)
    others = np.flatnonzero(unit_heads[:-1] != np.arange(len(text.words)))
    others = others[np.argsort(unit_heads[others], kind="stable")]
    their_heads = unit_heads[others]
    ranks = np.arange(len(others)) - np.searchsorted(their_heads, their_heads) + 1
    members = np.full((len(unit_heads), ranks.max(initial=0) + 1), -1, np.int32)
    members[:-1, 0], members[their_heads, ranks] = np.arange(len(text.words)), others
    return _distinct(np.hstack([members[unit_heads[column]] for column in tokens.T]))


def with_negation(text: Text, spellings: Spellings, cores: Int64s) -> tuple[Int64s, Mask]:
    """Add to each row the word that negates one of its tokens, and say which rows are negative."""
    negations = np.append(spellings.negations[text.forms], 0)
    determiner = spellings.grammar.tags[text.words] == Tag.DET
    plain = (negations[:-1] == Negation.PLAIN) | ((negations[:-1] > 0) & determiner)
    if spellings.grammar.lang == "ko":  # the 없다 of 열 수 없다
        plain |= (negations[:-1] > 0) & (spellings.grammar.roles[text.deprels] == Role.AUX)
    found = np.flatnonzero(plain & (text.head_of >= 0))
    subjects = np.flatnonzero(spellings.grammar.roles[text.deprels] == Role.NSUBJ)
    heads = text.head_of[subjects]
    # Before the subject it denies nothing: "Won't you come in?"
    subject_of = np.full(len(negations), -1)
    subject_of[heads] = np.where(subjects < heads, subjects, -1)
    found = found[found > subject_of[text.head_of[found]]]
    negation_of = np.full(len(negations), -1)
    np.maximum.at(negation_of, text.head_of[found], found)
    # The adjective 無い negates the subject that it follows: 申し分ない.
    privative = (negations[heads] > 0) & (heads > subjects) & (heads <= subjects + 2)
    privative &= spellings.grammar.tags[text.words[heads]] == Tag.ADJ
    negation_of[subjects[privative]] = heads[privative]
    cores = np.column_stack([cores, negation_of[cores].max(axis=1)])
    return cores, np.asarray((negations[cores] > 0).any(axis=1))


def _distinct(tokens: NDArray[np.integer]) -> Int64s:
    """Each row without repeats, in as few columns as the longest needs."""
    tokens = np.sort(tokens, axis=1)
    tokens[:, 1:][tokens[:, 1:] == tokens[:, :-1]] = -1
    width = (tokens >= 0).sum(axis=1).max(initial=1)
    return np.sort(tokens, axis=1)[:, -width:].astype(np.int64)


def hash_columns(rows: NDArray[np.integer]) -> UInt64s:
    hashes = np.zeros(len(rows), np.uint64)
    for column in rows.T:
        hashes = (hashes ^ column.astype(np.uint64)) * np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    return hashes


def _pieces(text: Text, spellings: Spellings) -> tuple[Int32s, Mask]:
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
    filler |= focus | (spellings.classes[text.forms] == WordClass.POLITE)
    free = text.unit_head_of == np.arange(len(words))  # the words of a unit stay as they are
    after_object = (text.head_of == np.arange(len(words)) - 1) & (roles[text.head_of] == Role.OBJ)
    # The お of おかけする is no part of かける.
    humble = (spellings.classes[text.forms] == WordClass.HONORIFIC) & (
        tags[text.head_of] == Tag.VERB
    )
    humble &= text.head_of == np.arange(len(words)) + 1
    for tokens, piece in (
        ((tags == Tag.PRON) & (roles == Role.POSSESSOR) & (grammar.lang == "en"), _POSSESSOR),
        ((spellings.classes[text.forms] == WordClass.REFLEXIVE) & ~free, _REFLEXIVE),
        (focus & after_object & free & (grammar.lang == "ja"), _ACCUSATIVE),
        (humble, _NOTHING),
    ):
        pieces[tokens], filler[tokens] = piece, False
    # "This" becomes "the" but stays a filler, so that it does not outvote "take medicine".
    demonstrative = (tags == Tag.DET) & spellings.demonstrative[words] & free
    pieces[demonstrative & (roles[text.head_of] == Role.OBJ)] = _THE
    return pieces, filler


def _abridge(
    text: Text, spellings: Spellings, cores: Int64s, first: Int64s, last: Int64s
) -> Int64s:
    """The core tokens with their case markers, and a _GAP_TOKEN wherever words are left out."""
    is_case = (spellings.grammar.roles[text.deprels] == Role.CASE) & ~spellings.symbol[text.words]
    cases = np.flatnonzero(is_case & (text.head_of >= 0))
    case_of = np.full(len(text.words) + 1, -1)
    np.maximum.at(case_of, text.head_of[cases], cases)
    markers = case_of[cores]
    markers[(markers < first[:, None]) | (markers > last[:, None])] = -1
    kept = np.sort(np.hstack([cores, markers]), axis=1)
    before = np.hstack([np.full((len(kept), 1), -1), kept[:, :-1]])
    gaps = np.where((before >= 0) & (kept > before + 1), _GAP_TOKEN, -1)
    kept = np.where(kept == before, -1, kept)
    interleaved = np.stack([gaps, kept], axis=2).reshape(len(kept), 2 * kept.shape[1])
    order = np.argsort(interleaved == -1, axis=1, kind="stable")
    packed = np.take_along_axis(interleaved, order, axis=1)
    return packed[:, : (packed != -1).sum(axis=1).max(initial=0)]
