"""Learning a grammar from pairs of names: a joint n-gram model of letters and sounds.

1. EM segments each pair into pieces, each some letters with some sounds. A piece's probability is
raised to the power (letters + sounds) / 2, so that long pieces gain nothing from being few.

2. A pair whose best segmentation is too improbable is dropped as noise.

3. The pieces that recur are the rules. Their weights in context are an interpolated Kneser-Ney
trigram model of the segmented pairs, pruned to the n-grams that gain LEAST_GAIN.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from lexdb.errors import InputError
from lexdb.methods.arrays import Float32s, Int32s
from lexdb.methods.kernels import kernel
from lexdb.methods.names.grammar import BREAK, MAX_CONTEXT, Grammar, Pair, Rule
from lexdb.methods.names.spelling import ACCENTS, script_of, spell_all

MAX_PIECE = 3  # in letters with their accents, or in Japanese sounds
MAX_PIECES = 3000  # on each side, since their pairs are a dense table
MAX_WORD = 30
ROUNDS = 6
NOISE_WEIGHT = 3.6  # -ln P for each letter and sound, above which a pair is noise
PAIRS_PER_COUNT = 30_000  # for so many pairs, a rule must be seen once more
LEAST_SHARE = 0.001  # of the uses of its letters, that a rule must have
DISCOUNT = 0.85
LEAST_GAIN = 4.0  # in log likelihood, for which a weight in context is worth its line

_LETTER = re.compile(f"[a-z][{ACCENTS}]*")
_SOUND = re.compile("sh|ch|ts|[a-zNQ:]")


def learn(pairs: Iterable[tuple[str, str]]) -> Grammar:
    """Each pair is a name in Latin letters and in kana, in either order."""
    words = sorted(set(_words(pairs)))
    segmentations = _segment(words) if words else []
    counts = Counter(piece for pieces in segmentations for piece in pieces)
    least = 1 + min(len(segmentations) // PAIRS_PER_COUNT, 3)
    uses = Counter(latin for pieces in segmentations for latin, _ in pieces)
    rules = {piece for piece, n in counts.items() if n >= max(least, LEAST_SHARE * uses[piece[0]])}
    segmentations = [pieces for pieces in segmentations if rules.issuperset(pieces)]
    if not segmentations:
        raise InputError("no rules can be learned: give pairs of a Latin name and its katakana")
    return Grammar(tuple(_kneser_ney(segmentations)))


def _words(pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    turned = [(a, b) if script_of(a) == "latin" else (b, a) for a, b in pairs]
    turned = [(a, b) for a, b in turned if script_of(a) != script_of(b)]
    latins = spell_all([latin for latin, _ in turned], "latin")
    kanas = spell_all([kana for _, kana in turned], "katakana")
    for latin, kana in zip(latins, kanas, strict=True):
        if latin.count(" ") != kana.count(" "):
            latin, kana = latin.replace(" ", ""), kana.replace(" ", "")
        for left, right in zip(latin.split(" "), kana.split(" "), strict=True):
            letters, sounds = tuple(_LETTER.findall(left)), tuple(_SOUND.findall(right))
            whole = "".join(letters) == left and "".join(sounds) == right
            if whole and 0 < len(letters) <= MAX_WORD and 0 < len(sounds) <= 2 * MAX_WORD:
                yield letters, sounds


def _pieces(words: list[tuple[str, ...]]) -> tuple[list[str], Int32s, Int32s]:
    """The pieces, the number of the piece of each length at each start, and the words' offsets."""
    pieces = [
        "".join(word[start : start + length])
        for word in words
        for start in range(len(word))
        for length in range(1, MAX_PIECE + 1)
    ]
    common = {piece for piece, _ in Counter(pieces).most_common(MAX_PIECES)}
    names = ["", *sorted(common.union(pieces[::MAX_PIECE]))]  # "" stands for any rare piece
    numbers = {piece: number for number, piece in enumerate(names)}
    table = np.array([numbers.get(piece, 0) for piece in pieces], np.int32)
    starts = np.cumsum([0, *map(len, words)]).astype(np.int32)
    return names, table.reshape(-1, MAX_PIECE), starts


def _segment(words: list[tuple[tuple[str, ...], tuple[str, ...]]]) -> list[list[Pair]]:
    latins, left, left_starts = _pieces([letters for letters, _ in words])
    kanas, right, right_starts = _pieces([sounds for _, sounds in words])
    sizes = np.add.outer(
        np.array([len(_LETTER.findall(piece)) for piece in latins], np.float32),
        np.array([len(_SOUND.findall(piece)) for piece in kanas], np.float32),
    )
    allowed = (sizes <= MAX_PIECE + 2).astype(np.float32)
    allowed[0] = allowed[:, 0] = 0
    probs = (allowed * 0.1**sizes).astype(np.float32)
    for _ in range(ROUNDS):
        counts = _expected_counts(left, left_starts, right, right_starts, probs)
        seen = np.nonzero(counts)
        probs = np.zeros_like(probs)
        probs[seen] = (counts[seen] / counts.sum()) ** (sizes[seen] / 2)
    segmentations = []
    for n, (letters, sounds) in enumerate(words):
        one = left[left_starts[n] : left_starts[n + 1]]
        other = right[right_starts[n] : right_starts[n + 1]]
        prob, path = _viterbi(one, other, probs)
        limit = NOISE_WEIGHT if len(words) > 1000 else 2 * NOISE_WEIGHT
        if prob > math.exp(-limit * (len(letters) + len(sounds))):
            segmentations.append([(latins[a], kanas[b]) for a, b in path.tolist()])
    return segmentations


@kernel
def _expected_counts(
    left: Int32s, left_starts: Int32s, right: Int32s, right_starts: Int32s, probs: Float32s
) -> Float32s:
    """The E step: the expected count of each piece, by the forward-backward algorithm."""
    counts = np.zeros(probs.shape, np.float32)
    for word in range(len(left_starts) - 1):
        one = left[left_starts[word] : left_starts[word + 1]]
        other = right[right_starts[word] : right_starts[word + 1]]
        n, m = len(one), len(other)
        forward = np.zeros((n + 1, m + 1))
        backward = np.zeros_like(forward)
        forward[0, 0] = backward[n, m] = 1.0
        for i in range(n):
            for j in range(m):
                if forward[i, j] > 0:
                    for a in range(min(MAX_PIECE, n - i)):
                        for b in range(min(MAX_PIECE, m - j)):
                            prob = probs[one[i, a], other[j, b]]
                            forward[i + a + 1, j + b + 1] += forward[i, j] * prob
        if forward[n, m] < 1e-300:
            continue
        for i in range(n - 1, -1, -1):
            for j in range(m):
                if forward[i, j] > 0:
                    share = forward[i, j] / forward[n, m]
                    for a in range(min(MAX_PIECE, n - i)):
                        for b in range(min(MAX_PIECE, m - j)):
                            prob = probs[one[i, a], other[j, b]]
                            rest = prob * backward[i + a + 1, j + b + 1]
                            if rest > 0:
                                backward[i, j] += rest
                                counts[one[i, a], other[j, b]] += share * rest
    return counts


@kernel
def _viterbi(one: Int32s, other: Int32s, probs: Float32s) -> tuple[float, Int32s]:
    """A pair's likeliest segmentation: its probability, and its pieces."""
    n, m = len(one), len(other)
    best, steps = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1), np.int64)
    best[n, m] = 1.0
    for i in range(n - 1, -1, -1):
        for j in range(m):
            for a in range(min(MAX_PIECE, n - i)):
                for b in range(min(MAX_PIECE, m - j)):
                    prob = best[i + a + 1, j + b + 1] * probs[one[i, a], other[j, b]]
                    if prob > best[i, j]:
                        best[i, j], steps[i, j] = prob, a * MAX_PIECE + b
    path, size, i, j = np.empty((n, 2), np.int32), 0, 0, 0
    while best[0, 0] > 0 and i < n:
        a, b = divmod(steps[i, j], MAX_PIECE)
        path[size, 0], path[size, 1] = one[i, a], other[j, b]
        size, i, j = size + 1, i + a + 1, j + b + 1
    return best[0, 0], path[:size]


def _kneser_ney(segmentations: list[list[Pair]]) -> Iterator[Rule]:
    counts: Counter[tuple[Pair, ...]] = Counter()
    for pieces in segmentations:
        chain = (BREAK, *pieces, BREAK)
        counts.update(chain[max(0, n - MAX_CONTEXT) : n + 1] for n in range(1, len(chain)))
    for length in range(MAX_CONTEXT + 1, 1, -1):
        counts.update([chain[1:] for chain in counts if len(chain) == length])
    continuations: dict[tuple[Pair, ...], dict[Pair, int]] = defaultdict(dict)
    for chain, count in counts.items():
        continuations[chain[:-1]][chain[-1]] = count
    probs: dict[tuple[Pair, ...], float] = {}
    kept = set()
    for context in sorted(continuations, key=lambda context: (len(context), context)):
        total = sum(continuations[context].values())
        backoff = DISCOUNT * len(continuations[context]) / total
        for pair, count in sorted(continuations[context].items()):
            prob = count / total
            if context:
                below = backoff * probs[*context[1:], pair]
                prob = (count - DISCOUNT) / total + below
            probs[*context, pair] = prob
            if not context or (
                context in kept and count > 1 and count * math.log(prob / below) >= LEAST_GAIN
            ):
                kept.add((*context, pair))
                yield Rule(*pair, round(abs(math.log(prob)), 2), context)
