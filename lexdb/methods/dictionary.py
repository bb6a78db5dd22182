"""A bilingual dictionary from word links.

    score(j, e) = p(e | j) · p(j | e)
    p(e | j)    = w(j, e) / Σ_e' w(j, e') · n / (n + 1)

n counts the links between j and e, and w weighs them. The last factor doubts a pair that was
seldom seen: without it, any word that occurs once would be a perfect match for its neighbour.

An entry belongs to a word, that is a lemma with its part of speech. Its translations are lemmas,
whatever their tag and case, and each is shown as the word that was linked most often.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lexdb.methods.text import Floats, Ints, Links, Mask, Text, Vocabulary, number_strings

FUNCTION_TAGS = ("ADP", "AUX", "CCONJ", "DET", "PART", "SCONJ")
# 撮る is linked to "picture" nearly as often as to "take". Only tags tell them apart.
OTHER_TAG_WEIGHT = 0.4
FUNCTION_WORD_WEIGHT = 0.2  # for a link between a content word and a function word

MIN_RELATIVE_SCORE = 0.01
ENOUGH_PROBABILITY = 0.15  # whatever the score: a rare word may have a very common translation
# A pair linked n times needs WEAK_SUPPORT / n² of the weight of the word's heaviest translation.
WEAK_SUPPORT = 0.5
# Function words with no counterpart are linked to whatever stands near: た to "the". So a pair with
# a function word must account for this much of the rarer word's occurrences.
MIN_FUNCTION_COVERAGE = 0.15


@dataclass(frozen=True)
class Translations:
    word: Ints
    translation: Ints
    count: Ints
    score: Floats
    probability: Floats  # of the translation, given the word


@dataclass(frozen=True)
class WordClasses:
    """For each word of a vocabulary, what decides the weight of its links."""

    lexical: Mask  # it has a letter or a digit; tags alone miss some punctuation
    functional: Mask
    untagged: Mask
    tags: Ints

    @classmethod
    def of(cls, vocabulary: Vocabulary) -> "WordClasses":
        spelt = [any(character.isalnum() for character in key) for key in vocabulary.keys]
        return cls(
            np.array(spelt, np.bool_) & ~vocabulary.tagged(["PUNCT"]),
            vocabulary.tagged(FUNCTION_TAGS),
            vocabulary.tagged(["X"]),
            number_strings("NOUN" if tag == "PROPN" else tag for tag in vocabulary.upos)[0],
        )

    def affinity(self, source: Ints, target: Ints) -> Floats:
        """How far the tags of two words suit a word and its translation, up to 1."""
        cases = [
            self.untagged[source] | self.untagged[target],
            self.functional[source] != self.functional[target],
            ~self.functional[source] & (self.tags[source] != self.tags[target]),
        ]
        return np.select(cases, [1, FUNCTION_WORD_WEIGHT, OTHER_TAG_WEIGHT], 1).astype(np.float32)


def count_links(source: Text, target: Text, links: Links, classes: WordClasses) -> pd.DataFrame:
    """The `count` and `weight` of the links between each `source` and `target` word.

    A link weighs its affinity, times its share of the affinities at the busier of its two tokens.
    So a word that is rendered by three others gives about a third to each.
    """
    sentence = np.repeat(np.arange(len(source)), np.diff(links.offsets))
    i, j = source.offsets[sentence] + links.source, target.offsets[sentence] + links.target
    kept = classes.lexical[source.words[i]] & classes.lexical[target.words[j]]
    i, j = i[kept], j[kept]
    s, t = source.words[i], target.words[j]
    affinity = classes.affinity(s, t)
    share = affinity / np.maximum(np.bincount(i, affinity)[i], np.bincount(j, affinity)[j])
    frame = pd.DataFrame({"source": s, "target": t, "count": 1, "weight": affinity * share})
    return frame.groupby(["source", "target"], as_index=False).sum()


def translations(counts: pd.DataFrame, vocabulary: Vocabulary) -> Translations:
    """The entries of the `source` words, from the link counts of any number of shards."""
    rows = _merge_variants(counts, vocabulary)
    trusted = rows["weight"] * rows["count"] / (rows["count"] + 1)
    rows["probability"] = trusted / rows.groupby("source")["weight"].transform("sum")
    rows["score"] = rows["probability"] * trusted / rows.groupby("key")["weight"].transform("sum")
    rows = rows[~_stray(rows, vocabulary)]
    rows = rows[_against_best(rows, "weight") * rows["count"] ** 2 >= WEAK_SUPPORT]
    likely = rows["probability"] >= ENOUGH_PROBABILITY
    rows = rows[(_against_best(rows, "score") >= MIN_RELATIVE_SCORE) | likely]
    return Translations(
        rows["source"].to_numpy(np.int32),
        rows["target"].to_numpy(np.int32),
        rows["count"].to_numpy(np.int32),
        rows["score"].to_numpy(np.float32),
        rows["probability"].to_numpy(np.float32),
    )


def _merge_variants(counts: pd.DataFrame, vocabulary: Vocabulary) -> pd.DataFrame:
    pairs = counts.groupby(["source", "target"], as_index=False).sum()
    pairs["key"] = number_strings(vocabulary.keys)[0][pairs["target"]]
    return (
        pairs.sort_values("count", ascending=False, kind="stable")
        .groupby(["source", "key"], as_index=False)
        .agg(target=("target", "first"), count=("count", "sum"), weight=("weight", "sum"))
    )


def _stray(rows: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    words = rows[["source", "target"]].to_numpy()
    coverage = rows["count"].to_numpy() / vocabulary.counts[words].min(axis=1)
    functional = vocabulary.tagged(FUNCTION_TAGS)[words].any(axis=1)
    return np.asarray(functional & (coverage < MIN_FUNCTION_COVERAGE))


def _against_best(rows: pd.DataFrame, column: str) -> "pd.Series[float]":
    return rows[column] / rows.groupby("source")[column].transform("max")
