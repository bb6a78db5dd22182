"""Candidate sets: the pairs met by translating a centre back and forth."""

from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.kernels import kernel
from lexdb.methods.terms.sets.table import Table

MAX_STEPS = 6
MAX_CANDIDATES = 40
VERY_FREQUENT = 800
# A pair with a smaller share of either term's count is a candidate, but is not translated further:
# through such pairs, which are mostly errors of alignment, six steps reach the whole table.
MIN_SHARE = 0.1


@dataclass(frozen=True)
class Candidates:
    """A row for each candidate of each centre. Centres and members are indexes of pairs."""

    centres: Int32s
    members: Int32s
    steps: Int32s  # how many translations lead from the centre to the member

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, rows: Mask | Int64s | slice) -> "Candidates":
        return Candidates(self.centres[rows], self.members[rows], self.steps[rows])


def centre_order(table: Table, general_weight: float = 0.5) -> Int32s:
    """The pairs in the order in which they are tried as centres, which is by

        count · √min(p(t | s), p(s | t)) · (`general_weight` for general vocabulary, or else 1)

    The AAMT/Japio report takes a general pair only where there is no other, which is a weight of 0.
    """
    source, target = table.sides
    general = source.general | target.general | (table.counts > VERY_FREQUENT)
    # A pair with one side cut short is a minor translation of that side, and makes a poor centre.
    priority = (
        table.counts * np.where(general, general_weight, 1) * np.minimum(*table.shares) ** 0.5
    )
    return np.lexsort((-table.counts, -priority)).astype(np.int32)


def find_candidates(table: Table, order: Int32s) -> Candidates:
    """Each pair's nearest pairs, among those after it in the order. Centres come in that order."""
    source, target = (side.spelling for side in table.sides)
    terms_of = np.stack([source, target + source.max() + 1], axis=1)
    by_term = np.lexsort((-np.repeat(table.counts, 2), terms_of.ravel()))
    offsets = np.concatenate([[0], np.cumsum(np.bincount(terms_of.ravel()))])
    expandable = np.minimum(*table.shares) >= MIN_SHARE
    found = _breadth_first(order, np.argsort(order), terms_of, offsets, by_term // 2, expandable)
    return Candidates(*np.ascontiguousarray(found.T))


@kernel
def _breadth_first(
    order: Int32s, ranks: Int64s, terms_of: Int32s, offsets: Int64s, pairs: Int64s, expandable: Mask
) -> Int32s:
    """Rows of (centre, member, steps). Term i has pairs[offsets[i]:offsets[i + 1]], by count."""
    found = np.empty((len(order) * MAX_CANDIDATES, 3), np.int32)
    seen_from = np.full(len(order), -1, np.int32)
    queue = np.empty(MAX_CANDIDATES + 1, np.int32)
    steps = np.zeros(MAX_CANDIDATES + 1, np.int32)
    rows = 0
    for centre in order:
        seen_from[centre] = queue[0] = centre
        done, size = 0, 1
        while done < size and steps[done] < MAX_STEPS:
            if done == 0 or expandable[queue[done]]:
                for nth in range(MAX_CANDIDATES):  # the two terms take turns
                    for term in terms_of[queue[done]]:
                        at = offsets[term] + nth
                        if at >= offsets[term + 1] or size == len(queue):
                            continue
                        if seen_from[pairs[at]] != centre:
                            seen_from[pairs[at]] = centre
                            queue[size], steps[size] = pairs[at], steps[done] + 1
                            size += 1
            done += 1
        for i in range(1, size):
            if ranks[queue[i]] > ranks[centre]:
                found[rows, 0], found[rows, 1], found[rows, 2] = centre, queue[i], steps[i]
                rows += 1
    return found[:rows]
