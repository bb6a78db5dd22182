"""Whether the lines of a file that was given as paired are so, judged from a few stretches.

Lengths that rise and fall together settle most stretches. Terms are read only where they do not.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from lexdb.methods.arrays import Float64s

FEWEST = 8  # pairs, to say anything
STRETCH = 24  # pairs
STRETCHES = 16
CORRELATION = 0.5  # of the log lengths in a stretch that is paired,
LEAD = 0.2  # and its lead over that of the same lines shifted by one
# The share of its neighbours that a pair fits better than. By chance it is a half.
PAIRED_RANK, CHANCE_RANK, SHIFTED_RANK = 0.72, 0.65, 0.8
MOST_EVIDENCE = 4.0  # of one pair
AGAINST = 0.6  # the mean evidence against the pairs of a stretch that is not paired,
ALL_AGAINST = 12.0  # and its sum
SENTENCE_TERMS = 3  # with fewer, lengths and unknown words say nothing against a pair

Pair = tuple[int, str, str]  # a segment's index, and its texts


def check_pairing(
    read: Callable[[int, int], Sequence[Pair]], count: int, langs: tuple[str, str]
) -> int | None:
    """The index of the first segment from which most are not paired with their translations.

    None if there is no such segment, or too little evidence. `read` gives a slice of the file's
    `count` pairs.
    """

    @cache
    def verdict(start: int) -> int:
        stretch = read(start, start + STRETCH)
        return 1 if _lengths_agree(stretch) else _verdict(stretch, langs)

    if count < FEWEST:
        return None
    spaced = np.linspace(0, max(count - STRETCH, 0), min(-(-count // STRETCH), STRETCHES))
    starts: list[int] = spaced.astype(int).tolist()
    hopes = [1 if _lengths_agree(read(start, start + STRETCH)) else -1 for start in starts]
    if _worst_tail(hopes) is None or (first := _worst_tail([*map(verdict, starts)])) is None:
        return None
    low = max((start for start in starts[:first] if verdict(start) > 0), default=0)
    high = starts[first]
    while high - low > STRETCH:
        middle = (low + high) // 2
        low, high = (middle, high) if verdict(middle) > 0 else (low, middle)
    around = read(max(low - STRETCH, 0), high + 2 * STRETCH)
    change = _change_point(around, langs)
    return around[change][0] if change or low else 0


def _worst_tail(values: Sequence[float] | Float64s) -> int | None:
    """Where the tail with the lowest sum starts, if that is negative. Of equal ones, the last."""
    sums = np.cumsum(values[::-1])
    return len(sums) - 1 - int(sums.argmin()) if sums.min() < 0 else None


def _lengths(pairs: Sequence[Pair]) -> tuple[Float64s, Float64s]:
    source, target = np.array([(len(a), len(b)) for _, a, b in pairs], np.float64).T
    return source, target


def _lengths_agree(pairs: Sequence[Pair]) -> bool:
    x, y = (logs - logs.mean() for logs in map(np.log1p, _lengths(pairs)))
    scale = np.sqrt((x @ x) * (y @ y)) + 1e-9
    shifted = max(x[1:] @ y[:-1], x[:-1] @ y[1:]) / scale
    return bool(x @ y / scale >= max(CORRELATION, shifted + LEAD))


def _evidence(pairs: Sequence[Pair], langs: tuple[str, str]) -> tuple[Float64s, float]:
    """`Evidence.total`, whose middle column is the pairs' own, and the usual number of terms."""
    # Imported here because they load Numba, which most imports of a corpus do without.
    from lexdb.analysis.index_terms import bags_of
    from lexdb.jobs.pairing.sentences import starting_lexicon
    from lexdb.methods.pairing.lengths import LengthModel
    from lexdb.methods.pairing.scoring import Evidence

    _, sources, targets = zip(*pairs, strict=True)
    source, target, lengths = (
        bags_of(sources, langs[0]),
        bags_of(targets, langs[1]),
        _lengths(pairs),
    )
    bags, lexicon = (source.matrix, target.matrix), starting_lexicon(source, target, langs)
    terms = min(float(np.median(np.diff(matrix.indptr))) for matrix in bags)
    return Evidence.of(bags, lengths, lexicon, LengthModel.of(*lengths)).total, terms


def _verdict(pairs: Sequence[Pair], langs: tuple[str, str]) -> int:
    """1 if they are paired, −1 if they are not, and 0 if it cannot be told."""
    total, terms = _evidence(pairs, langs)
    middle, present = total.shape[1] // 2, np.isfinite(total)
    ours, theirs = total[:, :, None], total[:, None, :]
    compared = present[:, :, None] & present[:, None, :] & ~np.eye(total.shape[1], dtype=np.bool_)
    wins = ((ours > theirs) + (ours == theirs) / 2) * compared
    ranks = wins.sum(axis=(0, 2)) / compared.sum(axis=(0, 2))
    if ranks[middle] >= PAIRED_RANK:
        return 1
    against = -np.clip(total[:, middle], -MOST_EVIDENCE, MOST_EVIDENCE).sum()
    is_shifted = ranks.max() >= SHIFTED_RANK and len(pairs) >= 2 * FEWEST
    is_unrelated = terms >= SENTENCE_TERMS and against >= max(AGAINST * len(pairs), ALL_AGAINST)
    return -int(ranks[middle] < CHANCE_RANK and (is_shifted or is_unrelated))


def _change_point(pairs: Sequence[Pair], langs: tuple[str, str]) -> int:
    """The first of the pairs that are wrong, of which the last STRETCH mostly are."""
    total, _ = _evidence(pairs, langs)
    clipped = np.clip(total, -3 * MOST_EVIDENCE, 3 * MOST_EVIDENCE)
    own = clipped[:, total.shape[1] // 2]
    # If the lines are shifted, a pair is measured against the shifted one, and else against chance.
    fits = np.where(np.isfinite(total), clipped, 0)[-STRETCH:].sum(axis=0)
    gains = own - clipped[:, fits.argmax()] if fits.max() > max(own[-STRETCH:].sum(), 0) else own
    change = _worst_tail(gains) or 0
    is_by_chance = np.minimum(own[:change], MOST_EVIDENCE).sum() <= MOST_EVIDENCE
    return 0 if is_by_chance else change
