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
from scipy.sparse import csr_array

from lexdb.methods.arrays import (
    Float32s,
    Int32s,
    Int64s,
    Mask,
    among,
    least_rows,
    mask_of,
    number_keys,
    one_of,
    rows_by_part,
    tally,
)
from lexdb.methods.collocations.grammar import Grammar, Role, Tag
from lexdb.methods.senses.candidates import Candidates, choose_candidates
from lexdb.methods.text import Text, Vocabulary
from lexdb.methods.translations.pairs import AFFINITY, Pairs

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
        langs = vocabulary.numbered("langs")[0]
        keys = number_keys(vocabulary.key_numbers, langs)[1].astype(np.int32)
        cells, shape = (words, keys[others]), (len(keys), len(keys))
        shares = (counts / np.maximum(np.bincount(words, counts), 1)[words]).astype(np.float32)
        return cls(keys, csr_array((others + 1, cells), shape), csr_array((shares, cells), shape))

    @property
    def ambiguous(self) -> Mask:
        """Whether each word has several translations."""
        return np.asarray(np.diff(self.translations.indptr) > 1)

    def translate(self, pairs: Pairs, source: Grammar, target: Grammar) -> tuple[Int32s, Mask]:
        """By source token: the translation of the unit that it heads, or -1, and whether linked."""
        text = pairs.source.text
        # Without tags a common verb passes for a stop word, and only the dictionary can tell.
        words = (source.content & one_of(source.tags, *CLASSES)) | one_of(source.tags, Tag.UNTAGGED)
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
        shares = self.shares[cells]
        scores = shares * self.shares[np.maximum(listed, 0), self.keys[cells[0]]]
        rivalled = mask_of(heads[same_tag], len(found))[heads]
        rows = np.flatnonzero((listed >= 0) & (same_tag | (scores >= OTHER_TAG_SCORE) & ~rivalled))
        alone = np.bincount(heads[rows])[heads[rows]] == 1
        found[heads[rows[alone]]], rows = listed[rows[alone]], rows[~alone]
        ranking = -sizes, -pairs.weights, -shares, pairs.sources, pairs.targets
        best = rows[least_rows(heads[rows], *(column[rows] for column in ranking))]
        found[heads[best]] = listed[best]
        return found

    def _add_unlinked(self, found: Int32s, tokens: Int64s, pairs: Pairs, target: Grammar) -> None:
        text, other, tags = pairs.source.text, pairs.target.text, pairs.source.classes.tags

        def cells(of: Text, tokens: Int64s, words: Int32s) -> Int64s:
            return of.sentence_of[tokens].astype(np.int64) * len(self.keys) + self.keys[words]

        # The "be" of "there is" is no content word, but it is what いる and ある mean.
        meaningful = target.content | one_of(target.tags, Tag.VERB)
        present = np.flatnonzero(meaningful[other.units] & _heads_a_unit(other, target))
        linked = np.flatnonzero(found >= 0)
        entries = self.translations[text.units[tokens]].tocoo()
        own, listed = tokens[entries.row], entries.data - 1
        asked = cells(text, own, listed)
        rows = np.flatnonzero(among(asked, cells(other, present, other.units[present])))
        rows = rows[~among(asked[rows], cells(text, linked, found[linked]))]
        rows = rows[AFFINITY[tags[text.units[own[rows]]], tags[listed[rows]]] == 1]
        rows = rows[np.bincount(own[rows])[own[rows]] == 1]
        found[own[rows]] = listed[rows]


def _heads_a_unit(text: Text, grammar: Grammar) -> Mask:
    heads = text.unit_head_of == np.arange(len(text.words))
    return np.asarray(heads & ~one_of(grammar.roles.take(text.deprels), Role.FIXED))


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
            eligible = one_of(grammar.roles.take(text.deprels), role) & grammar.content[text.units]
            eligible &= (text.head_of >= 0) & (text.unit_head_of == np.arange(len(text.words)))
            arguments[text.head_of[eligible]] = text.units[eligible]
        segments = text.first_segment + text.sentence_of[tokens]
        columns = segments, tokens, text.units[tokens], translations[tokens], arguments[tokens]
        return cls._make([*(column.astype(np.int32) for column in columns), linked[tokens]])

    @classmethod
    def join(cls, shards: Iterable["Instances"]) -> "Instances":
        return cls._make(map(np.concatenate, zip(*shards, strict=True)))

    def where(self, rows: Mask | Int64s) -> "Instances":
        return Instances._make(column[rows] for column in self)

    def split(self, parts: Int32s, count: int) -> list["Instances"]:
        """Into `count` parts. `parts` has each word's."""
        return [self.where(rows) for rows in rows_by_part(parts[self.word], count)]


def rank_instances(
    instances: Instances, quality: Float32s, min_count: int
) -> tuple[Candidates, Int64s, Int64s]:
    """The ambiguous words' candidates, an example of each, and each instance's rank or -1.

    The example is the segment with the highest quality · (1 + n)^¼. n counts the candidate's
    instances with the same argument, so a typical use is preferred. An instance with no link is
    the last resort.
    """
    candidates, ranks = choose_candidates(instances.word, instances.translation, min_count)
    kept = instances.where(ranks >= 0)
    rows = candidates.rows(kept.word.astype(np.int64), ranks[ranks >= 0])
    support = np.where(kept.argument >= 0, 1 + tally(rows, kept.argument), 1)
    scores = np.where(kept.linked, quality[kept.segment] * support**0.25, -1)
    return candidates, kept.segment[least_rows(rows, -scores)].astype(np.int64), ranks
