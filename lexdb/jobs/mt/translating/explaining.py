"""The chosen hypotheses as text, with the patterns, phrases and verdicts behind them."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from lexdb.jobs.mt.translating.direction import Direction
from lexdb.jobs.mt.translating.names import Names
from lexdb.jobs.mt.translating.reading import Sentence
from lexdb.jobs.mt.translating.results import Explanation, UsedPattern, UsedPhrase, UsedTerm
from lexdb.jobs.mt.translating.writing import piece_tokens, write
from lexdb.methods.mt.constraints import Constraint
from lexdb.methods.mt.hypotheses import Hypothesis, Origin, Piece
from lexdb.queries.mt.memory import sentence_texts
from lexdb.queries.terms.faults import REJECTED
from lexdb.queries.terms.term_base import APPROVED


class Answer(NamedTuple):
    sentence: Sentence
    hypothesis: Hypothesis
    constraints: Sequence[Constraint]


def explained(
    direction: Direction, answers: Sequence[Answer], names: Names | None, in_full: bool
) -> Iterator[Explanation]:
    """Unless `in_full`, the pattern and the phrases are left out."""
    hypotheses = [answer.hypothesis for answer in answers]
    texts = write(direction, [answer.sentence for answer in answers], hypotheses, names)
    segments = {each.pattern.segment for each in hypotheses if each.pattern and in_full}
    sources, targets = (
        sentence_texts(direction.connection, direction.corpus, lang, segments)
        for lang in (direction.source, direction.target)
    )
    for (sentence, hypothesis, constraints), text in zip(answers, texts, strict=True):
        pattern = None
        if in_full and (used := hypothesis.pattern):
            pair = sources.get(used.segment, ""), targets.get(used.segment, "")
            pattern = UsedPattern(used.source, used.target, used.segment, *pair)
        pieces = [p for p in hypothesis.pieces if in_full and p.origin is not Origin.literal]
        phrases = tuple(_used_phrase(direction, sentence, piece, names) for piece in pieces)
        terms = tuple(term for each in constraints for term in _used_terms(each, hypothesis))
        method = "patterns" if hypothesis.pattern else "phrases"
        alpha, beta, gamma = map(float, (hypothesis.alpha, hypothesis.beta, hypothesis.gamma))
        yield Explanation(sentence.text, text, method, pattern, phrases, alpha, beta, gamma, terms)


def _used_phrase(
    direction: Direction, sentence: Sentence, piece: Piece, names: Names | None
) -> UsedPhrase:
    span, others = range(piece.start, piece.stop), set(piece.skipped)
    runs = [[*run] for taken, run in groupby(span, others.__contains__) if not taken]
    text, tokens = sentence.text, sentence.tokens
    source = " … ".join(text[tokens[run[0]].start : tokens[run[-1]].stop] for run in runs)
    target = piece.text or " ".join(t.form for t in piece_tokens(direction, sentence, piece, names))
    return UsedPhrase(source, target, piece.origin.value, float(piece.score), piece.segment)


def _used_terms(constraint: Constraint, hypothesis: Hypothesis) -> Iterator[UsedTerm]:
    if used := constraint.approved_in(constraint.keys_in(hypothesis)):
        yield UsedTerm(constraint.term, used.text, APPROVED)
    yield from (UsedTerm(constraint.term, each.text, REJECTED) for each in constraint.rejected)
