"""A bilingual dictionary from word links.

    score(j, e) = p(e | j) · p(j | e)

An entry belongs to a word, that is a lemma with its part of speech. Its translations are lemmas,
whatever their tag and case, and each is shown as the word that was linked most often.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lexdb.methods.text import Floats, Ints, Links, Mask, Text, Vocabulary, number_strings

FUNCTION_TAGS = ("ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "SCONJ")
MIXED_WEIGHT = 0.1  # of a link between a content word and a function word
MIN_RELATIVE_SCORE = 0.01  # against the word's best translation
MIN_RELATIVE_SCORE_ONCE = 0.25  # the same, for a pair that was linked only once


@dataclass(frozen=True)
class Translations:
    word: Ints
    translation: Ints
    count: Ints
    score: Floats
    probability: Floats  # of the translation, given the word


def count_links(
    source: Text, target: Text, links: Links, lexical: Mask, functional: Mask
) -> pd.DataFrame:
    """The count and the weight of the links of each (source, target) pair of words.

    A token has one unit of weight to share among its links.
    """
    sentence = np.repeat(np.arange(len(source)), np.diff(links.offsets))
    i, j = source.offsets[sentence] + links.source, target.offsets[sentence] + links.target
    kept = lexical[source.words[i]] & lexical[target.words[j]]
    i, j = i[kept], j[kept]
    s, t = source.words[i], target.words[j]
    weight = np.where(functional[s] == functional[t], 1, MIXED_WEIGHT)
    weight = weight * weight / np.maximum(np.bincount(i, weight)[i], np.bincount(j, weight)[j])
    frame = pd.DataFrame({"source": s, "target": t, "count": 1, "weight": weight})
    return frame.groupby(["source", "target"], as_index=False).sum()


def lexical_words(vocabulary: Vocabulary) -> Mask:
    """For each word, whether it has a letter or a digit: tags miss some punctuation."""
    spelt = [any(character.isalnum() for character in key) for key in vocabulary.keys]
    return np.array(spelt, np.bool_) & ~vocabulary.tagged(["PUNCT"])


def translations(counts: pd.DataFrame, vocabulary: Vocabulary) -> Translations:
    """The entries of the words in the column `source`, from any number of link counts."""
    keys, _ = number_strings(vocabulary.keys)
    pairs = counts.groupby(["source", "target"], as_index=False).sum()
    pairs["key"] = keys[pairs["target"]]
    rows = (
        pairs.sort_values("count", ascending=False, kind="stable")
        .groupby(["source", "key"], as_index=False)
        .agg(target=("target", "first"), count=("count", "sum"), weight=("weight", "sum"))
    )
    rows["probability"] = rows["weight"] / rows.groupby("source")["weight"].transform("sum")
    rows["score"] = (
        rows["probability"] * rows["weight"] / rows.groupby("key")["weight"].transform("sum")
    )
    relative = rows["score"] / rows.groupby("source")["score"].transform("max")
    rows = rows[
        relative >= np.where(rows["count"] > 1, MIN_RELATIVE_SCORE, MIN_RELATIVE_SCORE_ONCE)
    ]
    return Translations(
        rows["source"].to_numpy(np.int32),
        rows["target"].to_numpy(np.int32),
        rows["count"].to_numpy(np.int32),
        rows["score"].to_numpy(np.float32),
        rows["probability"].to_numpy(np.float32),
    )
