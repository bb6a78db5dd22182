"""From a text whose words' translations are known to the model of one language."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from lexdb.methods.collocations.grammar import Grammar, Role
from lexdb.methods.senses.candidates import MOST_CANDIDATES, choose_candidates, unite_spellings
from lexdb.methods.senses.contexts import Contexts, Reader
from lexdb.methods.senses.model import Counts, Model, Weights, context_keys
from lexdb.methods.senses.weights import fit_weights
from lexdb.methods.text import Floats, Ints, Offsets, Text, Vocabulary

SAMPLE = 12_000  # cases, which are plenty for a few dozen weights


@dataclass(frozen=True)
class Shard:
    text: Text
    translations: Ints  # by token: a word, or -1


@dataclass(frozen=True)
class Trained:
    model: Model
    weights: Weights
    examples: Offsets  # a segment for each candidate


def train(
    shards: Sequence[Shard],
    reader: Reader,
    vocabulary: Vocabulary,
    similar: csr_array,
    quality: Floats,
    min_count: int,
) -> Trained | None:
    """None if no word has two translations. `quality` rates each segment as an example."""
    cases = pd.concat([_cases(n, shard, reader.grammar) for n, shard in enumerate(shards)])
    cases = cases.reset_index(drop=True)
    cases["usual"] = unite_spellings(cases[["word", "translation", "argument"]], vocabulary)
    candidates, cases["rank"] = choose_candidates(
        cases["word"].to_numpy(), cases["usual"].to_numpy(), min_count
    )
    cases = cases[cases["rank"] >= 0].reset_index(drop=True)
    if cases.empty:
        return None

    words, ranks = cases["word"].to_numpy(), cases["rank"].to_numpy()
    step = -(-len(cases) // SAMPLE)
    parts, sample = [], []
    for number, own in cases.groupby("shard")["token"]:
        text = shards[int(str(number))].text
        case_of = np.full(len(text.words), -1)
        case_of[own] = own.index
        found = reader.contexts(text, case_of >= 0)
        case = case_of[found.tokens]
        keys = context_keys(words[case], found.relations, found.others, len(vocabulary.lemmas))
        parts.append(np.unique(keys * MOST_CANDIDATES + ranks[case], return_counts=True))
        kept = case % step == 0
        sample.append(np.stack([case[kept] // step, found.relations[kept], found.others[kept]]))
    model = Model(candidates, Counts.of(parts), reader.relations.kinds, similar)
    weights = fit_weights(model, words[::step], ranks[::step], Contexts(*np.hstack(sample)))
    return Trained(model, weights, _examples(cases, quality))


def _cases(number: int, shard: Shard, grammar: Grammar) -> pd.DataFrame:
    text, tokens = shard.text, np.flatnonzero(shard.translations >= 0)
    arguments = np.full(len(text.words), -1)
    for role in Role.NSUBJ, Role.OBJ:  # an object takes the place of a subject
        fit = (grammar.roles[text.deprels] == role) & grammar.content[text.words]
        fit &= text.head_of >= 0
        arguments[text.head_of[fit]] = text.words[fit]
    return pd.DataFrame(
        {
            "shard": number,
            "token": tokens,
            "segment": text.first_segment + text.sentence_of[tokens],
            "word": text.words[tokens].astype(np.int64),
            "translation": shard.translations[tokens].astype(np.int64),
            "argument": arguments[tokens],
        }
    )


def _examples(cases: pd.DataFrame, quality: Floats) -> Offsets:
    """A good sentence with the usual spelling, and with an argument that is typical of it."""
    typical = cases.groupby(["word", "rank", "argument"])["token"].transform("size")
    merit = quality[cases["segment"]] * np.where(cases["argument"] >= 0, 1 + typical, 1) ** 0.25
    merit *= np.where(cases["translation"] == cases["usual"], 1, 0.01)
    best = cases.assign(merit=merit).groupby(["word", "rank"])["merit"].idxmax()
    return cases["segment"].to_numpy(np.int64)[best]
