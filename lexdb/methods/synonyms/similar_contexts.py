"""Dice†*: two different contexts of one relation count as shared when their words are similar.

    Dice†*(a, b) = 2 · Σ sim(c₁, c₂) · min(w(a,c₁), w(b,c₂)) / Σ_c (w(a,c) + w(b,c))

The sum is over pairs of a context of a and one of b, and each context is used once: identical
contexts are paired first, then the others by falling similarity. sim is 1 for words that a seed
thesaurus has in one group, and otherwise their own Dice†*, if that is above a threshold.

Source: the fiscal 2010 report of the AAMT/Japio patent translation study group, §3.2.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.synonyms.dice import (
    Index,
    Neighbours,
    Rankings,
    Sparse,
    empty_rankings,
    from_rankings,
    insert,
)
from lexdb.methods.text import Vocabulary


@dataclass(frozen=True)
class Pairings:
    """For each context of an index, those that it may be paired with, itself among them."""

    partners: Sparse  # the values are similarities
    priorities: Int64s  # by partner: the order in which pairs are tried, the same from either end


def seed_similarities(
    groups: Mapping[str, Iterable[Iterable[str]]], vocabulary: Vocabulary
) -> csr_array:
    """1 for two words of one group. `groups` holds the keys of each language's groups."""
    ids = defaultdict(list)
    for word, name in enumerate(zip(vocabulary.langs, vocabulary.keys, strict=True)):
        ids[name].append(word)
    members = [
        [word for key in group for word in ids.get((lang, key), ())]
        for lang, listed in groups.items()
        for group in listed
    ]
    words = np.array([word for group in members for word in group], np.int32)
    starts = np.cumsum([0, *map(len, members)])
    shape = len(members), len(vocabulary.keys)
    membership = csr_array((np.ones(len(words), np.float32), words, starts), shape=shape)
    return (membership.T @ membership).sign().tocsr()


def pair_contexts(index: Index, relations: Int32s, others: Int32s, similar: csr_array) -> Pairings:
    """`relations` and `others` describe the columns of the indexed matrix.

    `similar` is a symmetric words × words matrix.
    """
    size, words = len(index.columns), others[index.columns]
    groups = np.unique(index.classes << 32 | relations[index.columns], return_inverse=True)[1] << 32
    order = np.argsort(groups | words)
    keys = (groups | words)[order]
    matches = similar[words].tocoo()
    wanted = groups[matches.row] | matches.col
    found = np.minimum(np.searchsorted(keys, wanted), size - 1)
    present = (keys[found] == wanted) & (order[found] != matches.row)

    first = np.concatenate([np.arange(size), matches.row[present]])
    second = np.concatenate([np.arange(size), order[found[present]]])
    values = np.concatenate([np.ones(size), matches.data[present]]).astype(np.float32)
    priorities = np.empty(len(first), np.int64)
    ends = np.maximum(first, second), np.minimum(first, second)
    priorities[np.lexsort((*ends, -values, first != second))] = np.arange(len(first))
    rows = np.argsort(first, kind="stable")
    starts = np.searchsorted(first[rows], np.arange(size + 1)).astype(np.int64)
    return Pairings((starts, second[rows].astype(np.int32), values[rows]), priorities[rows])


def affected(index: Index, before: Pairings, after: Pairings) -> Int32s:
    """The words with a context whose partners differ. No other word's scores can have changed."""
    size = len(index.columns)
    old, new = (csr_array(each.partners[::-1], (size, size), copy=True) for each in (before, after))
    changed = np.diff((old != new).indptr) > 0
    starts, contexts, _ = index.by_word
    cells = np.flatnonzero(changed[contexts])
    return np.unique(np.searchsorted(starts, cells, "right") - 1).astype(np.int32)


def nearest_paired(
    words: Int32s,
    index: Index,
    pairings: Pairings,
    top: int,
    min_shared: int = 1,
    min_evidence: float = 0,
) -> Neighbours:
    """As `dice.nearest`, by Dice†*. A pair of similar contexts counts as one that is shared."""
    (starts, numbers, weights), rankings = index.by_context, empty_rankings(len(words), top)
    vectors = index.by_word, (starts, index.members[numbers], weights), index.totals
    limits = min_shared, float(min_evidence)
    _search(words, *vectors, pairings.partners, pairings.priorities, *limits, rankings)
    return from_rankings(words, *rankings)


def iterate(
    search: Callable[[csr_array], Neighbours],
    seed: csr_array,
    threshold: float,
    rounds: int,
    tolerance: float,
) -> Neighbours:
    """Search with the contexts' similarities, and renew those from the result, until they settle.

    They have settled when their total change is at most `tolerance` of their sum.
    """
    learned = csr_array(seed.shape, dtype=np.float32)
    found = search(seed)
    for _ in range(rounds - 1):
        close = found.where(found.scores > threshold).matrix(seed.shape[0])
        before, learned = learned, close.maximum(close.T).tocsr()
        if abs(learned - before).sum() <= tolerance * learned.sum():
            break
        found = search(seed.maximum(learned).tocsr())
    return found


@kernel
def _search(
    words: Int32s,
    by_word: Sparse,
    by_context: Sparse,
    totals: Float64s,
    partners: Sparse,
    priorities: Int64s,
    min_shared: int,
    min_evidence: float,
    rankings: Rankings,
) -> None:
    first = np.full(len(totals), -1, np.int64)
    # The number of the comparison that last used a context, on the word's side and the other's.
    used = np.zeros((2, len(by_context[0])), np.int64)
    comparison = 0
    for row, word in enumerate(words):
        touched, matches, gains = _matches(word, by_word, by_context, partners, priorities, first)
        for other in touched:
            comparison += 1
            overlap, common, match = 0.0, 0, first[other]
            while match >= 0:
                mine, theirs = matches[match, 0], matches[match, 1]
                if used[0, mine] != comparison and used[1, theirs] != comparison:
                    used[0, mine] = used[1, theirs] = comparison
                    overlap += gains[match]
                    common += 1
                match = matches[match, 2]
            first[other] = -1
            score = np.float32(2 * overlap / (totals[word] + totals[other]))
            enough = common >= min_shared and score * common >= min_evidence
            if other != word and enough:
                insert(rankings, row, other, score, common)


@kernel
def _matches(
    word: int,
    by_word: Sparse,
    by_context: Sparse,
    partners: Sparse,
    priorities: Int64s,
    first: Int64s,
) -> tuple[Int32s, Int32s, Float32s]:
    """The words that share or pair a context with `word`, each with a linked list of matches.

    A list starts at first[other]. A match is the word's context, the other's, and the next match.
    """
    word_starts, contexts, weights = by_word
    context_starts, members, member_weights = by_context
    partner_starts, partner, similarity = partners
    pairs = [
        (priorities[p], i, p)
        for i in range(word_starts[word], word_starts[word + 1])
        for p in range(partner_starts[contexts[i]], partner_starts[contexts[i] + 1])
    ]
    pairs.sort()
    size = 0
    for _, _, p in pairs:
        size += context_starts[partner[p] + 1] - context_starts[partner[p]]
    touched, matches = np.empty(size, np.int32), np.empty((size, 3), np.int32)
    gains = np.empty(size, np.float32)
    count = match = 0
    for _, i, p in pairs[::-1]:  # a list grows at its head
        for j in range(context_starts[partner[p]], context_starts[partner[p] + 1]):
            other = members[j]
            if first[other] < 0:
                touched[count] = other
                count += 1
            matches[match, 0], matches[match, 1] = contexts[i], partner[p]
            matches[match, 2], first[other] = first[other], match
            gains[match] = similarity[p] * min(weights[i], member_weights[j])
            match += 1
    return touched[:count], matches, gains
