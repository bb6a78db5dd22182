"""Phrase sampling, search and word order, each against a plain reference."""

from collections import Counter
from dataclasses import replace
from math import log2

import numpy as np
import pytest

from lexdb.methods.mt import features, preordering
from lexdb.methods.mt.decoder import Decoder
from lexdb.methods.mt.hypotheses import Origin
from lexdb.methods.mt.preordering import Trees
from lexdb.methods.mt.sampling import DISCOUNT

from .decoders import CORPUS, WEIGHTS, decoder_of, links_of, offsets_of, words


def options_of(decoder, prepared):
    offsets, types, _ = prepared.targets
    for n, (start, stop, *_) in enumerate(prepared.options.spans.tolist()):
        keys = tuple(decoder.key(prepared, t) for t in types[offsets[n] : offsets[n + 1]])
        yield start, stop, keys, prepared.options.features[n].astype(float)


def every_translation(decoder, prepared, weights):
    """The best score of each string, over all derivations."""
    options, size, scores = list(options_of(decoder, prepared)), len(prepared.words), {}

    def extend(covered, last, keys, score):
        if len(covered) == size:
            score += weights[features.LANGUAGE_MODEL] * decoder.model.log2(keys)
            scores[keys] = max(scores.get(keys, -np.inf), score)
            return
        gap = min(set(range(size)) - covered)
        for start, stop, target, row in options:
            near = start == gap or stop - gap <= decoder.phrases.window
            if near and not covered & set(range(start, stop)):
                orientation = features.MONOTONE if start == last[1] else features.DISCONTINUOUS
                orientation = features.SWAP if stop == last[0] else orientation
                gain = (
                    row[: features.MONOTONE] @ weights[: features.MONOTONE]
                    + row[orientation] * weights[orientation]
                )
                gain += abs(start - last[1]) * weights[features.DISTORTION]
                extend(
                    covered | set(range(start, stop)), (start, stop), keys + target, score + gain
                )

    extend(set(), (0, 0), (), 0.0)
    return scores


@pytest.fixture(scope="module")
def decoder():
    return decoder_of(CORPUS)


@pytest.mark.parametrize("window", [0, 2, 3, 6])
@pytest.mark.parametrize("text", ["the dog drinks water", "cat eats zorb", "fish", "meat the the"])
def test_a_wide_beam_finds_what_exhaustive_search_does(decoder, text, window):
    decoder = Decoder(replace(decoder.phrases, window=window), decoder.model)
    weights = WEIGHTS + np.random.default_rng(window).normal(0, 0.3, len(WEIGHTS))
    wanted = every_translation(decoder, decoder.prepare(words(text)), weights)
    hypotheses = decoder.translate(words(text), weights, best=20, beam=3000)
    scores = [np.dot(hypothesis.features, weights) for hypothesis in hypotheses]
    assert len({hypothesis.keys for hypothesis in hypotheses}) == len(hypotheses)
    assert scores == pytest.approx(sorted(wanted.values(), reverse=True)[:20], abs=1e-3)
    assert scores == pytest.approx([wanted[hypothesis.keys] for hypothesis in hypotheses], abs=1e-3)


def test_features_times_weights_are_the_score_even_in_a_narrow_beam(decoder):
    sentence = words("the cat eats meat the dog drinks water")
    paths = decoder.n_best(decoder.prepare(sentence), WEIGHTS, best=30, beam=3)
    assert len(paths.scores) > 1 and paths.features @ WEIGHTS == pytest.approx(paths.scores)
    for hypothesis in decoder.translate(sentence, WEIGHTS, best=5):
        assert hypothesis.gamma == pytest.approx(decoder.model.log2(hypothesis.keys), abs=1e-3)


def test_a_words_targets_are_its_links_with_their_unlinked_neighbours(decoder):
    found = {keys: row for _, _, keys, row in options_of(decoder, decoder.prepare(words("cat")))}
    counts = Counter({("猫",): 2, ("猫", "が"): 1, ("ネコ",): 1, ("ネコ", "が"): 1})
    assert {keys: row[features.FORWARD] for keys, row in found.items()} == pytest.approx(
        {keys: log2((count - DISCOUNT) / 3) for keys, count in counts.items()}
    )
    assert found["猫",][features.BACKWARD] == pytest.approx(log2((2 - DISCOUNT) / 2))
    assert found["猫",][features.LEXICAL_FORWARD] == pytest.approx(log2(2 / 3), abs=1 / 16)
    assert found["猫", "が"][features.ADDED_FUNCTION] == 1


def test_a_new_sentence_is_put_together_from_segments_that_have_its_phrases(decoder):
    (hypothesis,) = decoder.translate(words("the dog drinks water"), WEIGHTS)
    assert " ".join(hypothesis.keys) == "犬 が 水 を 飲む"
    assert all(piece.text in CORPUS[piece.segment - 1][1] for piece in hypothesis.pieces)


def test_an_unseen_inflection_takes_the_translation_of_its_lemma(decoder):
    assert "食べる" in decoder.translate(words("the cat ate"), WEIGHTS)[0].keys


def test_losing_a_word_costs_more_the_more_often_it_is_translated():
    corpus = [("big cat", "猫", "1-0"), ("very cat", "猫", "1-0"), *[("big", "大", "0-0")] * 9]
    decoder = decoder_of([*corpus, ("cat", "大 猫", "0-1")])

    def cost(text, keys, feature):
        options = options_of(decoder, decoder.prepare(words(text)))
        size = len(text.split())
        return next(row[feature] for a, b, own, row in options if (b - a, own) == (size, keys))

    big, very = (cost(f"{word} cat", ("猫",), features.UNTRANSLATED) for word in ("big", "very"))
    usual = 3 / 16  # 2 of the source's 14 content words are lost
    assert (big, very) == pytest.approx([-log2((1 + 4 * usual) / (n + 4)) for n in (10, 1)])
    assert (
        cost("cat", ("猫",), features.INSERTED) == 0 < cost("cat", ("大", "猫"), features.INSERTED)
    )


def test_a_word_that_only_shares_links_takes_their_target(decoder):
    assert decoder.translate(words("alarm"), WEIGHTS)[0].keys == ("目覚まし",)


@pytest.mark.parametrize(
    ("text", "kept"), [("tom drinks", "tom"), ("12 fish", "12"), ("never fish", "never")]
)
def test_names_numbers_and_unknown_words_are_never_lost(decoder, text, kept):
    for hypothesis in decoder.translate(words(text), WEIGHTS, best=50):
        unknown = [
            (p.keys, p.start, p.stop) for p in hypothesis.pieces if p.origin is Origin.unknown
        ]
        assert unknown == [((kept,), 0, 1)]


def test_sentences_of_no_words_function_words_and_thousands_of_words(decoder):
    assert decoder.translate([], WEIGHTS) == []
    assert decoder.translate(words("the"), WEIGHTS)[0].keys == ("the",)
    (hypothesis,) = decoder.translate(words("the cat eats fish zorb " * 400), WEIGHTS, beam=5)
    assert hypothesis.keys.count("zorb") == hypothesis.keys.count("魚") == 400


def test_within_one_language_a_word_may_stay_although_it_was_always_changed():
    decoder = decoder_of([("a big dog", "a large dog", "0-0 1-1 2-2")], copying=True)
    found = {hypothesis.keys for hypothesis in decoder.translate(words("big"), WEIGHTS, best=5)}
    assert found == {("big",), ("large",)}


def trees_of(sentences):
    """A token is (head, relation, word)."""
    heads, relations, own = np.array([t for s in sentences for t in s], np.int32).T.copy()
    return Trees(offsets_of(sentences), heads, relations, np.zeros_like(own), own)


def test_an_order_learned_from_links_moves_whole_subtrees():
    subject, root, object, determiner = range(1, 5)
    clause = [(2, subject, 0), (0, root, 1), (2, object, 2)]
    links = links_of([[(0, 0), (1, 2), (2, 1)]] * 30)
    rules = preordering.learn(*preordering.examples(trees_of([clause] * 30), links))
    longer = [(2, subject, 5), (0, root, 6), (4, determiner, 7), (2, object, 8)]
    assert preordering.reorder(trees_of([longer]), rules).tolist() == [0, 2, 3, 1]
    assert (preordering.pack(preordering.unpack(rules.codes)) == rules.codes).all()

    random = np.random.default_rng(0)  # cycles, several roots, and heads outside the sentence
    tangles = [[(head, 1 + head % 4, 0) for head in random.integers(-1, 9, 7)] for _ in range(50)]
    order = preordering.reorder(trees_of(tangles), rules).reshape(50, 7)
    assert (np.sort(order).ravel() == np.arange(350)).all()
