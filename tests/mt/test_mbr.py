"""The default method's choice between the patterns and the decoder."""

from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Pattern, Piece, Word
from lexdb.methods.mt.mbr import choose

WORDS = [Word("w", "w", "NOUN", -1, "")] * 10


def decoded(text):
    return Hypothesis((Piece(Origin.phrase, text, tuple(text.split())),), -10, 0, -30)


def patterned(text, literal, beta=-10):
    pieces = (Piece(Origin.literal, text, tuple(text.split())),)
    return Hypothesis(pieces, 0, beta, -30, Pattern("", "", 1, literal))


DECODED = [decoded("she trusts in him ."), decoded("she trusts him .")]


def test_one_method_alone():
    pattern = patterned("he is trusted .", 3)
    assert choose([], DECODED, WORDS) == DECODED[0]
    assert choose([pattern], [], WORDS) == pattern
    assert choose([], [], []).pieces == ()


def test_a_sentence_of_the_corpus_keeps_its_translation_however_free():
    own = patterned("no doubt about it", 10, beta=-500)
    assert choose([own], DECODED, WORDS) == own


def test_a_good_pattern_wins_and_a_poor_one_loses():
    good, poor = (
        patterned("he is trusted by her .", 9),
        patterned("he is trusted by her .", 3, -300),
    )
    assert choose([good], DECODED, WORDS) == good
    assert choose([poor], DECODED, WORDS) in DECODED


def test_a_pattern_that_agrees_with_the_decoder_lifts_that_hypothesis_and_explains_it():
    pattern = patterned("she trusts him .", 3, -70)
    assert choose([pattern], DECODED, WORDS) == pattern
