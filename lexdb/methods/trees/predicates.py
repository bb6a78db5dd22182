"""The predicates of an SSG tree, with their logical arguments."""

from dataclasses import dataclass

from .tree import Node, Tables, Tree


@dataclass(frozen=True)
class Argument:
    role: str  # Sn, On, Oi, Co, or an adjunct's function (loc, time); "adjunct" if it has none
    lemma: str  # of its head; empty if it is unexpressed
    position: int | None  # of its head, from 1; None if it is unexpressed
    positions: tuple[int, ...]
    marker: str  # its preposition, case particle or subordinator
    expressed: str  # overt, shared, relative, controlled, indexed or unexpressed


@dataclass(frozen=True)
class Predicate:
    lemma: str
    position: int  # from 1; an elided verb has that of the verb that it stands for
    voice: str  # active or passive
    arguments: tuple[Argument, ...]
    negated: bool = False
    elided: bool = False


def predicates(tree: Tree, tables: Tables) -> list[Predicate]:
    at = {word: n for n, word in enumerate(tree.root.words(), 1)}
    found = []
    for clause in tree.root.nodes():
        parts = [c for c in clause.children if isinstance(c, Node) and c.words()]
        voice = "passive" if any(p.category == "BE" for p in parts) else "active"
        arguments = tuple(
            Argument(p.category, w[-1].lemma, at[w[-1]], tuple(at[x] for x in w), "", "overt")
            for p in parts
            if p.category in ("Sn", "On", "Oi", "Co") and (w := p.words())
        )
        for verb in [p.words()[0] for p in parts if p.category in ("V", "Pr")][:1]:
            found.append(Predicate(verb.lemma, at[verb], voice, arguments))
    return found
