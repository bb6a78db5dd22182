"""Each pair's score, and the reason for a low one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexdb.analysis.languages import script_of
from lexdb.jobs.pairing.sentences import starting_lexicon
from lexdb.methods.pairing import faults
from lexdb.methods.pairing.bags import Bags
from lexdb.methods.pairing.numbers import numbers_differ
from lexdb.methods.pairing.scoring import REACH, Evidence, probabilities
from lexdb.queries.pairing import scores as reasons

# What a fault leaves of a score. All are under a half, as is the score of a misaligned pair.
SHARES = {
    "": 1.0,
    reasons.MISALIGNED: 1.0,
    reasons.NUMBERS_DIFFER: 0.45,
    reasons.CUT_SHORT: 0.4,
    reasons.GARBLED: 0.2,
    reasons.UNTRANSLATED: 0.02,
    reasons.WRONG_LANGUAGE: 0.02,
}
SAMPLE = 2000  # pairs that show a language's habits
SELDOM = 0.02
UNREADABLE = 0.25  # of a text's characters are garbled
CLEARLY_MISALIGNED = -3.0  # log odds,
TERMS_AGAINST = -2.0  # of which so much must come from terms, since lengths alone prove nothing
TERMS_FOR = 2.0  # log odds from terms that outweigh a few foreign function words, as in a title


class Judgement(NamedTuple):
    score: float
    reason: str
    is_clear: bool  # it is surely no translation


class _Habits(NamedTuple):
    """Of one language, in the pairs whose lengths agree."""

    language: faults.Language
    ratio: float  # of its length to the other's
    has_stops: bool


class _Signs(NamedTuple):
    """What `Evidence` says of one pair."""

    log_odds: float
    terms: float
    deviation: float
    source: float
    target: float


def judge_pairs(
    texts: tuple[Sequence[str], Sequence[str]], bags: tuple[Bags, Bags], langs: tuple[str, str]
) -> list[Judgement]:
    """The pairs are in the corpus's order, and there is at least one."""
    sizes = [[len(faults.without_glosses(text)) for text in side] for side in texts]
    lengths = np.array(sizes[0], np.float64), np.array(sizes[1], np.float64)
    lexicon = starting_lexicon(*bags, langs)
    evidence = Evidence.learned((bags[0].matrix, bags[1].matrix), lengths, lexicon)
    odds, own = evidence.log_odds(), (evidence.source[:, REACH], evidence.target[:, REACH])
    signs = np.column_stack([odds, evidence.terms[:, REACH], evidence.deviations, *own]).tolist()
    usual = np.flatnonzero(np.abs(evidence.deviations) < 1).tolist()
    sample = [(texts[0][row], texts[1][row]) for row in usual[:: len(usual) // SAMPLE + 1]]
    habits = _habits(sample, langs[0]), _habits([(b, a) for a, b in sample], langs[1])
    judgements = []
    for source, target, row, score in zip(*texts, signs, probabilities(odds).tolist(), strict=True):
        reason, is_clear = _fault(source, target, habits, _Signs._make(row))
        # A name or code that is rightly kept is not doubted for its length.
        score = score * SHARES[reason] if reason else max(score, 0.5)
        judgements.append(Judgement(score, reason, is_clear))
    return judgements


def _habits(pairs: Sequence[tuple[str, str]], lang: str) -> _Habits:
    ratio = float(np.median([len(text) / len(other) for text, other in pairs] or 1))
    has_stops = sum(faults.stops_early(*pair) for pair in pairs) <= SELDOM * len(pairs)
    return _Habits(faults.Language(lang, script_of(lang)), ratio, has_stops)


def _fault(source: str, target: str, habits: Sequence[_Habits], signs: _Signs) -> tuple[str, bool]:
    """The first reason that applies, and whether the pair is surely no translation."""
    ours, theirs = source[: faults.LONGEST], target[: faults.LONGEST]
    if share := max(faults.garbled_share(ours, theirs), faults.garbled_share(theirs, ours)):
        return reasons.GARBLED, share >= UNREADABLE
    if faults.is_copy(ours, theirs):
        return (reasons.UNTRANSLATED, True) if faults.is_running_text(ours) else ("", False)
    languages = habits[0].language, habits[1].language
    if (
        faults.is_other_script(ours, theirs, languages[0])
        or faults.is_other_script(theirs, ours, languages[1])
        or (
            signs.terms < TERMS_FOR
            and any(map(faults.has_foreign_grammar, (ours, theirs), languages))
        )
    ):
        return reasons.WRONG_LANGUAGE, True
    short = int(signs.deviation < 0)
    if abs(signs.deviation) >= faults.UNFINISHED and (signs.source, signs.target)[short] > 0:
        texts = (target, source) if short else (source, target)
        _, ratio, has_stops = habits[short]
        if faults.is_cut_short(*texts, abs(signs.deviation), ratio, has_stops):
            return reasons.CUT_SHORT, False
    if signs.log_odds < 0:
        is_clear = signs.log_odds <= CLEARLY_MISALIGNED and signs.terms <= TERMS_AGAINST
        return reasons.MISALIGNED, is_clear
    return reasons.NUMBERS_DIFFER if numbers_differ(ours, theirs) else "", False
