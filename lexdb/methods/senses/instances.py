"""Training instances: the occurrences whose translation the alignment shows.

An instance is a verb, noun or adjective, of one token or a whole multiword unit. Its label is the
longest phrase that it is aligned with and that its dictionary entry lists. A light verb often
has no such link. It is labelled if the other sentence has just one of its entry's translations that
translates no other word.

No word's candidates depend on another's, so the work goes a range of word ids at a time.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Int32s, Int64s, Mask
from lexdb.methods.collocations.grammar import Grammar, Role, Tag
from lexdb.methods.senses.candidates import Candidates, choose_candidates
from lexdb.methods.text import Text, Vocabulary, number_strings
from lexdb.methods.translations.pairs import AFFINITY, Pairs

INSTANCES_AT_ONCE = 60_000  # each has some 25 contexts
# "Like" is 好き, but "cup" is not 飲む. A translation of another part of speech counts only if
# p(e | j) · p(j | e) reaches this, and the word is linked to none of its own part of speech.
OTHER_TAG_SCORE = 0.03
CLASSES = (Tag.VERB, Tag.NOUN, Tag.ADJ, Tag.UNTAGGED)


@dataclass(frozen=True)
class Dictionary:
    """The bilingual dictionary, in which a translation is found whatever its tag and capitals."""

    keys: Int32s  # by word: a number for its spelling
    translations: csr_array  # by word and key: the word that the entry lists, plus 1
    shares: csr_array  # of the entry's counts

    @classmethod
    def of(
        cls, words: Int32s, others: Int32s, counts: Int32s, vocabulary: Vocabulary
    ) -> "Dictionary":
        keys = number_strings(map("{} {}".format, vocabulary.langs, vocabulary.keys))[0]
        cells, shape = (words, keys[others]), (len(keys), len(keys))
        shares = (counts / np.maximum(np.bincount(words, counts), 1)[words]).astype(np.float32)
        return cls(keys, csr_array((others + 1, cells), shape), csr_array((shares, cells), shape))

    def translate(self, pairs: Pairs, source: Grammar, target: Grammar) -> tuple[Int32s, Mask]:
        """By source token: the translation of the unit that it heads, or -1, and whether linked."""
        text = pairs.source.text
        # Without tags a common verb passes for a stop word, and only the dictionary can tell.
        words = (source.content & np.isin(source.tags, CLASSES)) | (source.tags == Tag.UNTAGGED)
        wanted = words[text.units] & _heads_a_unit(text, source)
        found = self._by_links(pairs, wanted, target)
        linked = found >= 0
        self._add_unlinked(found, np.flatnonzero(wanted & ~linked), pairs, target)
        return found, linked

    def _by_links(self, pairs: Pairs, wanted: Mask, target: Grammar) -> Int32s:
        text, found = pairs.source.text, np.full(pairs.source.size, -1, np.int32)
        heads, words = pairs.source.heads[pairs.sources], pairs.source.words[pairs.sources]
        eligible = wanted[heads] & (text.units[heads] == words)
        eligible &= target.content[pairs.target.words[pairs.targets]]
        if not eligible.any():
            return found
        pairs, heads = pairs[eligible], heads[eligible]
        cells = words[eligible], self.keys[pairs.target.words[pairs.targets]]
        listed, sizes = self.translations[cells] - 1, pairs.target.sizes[pairs.targets]
        same_tag = AFFINITY[pairs.source.tags[pairs.sources], pairs.target.tags[pairs.targets]] == 1
        scores = self.shares[cells] * self.shares[np.maximum(listed, 0), self.keys[cells[0]]]
        listed[~same_tag & ((scores < OTHER_TAG_SCORE) | np.isin(heads, heads[same_tag]))] = -1
        order = np.lexsort((-self.shares[cells], -pairs.weights, -sizes, heads))
        order = order[listed[order] >= 0]
        best = order[np.diff(heads[order], prepend=-1) > 0]
        found[heads[best]] = listed[best]
        return found

    def _add_unlinked(self, found: Int32s, tokens: Int64s, pairs: Pairs, target: Grammar) -> None:
        text, other, tags = pairs.source.text, pairs.target.text, pairs.source.classes.tags

        def cells(of: Text, tokens: Int64s, words: Int32s) -> Int64s:
            return of.sentence_of[tokens].astype(np.int64) * len(self.keys) + self.keys[words]

        # The "be" of "there is" is no content word, but it is what いる and ある mean.
        meaningful = target.content | (target.tags == Tag.VERB)
        present = np.flatnonzero(meaningful[other.units] & _heads_a_unit(other, target))
        linked = np.flatnonzero(found >= 0)
        entries = self.translations[text.units[tokens]].tocoo()
        own, listed = tokens[entries.row], entries.data - 1
        asked = cells(text, own, listed)
        rows = np.flatnonzero(_among(asked, cells(other, present, other.units[present])))
        rows = rows[~_among(asked[rows], cells(text, linked, found[linked]))]
        rows = rows[AFFINITY[tags[text.units[own[rows]]], tags[listed[rows]]] == 1]
        rows = rows[np.bincount(own[rows])[own[rows]] == 1]
        found[own[rows]] = listed[rows]


def _heads_a_unit(text: Text, grammar: Grammar) -> Mask:
    heads = text.unit_head_of == np.arange(len(text.words))
    return np.asarray(heads & (grammar.roles[text.deprels] != Role.FIXED))


def _among(values: Int64s, others: Int64s) -> Mask:
    """As `np.isin`, which would sort the values too."""
    others = np.sort(others)
    return np.asarray(np.append(others, -1)[np.searchsorted(others, values)] == values)


class Instances(NamedTuple):
    """One row an instance, in the order of the text."""

    segment: Int32s
    token: Int32s  # in its shard
    word: Int32s
    translation: Int32s
    argument: Int32s  # its object, or else its subject, or -1
    linked: Mask  # to its translation

    @classmethod
    def of(cls, text: Text, translations: Int32s, linked: Mask, grammar: Grammar) -> "Instances":
        """`translations` has a word, or -1, for each token."""
        tokens = np.flatnonzero(translations >= 0)
        arguments = np.full(len(text.words), -1)
        for role in Role.NSUBJ, Role.OBJ:
            eligible = (grammar.roles[text.deprels] == role) & grammar.content[text.units]
            eligible &= (text.head_of >= 0) & (text.unit_head_of == np.arange(len(text.words)))
            arguments[text.head_of[eligible]] = text.units[eligible]
        segments = text.first_segment + text.sentence_of[tokens]
        columns = segments, tokens, text.units[tokens], translations[tokens], arguments[tokens]
        return cls._make([*(column.astype(np.int32) for column in columns), linked[tokens]])

    @classmethod
    def join(cls, shards: Iterable["Instances"]) -> "Instances":
        return cls._make(map(np.concatenate, zip(*shards, strict=True)))


@dataclass(frozen=True)
class RankedInstances:
    """The instances of the ambiguous words, each labelled by its translation's rank."""

    segments: Int32s
    tokens: Int32s
    words: Int32s
    ranks: Int32s
    candidates: Candidates
    examples: Int64s  # a segment for each candidate
    min_count: int


def word_ranges(words: Int32s) -> Int64s:
    """Boundaries that cut the word ids into non-empty ranges of about INSTANCES_AT_ONCE each."""
    counts = np.bincount(words)
    used = np.flatnonzero(counts)
    numbers = np.cumsum(counts[used]) // INSTANCES_AT_ONCE
    return np.append(used[np.diff(numbers, prepend=-1) > 0], len(counts))


def rank_instances(
    instances: Instances, quality: Float32s, min_count: int
) -> RankedInstances | None:
    """None if no word has two translations. `quality` rates each segment as an example."""
    ranks, parts = np.full(len(instances.word), -1, np.int32), []
    by_word = np.argsort(instances.word, kind="stable")
    edges = np.searchsorted(instances.word[by_word], word_ranges(instances.word))
    for rows in np.split(by_word, edges)[1:-1]:
        some = pd.DataFrame(
            {name: c[rows] for name, c in instances._asdict().items()}, dtype=np.int64
        )
        words, translations = some["word"].to_numpy(), some["translation"].to_numpy()
        candidates, ranks[rows] = choose_candidates(words, translations, min_count)
        if len(candidates.words):
            some = some.assign(rank=ranks[rows])[ranks[rows] >= 0].reset_index(drop=True)
            parts.append((*vars(candidates).values(), _examples(some, quality)))
    if not parts:
        return None
    *columns, examples = map(np.concatenate, zip(*parts, strict=True))
    kept = ranks >= 0
    occurrences = instances.segment[kept], instances.token[kept], instances.word[kept]
    return RankedInstances(*occurrences, ranks[kept], Candidates(*columns), examples, min_count)


def _examples(instances: pd.DataFrame, quality: Float32s) -> Int64s:
    """For each candidate, the segment with the highest quality · (1 + n)^¼.

    n counts the candidate's instances with the same argument, so a typical use is preferred. An
    instance with no link is the last resort.
    """
    support = instances.groupby(["word", "rank", "argument"])["token"].transform("size")
    scores = (
        quality[instances["segment"]] * np.where(instances["argument"] >= 0, 1 + support, 1) ** 0.25
    )
    scores = np.where(instances["linked"], scores, -1)
    best = instances.assign(score=scores).groupby(["word", "rank"])["score"].idxmax()
    return instances["segment"].to_numpy(np.int64)[best]
