"""METEOR's alignment: each stage links as many of the remaining words as it can.

Among such alignments the authors ask for the one with the fewest crossing links. There are
exponentially many, so links are moved one at a time for as long as that helps.
"""

from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Float64s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.mt.metrics.numbered import Numbered

_FORM, _STEM, _SYNONYM = range(3)
_ROUNDS = 8  # sentences settle in two or three; this bounds the time on degenerate lines


class Matcher(NamedTuple):
    """By word number. A word's groups are groups[starts[word]:starts[word + 1]]."""

    forms: Int64s
    stems: Int64s
    groups: Int64s
    starts: Int64s


@kernel
def match_counts(text: Numbered, matcher: Matcher, fewest_crossings: bool) -> Float64s:
    """For each reference: matches, chunks, its hypothesis's length and its own."""
    words, starts, firsts = text
    rows = np.zeros((firsts[-1] - firsts[0], 4))
    marks = np.full(len(matcher.groups), -1)
    for segment in range(len(firsts) - 1):
        hypothesis = words[starts[segment] : starts[segment + 1]]
        for k in range(firsts[segment], firsts[segment + 1]):
            reference = words[starts[k] : starts[k + 1]]
            links = _align(hypothesis, reference, matcher, marks, fewest_crossings)
            row = rows[k - firsts[0]]
            for i, j in enumerate(links):
                if j >= 0:
                    row[0] += 1
                    row[1] += i == 0 or j == 0 or links[i - 1] != j - 1
            row[2], row[3] = len(hypothesis), len(reference)
    return rows


@kernel
def _align(
    hypothesis: Int64s,
    reference: Int64s,
    matcher: Matcher,
    marks: Int64s,
    fewest_crossings: bool,
) -> Int64s:
    """Each hypothesis word's position in the reference, or -1.

    `marks` is scratch space: for each group, the last word seen to be in it.
    """
    forms, stems, groups, starts = matcher
    links, owners = np.full(len(hypothesis), -1), np.full(len(reference), -1)
    for stage in range(_SYNONYM + 1 if len(groups) else _SYNONYM):
        classes = forms if stage == _FORM else stems
        fits = np.zeros((len(hypothesis), len(reference)), np.bool_)
        found = False
        free = np.flatnonzero(owners < 0)
        for i, word in enumerate(hypothesis):
            if links[i] >= 0:
                continue
            if stage == _SYNONYM:
                if starts[word] == starts[word + 1]:
                    continue
                for k in range(starts[word], starts[word + 1]):
                    marks[groups[k]] = word
                for j in free:
                    for k in range(starts[reference[j]], starts[reference[j] + 1]):
                        if marks[groups[k]] == word:
                            fits[i, j] = found = True
            else:
                for j in free:
                    if classes[word] == classes[reference[j]]:
                        fits[i, j] = found = True
        if found:
            _link(fits, links, owners)
            for _ in range(_ROUNDS if fewest_crossings else 0):
                if not _reduce_crossings(fits, links, owners):
                    break
    return links


@kernel
def _link(fits: Mask, links: Int64s, owners: Int64s) -> None:
    """A largest matching, from the right. Synonymy is not transitive, so a word may give way."""
    n, m = fits.shape
    reached_from, queue = np.full(m, -1), np.empty(n + 1, np.int64)
    for first in range(n - 1, -1, -1):
        if links[first] >= 0:
            continue
        queue[0], head, tail, free = first, 0, 1, -1
        while head < tail and free < 0:
            for j in range(m - 1, -1, -1):
                if fits[queue[head], j] and reached_from[j] < 0:
                    reached_from[j] = queue[head]
                    if owners[j] < 0:
                        free = j
                        break
                    queue[tail] = owners[j]
                    tail += 1
            head += 1
        # What a failed search has reached is a dead end for the next one too.
        if free >= 0:
            while free >= 0:
                i = reached_from[free]
                owners[free] = i
                links[i], free = free, links[i]
            reached_from[:] = -1


@kernel
def _reduce_crossings(fits: Mask, links: Int64s, owners: Int64s) -> bool:
    """Moves each link to its best free word and swaps crossed ones. Whether anything changed."""
    n, m = fits.shape
    changed = False
    for i in range(n):
        j = links[i]
        if j < 0 or not fits[i, j]:
            continue
        links[i] = owners[j] = -1
        best, least = (i, j), _cost(links, i, j)
        for k in range(n + m):
            a, b = (k, j) if k < n else (i, k - n)
            if fits[a, b] and links[a] < 0 and owners[b] < 0 and (a != i or b != j):
                cost = _cost(links, a, b)
                if cost < least:
                    best, least, changed = (a, b), cost, True
        links[best[0]], owners[best[1]] = best[1], best[0]
    for i in range(n):
        for k in range(i + 1, n):
            if 0 <= links[k] < links[i] and fits[i, links[k]] and fits[k, links[i]]:
                links[i], links[k] = links[k], links[i]
                owners[links[i]], owners[links[k]] = i, k
                changed = True
    return changed


@kernel
def _cost(links: Int64s, i: int, j: int) -> int:
    """The crossings of a link from i to j. Ties go to the link that continues more chunks."""
    crossings = 0
    for k in range(len(links)):
        crossings += (links[k] >= 0) & ((k < i) != (links[k] < j))
    before = i > 0 and j > 0 and links[i - 1] == j - 1
    after = i + 1 < len(links) and links[i + 1] == j + 1
    return 3 * crossings - int(before) - int(after)
