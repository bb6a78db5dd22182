from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, product
from types import SimpleNamespace

import jaconv
import numpy as np
import pytest
from scipy import sparse

from lexdb.jobs.alignment.constraints import _WordIndex
from lexdb.methods import characters
from lexdb.methods.alignment import agreement, candidates, categories, cells, linking
from lexdb.methods.alignment.bitext import Bitext, Side, blocks
from lexdb.methods.alignment.cells import MIN_PRODUCT, MIN_SUM, likely_cells
from lexdb.methods.alignment.model import PairIndex, find_pairs
from lexdb.methods.alignment.posteriors import BEAM, LANES, MIN_POSTERIOR, hmm, model1
from lexdb.methods.alignment.spelling import Spelling, romanised, word_types
from lexdb.methods.text import Text, Vocabulary, number_strings


def analyse(sentences):
    """A token is `word`, or `word/UPOS`, `word/UPOS/reading` or `word/UPOS/reading/xpos`."""
    words, names = number_strings(word for sentence in sentences for word in sentence.split())
    keys, upos, readings, xpos = ([f"{name}///".split("/")[k] for name in names] for k in range(4))
    blank, counts = [""] * len(keys), np.bincount(words)
    vocabulary = Vocabulary(
        ["xx"] * len(keys), keys, keys, upos, readings, blank, counts, keys, keys, xpos, blank, [""]
    )
    offsets = np.cumsum([0, *(len(sentence.split()) for sentence in sentences)])
    text = Text("xx", 1, offsets, words, words, np.full_like(words, -1), np.zeros_like(words))
    return text, word_types(vocabulary, "xx")


def side(sentences):
    text, types = analyse(sentences)
    return Side.of(text, types), types


def prepare(pairs, max_length=200):
    source, sources = side([pair[0] for pair in pairs])
    target, targets = side([pair[1] for pair in pairs])
    return Bitext(source, target).alignable(max_length)[0], Spelling(sources, targets)


def align(pairs, max_length=200, direction=0):
    """`direction` 1 is the forward direction alone, and 2 the backward one."""
    bitext, spelling = prepare(pairs, max_length)
    model = agreement.train(bitext, spelling)
    return [
        list(
            zip(
                sets[direction].source[a:b].tolist(),
                sets[direction].target[a:b].tolist(),
                strict=True,
            )
        )
        for sets in linking.link(bitext, model, agreement.THRESHOLD, directions=True)
        for a, b in pairwise(sets[direction].offsets)
    ]


def mirrored(count, words=40):
    """A language pair whose translations have the same words, backwards."""
    random = np.random.default_rng(0)
    sentences = [random.integers(words, size=random.integers(1, 9)) for _ in range(count)]
    return [(" ".join(f"s{w}" for w in s), " ".join(f"t{w}" for w in s[::-1])) for s in sentences]


def sentences_of(side):
    return [side.types[a:b] for a, b in pairwise(side.offsets)]


def reference_hmm(emissions, nulls, classes, jumps):
    """Sum over every alignment, one by one."""
    tokens, positions = emissions.shape
    middle = jumps.shape[1] // 2
    emissions = np.where(emissions > BEAM * emissions.sum(axis=1, keepdims=True), emissions, 0)
    posteriors, counts, total = np.zeros(emissions.shape), np.zeros(jumps.shape), 0
    for alignment in product(range(positions + 1), repeat=tokens):
        weight, place, steps = 1.0, 0, []
        for j, to in enumerate(alignment):
            if to == 0:
                weight *= float(nulls[j])
                continue
            row = jumps[classes[j]]
            norm = sum(row[middle + place - other] for other in range(1, positions + 1))
            weight *= float(emissions[j, to - 1] * row[middle + place - to] / norm)
            steps.append((j, to - 1, middle + place - to))
            place = to
        total += weight
        for j, i, jump in steps:
            posteriors[j, i] += weight
            counts[classes[j], jump] += weight
    return posteriors / total, counts / total


def reference_model1(emissions, nulls):
    weights = emissions / emissions.shape[1]
    return weights / (weights.sum(axis=1) + nulls)[:, None]


def reference_votes(voters, others):
    together = Counter((s, t) for a, b in zip(voters, others, strict=True) for s in a for t in b)
    own, other = (Counter(w for s in sentences for w in s) for sentences in (voters, others))
    votes = defaultdict(float)
    for a, b in zip(voters, others, strict=True):
        for s in a:
            association = {t: together[s, t] / (own[s] * other[t]) ** 0.5 for t in b}
            for t in b:
                votes[s, t] += association[t] / sum(association.values())
    return {
        (s, t): n
        for (s, t), n in votes.items()
        if n >= min(candidates.MIN_SHARE * own[s], candidates.ENOUGH_VOTES)
    }


@pytest.mark.parametrize(("tokens", "positions"), [(1, 1), (1, 4), (5, 1), (4, 4), (2, 40)])
def test_kernels_agree_with_their_references(tokens, positions):
    random = np.random.default_rng(tokens)
    emissions = random.random((tokens, positions), np.float32) ** 5
    nulls = random.random(tokens, np.float32) / 10
    classes = random.integers(2, size=tokens, dtype=np.int32)
    jumps = random.random((2, 2 * (positions + LANES) + 1), np.float32) + np.float32(0.1)
    sums = np.pad(np.cumsum(jumps, axis=1), [(0, 0), (1, 0)])

    posteriors, counts = emissions.copy(), np.zeros_like(jumps)
    hmm(posteriors, nulls, classes, jumps, sums, counts)
    expected, expected_counts = reference_hmm(emissions, nulls, classes, jumps)
    pruned = expected[expected <= MIN_POSTERIOR].sum()  # the most that the backward pass loses
    np.testing.assert_allclose(posteriors, expected, atol=1e-5 + pruned)
    np.testing.assert_allclose(counts * jumps, expected_counts, atol=1e-5 + 2 * pruned)

    posteriors = emissions.copy()
    model1(posteriors, nulls)
    np.testing.assert_allclose(posteriors, reference_model1(emissions, nulls), atol=1e-6)


def test_candidates_agree_with_the_reference(monkeypatch):
    monkeypatch.setattr(candidates, "MIN_SHARE", 0.0213)
    monkeypatch.setattr(candidates, "BLOCK_SENTENCES", 50)
    bitext, _ = prepare(mirrored(100))
    sources, targets = ([set(s) for s in sentences_of(x)] for x in (bitext.source, bitext.target))
    expected = np.zeros((bitext.source.size, bitext.target.size))
    for (s, t), votes in reference_votes(sources, targets).items():
        expected[s, t] += votes / 2
    for (t, s), votes in reference_votes(targets, sources).items():
        expected[s, t] += votes / 2
    np.testing.assert_allclose(candidates.candidate_pairs(bitext).toarray(), expected, atol=1e-4)


def test_the_pair_index_agrees_with_a_dict():
    bitext, _ = prepare([*mirrored(60), ("s1", "")])
    shape = bitext.source.size, bitext.target.size
    kept = np.random.default_rng(0).random(shape) < np.linspace(0, 1, shape[0])[:, None]
    table = sparse.csr_array(kept)
    numbers = {pair: k for k, pair in enumerate(zip(*np.nonzero(kept), strict=True))}
    found = find_pairs(PairIndex(table.indptr.astype(np.int64), table.indices), bitext)
    pairs = zip(sentences_of(bitext.source), sentences_of(bitext.target), strict=True)
    assert found.tolist() == [numbers.get(cell, -1) for pair in pairs for cell in product(*pair)]


def test_cells_agree_with_the_reference():
    bitext, spelling = prepare(mirrored(40))
    model = agreement.train(bitext, spelling, model1_passes=1, hmm_passes=0)
    table = np.zeros((bitext.source.size, bitext.target.size, 2))
    sources = np.repeat(np.arange(bitext.source.size), np.diff(model.pairs.starts))
    table[sources, model.pairs.targets] = model.emissions[:-1]
    expected = []
    pairs = zip(sentences_of(bitext.source)[10:], sentences_of(bitext.target)[10:], strict=True)
    for n, (source, target) in enumerate(pairs):
        there, back = table[np.ix_(source, target)].transpose(2, 0, 1)
        there = reference_model1(there.T, model.forward.nulls[target]).T
        back = reference_model1(back, model.backward.nulls[source])
        for i, j in np.argwhere((there + back >= MIN_SUM) | (there * back >= MIN_PRODUCT)):
            expected.append((n, i, j, there[i, j], back[i, j]))
    likely = likely_cells(bitext.cut(10, 40), model, use_hmm=False)
    found = [likely.sentence, likely.source, likely.target, likely.forward, likely.backward]
    np.testing.assert_allclose(np.transpose(found), expected, atol=1e-5)


def test_word_order_is_learnt_and_tells_repeated_words_apart():
    pairs = [*mirrored(300), ("s1 s2 s3 s1 s4", "t4 t1 t3 t2 t1")]
    assert align(pairs)[-1] == [(0, 4), (1, 3), (2, 2), (3, 1), (4, 0)]


def test_threads_change_no_bit(monkeypatch):
    monkeypatch.setattr(cells, "BLOCK_CELLS", 500)
    monkeypatch.setattr(candidates, "BLOCK_SENTENCES", 100)
    bitext, spelling = prepare(mirrored(500, words=300))
    alone = agreement.train(bitext, spelling)
    with ThreadPoolExecutor(4) as pool:
        together = agreement.train(bitext, spelling, executor=pool.map)
    assert alone.emissions.tobytes() == together.emissions.tobytes()
    assert alone.forward.jumps.tobytes() == together.forward.jumps.tobytes()


def test_odd_pairs_shift_no_line():
    long = " ".join(["s1"] * 2000)
    odd = [("", "t1"), ("s1", ""), ("", ""), (long, "t1"), ("s1", "t1"), ("x y z", "x y z")]
    diagonal = [(0, 0), (1, 1), (2, 2)]
    assert align([*odd, *mirrored(50), ("", "")])[:6] == [[], [], [], [], [(0, 0)], diagonal]


@pytest.mark.parametrize("pairs", [[], [("", "")], [("a", "")], [("a", ""), ("", "b")]])
def test_nothing_to_align(pairs):
    assert align(pairs) == [[] for _ in pairs]


def test_a_single_word():
    assert align([("猫", "cat")]) == [[(0, 0)]]


def test_two_thousand_tokens_are_aligned_on_request():
    text = " ".join(f"w{n}" for n in range(2000))
    assert align([(text, text)], max_length=2000) == [[(i, i) for i in range(2000)]]


def test_a_long_sentence_of_unknown_words_gives_no_nan():
    bitext, spelling = prepare(
        [(" ".join(f"s{n}" for n in range(900)), "t " * 1000), ("a", "b")], 2000
    )
    model = agreement.train(bitext, spelling, hmm_passes=1)
    assert all(np.isfinite(x).all() for x in (model.emissions, *model.forward, *model.backward))


def test_only_pairs_with_both_sides_count_as_too_long():
    bitext = Bitext(side(["a b c", "a b c", "a b"])[0], side(["x", "", "x y"])[0])
    kept, too_long = bitext.alignable(2)
    assert (kept.source.lengths.tolist(), too_long) == ([0, 0, 2], 1)


def test_blocks_cover_every_item_once():
    assert list(blocks(np.array([0, 4, 7, 30, 0, 1]), 10)) == [(0, 3), (3, 4), (4, 6)]


def alike(first, second, suggested):
    """The pairs of positions that get a prior, which must be the same from either side."""
    ours, theirs = analyse([first])[1], analyse([second])[1]
    candidates = sparse.csr_array(np.full((ours.size, theirs.size), float(suggested)))
    prior = Spelling(ours, theirs).prior(candidates).toarray()
    assert (Spelling(theirs, ours).prior(candidates.T.tocsr()).toarray() == prior.T).all()
    return np.argwhere(prior).tolist()


def test_the_prior_knows_numbers_and_romanised_names():
    words = "1868 京都//きょうと 新聞//しんぶん の//の", "no shimbun kyōto kyoto 1868"
    assert alike(*words, suggested=False) == [[0, 4], [1, 2], [1, 3], [2, 1]]


def test_readings_are_romanised_as_jaconv_does():
    for kana in map("".join, product("っきしふゔあんーゃぁ字", repeat=3)):
        assert romanised(kana) == jaconv.kana2alphabet(kana)


def test_a_piece_of_a_word_counts_only_for_a_pair_that_the_corpus_suggests():
    words = "1543 川原//かわら 山//やま 間//ま", "1543-1592 kawara-dera higashiyama"
    assert alike(*words, suggested=True) == [[0, 0], [1, 1], [2, 2]]
    assert alike(*words, suggested=False) == []


def test_a_split_off_ending_has_the_links_of_its_stem():
    ending = "る/AUX//語尾"
    pairs = [*mirrored(300), (f"s1 {ending} s2 s3 {ending}", "t3 t2 t1"), (ending, "ru")]
    assert align(pairs)[-2:] == [[(0, 2), (1, 2), (2, 1), (3, 0), (4, 0)], [(0, 0)]]
    assert align([pair[::-1] for pair in pairs])[-2] == [(0, 3), (0, 4), (1, 2), (2, 0), (2, 1)]


def test_words_that_are_left_out_still_count_as_positions():
    text, types = analyse(["a x b", "x", "x a"])
    kept = Side.of(text, types, only=np.array([True, False, True]))
    assert (kept.lengths.tolist(), kept.positions.tolist()) == ([2, 0, 1], [0, 2, 1])


def test_a_particle_is_not_given_the_article_that_it_always_meets():
    pairs = [(f"s{n % 20} の/ADP", f"the/DET t{n % 20} of/ADP") for n in range(200)]
    assert align(pairs)[0] == [(0, 1), (1, 2)]
    assert (categories.AFFINITY == categories.AFFINITY.T).all()


def test_each_direction_gives_a_token_one_partner_at_most():
    pairs = [*mirrored(200), *[("library", "tosho kan")] * 20]
    assert align(pairs)[-1] == align(pairs, direction=1)[-1] == [(0, 0), (0, 1)]
    assert all(len({i for i, _ in links}) == len(links) for links in align(pairs, direction=2))


def test_support_comes_from_the_cells_that_share_a_side():
    posteriors = np.random.default_rng(0).random((6, 5), np.float32) / 2
    posteriors[posteriors < 0.2] = 0
    around = np.pad(posteriors, 1)
    expected = around[2:, 1:-1] + around[:-2, 1:-1] + around[1:-1, 2:] + around[1:-1, :-2]
    i, j = np.nonzero(posteriors)
    found = linking._support(i * 6 + j, 6, posteriors[i, j])
    np.testing.assert_allclose(found, np.minimum(expected, 1)[i, j], atol=1e-6)


def test_a_multiword_unit_is_no_type_and_a_gloss_still_stands_for_its_tokens():
    keys, blank = ["post", "office", "post office"], [""] * 3
    by_word = ["en"] * 3, keys, keys, ["NOUN"] * 3, blank, blank, np.array([1, 1, 0])
    vocabulary = Vocabulary(*by_word, [], [], [], [], [""])
    types = word_types(vocabulary, "en")
    assert (types.size, types.of_word.tolist()) == (2, [0, 1, -1])
    ctx = SimpleNamespace(vocabulary=vocabulary, word_order=np.arange(2))
    assert _WordIndex.of(ctx, "en", np.ones(3, np.bool_)).find("post office") == [0, 1]


def test_japanese_and_chinese_words_share_characters_in_any_form():
    ja = replace(analyse(["図書館 関係 削除する 猫"])[1], lang="ja")
    zh = replace(analyse(["圖書館 关系 删除 狗"])[1], lang="zh")
    candidates = sparse.csr_array(np.ones((4, 4)))
    assert (Spelling(ja, zh).prior(candidates).toarray() == np.diag([1, 1, 0.5, 0])).all()
    assert not Spelling(ja, replace(zh, lang="en")).prior(candidates).count_nonzero()


def test_characters_of_one_form_are_shared_without_opencc(monkeypatch):
    monkeypatch.setattr(characters, "find_spec", lambda name: None)
    monkeypatch.setattr(characters, "_converter", characters._converter.__wrapped__)
    ja, zh = replace(analyse(["設定"])[1], lang="ja"), replace(analyse(["设定"])[1], lang="zh")
    assert Spelling(ja, zh).prior(sparse.csr_array([[1.0]])).toarray().tolist() == [[0.5]]
