"""A bilingual dictionary from the pairs of lexical units that word links show.

    score(j, e) = p(e | j) · p(j | e)
    p(e | j)    = w(j, e) / Σ_e' w(j, e') · n / (n + 1)

n counts the pairs of j and e, and w weighs them. The last factor doubts a pair that was seldom
seen: without it, any word that occurs once would be a perfect match for its neighbour.

An entry belongs to a unit, that is a lemma with its part of speech. Its translations are lemmas,
whatever their tag and case and with or without する or 하다, and each is shown as the heaviest
of those.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from lexdb.methods.arrays import (
    Float32s,
    Float64s,
    Int32s,
    Int64s,
    Mask,
    among,
    stable_order,
)
from lexdb.methods.languages import COMPOUNDING_LANGS, UNSPACED_LANGS
from lexdb.methods.tags import FUNCTION_TAGS, NOUN_TAGS
from lexdb.methods.text import Vocabulary, number_strings
from lexdb.methods.translations.completeness import LemmaSequence, complete
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import Pairs
from lexdb.methods.translations.thresholds import (
    ENOUGH_PROBABILITY,
    MIN_FUNCTION_COVERAGE,
    MIN_RELATIVE_SCORE,
    MIN_TRANSLATED_SHARE,
    OTHER_TAG_SUPPORT,
    PARTIAL_SHARE,
    PHRASE_WEIGHT,
    RIVAL_SHARE,
    WEAK_SUPPORT,
)
from lexdb.methods.words.classes import Classes, has_tag, hashes_of

_LIGHT_VERB = re.compile("(?<=.)する$|(?<=..)[하되]다$")
_LIGHT_ENDINGS = "する", "다"
_SHORTEST_PART = 3  # letters, of a compound
_LATIN = re.compile("[ -~]")


@dataclass(frozen=True)
class Translations:
    word: Int32s
    translation: Int32s
    count: Int32s
    score: Float32s
    probability: Float32s  # of the translation, given the word


@dataclass(frozen=True)
class Spellings:
    """What the rules ask of each unit's spelling."""

    keys: Int32s  # equal where only case and width differ
    variants: Int32s  # equal also where only a final light verb does
    lemmas: Int64s  # as in `Classes`; a multiword unit's is the hash of its key
    parts: Int32s  # a row of a multiword unit's words, padded with -1
    latin: Mask  # it is in Latin letters, and its language is East Asian
    ordinary: Mask  # it is in lower case

    @classmethod
    def of(
        cls, vocabulary: Vocabulary, classes: Classes, parts: Mapping[int, Sequence[int]]
    ) -> "Spellings":
        """`parts` has the words of each multiword unit."""
        keys, numbers = number_strings(vocabulary.keys)
        variants, others = np.arange(len(numbers), dtype=np.int32), dict[str, int]()
        for key in [key for key in numbers if key.endswith(_LIGHT_ENDINGS)]:
            bare = _LIGHT_VERB.sub("", key)
            variants[numbers[key]] = others.setdefault(bare, numbers.get(bare, numbers[key]))
        earliest = np.arange(len(numbers), dtype=np.int32)  # whose number all its variants take
        np.minimum.at(earliest, variants, earliest.copy())
        units, lemmas = list(parts), classes.lemmas.copy()
        lemmas[units] = hashes_of(vocabulary.keys[unit] for unit in units)
        sizes = np.array([len(words) for words in parts.values()], np.int64)
        rows = np.full((len(keys), sizes.max(initial=0) + 2), -1, np.int32)
        cells = np.nonzero(np.arange(rows.shape[1]) < sizes[:, None])
        rows[np.array(units, np.int64)[cells[0]], cells[1]] = list(chain(*parts.values()))
        latin = vocabulary.packed_keys.count(_LATIN.match) == np.diff(
            vocabulary.packed_keys.offsets
        )
        latin &= vocabulary.in_langs([*UNSPACED_LANGS, "ko"])
        ordinary = np.fromiter(map(str.islower, vocabulary.lemmas), np.bool_, len(keys))
        return cls(keys, earliest[variants][keys], lemmas, rows, latin, ordinary)


def count_pairs(pairs: Pairs) -> PairCounts:
    """The pairs that count for the entries of the source side's units."""
    pairs = pairs.without_nested_sources()
    return PairCounts.of(pairs, pairs.source.words, pairs.target.words)


def sentence_pairs(pairs: Pairs) -> Pairs:
    """The pairs that hold all the content words of both sentences, as in a menu or a heading."""
    entire = np.ones(len(pairs.sources), np.bool_)
    for side, own in (pairs.source, pairs.sources), (pairs.target, pairs.targets):
        totals = np.bincount(side.text.sentence_of, side.content)[side.text.sentence_of]
        entire &= ((side.content_words > 0) & (side.content_words == totals[side.heads]))[own]
    return pairs[entire]


def tentative(entries: Translations, sentences: PairCounts, keys: Int32s) -> Mask:
    """Whether a pair was seen once, and neither as whole sentences nor as words spelt alike."""
    words, others = entries.word.astype(np.int64), keys[entries.translation]
    entire = sentences.sources << 32 | keys[sentences.targets]
    supported = among(words << 32 | others, entire) | (keys[words] == others)
    return np.asarray((entries.count < 2) & ~supported)


def possible_translations(table: PairCounts, spellings: Spellings, classes: Classes) -> PairCounts:
    """All the pairs of some sources, less those that the source's other pairs rule out.

    Targets that differ only in tag, case or a final light verb are added up under the heaviest.
    """
    table = table[stable_order(-table.weights)]
    table = table.summed(spellings.variants[table.targets])
    # A word that is spelt as a multiword unit counts as that unit.
    units = np.flatnonzero(spellings.parts[:, 0] >= 0)
    lemmas = spellings.lemmas[table.targets]
    units = units[among(spellings.lemmas[units], lemmas)]
    found = LemmaSequence.of_rows(spellings.parts[units], classes)
    sequences = dict(zip(spellings.lemmas[units].tolist(), found, strict=True))
    table = table[complete(replace(table, targets=lemmas), sequences)]
    return table[~_untranslated(table, spellings)]


def translations(
    table: PairCounts, vocabulary: Vocabulary, spellings: Spellings, classes: Classes
) -> Translations:
    """The entries of the sources, from the `possible_translations` of them all."""
    table = table[~_longer_compounds(table, vocabulary, spellings.variants)]
    variants = spellings.variants[table.targets]
    discounted = table.weights * table.counts / (table.counts + 1)
    probability = discounted / table.by_source(np.add, table.weights)
    score = probability * discounted / np.bincount(variants, table.weights)[variants]

    rows = np.flatnonzero(~_chance_function_words(table, vocabulary, classes))
    rows = rows[_supported(table[rows])]
    rows = rows[~_fragments(table[rows], classes)]
    likely = probability[rows] >= ENOUGH_PROBABILITY
    rows = rows[(_relative_to_best(table[rows], score[rows]) >= MIN_RELATIVE_SCORE) | likely]
    table = table[rows]
    weight = np.where(_has_one_word_rival(table, spellings), PHRASE_WEIGHT, 1)
    return Translations(
        table.sources.astype(np.int32),
        table.targets.astype(np.int32),
        table.counts.astype(np.int32),
        (score[rows] * weight).astype(np.float32),
        probability[rows].astype(np.float32),
    )


def _untranslated(table: PairCounts, spellings: Spellings) -> Mask:
    """Latin letters in East Asian text, for an ordinary word that is elsewhere translated."""
    foreign, counts = spellings.latin[table.targets], table.counts
    usual = (counts > 1) & (counts >= MIN_TRANSLATED_SHARE * table.by_source(np.maximum, counts))
    translated = table.by_source(np.logical_or, ~foreign & usual)
    return np.asarray(foreign & spellings.ordinary[table.sources] & translated)


def _longer_compounds(table: PairCounts, vocabulary: Vocabulary, variants: Int32s) -> Mask:
    """The compounds of which a part is the source's translation: privilege, Privilegtyp.

    The source must be that part's own best translation, so "subquery" keeps Unteranfrage.
    """
    keys, found = vocabulary.keys, np.zeros(len(table), np.bool_)
    if not len(table) or vocabulary.langs[table.targets[0]] not in COMPOUNDING_LANGS:
        return found
    heaviest = np.zeros(len(variants))
    np.maximum.at(heaviest, variants[table.targets], table.weights)
    best = table[table.weights == heaviest[variants[table.targets]]]
    parts = defaultdict[int, list[str]](list)
    for source, target in zip(best.sources.tolist(), best.targets.tolist(), strict=True):
        parts[source] += [keys[target]] * (len(keys[target]) >= _SHORTEST_PART)
    found[:] = [
        " " not in keys[target] and any(_has_part(keys[target], part) for part in parts[source])
        for source, target in zip(table.sources.tolist(), table.targets.tolist(), strict=True)
    ]
    return found & vocabulary.tagged(NOUN_TAGS)[table.targets]


def _has_part(compound: str, part: str) -> bool:
    rest = len(compound) - len(part)
    return rest >= _SHORTEST_PART and (compound.startswith(part) or compound.endswith(part))


def _supported(table: PairCounts) -> Mask:
    """The pairs that are heavy enough for their count and their parts of speech."""
    support = _relative_to_best(table, table.weights)
    enough = (2 * table.compatible > table.counts) | (support >= OTHER_TAG_SUPPORT)
    return np.asarray(enough & (support * table.counts**2 >= WEAK_SUPPORT))


def _fragments(table: PairCounts, classes: Classes) -> Mask:
    """The translations that are mostly partial: 楽しみ, forward.

    A verb that has no others keeps the best of them, if that is a verb: 撮る, take.
    """
    partial = (table.partial >= PARTIAL_SHARE * table.counts) & (table.counts > 1)
    verb = has_tag(classes.tags, "VERB")
    best = (
        verb[table.sources] & verb[table.targets] & (_relative_to_best(table, table.weights) == 1)
    )
    return np.asarray(partial & ~(best & table.by_source(np.logical_and, partial)))


def _has_one_word_rival(table: PairCounts, spellings: Spellings) -> Mask:
    """The translations of several words beside which a single word is nearly as usual."""
    several = spellings.parts[table.targets, 1] >= 0
    rival = table.by_source(np.maximum, np.where(several, 0, table.weights))
    return np.asarray(several & (rival >= RIVAL_SHARE * table.weights))


def _chance_function_words(table: PairCounts, vocabulary: Vocabulary, classes: Classes) -> Mask:
    """The pairs with a function word or pronoun that cover too few occurrences."""
    rarer = np.minimum(vocabulary.counts[table.sources], vocabulary.counts[table.targets])
    functional = has_tag(classes.tags, *FUNCTION_TAGS, "PRON")
    either = functional[table.sources] | functional[table.targets]
    return np.asarray(either & (table.counts / rarer < MIN_FUNCTION_COVERAGE))


def _relative_to_best(table: PairCounts, values: Float64s) -> Float64s:
    return np.asarray(values / table.by_source(np.maximum, values))
