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

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from itertools import pairwise

import numpy as np

from lexdb.methods.arrays import (
    Float64s,
    Int64s,
    Mask,
    one_of,
    position_in,
)
from lexdb.methods.executors import Executor
from lexdb.methods.tags import NOUN_TAGS, UPOS
from lexdb.methods.translations.completeness import complete, lemma_sequences
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import COMPATIBLE, Pairs
from lexdb.methods.words.citation import Variants
from lexdb.methods.words.classes import Classes, WordClass, has_tag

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
BLOCK_PAIRS = 100_000
_NOMINAL = (WordClass.NOUN, WordClass.NAME, WordClass.SUFFIX, WordClass.PREFIX, WordClass.HYPHEN)


@dataclass(frozen=True)
class CandidateCounts:
    """How often each of a language's candidates occurs, in order of pattern."""

    patterns: Int64s
    occurrences: Int64s
    parsed: Int64s  # those that the parser marks
    standalone: Int64s  # those not nested in a longer run of nouns

    def __len__(self) -> int:
        return len(self.patterns)

    def __getitem__(self, rows: Mask | Int64s) -> "CandidateCounts":
        return CandidateCounts(*(column[rows] for column in vars(self).values()))

    def find(self, patterns: Int64s) -> Int64s:
        return position_in(self.patterns, patterns)


@dataclass(frozen=True)
class CandidateStatistics:
    """All that was counted of one language's candidates."""

    lang: str
    counts: CandidateCounts
    variants: Variants
    fragments: Mask  # it nearly always goes on with the same word: "in front", "with each"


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
    executor: Executor = map,
) -> list[Selection]:
    """A selection for each language.

    Each of `tables` is (source, target, counts of pairs), the first two being indexes into
    `languages`. `frequencies` is by word.
    """
    usual = [one.variants.usual(one.counts.patterns) for one in languages]
    lemmas, numbers = np.unique(classes.lemmas, return_inverse=True)
    totals = np.bincount(numbers, frequencies).astype(np.float64)  # by lemma, whatever its tag

    # Grounds 1 to 3
    found = []
    for number, (language, variants) in enumerate(zip(languages, usual, strict=True)):
        counts = language.counts
        cohesive = _compounds(counts, variants, classes, totals[numbers], min_count)
        shares = np.full(len(UPOS), np.inf)
        shares[UPOS.index("VERB")] = VERB_COHESION
        if language.lang not in ("en", "ja"):
            shares[UPOS.index("NOUN")] = NOUN_PHRASE_COHESION
        cohesive |= _cohesive(counts, variants, classes, totals[numbers], min_count, shares)
        cohesive &= ~language.fragments
        if own := [table for source, _, table in tables if source == number]:
            cohesive &= np.any([_translated(counts, table) for table in own], axis=0)
        parsed = counts.parsed >= PARSED_SHARE * counts.occurrences
        found.append(Selection(parsed | cohesive, cohesive, np.zeros(len(counts), np.bool_)))

    # Ground 4
    word_classes = [np.append(classes.classes, np.int8(0))[variants.forms] for variants in usual]
    negative = [(own == WordClass.NEGATION).any(axis=1) for own in word_classes]
    pending = [
        (table.counts >= min_count) & ~_of(languages[to].fragments, languages[to], table.targets)
        for _, to, table in tables
    ]
    evidence = [np.zeros((4, len(languages[target].counts))) for _, target, _ in tables]
    for _ in range(ROUNDS):
        for (source, target, table), waiting, sums in zip(tables, pending, evidence, strict=True):
            # A source's targets are judged once, when it is first known to be a word or a unit.
            due = waiting & ~_of(~found[source].unit, languages[source], table.sources)
            waiting &= ~due
            theirs = languages[target].counts
            step = partial(_evidence, classes, usual[target], theirs, lemmas, totals, min_count)
            for targets, values in executor(step, _blocks(table, due)):
                for total, own in zip(sums, values, strict=True):
                    np.add.at(total, targets, own)
            translating, linked, leading, transparent = sums
            new = translating >= TRANSLATING_SHARE * theirs.occurrences
            new |= linked >= np.maximum(min_count, LINKED_SHARE * theirs.occurrences)
            new |= negative[target] & (leading > 0)
            found[target].unit[new] = found[target].idiomatic[new] = True
            found[target].transparent[new] = (2 * transparent > translating)[new]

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
    pairs = pairs[pairs.sources >= side.size]
    tags, linked = side.tags[pairs.sources], ours[pairs.sources]
    compatible = COMPATIBLE[pairs.target.tags[pairs.targets], tags]
    as_one = ((linked < 2) | (theirs[pairs.targets] < 2)) & (compatible | (linked > 1))
    found = (ours == 0) & ~side.negative
    found[pairs.sources[as_one | has_tag(tags, *NOUN_TAGS)]] = True
    return np.asarray(found[side.size :])


def _of(marked: Mask, language: CandidateStatistics, patterns: Int64s) -> Mask:
    """Whether each pattern is that of a marked candidate."""
    return position_in(language.counts.patterns[marked], patterns) >= 0


def _blocks(table: PairCounts, due: Mask) -> Iterator[tuple[PairCounts, Mask]]:
    """Parts of the table with some rows that are due. Each has all the rows of its sources."""
    starts = table.starts
    cuts = starts[np.diff(starts // BLOCK_PAIRS, prepend=-1) > 0].tolist()
    blocks = (slice(*each) for each in pairwise([*cuts, len(table)]))
    return ((table[rows], due[rows]) for rows in blocks if due[rows].any())


def _evidence(
    classes: Classes,
    usual: Variants,
    candidates: CandidateCounts,
    lemmas: Int64s,
    totals: Float64s,
    min_count: int,
    block: tuple[PairCounts, Mask],
) -> tuple[Int64s, Float64s]:
    """The candidates that are complete translations in the rows that are due, once for each.

    With them come the pair's count, its count with several content words all linked, whether it is
    a leading pair of its source, and its count if it is transparent.
    """
    table, due = block
    rows, best = table[due], table.by_source(np.maximum, table.counts)[due]
    sequences = lemma_sequences(rows.targets, usual, classes)
    targets = candidates.find(rows.targets)
    kept = complete(rows, sequences, min_count) & (targets >= 0)
    rows, best, targets = rows[kept], best[kept], targets[kept]
    contents = [sequences[target].content for target in rows.targets.tolist()]
    several = np.array([len(content) > 1 for content in contents], np.bool_)
    words = np.array([content[0] for content in contents], np.int64)
    frequencies = candidates.occurrences[targets], totals[lemmas.searchsorted(words)]
    transparent = ~several & _transparent(rows, table, words, *frequencies)
    leading = (rows.counts > min_count) & (rows.counts >= NEGATED_SHARE * best)
    values = rows.counts, rows.linked * several, leading, rows.counts * transparent
    return targets, np.array(values, np.float64)


def _least(by_form: Float64s, usual: Variants) -> Float64s:
    """For each variant, the least value of its forms."""
    values = np.append(by_form, np.inf)
    return np.asarray(reduce(np.minimum, (values[forms] for forms in usual.forms.T)))


def _compounds(
    counts: CandidateCounts, usual: Variants, classes: Classes, by_word: Float64s, min_count: int
) -> Mask:
    nominal = one_of(classes.classes, *_NOMINAL)
    rarest = _least(np.where(nominal, by_word[classes.words], -1), usual)
    cohesive = counts.standalone >= np.maximum(min_count + 1, COMPOUND_COHESION * rarest)
    standalone = counts.standalone >= STANDALONE_SHARE * counts.occurrences
    return np.asarray((rarest >= 0) & cohesive & standalone)


def _cohesive(
    counts: CandidateCounts,
    usual: Variants,
    classes: Classes,
    by_word: Float64s,
    min_count: int,
    shares: Float64s,
) -> Mask:
    """Whether each has several content words, and its tag's share of the rarest one's tokens."""
    found = (counts.occurrences >= 3 * min_count) & np.isfinite(shares)[usual.tags]
    usual, content = usual[found], classes.content[classes.words]
    rarest = _least(np.where(content, by_word[classes.words], np.inf), usual)
    several = np.append(content, False)[usual.forms].sum(axis=1) > 1
    found[found] = several & (counts.occurrences[found] >= shares[usual.tags] * rarest)
    return np.asarray(found)


def _translated(counts: CandidateCounts, table: PairCounts) -> Mask:
    """Whether each candidate has a usual translation, mostly with all its content words linked."""
    best, starts = np.zeros(len(counts) + 1, np.int64), table.starts
    linked = table.counts * (2 * table.linked > table.counts)
    best[counts.find(table.sources[starts])] = np.maximum.reduceat(linked, starts)
    return np.asarray(best[:-1] >= np.maximum(2, TRANSLATED_SHARE * counts.occurrences))


def _transparent(
    rows: PairCounts, table: PairCounts, words: Int64s, occurrences: Int64s, totals: Float64s
) -> Mask:
    """For each pair (s, u) of `rows`, whether u's content word w translates s without it too:

        (n(s, w) − n(s, u)) / (f(w) − f(u))  ≥  TRANSPARENT_RATIO · n(s, u) / f(u)

    or else is seldom without it: f(u) ≥ BOUND_SHARE · f(w). By row, `words` has w, `occurrences`
    f(u) and `totals` f(w).
    """
    keys = 3 * table.sources + table.targets  # of hashes, so as good as distinct
    order = np.argsort(keys)
    at = position_in(keys[order], 3 * rows.sources + words)
    count, alone = np.append(table.counts[order], 0)[at] - rows.counts, totals - occurrences
    bound = occurrences >= BOUND_SHARE * totals
    return np.asarray(bound | (count * occurrences >= TRANSPARENT_RATIO * alone * rows.counts))
