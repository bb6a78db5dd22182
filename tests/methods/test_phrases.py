"""The phrase table against a plain reference, and chunking."""

from collections import Counter
from itertools import combinations, product
from math import log, prod
from statistics import mean
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import hypergeom

from lexdb.methods.keys import Groups
from lexdb.methods.phrases import chunking, counting, scores, table
from lexdb.methods.phrases.aligned import Aligned, Side, chunk_pairs
from lexdb.methods.phrases.hashing import BloomFilter
from lexdb.methods.phrases.table import Engine, Settings, extract
from lexdb.methods.phrases.writing import Types
from lexdb.methods.text import Links, Text

EVERYTHING = Settings(max_length=3, pruning="none", max_translations=0)


def flat(lists):
    offsets = np.cumsum([0, *map(len, lists)])
    return offsets, np.array([item for items in lists for item in items], np.int32)


def links_of(lists):
    offsets, cells = flat(lists)
    return Links(offsets, *cells.reshape(-1, 2).T)


def table_of(corpus, settings=EVERYTHING, chunks=None, lemmas=range(100), shard_size=100):
    """Each pair's columns. A token's form is its type."""
    shards = []
    for first in range(0, len(corpus), shard_size):
        sources, targets, links = zip(*corpus[first : first + shard_size], strict=True)
        sides = [
            Side(offsets, types, 2 * types) for offsets, types in map(flat, (sources, targets))
        ]
        shards.append((first + 1, Aligned.of(*sides, links_of(links), chunks)))
    numbers = np.arange(100, dtype=np.int32)
    types = Types(numbers, np.array(lemmas, np.int32), np.ones(100, int), np.arange(100))
    tokens = sum(len(source) + len(target) for source, target, _ in corpus)
    engine = Engine(map, lambda rows: zip(*rows, strict=True))
    batches = list(extract(shards, tokens, types, settings, engine))
    phrases = {
        id: (tuple(variant // 2 for variant in variants if variant >= 0), total)
        for batch in batches
        for side in batch[:2]
        for id, variants, total in zip(
            side["id"], side["variants"].tolist(), side["total"], strict=True
        )
    }
    rows = {}
    for batch in batches:
        for values in zip(*batch.pairs.values(), strict=True):
            row = dict(zip(batch.pairs, values, strict=True))
            (s, ours), (t, theirs) = phrases[row.pop("source_id")], phrases[row.pop("target_id")]
            links = batch.link_names[row.pop("links")].split()
            cells = [tuple(map(int, link.split("-"))) for link in links]
            rows[s, t] = SimpleNamespace(**row, links=cells, totals=(ours, theirs))
    assert len(phrases) == len({s for s, _ in rows}) + len({t for _, t in rows})
    return rows


def random_corpus(seed):
    random, corpus = np.random.default_rng(seed), []
    for _ in range(40):
        source, target = (tuple(random.integers(0, 4, random.integers(7)).tolist()) for _ in "st")
        cells = product(range(len(source)), range(len(target)))
        corpus.append((source, target, [cell for cell in cells if random.random() < 0.2]))
    return corpus


def reference_spans(corpus, longest):
    for segment, (source, target, links) in enumerate(corpus, 1):
        ours, theirs = (combinations(range(len(side) + 1), 2) for side in (source, target))
        for (a, b), (c, d) in product(ours, theirs):
            inside = [(a <= i < b, c <= j < d) for i, j in links]
            closed = (True, True) in inside and all(x == y for x, y in inside)
            if closed and max(b - a, d - c) <= longest:
                inner = tuple((i - a, j - c) for i, j in links if a <= i < b)
                yield (source[a:b], target[c:d]), inner, segment


def reference_weight(corpus, source, target, links):
    counts = Counter()
    for ours, theirs, cells in (pair for pair in corpus if pair[2]):
        counts.update((ours[i], theirs[j]) for i, j in cells)
        counts.update((None, t) for j, t in enumerate(theirs) if all(j != c[1] for c in cells))
        counts.update((s, None) for i, s in enumerate(ours) if all(i != c[0] for c in cells))

    def w(t, s):
        return counts[s, t] / sum(n for (given, _), n in counts.items() if given == s)

    return prod(
        mean([w(t, source[i]) for i, j in links if j == at] or [w(t, None)])
        for at, t in enumerate(target)
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_table_agrees_with_the_reference(seed):
    corpus = random_corpus(seed)
    turned = [(t, s, [(j, i) for i, j in links]) for s, t, links in corpus]
    spans = list(reference_spans(corpus, 3))
    sources, targets = (Counter(pair[side] for pair, *_ in spans) for side in (0, 1))
    rows, linked = table_of(corpus), [pair for pair in corpus if pair[2]]
    assert {pair: row.count for pair, row in rows.items()} == Counter(pair for pair, *_ in spans)
    for (s, t), row in rows.items():
        assert row.totals == (sources[s], targets[t])
        own = [(links, segment) for pair, links, segment in spans if pair == (s, t)]
        votes = Counter(links for links, _ in own)
        assert votes[tuple(row.links)] == max(votes.values())
        assert (tuple(row.links), row.segment) in own
        back = [(j, i) for i, j in row.links]
        assert row.lexical_forward == pytest.approx(reference_weight(corpus, s, t, row.links))
        assert row.lexical_backward == pytest.approx(reference_weight(turned, t, s, back))
        counts = (
            len({segment for _, segment in own}),
            sum(str(s)[1:-1].rstrip(",") in str(source) for source, _, _ in linked),
            sum(str(t)[1:-1].rstrip(",") in str(target) for _, target, _ in linked),
        )
        (score,) = scores.significance(*np.array(counts)[:, None], len(linked))
        assert row.significance == pytest.approx(score)


@pytest.mark.parametrize(
    "settings",
    [Settings(3), Settings(1), Settings(9, max_translations=2), Settings(3, "lenient", 3)],
)
def test_shards_parts_and_a_full_filter_give_the_same_table(monkeypatch, settings):
    corpus = random_corpus(9) * 2 + [((n, 1), (n, 2), [(0, 0), (1, 1)]) for n in range(10, 20)]
    corpus += [((50,), (n,), [(0, 0)]) for n in range(51, 60)] + random_corpus(10)
    rows = table_of(corpus, settings, shard_size=1000)
    monkeypatch.setattr(counting, "BLOCK_TOKENS", 20)
    monkeypatch.setattr(table, "PART_SIZE", 200 * settings.max_length)
    assert rows and table_of(corpus, settings, shard_size=17) == rows
    monkeypatch.setattr(table, "MOST_FILTER_BYTES", 1)
    assert table_of(corpus, settings, shard_size=17) == rows


def test_groups_are_numbered_by_their_first_rows():
    keys = np.random.default_rng(0).integers(0, 300, 1000) << 40
    numbers, groups = {}, Groups.of(keys)
    assert groups.numbers.tolist() == [numbers.setdefault(key, len(numbers)) for key in keys]
    assert keys[groups.firsts].tolist() == list(numbers)


def test_a_bloom_filter_holds_what_was_added_and_little_else():
    keys, found = (
        np.random.default_rng(0).integers(0, 2**63, 2000),
        BloomFilter(np.zeros(4096, "u1")),
    )
    found.add(keys[:1000])
    assert found.holds(keys[:1000]).all() and found.holds(keys[1000:]).mean() < 0.06


@pytest.mark.parametrize("counts", [(1, 1, 1, 9), (3, 5, 9, 100), (40, 900, 700, 50_000)])
def test_significance_is_fishers(counts):
    both, a, b, total = counts
    (score,) = scores.significance(*(np.array([n], np.int32) for n in (both, a, b)), total)
    assert score == pytest.approx(-log(hypergeom.sf(both - 1, total, a, b)))


def test_pruning():
    diagonal = [(0, 0), (1, 1)]
    corpus = [((1, 2), (3, 4), diagonal)] * 3 + [((n, 5), (n, 6), diagonal) for n in range(10, 30)]
    corpus.append(((1,), (6,), [(0, 0)]))
    strict, once = table_of(corpus, Settings()), ((10, 5), (10, 6))
    assert {((1, 2), (3, 4)), ((10,), (10,))} <= strict.keys()
    assert once not in strict and ((1,), (6,)) not in strict
    assert once in table_of(corpus, Settings(pruning="lenient"))
    assert ((10,), (10,)) not in table_of(corpus, Settings(min_count=2))
    assert ((1,), (6,)) not in table_of(corpus, Settings(pruning="none", max_translations=1))
    inflections = [10 if 10 <= n <= 12 else n for n in range(100)]
    assert once in table_of(corpus, Settings(), lemmas=inflections)


def test_a_chunk_pair_is_added_only_if_a_link_leaves_it():
    corpus = [((1, 2, 3), (4, 5), [(0, 0), (1, 1), (2, 1)]), ((1, 2), (4,), [(0, 0)])]
    rows = table_of(corpus, chunks=np.array([[0, 2, 0, 1], [3, 5, 2, 3]], np.int32))
    assert (rows[(1, 2), (4,)].count, table_of(corpus)[(1, 2), (4,)].count) == (2, 1)
    assert rows[(1, 2), (4,)].links == [(0, 0)]


def test_no_links_give_no_pairs():
    assert table_of([((), (), []), ((1,), (2,), [])], Settings()) == {}


# Word 0 is "the", 1 is "in", and the rest are nouns.
VOCABULARY = SimpleNamespace(
    types=np.arange(10, dtype=np.int32),
    tag_numbers=(np.zeros(10, np.int32), np.arange(10, dtype=np.int32).clip(max=2)),
    tagged=lambda _: np.arange(10) > 1,
)


def nouns_in_nouns(heads):
    offsets, words = flat([(0, a, 1, 0, b) for a, b in product(range(2, 10), repeat=2)])
    return Text("en", 1, offsets, words, words, np.tile(np.int32(heads), 64), 0 * words)


@pytest.mark.parametrize(
    ("heads", "chunks"), [((2, 0, 5, 5, 2), [0, 0, 1, 1, 1]), ((2, 0, 2, 2, 2), [0, 0, 0, 0, 1])]
)
def test_the_trees_teach_where_to_cut(heads, chunks):
    text = nouns_in_nouns(heads)
    content = VOCABULARY.tagged(())
    found = chunking.chunk_text(text, np.flatnonzero(content[text.words]), content, VOCABULARY)
    assert found[:10].tolist() == chunks + [2 + chunk for chunk in chunks]


def test_without_trees_the_weights_are_equal():
    text, content = nouns_in_nouns([-1] * 5), VOCABULARY.tagged(())
    gaps = chunking.find_gaps(text, np.flatnonzero(content[text.words]), VOCABULARY)
    assert (chunking.fit_weights(text, gaps, chunking.tree_cuts(text, content)) == 1 / 8).all()


def test_chunks_linked_to_one_word_go_together():
    text = nouns_in_nouns((2, 0, 5, 5, 2))
    links = links_of([[(1, 4), (4, 4)], [(1, 4), (4, 1)]] + [[]] * 62)
    expected = [[0, 5, 0, 5], [5, 7, 7, 10], [7, 10, 5, 7]]
    assert chunk_pairs(text, text, links, VOCABULARY).tolist() == expected
