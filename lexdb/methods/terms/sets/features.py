"""The features of a candidate t and its centre s, which are both term pairs.

Each side has features of t alone, of its form against that of s, of one term's nesting in the
other, of the two terms' translations, and of their use. The similarities that
`similarity.py` makes of these are features too. docs/methods/terms.md lists them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from rapidfuzz.distance import Levenshtein, Postfix, Prefix
from rapidfuzz.process import cpdist
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float64s, Int32s, Mask
from lexdb.methods.terms.sets.candidates import MAX_STEPS, Candidates
from lexdb.methods.terms.sets.similarity import SIDES, Features, similarities
from lexdb.methods.terms.sets.table import Table, row_products, row_sizes
from lexdb.methods.terms.sets.units import UNKNOWN

MIN_RECURRENCE = 3  # rarer pairs are often errors of alignment
SCALES = {"similarity": 4.0, "contexts": 3.0, "translations": 2.0}
OTHER_SCALE = 0.3
MAX_VALUE = 2.0

Group = Iterator[tuple[str, Float64s | Mask]]


def features(table: Table, rows: Candidates) -> Features:
    """All that the SVM has. Each value lies between 0 and about 1."""
    s, t = rows.centres, rows.members
    columns = {
        "frequency": _log_frequency(table.counts[t]),
        "centre_frequency": _log_frequency(table.counts[s]),
        "steps": rows.steps / MAX_STEPS,
    }
    groups = _candidate_features, _overlap_features, _translation_features
    return _with_groups(columns, table, rows, groups) | similarity_features(table, rows)


def similarity_features(table: Table, rows: Candidates) -> Features:
    """The similarities, and the features of which they are made."""
    s, t = rows.centres, rows.members
    columns = {
        "recur": np.minimum(table.counts[s], table.counts[t]) >= MIN_RECURRENCE,
        "romanised": table.romanised[s] | table.romanised[t],
    }
    found = _with_groups(columns, table, rows, (_form_features, _nesting_features, _use_features))
    return found | similarities(found)


def may_be_similar(table: Table, rows: Candidates) -> Mask:
    """False where a side's terms share no translation and cannot be variants."""
    s, t = rows.centres, rows.members
    possible = np.ones(len(rows), np.bool_)
    for side, other, translations in zip(
        table.sides, table.sides[::-1], table.distributions, strict=True
    ):
        alike = (side.unit[s] == side.unit[t]) & (side.unit[s] != UNKNOWN)
        for numbers in side.spelling, side.stems, side.reading, other.stems:
            alike |= numbers[s] == numbers[t]
        rest = np.flatnonzero(possible & ~alike)
        ends = side.spelling[s[rest]], side.spelling[t[rest]]
        possible[rest] = row_products(translations, *ends) > 0
    return possible


def svm_input(found: Features) -> Float64s:
    """Scaled so that, where labels are few, the similarities outweigh the many other features."""
    scales = [SCALES.get(name.split("_", 1)[-1], OTHER_SCALE) for name in found]
    return np.asarray(np.minimum(np.stack(list(found.values()), axis=1) * scales, MAX_VALUE))


def _with_groups(
    columns: Mapping[str, Float64s | Mask],
    table: Table,
    rows: Candidates,
    groups: Sequence[Callable[[Table, int, Int32s, Int32s], Group]],
) -> Features:
    found = {name: value.astype(np.float32) for name, value in columns.items()}
    for (side, name), group in product(enumerate(SIDES), groups):
        for key, value in group(table, side, rows.centres, rows.members):
            found[f"{name}_{key}"] = value.astype(np.float32)
    return found


def _candidate_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    side = table.sides[index]
    yield "rank", 1 / table.ranks[index][t]
    yield "length", np.minimum(side.characters[t] / 12 if side.unspaced else side.length[t] / 5, 1)
    yield "one_word", (side.length[t] == 1) & (side.length[s] == 1)
    yield "share", table.shares[index][t]
    yield "probability", table.probabilities[index][t]
    yield "centre_share", table.shares[index][s]


def _form_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    side = table.sides[index]
    yield "compound", side.compound[t] & side.compound[s]
    yield "identical", side.term[s] == side.term[t]
    yield "hyphens", side.joined[s] == side.joined[t]
    yield "spelling", side.spelling[s] == side.spelling[t]
    yield "stems", side.stems[s] == side.stems[t]
    yield "reading", side.reading[s] == side.reading[t]
    yield "numbers_differ", side.numbers[s] != side.numbers[t]
    yield "both_numbered", side.has_number[s] & side.has_number[t]
    fewer_han = np.minimum(row_sizes(side.han)[s], row_sizes(side.han)[t])
    yield "both_han", fewer_han > 0
    yield "han_differs", row_sizes(side.han[s].multiply(side.han[t])) < fewer_han
    yield "script_differs", side.latin[s] != side.latin[t]
    yield "one_katakana", side.katakana[s] != side.katakana[t]
    romanisation = table.romanised & side.latin
    yield "one_romanised", romanisation[s] != romanisation[t]
    yield "both_katakana", side.katakana[s] & side.katakana[t]
    similarity = Levenshtein.normalized_similarity
    yield "edit", cpdist(side.strings[s], side.strings[t], scorer=similarity)
    yield "letters", _overlap(side.letters, s, t)


def _overlap_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    yield "bigrams", _overlap(table.sides[index].bigrams, s, t)
    yield "words", _overlap(table.sides[index].words, s, t)


def _overlap(bags: csr_array, s: Int32s, t: Int32s) -> Float64s:
    larger = np.maximum(row_sizes(bags)[t], row_sizes(bags)[s])
    return row_sizes(bags[t].multiply(bags[s])) / np.maximum(larger, 1)


def _nesting_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    """Whether one term is the other with something added."""
    side = table.sides[index]
    words, centre_words = row_sizes(side.words)[t], row_sizes(side.words)[s]
    common = row_sizes(side.words[t].multiply(side.words[s]))
    prefix, suffix = (
        cpdist(side.keys[t], side.keys[s], scorer=metric.similarity) for metric in (Prefix, Postfix)
    )
    shortest = np.minimum(side.characters[t], side.characters[s])
    differs = side.spelling[s] != side.spelling[t]
    # An analyser may keep a word with its affix (要素数), so without spaces characters decide.
    contained = side.unspaced & (prefix + suffix >= shortest) & differs
    gained = side.characters[t] > shortest
    longer = (common == centre_words) & (common < words) | contained & gained
    shorter = (common == words) & (common < centre_words) | contained & ~gained
    yield "unspaced", np.full(len(s), side.unspaced)
    yield "longer", longer
    yield "shorter", shorter
    # What is added at the end is a new head, and so names another thing.
    yield "head_differs", (longer | shorter) & (prefix == shortest) & differs


def _translation_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    side, other, dictionary = table.sides[index], table.sides[1 - index], table.dictionaries[index]
    member_bag, centre_bag = side.words[t], side.words[s]
    common = member_bag.multiply(centre_bag)
    added, lost = (member_bag - common) @ dictionary, (centre_bag - common) @ dictionary
    yield "parts_share_translation", row_sizes(added.multiply(lost)) > 0
    # Of this side's words, those that translate a word on the other side of s, and of t itself.
    for name, pairs in ("parts_give_centre", s), ("parts_translated", t):
        reached = other.words[pairs] @ table.dictionaries[1 - index]
        yield name, row_sizes(member_bag.multiply(reached)) / np.maximum(row_sizes(member_bag), 1)
    cross_count = table.joint_counts(s, t) if index else table.joint_counts(t, s)
    yield "linked", cross_count > 0
    yield "link_share", cross_count / np.bincount(side.spelling, table.counts)[side.spelling[t]]


def _use_features(table: Table, index: int, s: Int32s, t: Int32s) -> Group:
    """`contexts` compares the one word in which two compounds differ, or else the whole terms."""
    side = table.sides[index]
    spellings = side.spelling[s], side.spelling[t]
    yield "translations", row_products(table.distributions[index], *spellings)
    centre_bag, member_bag = side.content_words[s], side.content_words[t]
    common = centre_bag.multiply(member_bag)
    lost, added = centre_bag - common, member_bag - common
    yield "content_words", (row_sizes(lost + added) == 0) & (row_sizes(common) > 1)
    yield "names_differ", (lost + added) @ side.proper_nouns > 0
    one_word = (row_sizes(lost) == 1) & (row_sizes(added) == 1) & (row_sizes(common) > 0)
    a, b = (
        np.where(one_word, words @ side.word_units, side.unit[pairs]).astype(np.int32)
        for words, pairs in ((lost, s), (added, t))
    )
    yield "one_unit", (side.unit[s] == side.unit[t]) & (side.unit[s] != UNKNOWN)
    yield "contexts", np.sqrt(row_products(table.contexts, a, b))


def _log_frequency(counts: Float64s) -> Float64s:
    return np.log1p(counts) / float(np.log(1000))
