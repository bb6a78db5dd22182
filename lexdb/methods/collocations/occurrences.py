"""Every occurrence of a relation in a shard: its words, its place, its wording and translation."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.relations import SYMMETRIC, Instances, find_relations
from lexdb.methods.collocations.wording import Hashes, Phrases, Spellings, cite, hashed
from lexdb.methods.text import Ints, Links, Mask, Offsets, Text

PARTICLE_BITS = 32
NEIGHBOURS = 2  # tokens apart
_LEXICAL = (Tag.NOUN, Tag.VERB, Tag.ADJ, Tag.ADV, Tag.UNTAGGED)


@dataclass(frozen=True)
class Translated:
    """The other side of a shard, and the links to it."""

    text: Text
    links: Links
    spellings: Spellings


@dataclass(frozen=True)
class Occurrences:
    """Heads and dependents are units: a word's id, shifted left by PARTICLE_BITS, plus, for a
    phrasal verb, its particle's piece among the spellings.
    """

    heads: Offsets
    relations: Ints
    dependents: Offsets
    names: tuple[str, ...]
    places: Ints  # rows: segment, and the positions of head, dependent and particle (or 0)
    wordings: Phrases
    sequels: Ints  # the piece of a preposition that follows the wording, or -1
    translations: Phrases
    meanings: Hashes  # of the translation's lemmas
    topics: Mask  # subjects that は or も marks, of a verb with no object
    phrasal_verbs: Offsets  # the unit of each token that is one

    def split(self, count: int) -> list["Occurrences"]:
        """Parts by pair of words, so that a pair has the same part in every shard.

        The phrasal verbs are left out, since they belong to no pair.
        """
        pairs = hashed(np.column_stack([self.heads, self.dependents])) >> np.uint64(32)
        parts = (pairs % np.uint64(count)).astype(np.uint16)
        ends = np.bincount(parts, minlength=count).cumsum()
        whole: dict[str, Any] = {"names": self.names, "phrasal_verbs": np.zeros(0, np.int64)}
        columns = {name: column for name, column in vars(self).items() if name not in whole}
        return [
            replace(self, **{name: column[rows] for name, column in columns.items()} | whole)
            for rows in np.split(np.argsort(parts, kind="stable"), ends[:-1])
        ]


def find_occurrences(
    text: Text, translated: Translated | None, spellings: Spellings, window: int
) -> Occurrences:
    found = find_relations(text, spellings.grammar, window)
    own = np.array([name == "prt" for name in found.names], np.bool_)[found.relations]
    particles = _first_of(found.heads[own], found.dependents[own], len(text.words))
    plain = text.words.astype(np.int64) << PARTICLE_BITS
    units = plain + np.where(particles[:-1] >= 0, spellings.of_word[text.words[particles[:-1]]], 0)

    symmetric = np.array([name in SYMMETRIC for name in found.names], np.bool_)[found.relations]
    swap = symmetric & (units[found.heads] > units[found.dependents])
    heads = np.where(swap, found.dependents, found.heads)
    dependents = np.where(swap, found.heads, found.dependents)
    cores = np.stack([heads, dependents, particles[heads], particles[dependents]], axis=1)
    cores[own, 2] = -1

    sentences = text.sentence_of[heads]
    marked = np.column_stack([heads, dependents, cores[:, 2:].max(axis=1)])
    positions = np.where(marked >= 0, marked - text.offsets[sentences, None] + 1, 0)
    if translated and len(translated.text.words):
        other, linked = translated.text, _counterparts(text, spellings, translated, cores, own)
        translations = cite(other, translated.spellings, linked)
        lemmas = np.where(linked >= 0, translated.spellings.of_word[other.words[linked]], -1)
        lemmas.sort(axis=1)
        lemmas[:, 1:][lemmas[:, 1:] == lemmas[:, :-1]] = -1
        meanings = hashed(np.sort(lemmas, axis=1))
    else:
        translations = cite(text, spellings, np.full_like(cores, -1))
        meanings = translations.hashes
    return Occurrences(
        np.where(own, plain[heads], units[heads]),
        found.relations,
        # The tags of one particle vary, and it is one collocate all the same.
        np.where(own, _one_word_each(text, spellings, dependents), units[dependents]),
        found.names,
        np.column_stack([text.first_segment + sentences, positions]).astype(np.int32),
        cite(text, spellings, cores),
        _sequels(text, spellings, cores.max(axis=1)),
        translations,
        meanings,
        _topics(text, spellings, found),
        units[particles[:-1] >= 0],
    )


def _topics(text: Text, spellings: Spellings, found: Instances) -> Mask:
    subject = np.array([name == "nsubj:が" for name in found.names], np.bool_)[found.relations]
    focused = np.isin(found.dependents, text.head_of[spellings.focus_particle[text.words]])
    objects = spellings.grammar.roles[text.deprels] == Role.OBJ
    topics: Mask = subject & focused & ~np.isin(found.heads, text.head_of[objects])
    return topics


def _sequels(text: Text, spellings: Spellings, last: Offsets) -> Ints:
    after = np.minimum(last + 1, len(text.words) - 1)
    words = text.words[after]
    preposition = (spellings.grammar.tags[words] == Tag.ADP) & (text.head_of[after] > after)
    preposition &= text.sentence_of[after] == text.sentence_of[last]
    return np.where(preposition, spellings.of_word[words], -1)


def _one_word_each(text: Text, spellings: Spellings, tokens: Offsets) -> Offsets:
    """Each token's unit, as the first word of its lemma that may be a particle."""
    fit = np.flatnonzero(np.isin(spellings.grammar.tags, (Tag.ADP, Tag.ADV, Tag.OTHER)))
    fit = fit[spellings.grammar.own[fit]]
    first = _first_of(spellings.of_word[fit], fit, len(spellings.pieces))
    return first[spellings.of_word[text.words[tokens]]] << PARTICLE_BITS


def _counterparts(
    text: Text, spellings: Spellings, translated: Translated, cores: Offsets, particle: Mask
) -> Offsets:
    """The tokens that translate each row of `cores`, or none where they would tell half of it."""
    other, links, grammar = translated.text, translated.links, translated.spellings.grammar
    pairs = np.repeat(np.arange(len(text)), np.diff(links.offsets))
    sources, targets = text.offsets[pairs] + links.source, other.offsets[pairs] + links.target
    tags = np.append(grammar.tags[other.words], Tag.MARK)
    lexical = np.isin(tags[targets], _LEXICAL)
    sources, targets = sources[lexical], targets[lexical]
    firsts, lasts = _first_of(sources, targets, len(text.words)), np.full(len(text.words) + 1, -1)
    np.maximum.at(lasts, sources, targets)
    # Only neighbours make one translation together.
    lasts = np.where(lasts - firsts <= NEIGHBOURS, lasts, firsts)
    head = np.where(firsts[cores[:, 0]] < 0, firsts[cores[:, 2]], firsts[cores[:, 0]])
    dependent = firsts[cores[:, 1]]
    head_tags = spellings.grammar.tags[text.words[cores[:, 0]]]
    # A verb that is linked to nouns alone has lost its meaning: コーヒーを飲む, "cup of coffee".
    nominal = (head_tags == Tag.VERB) & (tags[head] == Tag.NOUN)
    last_tags = tags[lasts[cores[:, 0]]]
    head = np.where(nominal, np.where(last_tags == Tag.VERB, lasts[cores[:, 0]], -1), head)

    # A light verb often has no link. Either the dependent's translation stands for both words
    # ("take a walk", 散歩する), or its own head does the verb's work (薬を飲む, "take medicine").
    absorbed = (head < 0) & (head_tags == Tag.VERB) & (tags[dependent] == Tag.VERB)
    governor = np.append(other.head_of, -1)[dependent]
    taken = np.zeros(len(tags), np.bool_)
    taken[targets] = True
    stands_in = (head < 0) & ~absorbed & (tags[governor] == head_tags) & ~taken[governor]
    head = np.where(absorbed, dependent, np.where(stands_in, governor, head))

    particles = np.flatnonzero((grammar.roles[other.deprels] == Role.PRT) & (other.head_of >= 0))
    particle_of = _first_of(other.head_of[particles], particles, len(other.words))
    ends = np.where(nominal, -1, lasts[cores[:, 0]]), lasts[cores[:, 1]]
    linked = np.column_stack([head, dependent, *ends, particle_of[head], particle_of[dependent]])
    linked[(head < 0) | ((dependent < 0) & ~particle)] = -1
    return linked


def _first_of(owners: Offsets | Ints, items: Offsets, size: int) -> Offsets:
    """For each owner its least item, or -1. So is the entry at index -1."""
    unset = np.iinfo(np.int64).max
    first = np.full(size + 1, unset)
    np.minimum.at(first, owners, items)
    return np.where(first == unset, -1, first)
