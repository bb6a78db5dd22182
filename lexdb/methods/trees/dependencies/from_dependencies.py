"""Universal Dependencies to SSG.

A word and its dependents become one flat node. A clause gains a level only for coordination, and
for the phrase of a predicate that is no verb.
"""

from dataclasses import replace

from lexdb.methods.trees.dependencies.clause_gaps import (
    heads_clause,
    mark_passives,
    relative_gap,
    subject,
    subject_gap,
)
from lexdb.methods.trees.dependencies.flat_phrases import FUNCTION_WORDS, kind
from lexdb.methods.trees.dependencies.phrases import category, phrase
from lexdb.methods.trees.dependencies.rules import Rules, rules_for, word_facts
from lexdb.methods.trees.dependencies.sentence import Dependencies
from lexdb.methods.trees.dependencies.units import SUBJECTS, Unit, units
from lexdb.methods.trees.dependencies.verbal_nouns import mend_clauses
from lexdb.methods.trees.parts import ROLES, Item, check_depth
from lexdb.methods.trees.tree import Node, Tables, Tree

_IN_PREDICATE = ("det", "amod", "nmod", "compound", "nummod", "acl", "appos", "flat", "clf", "case")
_OUTSIDE_PREDICATE = (*SUBJECTS, "cop", "aux", "mark", "expl", "obj", "iobj", "xcomp", "ccomp")

_Row = list[tuple[Unit, list[Item]]]


def from_dependencies(sentence: Dependencies, tables: Tables) -> Tree:
    rules = rules_for(tables, sentence.lang)
    top = units(sentence, rules)
    mend_clauses(top, rules)
    builder = _Builder(rules, mark_passives(top, rules))
    if heads_clause(top):
        root = replace(builder.clause(top, ""), category="S")
    else:
        root = builder.phrase(top, "FRAG")
    builder.number(root)
    check_depth(root)
    return Tree(root, sentence.lang, sentence.id, sentence.text, sentence.comments)


class _Builder:
    def __init__(self, rules: Rules, passive: set[Unit]) -> None:
        self.rules, self.passive = rules, passive
        self.relations: dict[Unit, set[str]] = {}
        self.moved: dict[Unit, Node] = {}
        self.verbs: dict[Unit, Node] = {}
        self.traces: dict[Node, Unit] = {}
        self.elided: dict[Node, Unit] = {}

    def number(self, root: Node) -> None:
        # A predicate with an empty node of its own could come to stand for itself.
        whole = {
            unit: self.verbs[unit]
            for unit in self.verbs.keys() & self.elided.values()
            if all(node.children for node in self.verbs[unit].nodes())
        }
        sources = {node: whole[unit] for node, unit in self.elided.items() if unit in whole}
        sources |= {node: self.moved[u] for node, u in self.traces.items() if u in self.moved}
        tied = set(sources.values())
        for index, node in enumerate((node for node in root.nodes() if node in tied), 1):
            node.index = index
        for node, source in sources.items():
            node.index = source.index

    def phrase(self, unit: Unit, name: str) -> Node:
        return phrase(name, unit, self._row(unit, unit.children, False), self.rules)

    def clause(self, unit: Unit, gap: str) -> Node:
        if outer := self._outer_clause(unit):
            return Node("CL", outer)
        verbal = unit.empty or (unit.word.upos in ("VERB", "AUX") and not unit.find("case"))
        verbal |= unit.verbal or (unit.word.upos == "VERB" and self.rules.head_final)
        later = [c for c in unit.find("conj") if c.place > unit.place]
        members = [c for c in later if verbal or heads_clause(c)]
        if not members:
            return Node("CL", self._predication(unit, unit.children, verbal), gap=gap)

        own, passive = subject(unit), unit in self.passive
        lacking = [c for c in members if heads_clause(c) and subject_gap(c, False)]
        shared = own if own and lacking and own.place < unit.place and not own.empty else None
        start = shared.place if shared else 0
        for child in unit.children if not shared else []:
            if child.base not in ("punct", "cc", "mark") or child.place > unit.place:
                break
            start = child.place
        inner = [c for c in unit.children if start < c.place < members[0].place]
        first = Node("CL", self._predication(unit, inner, verbal))
        if shared:
            first.gap = "Sn" if not passive else "Oi" if unit.find("obj") else "On"
        elif gap:
            first.gap = gap
        items: list[Item] = []
        clauses = set(members)
        for child in unit.children:
            if child is shared:
                items += self._dependent(child, unit, "NP")
            elif child in clauses:
                items += [first] * (child is members[0])
                items += self._conjunct(child, bool(first.gap))
            elif not start < child.place < members[0].place:
                items += self._row(unit, [child], True)[0][1]
        if self.rules.head_final:
            items = [part for item in items for part in _without_conjunction(item, first)]
        return Node("CL", _one_subject(items), gap=gap)

    def _outer_clause(self, unit: Unit) -> list[Item]:
        """In `the plan is to go`, the clause of `go` is the predicate of an outer subject."""
        outer = [c for c in unit.find(*SUBJECTS) if c.relation.endswith(":outer")]
        copulas = [c for c in unit.find("cop") if outer and outer[0].place < c.place < unit.place]
        if len(outer) != 1 or not copulas or any(c.moved or c.empty for c in unit.children):
            return []
        before = [c for c in unit.children if c.place <= copulas[0].place]
        unit.children = unit.children[len(before) :]
        closing = [c for c in unit.children[-1:] if c.base == "punct" and c.place > unit.place]
        del unit.children[len(unit.children) - len(closing) :]
        items: list[Item] = []
        for child in before:
            name = "Sn" if child is outer[0] else self._label(child, unit, True)
            items += self._dependent(child, replace(unit), name)
        items.append(Node("Pr", [self.clause(unit, subject_gap(unit, unit in self.passive))]))
        return _one_subject(items + [i for _, made in self._row(unit, closing, True) for i in made])

    def _conjunct(self, unit: Unit, shares: bool) -> list[Item]:
        lead = self._lead(unit)
        gap = subject_gap(unit, unit in self.passive) if shares and heads_clause(unit) else ""
        return [*lead, self.clause(unit, gap)]

    def _lead(self, unit: Unit) -> list[Item]:
        """Take from a conjunct the conjunction and punctuation that stand before it."""
        count = 0
        for child in unit.children:
            if child.base not in ("cc", "punct") or child.place > unit.place or child.moved:
                break
            joining = any(c.base == "cc" for c in unit.children[count : count + 3])
            if not joining and not self.rules.among("commas", child.word):
                break
            count += 1
        lead, unit.children = unit.children[:count], unit.children[count:]
        return [item for _, items in self._row(unit, lead, False) for item in items]

    def _predication(self, unit: Unit, children: list[Unit], verbal: bool) -> list[Item]:
        before = [c for c in children if c.place < unit.place]
        after = children[len(before) :]
        inside = self._in_predicate(unit, before[::-1], verbal)[::-1]
        inside += self._in_predicate(unit, after, verbal)
        name = "V" if verbal else "Pr"
        if unit.empty:
            predicate = Node(name if unit.word.upos in ("VERB", "AUX") else "Pr")
            if unit.source:
                self.elided[predicate] = unit.source
        else:
            predicate = phrase(name, unit, self._row(unit, inside, False), self.rules)
            self.verbs[unit] = predicate
        taken = set(inside)
        left, right = (
            [item for _, items in self._row(unit, outside, True) for item in items]
            for outside in ([c for c in side if c not in taken] for side in (before, after))
        )
        return _one_subject([*left, predicate, *right])

    def _in_predicate(self, unit: Unit, outwards: list[Unit], verbal: bool) -> list[Unit]:
        count = 0
        for number, child in enumerate([] if unit.empty else outwards, 1):
            if verbal:
                light = child.relation == "aux" and self.rules.among("light_verbs", child.word)
                if not (light or child.relation in ("compound", "fixed")) or child.moved:
                    break
                count = number
            elif child.base in _OUTSIDE_PREDICATE or child.moved:
                break
            elif child.base in (*_IN_PREDICATE, "conj", "fixed"):
                count = number
            elif number == 1 and child.base == "advmod" and child.place < unit.place:
                count = int(child.word.upos == "ADV" and unit.word.upos == "ADJ")
        return outwards[:count]

    def _row(self, head: Unit, children: list[Unit], clausal: bool) -> _Row:
        row = []
        for child in children:
            lead = self._lead(child) if child.base == "conj" and not child.moved else []
            label = self._label(child, head, clausal)
            row.append((child, lead + self._dependent(child, head, label)))
        return row

    def _label(self, unit: Unit, head: Unit, clausal: bool) -> str:
        if head not in self.relations:
            self.relations[head] = {
                n for c in head.children if not c.moved for n in (c.relation, c.base)
            }
        full = unit.filler or unit
        distance = unit.place - head.place
        facts = word_facts(unit.word, head.word) | {
            "relation": (unit.relation, unit.base),
            "shape": ("clause" if heads_clause(full) else "phrase" if full.children else "word",),
            "has": {name for child in full.children for name in (child.relation, child.base)},
            "ending": full.ending(),
            "beside": self.relations[head],
            "marker": unit.markers() or full.markers() or ("none",),
            "side": ("before" if distance < 0 else "after", "next" if abs(distance) == 1 else ""),
            "within": ("clause" if clausal else "phrase",),
            "voice": ("passive" if head in self.passive else "active",),
        }
        label = self.rules.labels.first(facts, "X")
        return "phrase" if label in ROLES and not clausal else label

    def _dependent(self, unit: Unit, head: Unit, label: str) -> list[Item]:
        name, *functions = label.split("-")
        if name == "word" and not (unit.children or unit.empty or unit.moved):
            return [unit.word]
        clausal = heads_clause(unit.filler or unit) and (name, unit.base) != ("ADVP", "advcl")
        clausal |= unit.empty and not unit.filler
        if name in ("word", "phrase") or unit.moved:
            name = "CL" if clausal else category(unit.filler or unit)
        lead: list[Item] = []
        if name == "Sn" and head in self.passive and not self.rules.head_final:
            first = unit.children[0] if unit.children else unit
            if (
                first.base == "case"
                and first.place < unit.place
                and not (first.empty or first.moved)
            ):
                lead, unit.children = [self.phrase(first, "BY")], unit.children[1:]
        if unit.filler:
            stranded: list[Item] = [child.word for child in unit.children]
            node = Node("NP" if stranded else name)
            self.traces[node] = unit.filler
            node = Node("PP" if unit.moved else name, [*stranded, node]) if stranded else node
        elif (clausal or name == "CL") and (name not in FUNCTION_WORDS or unit.empty):
            node = self._subordinate(unit, head, "rel" in functions)
            node = node if name == "CL" else Node(name, [node])
        else:
            node = self.phrase(unit, name)
        if unit.moved:
            functions = ["rel", "moved"] if "rel" in functions else ["moved"]
        node.functions += tuple(functions)
        if unit.moved:
            self.moved[unit] = node
        return [*lead, node]

    def _subordinate(self, unit: Unit, head: Unit, relative: bool) -> Node:
        passive = unit in self.passive
        if not relative:
            controlled = unit.base in ("xcomp", "advcl") and not unit.empty
            return self.clause(unit, subject_gap(unit, passive) if controlled else "")
        node = self.clause(unit, relative_gap(unit, head, passive, self.rules))
        first = node.children[0]
        for item in node.children[:2]:
            first = item if kind(first) == "PUNCT" else first
        if isinstance(first, Node) and first.category in (*ROLES, "NP") and not node.gap:
            words = first.words()
            if len(words) == 1 and self.rules.among("relative_pronouns", words[0]):
                inner = [c.gap for c in node.children if isinstance(c, Node) and c.gap]
                node.gap = first.category if first.category in ROLES else "".join(inner[:1])
                first.category = "NP"
        return node


def _without_conjunction(item: Item, first: Node) -> list[Item]:
    """Where a conjunction hangs from the clause before it, it still stands between the two."""
    if item is first and kind(first.children[-1]) == "CC":
        return [first, first.children.pop()]
    return [item]


def _one_subject(items: list[Item]) -> list[Item]:
    """A parse may give a clause two subjects. All but the last are what it is about."""
    subjects = [item for item in items if isinstance(item, Node) and item.category == "Sn"]
    for node in subjects[:-1]:
        node.category, node.functions = "NP", (*node.functions, "topic")
    return items
