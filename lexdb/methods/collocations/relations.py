"""The relation instances of a text: from its trees, else from its tags, else from proximity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, mask_of, number_keys
from lexdb.methods.collocations.grammar import Grammar, Role, Tag
from lexdb.methods.collocations.patterns import guess_trees
from lexdb.methods.collocations.trees import Arcs, tree_relations
from lexdb.methods.text import Text

SYMMETRIC = ("conj", "window")
WINDOW = 3  # tokens on either side
CLAUSE_ENDS = ".:;!?"  # no window reaches over these


@dataclass(frozen=True)
class Instances:
    """Token heads[i] has token dependents[i] in the relation names[relations[i]].

    Tokens are indices into the Text's arrays. An instance of a symmetric relation stands once.
    A relation to a word outside a multiword unit belongs to the unit, and stands at its head token.
    A relation inside a unit holds between the single words.
    """

    heads: Int64s
    relations: Int32s
    dependents: Int64s
    names: tuple[str, ...]
    inner: Mask  # both tokens are in one unit

    def words(self, text: Text) -> Int32s:
        """Two rows: the word or unit of each head, and of each dependent."""
        tokens = np.stack([self.heads, self.dependents])
        return np.where(self.inner, text.words[tokens], text.units[tokens])


def inverse(relation: str) -> str:
    """The name of a head's relation as its dependent sees it: `obl:in` gives `obl_of:in`."""
    base, colon, marker = relation.partition(":")
    return relation if base in SYMMETRIC else f"{base}_of{colon}{marker}"


def join_relations(parts: Sequence[tuple[Int32s, Sequence[str]]]) -> tuple[Int32s, tuple[str, ...]]:
    """Concatenate columns of relations that each index their own names. The names come sorted."""
    names = tuple(sorted({name for _, own in parts for name in own}))
    ids = {name: i for i, name in enumerate(names)}
    columns = [np.array([ids[name] for name in own], np.int32)[column] for column, own in parts]
    return np.concatenate(columns), names


def find_relations(text: Text, grammar: Grammar, window: int = WINDOW) -> Instances:
    """Every relation between two content words. Each sentence uses the best analysis it has."""
    tagged = _is_tagged(text, grammar)
    text = _with_trees(text, grammar, tagged)
    heads, roles = np.where(tagged, text.head_of, -1), grammar.roles.take(text.deprels)
    arcs, markers = tree_relations(text, grammar, heads, roles)
    arcs = np.hstack([arcs, *_window_arcs(text, grammar, ~tagged, window)])
    arcs = _between_units(text, arcs)
    inner = text.unit_head_of[arcs[0]] == text.unit_head_of[arcs[1]]

    cells = arcs[3] * len(Role) + arcs[2]
    used = np.bincount(cells) > 0
    codes, relations = np.flatnonzero(used).tolist(), (np.cumsum(used) - 1)[cells]
    names = tuple(_name(Role(code % len(Role)), markers[code // len(Role)]) for code in codes)
    return Instances(arcs[0], relations.astype(np.int32), arcs[1], names, inner)


def with_trees(text: Text, grammar: Grammar) -> Text:
    """The text with a shallow tree for each sentence that has tags but no parse."""
    return _with_trees(text, grammar, _is_tagged(text, grammar))


def _with_trees(text: Text, grammar: Grammar, tagged: Mask) -> Text:
    unparsed = tagged & ~_in_sentence_with(text, text.heads >= 0)
    if not unparsed.any():
        return text
    heads, roles = guess_trees(text, grammar)
    heads = np.where(heads >= 0, heads - text.offsets[text.sentence_of] + 1, 0)
    deprels = len(grammar.roles) - len(Role) + roles.astype(np.int32)
    return replace(
        text,
        heads=np.where(unparsed, heads, text.heads).astype(np.int32),
        deprels=np.where(unparsed, deprels, text.deprels).astype(np.int32),
    )


def _is_tagged(text: Text, grammar: Grammar) -> Mask:
    return _in_sentence_with(
        text, (grammar.tags.take(text.words) > int(Tag.NUM)) & grammar.patterns
    )


def _between_units(text: Text, arcs: Arcs) -> Arcs:
    """An arc that leaves a unit moves to its head, unless the two units have one already."""
    ends, size = text.unit_head_of[arcs[:2]], len(text.words)
    outer = ends[0] != ends[1]
    moved = outer & (ends != arcs[:2]).any(axis=0)
    # Only arcs between two tokens that a moved arc has can be its rivals.
    touched = mask_of(ends.compress(moved, axis=1), size)
    rows = np.flatnonzero(touched[ends].all(axis=0))
    rows = rows[np.argsort(moved[rows], kind="stable")]
    keep = ~moved
    keep[rows[number_keys(ends[:, rows].min(axis=0), ends[:, rows].max(axis=0))[0]]] = True
    keep &= ~outer | (text.units[ends[0]] != text.units[ends[1]])
    return np.vstack([np.where(outer, ends, arcs[:2]), arcs[2:]]).compress(keep, axis=1)


def _name(role: Role, marker: str) -> str:
    return f"{role.name.lower()}:{marker}" if marker else role.name.lower()


def _in_sentence_with(text: Text, wanted: Mask) -> Mask:
    sizes = np.diff(text.offsets)
    return np.repeat(np.logical_or.reduceat(wanted, text.offsets[:-1][sizes > 0]), sizes[sizes > 0])


def _window_arcs(text: Text, grammar: Grammar, wanted: Mask, window: int) -> list[Arcs]:
    if not wanted.any():
        return []
    usable = wanted & grammar.content[text.words]
    clauses, arcs = np.cumsum(grammar.keys.among(CLAUSE_ENDS)[text.words]), []
    for gap in range(1, window + 1):
        left = np.flatnonzero(usable[:-gap] & usable[gap:])
        left = left[text.sentence_of[left] == text.sentence_of[left + gap]]
        left = left[clauses[left] == clauses[left + gap]]
        left = left[text.words[left] != text.words[left + gap]]
        arcs.append(np.stack([left, left + gap, np.full_like(left, Role.WINDOW), 0 * left]))
    return arcs
