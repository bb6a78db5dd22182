"""Citation forms of phrases: "take a picture", 写真を撮る.

A phrase's core tokens are those that it must hold, and it runs from the first of them to the last.
Its governing verb takes its dictionary form. Fillers are the words in between that are no part of
the construction, and the phrase weighs FILLER_WEIGHT^fillers. One that is too long, has too many
fillers or would hold markup is abridged to its core tokens, with "…" in the gaps.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise

import numpy as np

from lexdb.methods.arrays import (
    Float32s,
    Int8s,
    Int32s,
    Int64s,
    Integers,
    Mask,
    UInt64s,
    mask_of,
    offsets_of,
    one_of,
    ranges,
    run_starts,
    stable_order,
    sum_runs,
)
from lexdb.methods.collocations.grammar import QUOTES, Grammar, Role, Tag
from lexdb.methods.keys import hash_columns
from lexdb.methods.korean import agreeing, is_bound
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.strings import Strings
from lexdb.methods.text import Text, Vocabulary, number_strings
from lexdb.methods.words.classes import Classes, Negation, WordClass

MAX_TOKENS, MAX_FILLERS = 10, 2  # tokens
FILLER_WEIGHT = 0.25
ARTICLES = {"en": ("a", "an", "the")}
# A citation has "the" for these determiners of an object, and を for these particles after one.
DEMONSTRATIVES = {"en": ("this", "that", "these", "those")}
FOCUS_PARTICLES = {"ja": ("は", "も"), "ko": ("은", "도")}


_FIXED_PIECES = ("…", "one's", "the", "を", "ない", "oneself")
_NOTHING, _GAP, _POSSESSOR, _THE, _ACCUSATIVE, _NAI, _REFLEXIVE = range(-1, len(_FIXED_PIECES))
_GAP_TOKEN = -2  # among the tokens of a phrase
_BOUND = "\0"  # begins a piece that has no space before it; no stored text has this character
_LATIN = re.compile("[A-Za-zÀ-ɏ]")
_PUNCTUATION = re.compile("[-,;:()'’]")
_LATIN_WORDS = re.compile(r"(?<=[0-9A-Za-zÀ-ɏ]) (?=[A-Za-zÀ-ɏ])|(?<=[A-Za-zÀ-ɏ]) (?=[0-9])")
_AFTER_ELISION = re.compile(r"(?<=\w['’]) (?=\w)")  # l'option
_NEEDLESS_SPACE = re.compile(r" (?=[,;:)]|['’](?:s|re|ve|ll|d|m)?(?: |$)|n['’]t\b)| (-) |(?<=\() ")


@dataclass(frozen=True)
class Spellings:
    """One language's lemmas and forms, numbered as pieces: the strings that make up a phrase."""

    grammar: Grammar
    pieces: Strings
    quotes: Mask  # by piece
    of_word: Int32s  # the piece of its lemma
    of_form: Int32s
    of_lowered_form: Int32s
    negations: Int8s  # by form
    classes: Int8s
    particles: Int32s  # by word: the commonest of its lemma that may be a particle, or -1
    capitalised: Mask
    article: Mask
    demonstrative: Mask
    focus_particle: Mask

    @classmethod
    def of(cls, vocabulary: Vocabulary, grammar: Grammar, classes: Classes) -> "Spellings":
        own_forms = np.append(grammar.own, True)[classes.words]
        spelt = _korean_pieces(vocabulary, classes.words) if grammar.lang == "ko" else None
        lemmas = list(compress(vocabulary.lemmas, grammar.own.tolist()))
        forms = list(compress(spelt or vocabulary.forms, own_forms.tolist()))
        ids, strings = number_strings([*_FIXED_PIECES, *lemmas, *forms, *map(str.lower, forms)])
        ids, pieces = ids[len(_FIXED_PIECES) :], Strings.of(strings)
        of_word, by_form = np.zeros(len(grammar.own), np.int32), np.zeros((2, len(own_forms)), "i4")
        of_word[grammar.own] = ids[: len(lemmas)]
        by_form[:, own_forms] = ids[len(lemmas) :].reshape(2, -1)
        return cls(
            grammar,
            pieces,
            pieces.among(QUOTES),
            of_word,
            by_form[0],
            by_form[1],
            classes.negations,
            classes.classes,
            _particles(vocabulary, grammar, of_word),
            pieces.count(lambda letter: letter != letter.lower())[of_word] > 0,
            *(
                vocabulary.packed_keys.among(words.get(grammar.lang, ()))
                for words in (ARTICLES, DEMONSTRATIVES, FOCUS_PARTICLES)
            ),
        )

    def spell(self, words: list[str]) -> str:
        if self.grammar.lang == "ko":
            return _spell_korean(words)
        if self.grammar.lang in UNSPACED_LANGS:
            if not _LATIN.search(text := "".join(words)):
                return text
            return "".join(
                " " * bool(_LATIN_WORDS.search(f"{before[-1:]} {word[:1]}")) + word
                for before, word in zip(["", *words], words, strict=False)
            )
        if not _PUNCTUATION.search(text := " ".join(words)):
            return text
        text = _NEEDLESS_SPACE.sub(r"\1", text)
        return text if self.grammar.lang == "en" else _AFTER_ELISION.sub("", text)


def _particles(vocabulary: Vocabulary, grammar: Grammar, lemmas: Int32s) -> Int32s:
    words = np.flatnonzero(one_of(grammar.tags, Tag.ADP, Tag.ADV, Tag.OTHER) & grammar.own)
    tags = np.array([vocabulary.upos[word] for word in words.tolist()], np.str_)
    words = words[np.lexsort((tags, -vocabulary.counts[words], lemmas[words]))]
    words = words[run_starts(lemmas[words])]
    commonest = np.full(lemmas.max(initial=0) + 1, -1, np.int32)
    commonest[lemmas[words]] = words
    return commonest[lemmas]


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
class Cores:
    """The core tokens of `size` phrases, in order of phrase and token, without repeats."""

    size: int
    phrases: Int64s
    tokens: Int64s

    @classmethod
    def none(cls, size: int) -> "Cores":
        return cls(size, np.zeros(0, np.int64), np.zeros(0, np.int64))

    @classmethod
    def of(cls, rows: Int64s) -> "Cores":
        """From a row of tokens for each phrase, in which -1 is none."""
        cells = np.flatnonzero(rows >= 0)
        return cls.none(len(rows)).adding(cells // rows.shape[1], rows.take(cells))

    def adding(self, phrases: Int64s, tokens: Integers) -> "Cores":
        keys = np.append(self.phrases << 32 | self.tokens, phrases << 32 | tokens)
        keys.sort(kind="stable")  # they are nearly in order
        keys = keys.compress(run_starts(keys))
        return Cores(self.size, keys >> 32, keys & 0xFFFFFFFF)

    def with_last(self, offered: Int64s) -> "Cores":
        """Each core token offers another, or -1. Its phrase takes the last of those."""
        rows, last = np.flatnonzero(offered >= 0), np.full(self.size, -1)
        np.maximum.at(last, self.phrases[rows], offered[rows])
        return self.adding(self.phrases[rows], last[self.phrases[rows]])

    def only(self, phrases: Mask) -> "Cores":
        """With the other phrases emptied."""
        rows = np.flatnonzero(phrases[self.phrases])
        return Cores(self.size, self.phrases[rows], self.tokens[rows])

    def having(self, wanted: Mask) -> Mask:
        """Whether each phrase has a token that is wanted."""
        return mask_of(self.phrases[wanted[self.tokens]], self.size)

    @cached_property
    def offsets(self) -> Int64s:
        return offsets_of(np.bincount(self.phrases, minlength=self.size))


@dataclass(frozen=True)
class Phrases:
    """Phrase i has lengths[i] pieces, and all pieces stand end to end."""

    lengths: Int8s
    pieces: Int32s
    weights: Float32s

    def __getitem__(self, rows: Int64s) -> "Phrases":
        lengths = self.lengths[rows]
        return Phrases(
            lengths, self.pieces[ranges(self._offsets[rows], lengths)], self.weights[rows]
        )

    @cached_property
    def _offsets(self) -> Int64s:
        return offsets_of(self.lengths)

    @property
    def hashes(self) -> UInt64s:
        positions = ranges(np.ones(len(self.lengths), np.int64), self.lengths)
        return sum_runs(hash_columns(positions, self.pieces), self._offsets)

    def spell(self, chosen: Int64s, spellings: Spellings) -> list[str | None]:
        """The text of the chosen phrases, and None for -1."""
        found = self[chosen[chosen >= 0]]
        # A phrase would often hold only one quotation mark of a pair.
        shown = np.flatnonzero(~spellings.quotes[found.pieces])
        words = list(spellings.pieces.take(found.pieces[shown]))
        spans = pairwise(np.searchsorted(shown, found._offsets).tolist())
        texts = (spellings.spell(words[start:stop]) for start, stop in spans)
        return [next(texts) if wanted else None for wanted in (chosen >= 0).tolist()]


def cite(text: Text, spellings: Spellings, cores: Cores) -> Phrases:
    """The citation form of each phrase. One with no core has weight 0."""
    grammar, words, heads = spellings.grammar, text.words, text.head_of
    lengths, weights = np.zeros(cores.size, np.int8), np.zeros(cores.size, np.float32)
    if not len(cores.tokens):
        return Phrases(lengths, words[:0], weights)
    if grammar.lang in UNSPACED_LANGS:
        # A counter cannot stand without its numeral: ２杯飲む.
        before = cores.tokens - 1
        counted = (heads[before] == cores.tokens) & one_of(grammar.tags[words[before]], Tag.NUM)
        cores = cores.with_last(np.where(counted, before, -1))
    if grammar.lang == "zh":
        cores = cores.with_last(_leading_prepositions(text, grammar, cores))
    filled = np.diff(cores.offsets) > 0
    cores = Cores(int(filled.sum()), (np.cumsum(filled) - 1)[cores.phrases], cores.tokens)
    first, last = cores.tokens[cores.offsets[:-1]], cores.tokens[cores.offsets[1:] - 1]

    def between(wanted: Mask) -> Int64s:
        so_far = offsets_of(wanted.view(np.int8))
        own = np.bincount(cores.phrases.compress(wanted[cores.tokens]), minlength=cores.size)
        return so_far[last + 1] - so_far[first] - own

    pieces, filler = _pieces(text, spellings)
    fillers, hyphen = between(filler), one_of(spellings.classes.take(text.forms), WordClass.HYPHEN)
    abridged = (last - first >= MAX_TOKENS) | (fillers > MAX_FILLERS)
    abridged |= between(grammar.symbol.take(words) & ~hyphen) > 0
    owners, abridgements = _abridge(text, grammar, cores.only(abridged), first, last)
    sizes = np.where(abridged, np.bincount(owners, minlength=cores.size), last - first + 1)
    offsets, tokens = offsets_of(sizes), ranges(first, sizes)
    tokens[ranges(offsets[:-1][abridged], sizes[abridged])] = abridgements
    cited = np.append(pieces, np.array([_GAP, _NOTHING], np.int32))[tokens]

    if grammar.lang == "ja":
        cited, offsets = _inflect_japanese(text, spellings, tokens, cited, offsets)
    elif grammar.lang == "ko":
        final = one_of(grammar.tags[words[last]], Tag.VERB, Tag.ADJ, Tag.AUX)
        cited[offsets[1:][final] - 1] = spellings.of_word[words[last[final]]]
    else:
        _inflect_first(text, spellings, tokens, cited, offsets)
    used = cited != _NOTHING
    lengths[filled] = sum_runs(used.astype(np.int32), offsets)
    by_fillers = FILLER_WEIGHT ** np.append(np.arange(MAX_FILLERS + 1), MAX_FILLERS + 0.5)
    weights[filled] = by_fillers[np.where(abridged, -1, fillers)]
    return Phrases(lengths, cited[used], weights)


def _inflect_japanese(
    text: Text, spellings: Spellings, tokens: Int64s, cited: Int32s, offsets: Int64s
) -> tuple[Int32s, Int64s]:
    """Phrase i has the tokens and pieces offsets[i]:offsets[i + 1]. Its last becomes a lemma."""
    grammar, words = spellings.grammar, text.words
    first, last = tokens[offsets[:-1]], tokens[offsets[1:] - 1]
    tags, lemmas = grammar.tags[words[last]], spellings.of_word[words[last]]
    inflects = one_of(tags, Tag.VERB, Tag.ADJ) | (
        _is_verbal(text, grammar, last) & (tags == Tag.AUX)
    )
    inflects |= (spellings.classes[text.forms[last]] == WordClass.VOICE) | (lemmas == _NAI)
    # A change of voice is part of the construction: 窓が割られる.
    after = np.minimum(last + 1, len(words) - 1)
    voice = grammar.passive_auxiliary[words[after]] | grammar.causative_auxiliary[words[after]]
    voice &= (text.head_of[after] == last) & (grammar.roles[text.deprels[first]] != Role.OBJ)
    plain, voice = inflects & ~voice, inflects & voice
    cited[offsets[1:][plain] - 1] = lemmas[plain]
    endings = spellings.of_word[words[after[voice]]]
    return np.insert(cited, offsets[1:][voice], endings), offsets + offsets_of(voice.view(np.int8))


def _inflect_first(
    text: Text, spellings: Spellings, tokens: Int64s, cited: Int32s, offsets: Int64s
) -> None:
    """As `_inflect_japanese`, where a verb stands first or after its adverb."""
    grammar, heads, unit_heads = spellings.grammar, text.head_of, text.unit_head_of
    starts, tags = offsets[:-1], grammar.tags.take(text.words)
    first, last = tokens[starts], tokens[offsets[1:] - 1]
    outer = heads[unit_heads[first]]
    governs = _is_verbal(text, grammar, first) & one_of(tags[first], Tag.VERB, Tag.AUX)
    governs &= (outer < first) | (outer > last)
    passives = heads[one_of(grammar.roles.take(text.deprels), Role.PASSIVE_AUX, Role.AGENT)]
    governs &= ~mask_of(passives, len(heads))[first]  # "born in May"
    # Without its auxiliary, n't is "not".
    runs = np.append(starts, np.flatnonzero(tokens == _GAP_TOKEN) + 1)
    negators = runs[spellings.classes[text.forms[tokens[runs]]] == WordClass.NEGATION]
    for cells in starts[governs], negators:
        cited[cells] = spellings.of_word[text.words[tokens[cells]]]
    rows = np.flatnonzero(one_of(tags[first], Tag.ADV) & (first < last))
    second = first[rows] + 1
    modified = (tags[second] == Tag.VERB) & _is_verbal(text, grammar, second)
    modified &= (unit_heads[last[rows]] == second) & ~grammar.past_participle[text.forms[second]]
    cited[starts[rows[modified]] + 1] = spellings.of_word[text.words[second[modified]]]


def _is_verbal(text: Text, grammar: Grammar, tokens: Int64s) -> Mask:
    return one_of(grammar.tags[text.units[text.unit_head_of[tokens]]], Tag.VERB)


def _leading_prepositions(text: Text, grammar: Grammar, cores: Cores) -> Int64s:
    """The preposition of a noun that stands before its verb, or -1: the 从 of 从文件中读取."""
    heads, tokens = text.head_of, np.arange(len(text.words))
    cases = np.flatnonzero((grammar.roles[text.deprels] == Role.CASE) & (heads > tokens))
    preposition_of = np.full(len(tokens), -1)
    preposition_of[heads[cases]] = cases
    verbs, phrases = text.unit_head_of[heads[cores.tokens]], cores.phrases << 32
    governed = np.isin(phrases | verbs, phrases | cores.tokens)
    return np.where(governed & (heads > tokens)[cores.tokens], preposition_of[cores.tokens], -1)


def whole_units(text: Text, cores: Cores, wanted: Mask | None = None) -> Cores:
    """With all the tokens of the whole units that they are in, in all phrases or the `wanted`."""
    unit_heads = text.unit_head_of
    others = np.flatnonzero(unit_heads != np.arange(len(unit_heads)))
    members = np.append(others, np.flatnonzero(mask_of(unit_heads[others], len(unit_heads))))
    members = members[stable_order(unit_heads[members])]
    sizes = np.bincount(unit_heads[members], minlength=len(unit_heads))
    asked = cores if wanted is None else cores.only(wanted)
    units = unit_heads[asked.tokens]
    added = members[ranges(offsets_of(sizes)[units], sizes[units])]
    return cores.adding(np.repeat(asked.phrases, sizes[units]), added)


def with_negation(text: Text, spellings: Spellings, cores: Cores) -> tuple[Cores, Mask]:
    """Add to each phrase the word that negates one of its tokens, and say which are negative."""
    grammar = spellings.grammar
    negations, roles = spellings.negations.take(text.forms), grammar.roles.take(text.deprels)
    found = np.flatnonzero((negations > 0) & (text.head_of >= 0))
    plain = (negations[found] == Negation.PLAIN) | (grammar.tags[text.words[found]] == Tag.DET)
    if grammar.lang == "ko":  # the 없다 of 열 수 없다
        plain |= roles[found] == Role.AUX
    found, subjects = found[plain], np.flatnonzero(one_of(roles, Role.NSUBJ))
    heads = text.head_of[subjects]
    # Before the subject it denies nothing: "Won't you come in?"
    subject_of = np.full(len(negations) + 1, -1)
    subject_of[heads] = np.where(subjects < heads, subjects, -1)
    found = found[found > subject_of[text.head_of[found]]]
    negation_of = np.full(len(negations), -1)
    np.maximum.at(negation_of, text.head_of[found], found)
    # The adjective 無い negates the subject that it follows: 申し分ない.
    privative = (negations[heads] > 0) & (heads > subjects) & (heads <= subjects + 2)
    privative &= grammar.tags[text.words[heads]] == Tag.ADJ
    negation_of[subjects[privative]] = heads[privative]
    cores = cores.with_last(negation_of[cores.tokens])
    return cores, cores.having(negations > 0)


def _pieces(text: Text, spellings: Spellings) -> tuple[Int32s, Mask]:
    """For each token, how it is written in a phrase, and whether it would be a filler there."""
    grammar, heads, tokens = spellings.grammar, text.head_of, np.arange(len(text.words))
    words, forms = text.words.astype(np.int64), text.forms.astype(np.int64)
    tags, word_classes = grammar.tags[words], spellings.classes[forms]
    pieces = np.where(
        spellings.capitalised[words], spellings.of_form[forms], spellings.of_lowered_form[forms]
    )
    filler = ~one_of(tags, Tag.ADP, Tag.AUX, Tag.OTHER) & ~spellings.article[words]
    roles, focus = grammar.roles.take(text.deprels), spellings.focus_particle[words]
    filler |= focus | one_of(word_classes, WordClass.POLITE)
    free = text.unit_head_of == tokens  # the words of a unit stay as they are
    of_object = one_of(roles, Role.OBJ)[heads]
    # The お of おかけする is no part of かける.
    humble = one_of(word_classes, WordClass.HONORIFIC) & one_of(tags, Tag.VERB)[heads]
    possessive = one_of(tags, Tag.PRON) & one_of(roles, Role.POSSESSOR)
    for found, piece in (
        (possessive & (grammar.lang == "en"), _POSSESSOR),
        (one_of(word_classes, WordClass.REFLEXIVE) & ~free, _REFLEXIVE),
        (focus & of_object & (heads == tokens - 1) & free & (grammar.lang == "ja"), _ACCUSATIVE),
        (humble & (heads == tokens + 1), _NOTHING),
    ):
        pieces[found], filler[found] = piece, False
    # "This" becomes "the" but stays a filler, so that it does not outvote "take medicine".
    pieces[one_of(tags, Tag.DET) & spellings.demonstrative[words] & free & of_object] = _THE
    return pieces, filler


def _abridge(
    text: Text, grammar: Grammar, cores: Cores, first: Int64s, last: Int64s
) -> tuple[Int64s, Int64s]:
    """Phrases and tokens: the core, its case markers, and a _GAP_TOKEN where words are left out."""
    cases = np.flatnonzero(one_of(grammar.roles.take(text.deprels), Role.CASE))
    cases = cases[~grammar.symbol[text.words[cases]] & (text.head_of[cases] >= 0)]
    case_of = np.full(len(text.words), -1)
    np.maximum.at(case_of, text.head_of[cases], cases)
    markers = case_of[cores.tokens]
    inside = (markers >= first[cores.phrases]) & (markers <= last[cores.phrases])
    kept = cores.adding(cores.phrases[inside], markers[inside])
    gaps = np.flatnonzero((np.diff(kept.phrases) == 0) & (np.diff(kept.tokens) > 1)) + 1
    return np.insert(kept.phrases, gaps, kept.phrases[gaps]), np.insert(
        kept.tokens, gaps, _GAP_TOKEN
    )
