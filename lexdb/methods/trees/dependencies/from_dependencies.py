"""Universal Dependencies to SSG.

A word and its dependents become one flat node. A clause gains a level only for coordination, and
for the phrase of a predicate that is no verb.
"""

from dataclasses import replace

from lexdb.methods.trees.dependencies.clauses import (
    heads_clause,
    mark_passives,
    mark_verbal_nouns,
    relative_gap,
    subject,
    subject_gap,
)
from lexdb.methods.trees.dependencies.flat_phrases import FUNCTION_LABELS, category_of
from lexdb.methods.trees.dependencies.phrases import Dependents, category, phrase
from lexdb.methods.trees.dependencies.rules import Rules, rules_for, word_facts
from lexdb.methods.trees.dependencies.sentence import Dependencies
from lexdb.methods.trees.dependencies.subtrees import (
    SUBJECTS,
    Subtree,
    empty_nodes_of,
    projective_tree,
)
from lexdb.methods.trees.tree import ROLES, Item, Node, Tables, Tree, check_depth

_IN_PREDICATE = ("det", "amod", "nmod", "compound", "nummod", "acl", "appos", "flat", "clf", "case")
_OUTSIDE_PREDICATE = (*SUBJECTS, "cop", "aux", "mark", "expl", "obj", "iobj", "xcomp", "ccomp")


def from_dependencies(sentence: Dependencies, tables: Tables) -> Tree:
    rules = rules_for(tables, sentence.lang)
    top = projective_tree(sentence, rules)
    kept = sentence.multiword_tokens, empty_nodes_of(sentence, top)
    mark_verbal_nouns(top, rules)
    builder = _Builder(rules, mark_passives(top, rules))
    if heads_clause(top):
        root = replace(builder.clause(top, ""), category="S")
    else:
        root = builder.phrase(top, "FRAG")
    builder.coindex(root)
    check_depth(root)
    return Tree(root, sentence.lang, sentence.id, sentence.text, sentence.comments, *kept)


class _Builder:
    def __init__(self, rules: Rules, passive: set[Subtree]) -> None:
        self.rules, self.passive = rules, passive
        self.relations: dict[Subtree, set[str]] = {}
        self.moved: dict[Subtree, Node] = {}
        self.verbs: dict[Subtree, Node] = {}
        self.traces: dict[Node, Subtree] = {}
        self.elided: dict[Node, Subtree] = {}

    def coindex(self, root: Node) -> None:
        """Give each empty node and its antecedent one index, in the order of the text."""
        # A predicate with an empty node of its own could come to stand for itself.
        whole = {
            subtree: self.verbs[subtree]
            for subtree in self.verbs.keys() & self.elided.values()
            if all(node.children for node in self.verbs[subtree].nodes())
        }
        sources = {
            node: whole[subtree] for node, subtree in self.elided.items() if subtree in whole
        }
        sources |= {node: self.moved[u] for node, u in self.traces.items() if u in self.moved}
        tied = set(sources.values())
        for index, node in enumerate((node for node in root.nodes() if node in tied), 1):
            node.index = index
        for node, source in sources.items():
            node.index = source.index

    def phrase(self, subtree: Subtree, name: str) -> Node:
        return phrase(name, subtree, self._dependents(subtree, subtree.children, False), self.rules)

    def clause(self, subtree: Subtree, gap: str) -> Node:
        """The clause that a word heads. Coordinated clauses stand beside their shared subject."""
        if outer := self._outer_clause(subtree):
            return Node("CL", outer)
        upos = subtree.word.upos
        verbal = subtree.empty or (upos in ("VERB", "AUX") and not subtree.find("case"))
        verbal |= subtree.verbal or (upos == "VERB" and self.rules.head_final)
        later = [c for c in subtree.find("conj") if c.position > subtree.position]
        members = [c for c in later if verbal or heads_clause(c)]
        if not members:
            return Node("CL", self._predication(subtree, subtree.children, verbal), gap=gap)

        own, passive = subject(subtree), subtree in self.passive
        lacking = [c for c in members if heads_clause(c) and subject_gap(c, False)]
        shared = (
            own if own and lacking and own.position < subtree.position and not own.empty else None
        )
        start = shared.position if shared else 0
        for child in subtree.children if not shared else []:
            if child.base not in ("punct", "cc", "mark") or child.position > subtree.position:
                break
            start = child.position
        inner = [c for c in subtree.children if start < c.position < members[0].position]
        first = Node("CL", self._predication(subtree, inner, verbal))
        if shared:
            first.gap = "Sn" if not passive else "Oi" if subtree.find("obj") else "On"
        elif gap:
            first.gap = gap
        items: list[Item] = []
        clauses = set(members)
        for child in subtree.children:
            if child is shared:
                items += self._dependent(child, subtree, "NP")
            elif child in clauses:
                items += [first] * (child is members[0])
                items += self._conjunct(child, bool(first.gap))
            elif not start < child.position < members[0].position:
                items += self._dependents(subtree, [child], True)[0][1]
        if self.rules.head_final:
            items = [part for item in items for part in _without_conjunction(item, first)]
        return Node("CL", _one_subject(items), gap=gap)

    def _outer_clause(self, subtree: Subtree) -> list[Item]:
        """In `the plan is to go`, the clause of `go` is the predicate of an outer subject."""
        outer = [c for c in subtree.find(*SUBJECTS) if c.relation.endswith(":outer")]
        copulas = [
            c
            for c in subtree.find("cop")
            if outer and outer[0].position < c.position < subtree.position
        ]
        if len(outer) != 1 or not copulas or any(c.moved or c.empty for c in subtree.children):
            return []
        before = [c for c in subtree.children if c.position <= copulas[0].position]
        subtree.children = subtree.children[len(before) :]
        closing = [
            c for c in subtree.children[-1:] if c.base == "punct" and c.position > subtree.position
        ]
        del subtree.children[len(subtree.children) - len(closing) :]
        items: list[Item] = []
        for child in before:
            name = "Sn" if child is outer[0] else self._label(child, subtree, True)
            items += self._dependent(child, replace(subtree), name)
        gap = subject_gap(subtree, subtree in self.passive)
        items.append(Node("Pr", [self.clause(subtree, gap)]))
        items += [i for _, made in self._dependents(subtree, closing, True) for i in made]
        return _one_subject(items)

    def _conjunct(self, subtree: Subtree, shares: bool) -> list[Item]:
        lead = self._take_conjunction(subtree)
        passive = subtree in self.passive
        gap = subject_gap(subtree, passive) if shares and heads_clause(subtree) else ""
        return [*lead, self.clause(subtree, gap)]

    def _take_conjunction(self, subtree: Subtree) -> list[Item]:
        """Take from a conjunct the conjunction and punctuation that stand before it."""
        count = 0
        for child in subtree.children:
            if (
                child.base not in ("cc", "punct")
                or child.position > subtree.position
                or child.moved
            ):
                break
            joining = any(c.base == "cc" for c in subtree.children[count : count + 3])
            if not joining and not self.rules.in_class("commas", child.word):
                break
            count += 1
        lead, subtree.children = subtree.children[:count], subtree.children[count:]
        return [item for _, items in self._dependents(subtree, lead, False) for item in items]

    def _predication(self, subtree: Subtree, children: list[Subtree], verbal: bool) -> list[Item]:
        before = [c for c in children if c.position < subtree.position]
        after = children[len(before) :]
        inside = self._in_predicate(subtree, before[::-1], verbal)[::-1]
        inside += self._in_predicate(subtree, after, verbal)
        name = "V" if verbal else "Pr"
        if subtree.empty:
            predicate = Node(name if subtree.word.upos in ("VERB", "AUX") else "Pr")
            if subtree.source:
                self.elided[predicate] = subtree.source
        else:
            predicate = phrase(name, subtree, self._dependents(subtree, inside, False), self.rules)
            self.verbs[subtree] = predicate
        taken = set(inside)
        left, right = (
            [item for _, items in self._dependents(subtree, outside, True) for item in items]
            for outside in ([c for c in side if c not in taken] for side in (before, after))
        )
        return _one_subject([*left, predicate, *right])

    def _in_predicate(
        self, subtree: Subtree, outwards: list[Subtree], verbal: bool
    ) -> list[Subtree]:
        """Of the dependents on one side, nearest first, those that belong inside V or Pr."""
        count = 0
        for number, child in enumerate([] if subtree.empty else outwards, 1):
            if verbal:
                light = child.relation == "aux" and self.rules.in_class("light_verbs", child.word)
                if not (light or child.relation in ("compound", "fixed")) or child.moved:
                    break
                count = number
            elif child.base in _OUTSIDE_PREDICATE or child.moved:
                break
            elif child.base in (*_IN_PREDICATE, "conj", "fixed"):
                count = number
            elif number == 1 and child.base == "advmod" and child.position < subtree.position:
                count = int(child.word.upos == "ADV" and subtree.word.upos == "ADJ")
        return outwards[:count]

    def _dependents(self, head: Subtree, children: list[Subtree], clausal: bool) -> Dependents:
        dependents = []
        for child in children:
            lead = self._take_conjunction(child) if child.base == "conj" and not child.moved else []
            label = self._label(child, head, clausal)
            dependents.append((child, lead + self._dependent(child, head, label)))
        return dependents

    def _label(self, subtree: Subtree, head: Subtree, clausal: bool) -> str:
        if head not in self.relations:
            self.relations[head] = {
                n for c in head.children if not c.moved for n in (c.relation, c.base)
            }
        full = subtree.filler or subtree
        distance = subtree.position - head.position
        facts = word_facts(subtree.word, head.word) | {
            "relation": (subtree.relation, subtree.base),
            "shape": ("clause" if heads_clause(full) else "phrase" if full.children else "word",),
            "has": {name for child in full.children for name in (child.relation, child.base)},
            "ending": full.ending(),
            "beside": self.relations[head],
            "marker": subtree.markers() or full.markers() or ("none",),
            "side": ("before" if distance < 0 else "after", "next" if abs(distance) == 1 else ""),
            "within": ("clause" if clausal else "phrase",),
            "voice": ("passive" if head in self.passive else "active",),
        }
        label = self.rules.labels.first(facts, "X")
        return "phrase" if label in ROLES and not clausal else label

    def _dependent(self, subtree: Subtree, head: Subtree, label: str) -> list[Item]:
        name, *functions = label.split("-")
        if name == "word" and not (subtree.children or subtree.empty or subtree.moved):
            return [subtree.word]
        full = subtree.filler or subtree
        clausal = heads_clause(full) and (name, subtree.base) != ("ADVP", "advcl")
        clausal |= subtree.empty and not subtree.filler
        if name in ("word", "phrase") or subtree.moved:
            name = "CL" if clausal else category(full)
        lead: list[Item] = []
        if name == "Sn" and head in self.passive and not self.rules.head_final:
            first = subtree.children[0] if subtree.children else subtree
            if (
                first.base == "case"
                and first.position < subtree.position
                and not (first.empty or first.moved)
            ):
                lead, subtree.children = [self.phrase(first, "BY")], subtree.children[1:]
        if subtree.filler:
            stranded: list[Item] = [child.word for child in subtree.children]
            node = Node("NP" if stranded else name)
            self.traces[node] = subtree.filler
            node = Node("PP" if subtree.moved else name, [*stranded, node]) if stranded else node
        elif (clausal or name == "CL") and (name not in FUNCTION_LABELS or subtree.empty):
            node = self._subordinate(subtree, head, "rel" in functions)
            node = node if name == "CL" else Node(name, [node])
        else:
            node = self.phrase(subtree, name)
        if subtree.moved:
            functions = ["rel", "moved"] if "rel" in functions else ["moved"]
        node.functions += tuple(functions)
        if subtree.moved:
            self.moved[subtree] = node
        return [*lead, node]

    def _subordinate(self, subtree: Subtree, head: Subtree, relative: bool) -> Node:
        passive = subtree in self.passive
        if not relative:
            controlled = subtree.base in ("xcomp", "advcl") and not subtree.empty
            return self.clause(subtree, subject_gap(subtree, passive) if controlled else "")
        node = self.clause(subtree, relative_gap(subtree, head, passive, self.rules))
        first = node.children[0]
        for item in node.children[:2]:
            first = item if category_of(first) == "PUNCT" else first
        if isinstance(first, Node) and first.category in (*ROLES, "NP") and not node.gap:
            words = first.words()
            if len(words) == 1 and self.rules.in_class("relative_pronouns", words[0]):
                inner = [c.gap for c in node.children if isinstance(c, Node) and c.gap]
                node.gap = first.category if first.category in ROLES else "".join(inner[:1])
                first.category = "NP"
        return node


def _without_conjunction(item: Item, first: Node) -> list[Item]:
    """Where a conjunction hangs from the clause before it, it still stands between the two."""
    if item is first and category_of(first.children[-1]) == "CC":
        return [first, first.children.pop()]
    return [item]


def _one_subject(items: list[Item]) -> list[Item]:
    """A parse may give a clause two subjects. All but the last are what it is about."""
    subjects = [item for item in items if isinstance(item, Node) and item.category == "Sn"]
    for node in subjects[:-1]:
        node.category, node.functions = "NP", (*node.functions, "topic")
    return items
