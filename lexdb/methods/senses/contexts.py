"""The contexts of one occurrence of a word: the features from which its translation is chosen.

A context is a pair (relation, other word). Syntactic arguments have the same relations as in word
sketches (`obj`, `obl_of:に`). The weaker features are named in brackets, as `(followed by)` is, so
that the two never collide. A whole multiword unit is one word, which stands at its head and has the
contexts of all its tokens.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, distinct, one_of, ranges
from lexdb.methods.collocations.grammar import Grammar, Tag
from lexdb.methods.collocations.relations import find_relations, inverse
from lexdb.methods.text import Text

WINDOW = 25  # content words on either side, which keeps a huge sentence linear
# A word, a relation, another word and a translation's rank must fit in 63 bits together.
MOST_RELATIONS, MOST_WORDS = 2**13, 6_500_000
SENTENCE = "(sentence)"
BEFORE, AFTER = "(preceded by)", "(followed by)"


class ContextType(IntEnum):
    """Contexts of one type share their weights."""

    OBJECT = 0
    PARTICLE = 1
    DEPENDENT = 2
    HEAD = 3
    FRAME = 4  # that the word has a relation, with whatever word
    FUNCTION_WORD = 5
    NEIGHBOUR = 6
    FORM = 7
    SENTENCE = 8


ARGUMENTS = (ContextType.OBJECT, ContextType.PARTICLE, ContextType.DEPENDENT, ContextType.HEAD)
SMOOTHED = (*ARGUMENTS, ContextType.SENTENCE)  # by the counts of similar words


def type_of(relation: str) -> ContextType:
    named = {
        SENTENCE: ContextType.SENTENCE,
        BEFORE: ContextType.NEIGHBOUR,
        AFTER: ContextType.NEIGHBOUR,
    }
    if relation.startswith("("):
        opening = {"(has": ContextType.FRAME, "(form": ContextType.FORM}.get(relation.split()[0])
        return named.get(relation, opening or ContextType.FUNCTION_WORD)
    base = relation.partition(":")[0]
    other = ContextType.HEAD if base.endswith("_of") else ContextType.DEPENDENT
    return {"obj": ContextType.OBJECT, "prt": ContextType.PARTICLE}.get(base, other)


class Relations:
    """Numbers for the names of relations, in order of first use."""

    def __init__(self, names: list[str] | None = None) -> None:
        self._ids = {name: i for i, name in enumerate(names or [SENTENCE])}

    @property
    def names(self) -> list[str]:
        return list(self._ids)

    @property
    def types(self) -> Int64s:
        return np.array([type_of(name) for name in self._ids], np.int64)

    def number(self, names: list[str]) -> Int64s:
        return np.array([self._ids.setdefault(n, len(self._ids)) for n in names], np.int64)

    def keep_commonest(self, counts: Mapping[str, int], most: int) -> None:
        """Number the names that occur, or as many of the commonest as make `most` in all.

        A relation has its case marker in its name, so a large corpus has thousands of rare ones.
        """
        new = [name for name, count in counts.items() if count and name not in self._ids]
        ranked = sorted(new, key=lambda name: (-counts[name], name))
        kept = set(ranked[: max(most - len(self._ids), 0)])
        self.number([name for name in new if name in kept])

    def find(self, names: Iterable[str]) -> Int64s:
        """Each name's number, or MOST_RELATIONS if it has none."""
        return np.array([self._ids.get(name, MOST_RELATIONS) for name in names], np.int64)


def context_keys(
    words: Int64s | Int32s,
    relations: Int64s,
    others: Int64s,
    size: int,
    width: int = MOST_RELATIONS,
) -> Int64s:
    """Each (word, relation, other word) as one number, of `size` words and `width` relations."""
    return (words.astype(np.int64) * width + relations) * size + others


def split_keys(
    keys: Int64s, size: int, width: int = MOST_RELATIONS
) -> tuple[Int64s, Int64s, Int64s]:
    # NumPy's division by one number is several times as fast as its remainder.
    rest = keys // size
    words = rest // width
    return words, rest - words * width, keys - rest * size


@dataclass(frozen=True)
class Contexts:
    """Token tokens[i] has the word others[i] in relations[i]. No row is there twice.

    A context that names no other word, such as the word's own form, has the word itself.
    """

    tokens: Int64s
    relations: Int64s
    others: Int64s

    def where(self, keep: Mask | Int64s) -> "Contexts":
        return Contexts(self.tokens[keep], self.relations[keep], self.others[keep])


@dataclass(frozen=True)
class Extractor:
    """Finds the contexts in texts of one language."""

    grammar: Grammar
    deprels: Sequence[str]
    relations: Relations

    @property
    def size(self) -> int:
        """Of the vocabulary."""
        return len(self.grammar.tags)

    def contexts(self, text: Text, wanted: Mask) -> Contexts:
        """The wanted tokens' contexts, in order. Their relations may pass MOST_RELATIONS."""
        parts = []
        for tokens, relations, others in self._extract(text, wanted):
            rows = np.flatnonzero(wanted[tokens])
            parts.append((tokens[rows], relations[rows], text.units[others[rows]].astype(np.int64)))
        shape = self.size, len(self.relations.names)
        keys = np.concatenate([context_keys(*part, *shape) for part in parts])
        return Contexts(*split_keys(distinct(keys), *shape))

    def _extract(self, text: Text, wanted: Mask) -> Iterator[tuple[Int64s, Int64s, Int64s]]:
        """Tokens, relations and other tokens, for one feature after another."""
        number, sentence, unit = self.relations.number, text.sentence_of, text.unit_head_of
        found = find_relations(text, self.grammar)
        external = unit[found.heads] != unit[found.dependents]
        heads, dependents = unit[found.heads[external]], unit[found.dependents[external]]
        for own, other, names in (
            (heads, dependents, list(found.names)),
            (dependents, heads, [inverse(name) for name in found.names]),
        ):
            yield own, number(names)[found.relations[external]], other
            yield own, number([f"(has {name})" for name in names])[found.relations[external]], own

        content = self.grammar.content[text.units] & (unit == np.arange(len(unit)))
        is_word = ~one_of(self.grammar.tags.take(text.words), Tag.PUNCT)
        # The arcs that the sketches leave out: pronouns, auxiliaries, clauses.
        other_arcs = is_word & (text.head_of >= 0) & (unit[text.head_of] != unit)
        other_arcs[found.dependents] = False
        heads, children, deprels = (
            unit[text.head_of[other_arcs]],
            unit[other_arcs],
            text.deprels[other_arcs],
        )
        yield heads, number([f"({name})" for name in self.deprels])[deprels], children
        yield children, number([f"({inverse(name)})" for name in self.deprels])[deprels], heads

        tokens = np.flatnonzero(wanted)
        xpos, form_of = np.unique(self.grammar.xpos[text.forms[tokens]], return_inverse=True)
        forms = [f"(form {self.grammar.xpos_names[tag]})" for tag in xpos]
        yield tokens, number(forms)[form_of], tokens

        near = np.flatnonzero(wanted[unit])
        for gap, after, before in (1, AFTER, BEFORE), (2, "(two before)", "(two after)"):
            for step, name in (gap, after), (-gap, before):
                own = near[(near + step >= 0) & (near + step < len(unit))]
                kept = (sentence[own] == sentence[own + step]) & (unit[own] != unit[own + step])
                own = own[kept & is_word[own] & is_word[own + step] if gap > 1 else kept]
                yield unit[own], number([name]).repeat(len(own)), unit[own + step]

        above = text.head_of[text.head_of]
        below = np.flatnonzero(is_word & (text.head_of >= 0) & (above >= 0) & (unit[above] != unit))
        yield unit[above[below]], number(["(grandparent of)"]).repeat(len(below)), unit[below]

        tokens = np.flatnonzero(content | wanted)
        own, edges = np.flatnonzero(wanted[tokens]), np.searchsorted(tokens, text.offsets)
        starts = np.maximum(own - WINDOW, edges[sentence[tokens[own]]])
        stops = np.minimum(own + 1 + WINDOW, edges[sentence[tokens[own]] + 1])
        for first, sizes in (starts, own - starts), (own + 1, stops - own - 1):
            others = tokens[ranges(first, sizes)]
            yield tokens[own].repeat(sizes), number([SENTENCE]).repeat(len(others)), others
