"""Every occurrence of a relation in a shard, with its citation form and its translation."""

from dataclasses import dataclass, replace

import numpy as np

from lexdb.methods.arrays import (
    Int32s,
    Int64s,
    Mask,
    UInt64s,
    mask_of,
    one_of,
    rows_by_part,
    stable_order,
    sum_runs,
)
from lexdb.methods.collocations.citation import (
    Cores,
    Phrases,
    Spellings,
    cite,
    whole_units,
    with_negation,
)
from lexdb.methods.collocations.grammar import Role, Tag
from lexdb.methods.collocations.relations import SYMMETRIC, Instances, find_relations, with_trees
from lexdb.methods.keys import hash_columns
from lexdb.methods.text import Links, Text, linked_tokens

MAX_DISTANCE = 2  # in tokens, between the words that translate one word together
_LEXICAL = (Tag.NOUN, Tag.VERB, Tag.ADJ, Tag.ADV, Tag.UNTAGGED)


@dataclass(frozen=True)
class Translated:
    """The other side of a shard, and the links to it."""

    text: Text
    links: Links
    spellings: Spellings


@dataclass(frozen=True)
class Occurrences:
    """In the order of the text."""

    heads: Int32s  # words or multiword units
    relations: Int32s
    dependents: Int32s
    names: tuple[str, ...]
    positions: Int32s  # a row each: the segment, and the positions of head and dependent
    citation_forms: Phrases
    negative: Mask  # the citation form has a negation
    prepositions: Int32s  # the piece of a preposition that follows the citation form, or -1
    translations: Phrases
    translation_keys: UInt64s  # a hash of the translation's lemmas and its polarity
    topics: Mask  # subjects that は or も marks, of a verb with no object

    def split(self, count: int) -> list["Occurrences"]:
        """Parts by pair of words, so that a pair has the same part in every shard."""
        pairs = (hash_columns(self.heads, self.dependents) >> np.uint64(40)).astype(np.int32)
        columns = {name: column for name, column in vars(self).items() if name != "names"}
        return [
            replace(self, **{name: column[rows] for name, column in columns.items()})
            for rows in rows_by_part(pairs % count, count)
        ]


def find_occurrences(
    text: Text, translated: Translated | None, spellings: Spellings, window: int
) -> Occurrences:
    text = with_trees(text, spellings.grammar)
    if translated:
        other = with_trees(translated.text, translated.spellings.grammar)
        translated = replace(translated, text=other)
    found = find_relations(text, spellings.grammar, window)
    particle, symmetric = (_in_relation(found, *names) for names in (["prt"], SYMMETRIC))
    words, pairs = found.words(text), np.stack([found.heads, found.dependents])
    # The tags of one particle vary, and it is one collocate all the same.
    words[1, particle] = spellings.particles[words[1, particle]]
    swap = np.flatnonzero(symmetric & (words[0] > words[1]))
    words[:, swap], pairs[:, swap] = words[::-1, swap], pairs[::-1, swap]
    order = stable_order(*pairs)
    words, pairs, particle = words.take(order, axis=1), pairs.take(order, axis=1), particle[order]
    found = Instances(pairs[0], found.relations[order], pairs[1], found.names, found.inner[order])

    cores = whole_units(text, Cores.of(pairs.T), ~found.inner)
    cores, negative = with_negation(text, spellings, cores)
    sentences = text.sentence_of[found.heads]
    if translated and len(translated.text.words):
        linked = _aligned_units(text, spellings, translated, pairs, found.inner, particle)
        has_negation = _has_negation(text, spellings)[sentences]
        translations, translation_keys = _translations(
            translated, linked, negative, has_negation, knows_negation=spellings.grammar.patterns
        )
    else:
        translations = cite(text, spellings, Cores.none(cores.size))
        translation_keys = translations.hashes
    in_sentence = pairs - text.offsets[sentences] + 1
    return Occurrences(
        words[0],
        found.relations,
        words[1],
        found.names,
        np.column_stack([text.first_segment + sentences, *in_sentence]).astype(np.int32),
        cite(text, spellings, cores),
        negative,
        _following_prepositions(text, spellings, cores.tokens[cores.offsets[1:] - 1]),
        translations,
        translation_keys,
        _topics(text, spellings, found),
    )


def _in_relation(found: Instances, *names: str) -> Mask:
    return np.array([name in names for name in found.names], np.bool_).take(found.relations)


def _translations(
    translated: Translated,
    linked: Cores,
    negative: Mask,
    has_negation: Mask,
    *,
    knows_negation: bool,
) -> tuple[Phrases, UInt64s]:
    """The linked tokens as whole units, with their negation.

    Where the source's sentence has a negation, the two must agree in polarity. Elsewhere the
    translation may be negative: "miss the bus" is バスに間に合わない. An untagged source may
    have a negation that is not known as one, so its translation is cited without.
    """
    text, spellings = translated.text, translated.spellings
    cores, own = whole_units(text, linked), negative
    if knows_negation:
        cores, own = with_negation(text, spellings, cores)
    lemmas = Cores.none(linked.size).adding(
        linked.phrases, spellings.of_word[text.units[linked.tokens]]
    )
    keys = sum_runs(hash_columns(lemmas.tokens + 1, lemmas.tokens), lemmas.offsets) + own
    return cite(text, spellings, cores.only((own == negative) | ~has_negation)), keys


def _has_negation(text: Text, spellings: Spellings) -> Mask:
    """Whether each sentence has a negation."""
    return mask_of(text.sentence_of[spellings.negations.take(text.forms) > 0], len(text))


def _topics(text: Text, spellings: Spellings, found: Instances) -> Mask:
    heads, size = text.head_of, len(text.words)
    focused = mask_of(heads[spellings.focus_particle.take(text.words)], size)
    has_object = mask_of(heads[one_of(spellings.grammar.roles.take(text.deprels), Role.OBJ)], size)
    return _in_relation(found, "nsubj:が") & focused[found.dependents] & ~has_object[found.heads]


def _following_prepositions(text: Text, spellings: Spellings, last: Int64s) -> Int32s:
    after = np.minimum(last + 1, len(text.words) - 1)
    words = text.words[after]
    preposition = (spellings.grammar.tags[words] == Tag.ADP) & (text.head_of[after] > after)
    preposition &= text.sentence_of[after] == text.sentence_of[last]
    return np.where(preposition, spellings.of_word[words], -1)


def _aligned_units(
    text: Text,
    spellings: Spellings,
    translated: Translated,
    pairs: Int64s,
    inner: Mask,
    particle: Mask,
) -> Cores:
    """The heads of the units that translate each pair, or none if only one word is translated."""
    other, links, grammar = translated.text, translated.links, translated.spellings.grammar
    sources, targets = linked_tokens(text, other, links)
    lexical = np.flatnonzero(one_of(grammar.tags.take(other.words[targets]), *_LEXICAL))
    sources, targets = sources[lexical], other.unit_head_of[targets[lexical]]
    single = other.units == other.words
    tags = np.where(single, grammar.tags_in(other), grammar.tags.take(other.units))
    tags = np.append(tags, np.int8(Tag.PUNCT))
    governors = np.append(np.append(other.unit_head_of, -1)[other.head_of], -1)

    # The links of each token, and then those of each unit's content words together.
    size = len(text.words)
    content = spellings.grammar.content[text.words[sources]]
    content |= text.unit_head_of[sources] == sources
    owners = np.append(sources, size + text.unit_head_of[sources[content]])
    ends = np.append(targets, targets[content])
    firsts, lasts = _first_of(owners, ends, 2 * size), np.full(2 * size + 1, -1)
    np.maximum.at(lasts, owners, ends)
    own = pairs + size * ~inner
    firsts, lasts = firsts[own], lasts[own]
    head, dependent = firsts
    head_end, dependent_end = np.where(lasts - firsts <= MAX_DISTANCE, lasts, firsts)

    words, units = text.words[pairs[0]], text.units[pairs[0]]
    own_tags = spellings.grammar.tags_in(text)[pairs[0]]
    head_tags = np.where(inner | (words == units), own_tags, spellings.grammar.tags[units])
    nominal = (head_tags == Tag.VERB) & (tags[head] == Tag.NOUN)
    # The noun of "take care of" is translated by one that has a light verb too: 世話をする.
    light = nominal & ~inner & (words != units) & (tags[governors[head]] == Tag.VERB)
    head_end = np.where(light, governors[head], head_end)
    # A verb that is linked to nouns alone has lost its meaning: コーヒーを飲む, "cup of coffee".
    nominal &= ~light
    head = np.where(nominal, np.where(tags[head_end] == Tag.VERB, head_end, -1), head)

    # A light verb often has no link. Either the dependent's translation stands for both words
    # ("take a walk", 散歩する), or its own head does the verb's work (薬を飲む, "take medicine").
    absorbed = (head < 0) & (head_tags == Tag.VERB) & (tags[dependent] == Tag.VERB)
    governor = governors[dependent]
    taken = np.zeros(len(tags), np.bool_)
    taken[targets] = True
    stands_in = (head < 0) & ~absorbed & (tags[governor] == head_tags) & ~taken[governor]
    head = np.where(absorbed, dependent, np.where(stands_in, governor, head))

    # A phrasal verb may be too rare to be a unit.
    outside_unit = (other.head_of >= 0) & (other.unit_head_of == np.arange(len(other.words)))
    particles = np.flatnonzero(one_of(grammar.roles.take(other.deprels), Role.PRT) & outside_unit)
    particle_of = _first_of(other.head_of[particles], particles, len(other.words))
    rest = np.where(nominal, -1, head_end), dependent_end, particle_of[head], particle_of[dependent]
    linked = np.column_stack([head, dependent, *rest])
    return Cores.of(linked).only((head >= 0) & ((dependent >= 0) | particle))


def _first_of(owners: Int64s | Int32s, items: Int64s, size: int) -> Int64s:
    """For each owner its least item, or -1. A last entry of -1 lets -1 serve as an index."""
    first = np.full(size + 1, -1)
    np.minimum.at(first.view(np.uint64), owners, items.view(np.uint64))  # so -1 is the greatest
    return first
