"""From term pairs to sets. A member is a synonym of its set's centre, so sets cannot chain."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.terms.sets.candidates import MAX_STEPS, Candidates, centre_order, find_candidates
from lexdb.methods.terms.sets.features import may_be_similar
from lexdb.methods.terms.sets.labels import Labels
from lexdb.methods.terms.sets.table import Table
from lexdb.methods.terms.sets.training import Judge, train
from lexdb.methods.terms.sets.weak_labels import Groups

_BATCH = 50_000

Decision = tuple[int, int, bool]  # two pairs, and whether they are synonyms


@dataclass(frozen=True)
class Sets:
    ids: Int32s  # by pair, from 1, in the order of each set's first pair
    centres: Mask


def synonym_sets(
    table: Table,
    setting: str,
    thesauri: Sequence[Groups] = ((), ()),
    decisions: Sequence[Decision] = (),
) -> Sets:
    """Decisions train the SVM, and overrule it. Of two on the same pairs the later holds."""
    if not len(table):
        return Sets(np.zeros(0, np.int32), np.zeros(0, bool))
    order = centre_order(table)
    rows, ranks = find_candidates(table, order), np.argsort(order)
    decided = {
        (a, b) if ranks[a] < ranks[b] else (b, a): same for a, b, same in decisions if a != b
    }
    accepted: list[tuple[int, int]] = []
    if len(rows):
        judge = train(table, rows, setting, thesauri, _labels(rows, decided))
        accepted = _accepted(judge, rows)
    centres = _assign(order.tolist(), accepted, decided)
    return Sets((renumber(centres) + 1).astype(np.int32), centres == np.arange(len(table)))


def renumber(sets: Int32s) -> Int64s:
    """Each pair's set, numbered from 0 in the order of the sets' first pairs."""
    _, firsts, numbers = np.unique(sets, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[numbers]


def _labels(rows: Candidates, decided: dict[tuple[int, int], bool]) -> Labels | None:
    if not decided:
        return None
    centres, members = np.array(list(decided), np.int32).T
    near = rows[np.isin(rows.centres, centres)]
    cells = zip(near.centres.tolist(), near.members.tolist(), strict=True)
    known = dict(zip(cells, near.steps.tolist(), strict=True))
    steps = np.array([known.get(cell, MAX_STEPS) for cell in decided], np.int32)
    return Labels(Candidates(centres, members, steps), np.array(list(decided.values())))


def _accepted(judge: Judge, rows: Candidates) -> list[tuple[int, int]]:
    """The (centre, member) pairs that are judged synonymous, the most confident first."""
    batches = [rows[start : start + _BATCH] for start in range(0, len(rows), _BATCH)]
    if judge.classifier is None and not any(judge.thesauri):
        batches = [batch[may_be_similar(judge.table, batch)] for batch in batches]
    accepted: list[tuple[float, int, int]] = []
    for batch in filter(len, batches):
        distances = judge.distances(batch)
        kept = distances > 0
        accepted += zip(
            *(c[kept].tolist() for c in (distances, batch.centres, batch.members)), strict=True
        )
    accepted.sort(key=itemgetter(0), reverse=True)
    return [(centre, member) for _, centre, member in accepted]


def _assign(
    order: list[int], accepted: list[tuple[int, int]], decided: dict[tuple[int, int], bool]
) -> Int32s:
    """Each pair's centre: the one that accepts it most confidently, or else itself.

    Decisions are constraints. Synonyms join a set together (must-link), and no set takes in two
    pairs that were decided not to be synonyms (cannot-link).
    """
    accepted_by: dict[int, list[int]] = {}
    for centre, member in accepted:
        accepted_by.setdefault(member, []).append(centre)
    cannot_link: dict[int, set[int]] = {}
    for (a, b), same in decided.items():
        if not same:
            cannot_link.setdefault(a, set()).add(b)
            cannot_link.setdefault(b, set()).add(a)
    must_link = _must_link_groups([cell for cell, same in decided.items() if same], cannot_link)
    centres = [-1] * len(order)
    for pair in order:
        if centres[pair] < 0:
            group = must_link.get(pair, (pair,))
            forbidden = {centres[other] for each in group for other in cannot_link.get(each, ())}
            allowed = (
                c for c in accepted_by.get(pair, ()) if centres[c] == c and c not in forbidden
            )
            centre = next(allowed, pair)
            for each in group:
                centres[each] = centre
    return np.array(centres, np.int32)


def _must_link_groups(
    synonyms: list[tuple[int, int]], cannot_link: dict[int, set[int]]
) -> dict[int, set[int]]:
    """Each pair's group of decided synonyms. Where decisions contradict, cannot-link wins."""
    must_link: dict[int, set[int]] = {}
    for a, b in synonyms:
        group, other_group = must_link.get(a, {a}), must_link.get(b, {b})
        if group is not other_group and all(
            group.isdisjoint(cannot_link.get(each, ())) for each in other_group
        ):
            group |= other_group
            must_link.update(dict.fromkeys([a, *other_group], group))
    return must_link
