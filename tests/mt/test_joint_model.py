"""The neural joint model: its gradients, its scores in the search, and its job."""

from dataclasses import replace

import numpy as np
import pytest

from lexdb.jobs.mt.translating import joint_models
from lexdb.methods.mt import features
from lexdb.methods.mt.decoder import Decoder
from lexdb.methods.mt.joint_model.examples import Examples, Language, number_rows
from lexdb.methods.mt.joint_model.network import (
    END,
    HISTORY,
    REACH,
    SLOTS,
    START,
    JointModels,
    Rows,
)
from lexdb.methods.mt.joint_model.training import gradients, train
from lexdb.methods.text import Links, number_strings

from .decoders import decoder_of, links_of, offsets_of, words

# Only the word before `bank` tells its translation, and no phrase has both.
CORPUS = [
    (f"{clue} {name} bank", f"{own} {name} {bank}", "0-0 1-1 2-2")
    for clue, own, bank in (("river", "その", "土手"), ("money", "その", "銀行"))
    for name in "abcde"
] * 40


def language(side):
    lines = [pair[side].split() for pair in CORPUS]
    types, keys = number_strings(key for line in lines for key in line)
    own = np.arange(len(keys))
    rows, parts = number_rows(np.bincount(types), own, 0 * own)
    return Language(offsets_of(lines), rows[types], parts), Rows(list(keys), rows)


@pytest.fixture(scope="module")
def ways():
    (source, _), (target, _) = language(0), language(1)
    links = links_of([[(0, 0), (1, 1), (2, 2)]] * len(CORPUS))
    back = Links(links.offsets, links.target, links.source)
    return Examples(source, target, links), Examples(target, source, back)


@pytest.fixture(scope="module")
def joint(ways):
    return JointModels(language(0)[1], language(1)[1], *(train(each, 15) for each in ways))


def plain_score(model, source, target, affiliations):
    """The formula, a word at a time."""
    own = model.embeddings[len(model.priors) :]
    around, before = [START] * REACH + [*source] + [END] * (REACH + 1), [START] * HISTORY
    total, whole = 0, own[source].sum(axis=0) / len(source) ** 0.5 @ model.sentence + model.bias
    for word, centre in zip([*target, END], [*affiliations, len(source)], strict=True):
        context = [*model.embeddings[before[:HISTORY]], *own[around[centre:][: 2 * REACH + 1]]]
        hidden = np.maximum(sum(map(np.matmul, context, model.slots)) + whole, 0)
        total += hidden @ model.projection @ model.embeddings[word] + model.priors[word]
        before.insert(0, word)
    return total / np.log(2)


def test_gradients_are_the_slopes_of_the_loss(ways):
    examples, random = ways[0], np.random.default_rng(0)
    batch, parts = examples.batch(np.array([0, 7, 13]), random), examples.parts
    shapes = (parts.max() + 1, 3), (SLOTS * 3, 5), (3, 5), (5,), (5, 3), (examples.outputs,)
    point, step = ([random.normal(0, size, shape) for shape in shapes] for size in (0.3, 1e-7))
    chances = -random.random(examples.outputs)
    here, there = (
        gradients(batch, at[0], parts, at[1:5], at[5], chances)
        for at in (point, [*map(np.add, point, step)])
    )
    slopes = here.embeddings, *here.weights, here.priors
    moves = step[0][parts[here.rows]].sum(axis=1), *step[1:5], step[5][here.rows[: len(slopes[5])]]
    assert there.loss - here.loss == pytest.approx(sum(map(np.vdot, slopes, moves)), rel=1e-3)


@pytest.mark.parametrize(("clue", "bank"), [("river", "土手"), ("money", "銀行")])
def test_a_source_word_outside_the_phrase_chooses_its_translation(joint, clue, bank):
    plain = decoder_of(CORPUS[:10])
    decoder = Decoder(replace(plain.phrases, joint=joint, longest=1, window=0), plain.model)
    weights = np.array(list(features.JOINT_WEIGHTS.values()))
    best, other = decoder.translate(words(f"{clue} c bank"), weights, best=2)
    assert best.keys == ("その", "c", bank)
    source, target = joint.source.of([clue, "c", "bank"]), joint.target.of(best.keys)
    forward, reverse = best.features[features.JOINT_MODEL :]
    assert forward == pytest.approx(plain_score(joint.forward, source, target, range(3)), abs=1e-3)
    assert reverse == pytest.approx(plain_score(joint.reverse, target, source, range(3)), abs=1e-3)
    assert forward > other.features[features.JOINT_MODEL] + 2
    assert forward == pytest.approx(np.log2(1), abs=1.5)  # it is nearly normalised


def test_weights_tuned_without_the_models_work_as_before_and_say_so(
    command, lexicon, pairs, monkeypatch
):
    lexicon.import_corpus(pairs, corpus="four")
    monkeypatch.setattr(joint_models, "LEAST_TOKENS", 1)
    lexicon.run("ngrams")
    lexicon.run("decoder", passes=0)
    assert lexicon.tune_translation(pairs, "ja", rounds=1).weights["joint_model"] == 0
    given = "mt", "translate", "犬が魚を食べた。", "--method", "phrases", "--db", lexicon.url()
    before = command(*given)
    lexicon.run("decoder", passes=2)
    after = command(*given)
    assert after.out == before.out and "mt tune --reset" in after.err and "tune" not in before.err
    assert lexicon.tune_translation(pairs, "ja", rounds=1).weights["joint_model"] > 0
    after = command(*given)
    assert "dog" in after.out and "tune" not in after.err


def test_models_that_no_cache_keeps_are_trained_once_with_a_note(
    command, lexicon, pairs, monkeypatch
):
    lexicon.import_corpus(pairs, corpus="four")
    monkeypatch.setattr(joint_models, "LEAST_TOKENS", 1)
    monkeypatch.setattr(joint_models, "cached", lambda key, make: make())
    lexicon.run("ngrams")
    lexicon.run("decoder")
    given = "mt", "translate", "犬が魚を食べた。", "--method", "phrases", "--db", lexicon.url()
    done = command(*given)
    assert "dog" in done.out and done.err.count("trained again") == 1
    made = []
    monkeypatch.setattr(joint_models, "cached", lambda key, make: made.append(key) or make())
    assert len(lexicon.translate(["犬が魚を食べた。"] * 1001, method="phrases")) == 1001
    assert len(made) == 1


def test_a_corpus_without_links_trains_nothing():
    unlinked = Examples(language(0)[0], language(1)[0], links_of([[]] * len(CORPUS)))
    assert np.isfinite(train(unlinked, 1).priors).all()
