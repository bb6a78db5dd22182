"""Making sentence patterns obey reviewed terms.

The hypotheses that obey them stand. If there are none, each approved term that ends in a noun
becomes one unknown noun, which only a variable can match, and its translation fills that variable.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Piece, Word
from lexdb.methods.mt.patterns.matcher import Matcher
from lexdb.methods.tags import NOMINAL_TAGS


def translate(
    matcher: Matcher,
    words: Sequence[Word],
    constraints: Sequence[Constraint],
    tries: int,
    best: int,
) -> list[Hypothesis]:
    if not constraints:
        return matcher.translate(words, tries, best)

    def obedient(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
        return [each for each in hypotheses if all(c.is_obeyed(each) for c in constraints)][:best]

    found = obedient(matcher.translate(words, tries, tries))
    nouns = {each.positions[0]: each for each in constraints if _is_noun(each, words)}
    if found or not nouns:
        return found
    inner = {position for each in nouns.values() for position in each.positions[1:]}
    starts = [position for position in range(len(words) + 1) if position not in inner]
    masked = []
    for start, stop in pairwise(starts):
        word = next((w for w in words[start:stop] if not start < w.head <= stop), words[start])
        word = word._replace(key="", upos="NOUN") if start in nouns else word
        masked.append(
            word._replace(head=bisect_right(starts, word.head - 1)) if word.head > 0 else word
        )

    def restored(piece: Piece) -> Piece:
        piece = replace(piece, start=starts[piece.start], stop=starts[piece.stop])
        if piece.origin is not Origin.unknown or piece.start not in nouns:
            return piece
        citation = nouns[piece.start].approved[0].inflections[0]
        return replace(piece, origin=Origin.reviewed, text=citation.text, keys=citation.keys)

    found = matcher.translate(masked, tries, tries)
    return obedient([replace(each, pieces=tuple(map(restored, each.pieces))) for each in found])


def _is_noun(constraint: Constraint, words: Sequence[Word]) -> bool:
    first, last = constraint.positions[0], constraint.positions[-1]
    whole = last - first + 1 == len(constraint.positions) and words[first].upos != "VERB"
    return bool(constraint.approved) and whole and words[last].upos in NOMINAL_TAGS
