"""Which candidates are multiword units.

f(u) counts the occurrences of a candidate u, and n(s, u) its pairs with a word or unit s of the
other language. u becomes a unit on any of these grounds:

1. The parser marks it, in PARSED_SHARE · f(u) occurrences: a phrasal verb, or `fixed` words.
2. It is a compound of nouns that often stands alone and has a fair share of the occurrences of its
   rarer word: 交通事故. Outside English and Japanese, any noun phrase will do if it has a large
   share: clé étrangère, ligne de commande.
3. It is a verb with a complement, one of which is seldom without the other: 最善を尽くす.
4. It is a complete translation (see `translations.completeness`) of words or units s, with
   Σ_s n(s, u) ≥ TRANSLATING_SHARE · f(u): post office for 郵便局.

In parallel text, 2 and 3 also need a usual translation. 4 is applied twice, so that a unit of the
first round can select another: "take care", and then 気をつける.

A unit is *transparent* if it only adds function words to a word that means the same without them:
"listen to", but not "look for". It then leaves that word its relations and translations.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.tags import NOUN_TAGS, UPOS
from lexdb.methods.translations.completeness import (
    LemmaSequence,
    attested,
    complete,
    lemma_sequences,
)
from lexdb.methods.translations.pairs import COMPATIBLE, PairCounts, Pairs
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes, WordClass, hash_rows, position_in, tag_codes

# Shares of a candidate's occurrences
PARSED_SHARE = 0.15  # that the parser must mark
STANDALONE_SHARE = 0.4  # in which a compound must stand alone
TRANSLATED_SHARE = 0.3  # that have its usual translation
TRANSLATING_SHARE = 0.2  # in which it is a complete translation
LINKED_SHARE = 0.04  # the same, counting only those in which all its content words are linked
FRAGMENT_SHARE = 0.8  # that have the same neighbour, from which it is a fragment
MAJORITY = 0.6  # that are whole, or marked by the parser, from which all count as such
# Shares of the occurrences of its rarest word
COMPOUND_COHESION = 0.03
NOUN_PHRASE_COHESION = 0.3
VERB_COHESION = 0.5
# A negated candidate is a unit if a word has it this often, against its commonest translation.
NEGATED_SHARE = 0.4
TRANSPARENT_RATIO, BOUND_SHARE = 0.3, 0.6  # see `_transparent`
ROUNDS = 2
_NOMINAL = (WordClass.NOUN, WordClass.NAME, WordClass.SUFFIX, WordClass.PREFIX, WordClass.HYPHEN)


@dataclass(frozen=True)
class CandidateCounts:
    """How often each of a language's candidates occurs, in order of pattern."""

    patterns: Int64s
    occurrences: Int64s
    parsed: Int64s  # those that the parser marks
    standalone: Int64s  # those not nested in a longer run of nouns

    @classmethod
    def join(cls, parts: Sequence["CandidateCounts"]) -> "CandidateCounts":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        patterns, *values = map(np.concatenate, columns)
        patterns, numbers = np.unique(patterns, return_inverse=True)
        sums = (np.bincount(numbers, v, len(patterns)).astype(np.int64) for v in values)
        return cls(patterns, *sums)

    def __len__(self) -> int:
        return len(self.patterns)

    def __getitem__(self, rows: Mask | Int64s) -> "CandidateCounts":
        return CandidateCounts(*(column[rows] for column in vars(self).values()))

    def find(self, patterns: Int64s) -> Int64s:
        return position_in(self.patterns, patterns)


@dataclass(frozen=True)
class Extensions:
    """How often each candidate has each neighbour, on either side."""

    keys: Int64s
    patterns: Int64s
    counts: Int64s

    @classmethod
    def of(cls, patterns: Int64s, before: Int64s, after: Int64s) -> "Extensions":
        rows = np.vstack([np.column_stack([patterns, w])[w != 0] for w in (before, -after)])
        return cls.join([cls(hash_rows(rows), rows[:, 0], np.ones(len(rows), np.int64))])

    @classmethod
    def join(cls, parts: Sequence["Extensions"]) -> "Extensions":
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        keys, patterns, counts = map(np.concatenate, columns)
        keys, rows, numbers = np.unique(keys, return_index=True, return_inverse=True)
        return cls(keys, patterns[rows], np.bincount(numbers, counts, len(keys)).astype(np.int64))

    def __len__(self) -> int:
        return len(self.keys)


@dataclass(frozen=True)
class CandidateStatistics:
    """All that was counted of one language's candidates."""

    lang: str
    counts: CandidateCounts
    variants: Variants
    extensions: Extensions

    @cached_property
    def fragments(self) -> Mask:
        """The candidates that nearly always go on with the same word: "in front", "with each"."""
        most = np.zeros(len(self.counts), np.int64)
        np.maximum.at(most, self.counts.find(self.extensions.patterns), self.extensions.counts)
        return np.asarray(most >= FRAGMENT_SHARE * (self.counts.occurrences + 0.5))


@dataclass(frozen=True)
class Selection:
    """What was decided of each candidate of one language."""

    unit: Mask
    idiomatic: Mask  # it is a unit on other grounds than its parse
    transparent: Mask


def select(
    languages: Sequence[CandidateStatistics],
    tables: Sequence[tuple[int, int, PairCounts]],
    classes: Classes,
    frequencies: Int64s,
    min_count: int,
) -> list[Selection]:
    """A selection for each language.

    Each of `tables` is (source, target, counts of pairs), the first two being indexes into
    `languages`. `frequencies` is by word.
    """
    usual = [one.variants.usual(one.counts.patterns) for one in languages]
    lemmas, numbers = np.unique(classes.lemmas, return_inverse=True)
    totals = np.bincount(numbers, frequencies)  # by lemma, whatever its tag

    # Grounds 1 to 3
    found = []
    for number, (language, variants) in enumerate(zip(languages, usual, strict=True)):
        counts = language.counts
        cohesive = _compounds(counts, variants, classes, totals[numbers], min_count)
        least = {"VERB": VERB_COHESION}
        if language.lang not in ("en", "ja"):
            least["NOUN"] = NOUN_PHRASE_COHESION
        for tag, share in least.items():
            bound = _cohesive(counts, variants, classes, totals[numbers], min_count, share)
            cohesive |= bound & (variants.tags == UPOS.index(tag))
        cohesive &= ~language.fragments
        if own := [table for source, _, table in tables if source == number]:
            cohesive &= np.any([_translated(counts, table) for table in own], axis=0)
        parsed = counts.parsed >= PARSED_SHARE * counts.occurrences
        found.append(Selection(parsed | cohesive, cohesive, np.zeros(len(counts), np.bool_)))

    # Ground 4
    target_sequences = [
        lemma_sequences(
            table[table.counts >= min_count].targets, languages[target].variants, classes
        )
        for _, target, table in tables
    ]
    word_classes = [np.append(classes.classes, np.int8(0))[variants.forms] for variants in usual]
    negative = [(own == WordClass.NEGATION).any(axis=1) for own in word_classes]
    for _ in range(ROUNDS):
        for (source, target, table), sequences in zip(tables, target_sequences, strict=True):
            ours, theirs = languages[source].counts, languages[target].counts
            known = np.append(found[source].unit, True)[ours.find(table.sources)]
            known &= ~np.append(languages[target].fragments, False)[theirs.find(table.targets)]
            rows = table[known & (table.counts >= min_count)]
            rows = rows[complete(rows, sequences, attested(rows, sequences, min_count))]
            rows = rows[theirs.find(rows.targets) >= 0]
            targets = theirs.find(rows.targets)
            translating = np.bincount(targets, rows.counts, len(theirs))
            several = np.array([len(sequences[t].content) > 1 for t in rows.targets.tolist()], bool)
            linked = np.bincount(targets, rows.linked * several, len(theirs))
            new = translating >= TRANSLATING_SHARE * theirs.occurrences
            new |= linked >= np.maximum(min_count, LINKED_SHARE * theirs.occurrences)
            best = _best_counts(table)[np.searchsorted(table.sources, rows.sources)]
            leading = (rows.counts > min_count) & (rows.counts >= NEGATED_SHARE * best)
            new |= negative[target] & (np.bincount(targets, leading, len(theirs)) > 0)
            found[target].unit[new] = found[target].idiomatic[new] = True
            occurrences = theirs.occurrences[targets]
            transparent = _transparent(rows, table, sequences, occurrences, lemmas, totals)
            transparent_pairs = np.bincount(targets, rows.counts * transparent, len(theirs))
            found[target].transparent[new] = (2 * transparent_pairs > translating)[new]

    # A passive, a negation or a particle changes the meaning, whatever the translations suggest.
    for number, (selection, row) in enumerate(zip(found, word_classes, strict=True)):
        counts = languages[number].counts
        passive = (row[:, 0] == WordClass.BE) & (row[:, 1] == WordClass.PARTICIPLE)
        phrasal = counts.parsed >= MAJORITY * counts.occurrences
        selection.transparent[passive | negative[number] | phrasal] = False
        selection.transparent[usual[number].forms[:, 1] < 0] = True  # one token
    return found


def translated_as_one(pairs: Pairs) -> Mask:
    """For each multiword of the source side, whether nothing shows it translated word by word.

    A compound noun that has a compound for its translation counts as one all the same.
    """
    side, (ours, theirs) = pairs.source, pairs.linked
    nominal = np.isin(side.tags[pairs.sources], tag_codes(*NOUN_TAGS))
    as_one = nominal | (ours[pairs.sources] < 2) | (theirs[pairs.targets] < 2)
    compatible = COMPATIBLE[pairs.target.tags[pairs.targets], side.tags[pairs.sources]]
    as_one &= compatible | (ours[pairs.sources] > 1) | nominal
    found = np.bincount(pairs.sources, as_one, len(side.words)) > 0
    return np.asarray((found | ((ours == 0) & ~side.negative))[side.size :])


def _compounds(
    counts: CandidateCounts, usual: Variants, classes: Classes, frequencies: Int64s, min_count: int
) -> Mask:
    nominal = np.append(np.isin(classes.classes, _NOMINAL), True)[usual.forms].all(axis=1)
    rarest = np.append(frequencies[classes.words], np.inf)[usual.forms].min(axis=1)
    cohesive = counts.standalone >= np.maximum(min_count + 1, COMPOUND_COHESION * rarest)
    standalone = counts.standalone >= STANDALONE_SHARE * counts.occurrences
    return np.asarray(nominal & cohesive & standalone)


def _cohesive(
    counts: CandidateCounts,
    usual: Variants,
    classes: Classes,
    frequencies: Int64s,
    min_count: int,
    share: float,
) -> Mask:
    """Whether each has several content words, and this share of the rarest one's occurrences."""
    content = np.append(classes.content[classes.words], False)[usual.forms]
    rarest = np.where(content, frequencies[classes.words[usual.forms]], np.inf).min(axis=1)
    cohesive = counts.occurrences >= np.maximum(3 * min_count, share * rarest)
    return np.asarray(cohesive & (content.sum(axis=1) > 1))


def _best_counts(table: PairCounts) -> Int64s:
    """For each row, the count of its source's commonest pair."""
    _, starts, numbers = np.unique(table.sources, return_index=True, return_inverse=True)
    return np.maximum.reduceat(table.counts, starts)[numbers] if len(table) else table.counts


def _translated(counts: CandidateCounts, table: PairCounts) -> Mask:
    """Whether each candidate has a usual translation, mostly with all its content words linked."""
    best = np.zeros(len(counts) + 1, np.int64)
    np.maximum.at(
        best, counts.find(table.sources), table.counts * (2 * table.linked > table.counts)
    )
    return np.asarray(best[:-1] >= np.maximum(2, TRANSLATED_SHARE * counts.occurrences))


def _transparent(
    rows: PairCounts,
    table: PairCounts,
    sequences: dict[int, LemmaSequence],
    occurrences: Int64s,
    lemmas: Int64s,
    totals: Int64s,
) -> Mask:
    """For each pair (s, u) of `rows`, whether u's one content word w translates s without it too:

        (n(s, w) − n(s, u)) / (f(w) − f(u))  ≥  TRANSPARENT_RATIO · n(s, u) / f(u)

    or else is seldom without it: f(u) ≥ BOUND_SHARE · f(w). `occurrences` has f(u) by row, and
    `totals` has f(w) for the sorted `lemmas`.
    """
    found = np.zeros(len(rows), np.bool_)
    for number, (source, target) in enumerate(zip(rows.sources, rows.targets, strict=True)):
        sequence = sequences[int(target)]
        if len(sequence.content) > 1:
            continue
        own = slice(table.sources.searchsorted(source), table.sources.searchsorted(source, "right"))
        count = (
            table.counts[own][table.targets[own] == sequence.content[0]].sum() - rows.counts[number]
        )
        alone = totals[lemmas.searchsorted(sequence.content[0])] - occurrences[number]
        bound = occurrences[number] >= BOUND_SHARE * (alone + occurrences[number])
        found[number] = (
            bound or count * occurrences[number] >= TRANSPARENT_RATIO * alone * rows.counts[number]
        )
    return found
