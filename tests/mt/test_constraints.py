"""Reviewed terms in the decoder, and names written by the grammar."""

import pytest

from lexdb.formats.names.grammar import default_grammar
from lexdb.methods.mt.constraints import Constraint, Inflection, Translation
from lexdb.methods.names.generation import Generator

from .decoders import CORPUS, WEIGHTS, decoder_of, words


def translations(texts):
    found = [Inflection(text, *[tuple(text.split())] * 2) for text in texts]
    return tuple(Translation(i.text, (i,), frozenset(["".join(i.keys)])) for i in found)


def constraint(positions, approved=(), rejected=(), longer=()):
    return Constraint("", positions, *map(translations, (approved, rejected, longer)))


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ([constraint((1,), ["ネコ"])], "ネコ が 魚 を 食べる"),
        ([constraint((1,), [], ["猫"])], "ネコ が 魚 を 食べる"),
        ([constraint((1,), ["子 猫"], ["猫"])], "子 猫 が 魚 を 食べる"),
        ([constraint((1,), ["タマ"]), constraint((3,), ["鮭"])], "タマ が 鮭 を 食べる"),
    ],
)
def test_a_translation_keeps_its_particles(given, wanted):
    found = decoder_of(CORPUS).translate(words("the cat eats fish"), WEIGHTS, 20, constraints=given)
    assert " ".join(found[0].keys) == wanted
    assert all(each.allows(hypothesis.keys) for hypothesis in found for each in given)


def test_a_term_with_a_gap_and_a_word_whose_only_translation_is_rejected():
    given = [constraint((0, 2), ["釣る"]), constraint((1,), [], ["犬"])]
    (found,) = decoder_of(CORPUS).translate(words("eats dog fish"), WEIGHTS, constraints=given)
    assert sorted(found.keys) == ["dog", "釣る"]


def test_a_rejected_term_is_not_put_together_from_its_words():
    decoder = decoder_of([("a", "x", "0-0"), ("b", "y", "0-0")], window=0)
    given = [constraint((0, 1), [], ["x y"])]
    assert decoder.translate(words("a b"), WEIGHTS, constraints=given)[0].keys == ("x", "b")


def test_a_rejected_translation_may_be_part_of_a_longer_one():
    verdict = constraint((0,), [], ["give"], ["give up"])
    assert verdict.allows(["i", "give", "up"]) and not verdict.allows(["i", "give", "it"])


def test_names_are_written_in_whole_syllables():
    write = Generator(default_grammar()).write
    assert [*map(write, ["Hamilton", "Paul Wilson"])] == ["ハミルトン", "ポール・ウィルソン"]
    assert write("ウィルソン") == "Wilson"
    assert [write(text) for text in ("", "Жуков", "x" * 500)] == [None] * 3
