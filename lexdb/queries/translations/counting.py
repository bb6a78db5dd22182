"""A unit's pairs in some segments, counted from the word links as the job `dictionary` does."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexdb.methods.arrays import Float64s
from lexdb.methods.translations.completeness import LemmaSequence, complete
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.pairs import pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.classes import hash_of
from lexdb.queries.corpus.excerpts import Excerpt, read_excerpt, read_links
from lexdb.queries.words.occurrences import spelling_ids
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import attribute, tokens_of

MOST_TOKENS = 50_000  # that are read; more segments than hold so many are sampled
MOST_STRATIFIED = 4000  # segments
BRIEF = 4  # an entry's sample is so many times smaller in both

_Link = tuple[int, bool, int]  # a word, whether it is within a unit, and what it is linked to


@dataclass
class Pair:
    """A unit and a translation in all its variants. The figures are those of `PairCounts`."""

    unit: int
    side: int  # this and what follows are of the heaviest variant
    lemma: str
    key: str
    upos: str
    words: int
    count: int
    weight: float
    linked: int
    compatible: int
    partial: int
    complete: bool = True


def variant_key(key: str) -> str:
    """Translations that differ only in tag, case or a final する are one."""
    return key.removesuffix("する") or key


def most_read(corpus: Corpus) -> int:
    """The segments up to which all are read."""
    return max(MOST_TOKENS * corpus.size // max(sum(s.tokens for s in corpus.sides), 1), 100)


def count_pairs(
    connection: Connection,
    corpus: Corpus,
    side: int,
    units: Sequence[int],
    segments: Sequence[int],
    brief: bool = False,
) -> list[Pair]:
    if not segments:
        return []
    sample, weights = _sample(connection, corpus, side, units, segments, brief)
    excerpt, pairs = read_excerpt(connection, corpus, sample, multiwords=True), []
    for other, text in enumerate(excerpt.texts):
        if other != side and len(text.words):
            table = _pair_counts(connection, corpus, excerpt, (side, other), units, weights)
            pairs += _merged(excerpt, other, table)
    return pairs


# Some words' tokens, whether each is in a whole multiword unit, and the words linked to it.
_LINKED = f"""
    SELECT t.segment, {attribute("word_id", "t.segment", "l.side", "theirs[i]")},
           t.word_id, EXISTS (
        SELECT FROM lexdb_store.multiword_occurrences m
        WHERE m.corpus_id = %(corpus)s AND m.segment = t.segment AND m.side = %(side)s AND m.whole
          AND t.position = ANY(m.positions) OFFSET 0)
    FROM unnest(%(segments)s::int[]) s (segment), LATERAL (
        SELECT segment, position, word_id
        FROM {tokens_of("%(words)s::int[]", "segment = s.segment AND side = %(side)s")} own
        UNION ALL SELECT segment, head, word_id FROM lexdb_store.multiword_occurrences
        WHERE corpus_id = %(corpus)s AND segment = s.segment AND word_id = ANY(%(words)s) OFFSET 0
    ) t, LATERAL (
        SELECT CASE source_side WHEN %(side)s THEN target_side ELSE source_side END AS side,
               CASE source_side WHEN %(side)s THEN source_positions ELSE target_positions END ours,
               CASE source_side WHEN %(side)s THEN target_positions ELSE source_positions END theirs
        FROM lexdb_store.links WHERE corpus_id = %(corpus)s AND segment = t.segment
          AND %(side)s IN (source_side, target_side) OFFSET 0
    ) l, unnest(array_positions(ours, t.position)) i
"""


def _sample(
    connection: Connection,
    corpus: Corpus,
    side: int,
    units: Sequence[int],
    segments: Sequence[int],
    brief: bool,
) -> tuple[list[int], Float64s]:
    """Segments to read, and how many each stands for.

    The sample is stratified by the words that the unit is linked to. So a rare translation is not
    missed, and the count of a common one varies little.
    """
    if len(segments) <= (most := most_read(corpus)):
        return list(segments), np.ones(len(segments))
    divisor = BRIEF if brief else 1
    most, spread = most // divisor, _evenly(segments, MOST_STRATIFIED // divisor)
    words = spelling_ids(connection, corpus, units)
    given = {"corpus": corpus.id, "side": side, "words": words, "segments": spread}
    rows = connection.execute(_LINKED, given, binary=True, prepare=False).fetchall()
    common = {word for word, _ in Counter(row[1] for row in rows).most_common(most // 8)}
    linked: dict[int, list[_Link]] = {segment: [] for segment in spread}
    for segment, word, source, nested in rows:
        linked[segment].append((source, nested, word if word in common else -1))
    sizes = Counter(tuple(sorted(each)) for each in linked.values())
    kept = {each for each, _ in sizes.most_common(most // 3)}
    strata = defaultdict[tuple[_Link, ...] | None, list[int]](list)
    for segment, each in linked.items():
        strata[links if (links := tuple(sorted(each))) in kept else None].append(segment)
    # Large strata that are alike within need less than their share.
    claims = {name: len(own) ** (0.5 if name else 0.8) for name, own in strata.items()}
    scale, weights = most / 2 / sum(claims.values()), dict[int, float]()
    for name, own in strata.items():
        chosen = _evenly(own, max(round(scale * claims[name]), 1))
        weights |= dict.fromkeys(chosen, len(own) / len(chosen) * len(segments) / len(spread))
    return sorted(weights), np.array([weights[segment] for segment in sorted(weights)])


def _evenly(segments: Sequence[int], most: int) -> list[int]:
    size = min(most, len(segments))
    return [segments[(2 * n + 1) * len(segments) // (2 * size)] for n in range(size)]


def _pair_counts(
    connection: Connection,
    corpus: Corpus,
    excerpt: Excerpt,
    sides: tuple[int, int],
    units: Sequence[int],
    weights: Float64s,
) -> PairCounts:
    source, target = (Side.in_units(excerpt.texts[side], excerpt.classes) for side in sides)
    pairs = pair_up(source, target, read_links(connection, corpus, excerpt, *sides))
    pairs = pairs.without_nested_sources()
    pairs = pairs[np.isin(excerpt.ids, units)[source.words[pairs.sources]]]
    size = len(excerpt.ids)
    by_sentence = source.text.sentence_of[source.heads].astype(np.int64) * size + source.words
    names, targets, *sums = vars(PairCounts.of(pairs, by_sentence, target.words)).values()
    sentences, sources = np.divmod(names, size)
    return PairCounts.join([PairCounts(sources, targets, *(s * weights[sentences] for s in sums))])


def _merged(excerpt: Excerpt, side: int, table: PairCounts) -> list[Pair]:
    vocabulary, classes, text = excerpt.vocabulary, excerpt.classes, excerpt.texts[side]
    variants = defaultdict[tuple[int, str], list[int]](list)
    for row in np.argsort(-table.weights, kind="stable").tolist():
        key = variant_key(vocabulary.keys[table.targets[row]])
        variants[table.sources[row], key].append(row)
    if not variants:
        return []
    groups = [variants[name] for name in sorted(variants)]
    merged = table[np.array([rows[0] for rows in groups])]
    columns = np.column_stack([*vars(table).values()][2:])
    sums = np.array([columns[rows].sum(axis=0) for rows in groups]).T
    counts, _, linked, compatible, partial = sums.round().astype(np.int64)
    merged = PairCounts(
        merged.sources, merged.targets, counts, sums[1], linked, compatible, partial
    )
    lemmas, sequences, sizes = classes.lemmas.copy(), {}, {}
    found = text.multiwords[np.isin(text.multiwords.words, merged.targets)]
    for unit, first in zip(*np.unique(found.words, return_index=True), strict=True):
        words = text.words[found.tokens[first][found.tokens[first] >= 0]].tolist()
        lemmas[unit], sizes[int(unit)] = hash_of(vocabulary.keys[unit]), len(words)
        sequences[int(lemmas[unit])] = LemmaSequence.of(words, classes)
    kept = complete(replace(merged, targets=lemmas[merged.targets]), sequences)
    rows = zip(*(column.tolist() for column in (*vars(merged).values(), kept)), strict=True)
    names = vocabulary.lemmas, vocabulary.keys, vocabulary.upos
    return [
        Pair(excerpt.ids[s], side, names[0][t], names[1][t], names[2][t], sizes.get(t, 1), *rest)
        for s, t, *rest in rows
    ]
