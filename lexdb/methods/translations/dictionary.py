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
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lexdb.methods.arrays import Float32s, Int32s, Mask
from lexdb.methods.languages import COMPOUNDING_LANGS, UNSPACED_LANGS
from lexdb.methods.tags import FUNCTION_TAGS, NOUN_TAGS
from lexdb.methods.text import Vocabulary, number_strings
from lexdb.methods.translations.completeness import LemmaSequence, complete
from lexdb.methods.translations.pairs import PairCounts, Pairs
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
from lexdb.methods.words.classes import Classes, hash_of

_SUMS = ("count", "weight", "linked", "compatible", "partial")
_LIGHT_VERB = re.compile("(?<=.)する$|(?<=..)[하되]다$")
_SHORTEST_PART = 3  # letters, of a compound
_LATIN = re.compile("[ -~]+")


@dataclass(frozen=True)
class Translations:
    word: Int32s
    translation: Int32s
    count: Int32s
    score: Float32s
    probability: Float32s  # of the translation, given the word


def count_pairs(pairs: Pairs) -> PairCounts:
    """The pairs that count for the entries of the source side's units."""
    pairs = pairs.without_nested_sources()
    return PairCounts.of(pairs, pairs.source.words, pairs.target.words)


def sentence_pairs(pairs: Pairs) -> Pairs:
    """The pairs that hold all the content words of both sentences, as in a menu or a heading."""
    entire = np.ones(len(pairs.sources), np.bool_)
    for side, own in (pairs.source, pairs.sources), (pairs.target, pairs.targets):
        content, sentences = side.classes.content[side.text.words], side.text.sentence_of
        totals = np.bincount(sentences, content)[sentences[side.heads[own]]]
        entire &= (totals > 0) & (side.content_words[own] == totals)
    return pairs[entire]


def tentative(rows: pd.DataFrame, sentences: PairCounts, vocabulary: Vocabulary) -> Mask:
    """Whether a pair was seen once, and neither as whole sentences nor as words spelt alike."""
    words, others = rows["word"].to_numpy(np.int64), rows["translation"].to_numpy(np.int64)
    keys = number_strings(vocabulary.keys)[0]
    entire = np.isin(words << 32 | keys[others], sentences.sources << 32 | keys[sentences.targets])
    supported = entire | (keys[words] == keys[others]) | rows["transliterated"].to_numpy()
    return np.asarray((rows["count"].to_numpy() < 2) & ~supported)


def translations(
    table: PairCounts, vocabulary: Vocabulary, classes: Classes, parts: Mapping[int, Sequence[int]]
) -> Translations:
    """The entries of the sources. `parts` has the words of each multiword unit."""
    rows = _complete_translations(_merge_variants(table, vocabulary), vocabulary, classes, parts)
    rows = rows[~_untranslated(rows, vocabulary) & ~_longer_compounds(rows, vocabulary)].copy()
    discounted = rows["weight"] * rows["count"] / (rows["count"] + 1)
    rows["probability"] = discounted / rows.groupby("source")["weight"].transform("sum")
    rows["score"] = (
        rows["probability"] * discounted / rows.groupby("key")["weight"].transform("sum")
    )
    rows = rows[~_chance_function_words(rows, vocabulary)]
    support = _relative_to_best(rows, "weight")
    enough = (2 * rows["compatible"] > rows["count"]) | (support >= OTHER_TAG_SUPPORT)
    rows = rows[enough & (support * rows["count"] ** 2 >= WEAK_SUPPORT)]
    rows = rows[~_fragments(rows, vocabulary)]
    likely = rows["probability"] >= ENOUGH_PROBABILITY
    rows = rows[(_relative_to_best(rows, "score") >= MIN_RELATIVE_SCORE) | likely].copy()
    rows["score"] *= np.where(_has_one_word_rival(rows, parts), PHRASE_WEIGHT, 1)
    return Translations(
        rows["source"].to_numpy(np.int32),
        rows["target"].to_numpy(np.int32),
        rows["count"].to_numpy(np.int32),
        rows["score"].to_numpy(np.float32),
        rows["probability"].to_numpy(np.float32),
    )


def _merge_variants(table: PairCounts, vocabulary: Vocabulary) -> pd.DataFrame:
    """Add up targets that differ only in tag, case or a final light verb, under the heaviest."""
    pairs = pd.DataFrame(vars(table)).rename(columns=lambda name: name.removesuffix("s"))
    keys = (_LIGHT_VERB.sub("", key) for key in vocabulary.keys)
    pairs["key"] = number_strings(keys)[0][pairs["target"]]
    return (
        pairs.sort_values("weight", ascending=False, kind="stable")
        .groupby(["source", "key"], as_index=False)
        .agg({"target": "first", **dict.fromkeys(_SUMS, "sum")})
    )


def _complete_translations(
    rows: pd.DataFrame, vocabulary: Vocabulary, classes: Classes, parts: Mapping[int, Sequence[int]]
) -> pd.DataFrame:
    lemmas, sequences = classes.lemmas.copy(), {}
    for unit, words in parts.items():
        lemmas[unit] = hash_of(vocabulary.keys[unit])
        sequences[int(lemmas[unit])] = LemmaSequence.of(words, classes)
    sums = (rows[name].to_numpy() for name in _SUMS)
    table = PairCounts(rows["source"].to_numpy(), lemmas[rows["target"]], *sums)
    return rows[complete(table, sequences)].copy()


def _untranslated(rows: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    """Latin letters in East Asian text, for an ordinary word that is elsewhere translated."""
    names = zip(vocabulary.langs, vocabulary.keys, strict=True)
    langs = {*UNSPACED_LANGS, "ko"}
    latin = np.array([lang in langs and bool(_LATIN.fullmatch(key)) for lang, key in names])
    ordinary = np.array([lemma.islower() for lemma in vocabulary.lemmas], np.bool_)
    foreign, sources = latin[rows["target"]], rows["source"].to_numpy()
    counts = rows["count"]
    usual = (counts > 1) & (
        counts >= MIN_TRANSLATED_SHARE * counts.groupby(sources).transform("max")
    )
    translated = np.isin(sources, sources[~foreign & usual])
    return np.asarray(foreign & ordinary[sources] & translated)


def _longer_compounds(rows: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    """The compounds of which a part is the source's translation: privilege, Privilegtyp.

    The source must be that part's own best translation, so "subquery" keeps Unteranfrage.
    """
    keys, found = vocabulary.keys, np.zeros(len(rows), np.bool_)
    compounding = np.isin(vocabulary.langs, list(COMPOUNDING_LANGS))[rows["target"]]
    own = rows[compounding]
    best = own[own["weight"] == own.groupby("key")["weight"].transform("max")]
    parts = defaultdict[int, list[str]](list)
    for source, target in best[["source", "target"]].to_numpy().tolist():
        parts[source] += [keys[target]] * (len(keys[target]) >= _SHORTEST_PART)
    found[compounding] = [
        " " not in keys[target] and any(_has_part(keys[target], part) for part in parts[source])
        for source, target in own[["source", "target"]].to_numpy().tolist()
    ]
    return found & vocabulary.tagged(NOUN_TAGS)[rows["target"]]


def _has_part(compound: str, part: str) -> bool:
    rest = len(compound) - len(part)
    return rest >= _SHORTEST_PART and (compound.startswith(part) or compound.endswith(part))


def _fragments(rows: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    """The translations that are mostly partial: 楽しみ, forward.

    A verb that has no others keeps the best of them, if that is a verb: 撮る, take.
    """
    partial = (rows["partial"] >= PARTIAL_SHARE * rows["count"]) & (rows["count"] > 1)
    verbs = vocabulary.tagged(["VERB"])[rows[["source", "target"]].to_numpy()].all(axis=1)
    best = _relative_to_best(rows, "weight") == 1
    return np.asarray(partial & ~(verbs & best & partial.groupby(rows["source"]).transform("all")))


def _has_one_word_rival(rows: pd.DataFrame, parts: Mapping[int, Sequence[int]]) -> Mask:
    """The translations of several words beside which a single word is nearly as usual."""
    several = rows["target"].isin([unit for unit, words in parts.items() if len(words) > 1])
    rival = rows["weight"].where(~several, 0).groupby(rows["source"]).transform("max")
    return np.asarray(several & (rival >= RIVAL_SHARE * rows["weight"]))


def _chance_function_words(rows: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    """The pairs with a function word or pronoun that cover too few occurrences."""
    words = rows[["source", "target"]].to_numpy()
    coverage = rows["count"].to_numpy() / vocabulary.counts[words].min(axis=1)
    functional = vocabulary.tagged([*FUNCTION_TAGS, "PRON"])[words].any(axis=1)
    return np.asarray(functional & (coverage < MIN_FUNCTION_COVERAGE))


def _relative_to_best(rows: pd.DataFrame, column: str) -> "pd.Series[float]":
    return rows[column] / rows.groupby("source")[column].transform("max")
