"""SSG to Universal Dependencies.

Each node's head child stands for it, and the other children depend on that. An empty verb is a
head like any other in the enhanced graph; in the basic tree, one of its dependents takes its place.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lexdb.methods.tags import MARKER_TAGS
from lexdb.methods.trees.dependencies.coordination import conjuncts, hosts
from lexdb.methods.trees.dependencies.flat_phrases import category_of, grouped, is_clause
from lexdb.methods.trees.dependencies.heads import PREDICATES, head_position, head_word
from lexdb.methods.trees.dependencies.rules import Rules, rules_for, word_facts
from lexdb.methods.trees.dependencies.sentence import Arc, Dependencies
from lexdb.methods.trees.tree import (
    MAX_DEPTH,
    ROLES,
    EmptyNode,
    Id,
    Item,
    Node,
    Tables,
    Tree,
    TreeError,
    Word,
    antecedents,
    label,
)

# UD's order for the dependent that replaces an elided head. An auxiliary leaves no orphans.
_PROMOTED = ["aux", "cop", "nsubj", "obj", "iobj", "obl", "advmod", "csubj", "xcomp", "ccomp"]
_PROMOTED += ["advcl", "dislocated", "vocative"]
_NO_ORPHANS = ("punct", "cc", "mark", "conj", "case", "parataxis", "discourse")


@dataclass(frozen=True, slots=True)
class _Phrase:
    """What a converted child shows to its parent."""

    head: Word
    markers: tuple[str, ...] = ()
    clause: bool = False
    gap: str = ""
    passive: bool = False
    has_subject: bool = False


def to_dependencies(tree: Tree, tables: Tables) -> Dependencies:
    words = tree.root.words()
    if not words:
        raise TreeError("the tree has no words", tree.root)
    graph = _Graph(tree, tables)
    graph.arcs[graph.convert(_undo_movement(tree.root)).head] = None, "root"
    basic = _without_empty_verbs(graph.arcs, [word for word, _ in graph.elided])
    ids: dict[Word | None, Id] = {None: (0, 0), **{w: (i, 0) for i, w in enumerate(words, 1)}}
    verbs = [EmptyNode((int(graph.positions[w]), 0), w, copy_of) for w, copy_of in graph.elided]
    named = _as_given(verbs, tree.empty_nodes)
    ids |= {verb.word: node.id for verb, node in zip(verbs, named, strict=True)}
    others = [node for node in tree.empty_nodes if node.arcs is not None]
    heads = {*ids.values(), *(node.id for node in others)}
    arcs = [(head, word, relation) for word, (head, relation) in graph.arcs.items()] + graph.shared
    return Dependencies(
        [replace(word) for word in words],
        [ids[basic[word][0]][0] for word in words],
        [basic[word][1] for word in words],
        [Arc(ids[head], ids[word], relation) for head, word, relation in arcs]
        + [Arc(head, n.id, name) for n in others for head, name in n.arcs or () if head in heads],
        sorted(named + others, key=lambda node: node.id),
        tree.lang,
        tree.id,
        tree.text,
        tree.comments,
        tree.multiword_tokens,
    )


def _as_given(verbs: Sequence[EmptyNode], given: Sequence[EmptyNode]) -> list[EmptyNode]:
    """Each empty verb as the CoNLL-U had it, or else numbered after the word that it follows."""
    placed = [node for node in given if node.arcs is None]
    order = sorted(verbs, key=lambda verb: verb.id)
    if len(placed) == len(verbs):
        same = dict(zip(order, placed, strict=True))
    else:
        after = {node.id[0]: node for node in placed}
        same = {verb: after.pop(verb.id[0]) for verb in order if verb.id[0] in after}
    same = {v: n for v, n in same.items() if v.copy_of == n.copy_of or 0 in (v.copy_of, n.copy_of)}
    counts = Counter[int]()
    for node in [*same.values(), *(node for node in given if node.arcs is not None)]:
        counts[node.id[0]] = max(counts[node.id[0]], node.id[1])
    for verb in verbs:
        if verb not in same:
            counts[verb.id[0]] += 1
            same[verb] = replace(verb, id=(verb.id[0], counts[verb.id[0]]))
    return [same[verb] for verb in verbs]


class _Graph:
    def __init__(self, tree: Tree, tables: Tables) -> None:
        self.rules = rules_for(tables, tree.lang)
        self.arcs: dict[Word, tuple[Word | None, str]] = {}
        self.shared: list[tuple[Word | None, Word, str]] = []
        self.elided: list[tuple[Word, int]] = []
        self.positions: dict[Word, float] = {w: i for i, w in enumerate(tree.root.words(), 1)}
        self.latest = 0
        self.antecedents = {
            index: head_word(node, tables, tree.lang)
            for index, node in antecedents(tree.root).items()
        }

    def convert(self, item: Item, depth: int = 0) -> _Phrase:
        if isinstance(item, Word):
            self.latest = int(self.positions[item])
            return _Phrase(item)
        if not item.children:
            return _Phrase(self._empty_verb(item))
        if depth > 3 * MAX_DEPTH:  # flat phrases and moved ones add levels to those written
            raise TreeError(f"the tree is more than {MAX_DEPTH} levels deep", item)
        items = [part for child in grouped(item, self.rules) for part in _raised(child, self.rules)]
        parts = [self.convert(child, depth + 1) for child in items]
        head = head_position(item, items, self.rules)
        own = self._summary(item, items, parts, head)
        members = conjuncts(items, head, self.rules)
        relations = dict.fromkeys(members, "conj")
        if own.clause and is_clause(item):
            self._arguments(item, items, parts, [head, *members], own, relations)
        attached = hosts(items, head, members, self.rules)
        for position, part in enumerate(parts):
            if position != head:
                host = parts[attached.get(position, head)].head
                relation = relations.get(position) or self._relation(
                    item, items[position], part, replace(own, head=host)
                )
                self.arcs[part.head] = host, relation
        return own

    def _empty_verb(self, node: Node) -> Word:
        source = self.antecedents.get(node.index) if node.index is not None else None
        word = replace(source) if source else Word("_", "VERB")
        copy_of = int(self.positions[source]) if source else 0
        word.misc = f"CopyOf={copy_of}" if copy_of else ""
        self.positions[word] = self.latest + 0.5
        self.elided.append((word, copy_of))
        return word

    def _summary(self, node: Node, items: list[Item], parts: list[_Phrase], head: int) -> _Phrase:
        inner, categories = parts[head], [category_of(item) for item in items]
        markers = tuple(
            "".join(w.form.lower() for w in (item.words() if isinstance(item, Node) else [item]))
            for position, item in enumerate(items)
            if categories[position] in (*MARKER_TAGS, "MARK") and position != head
        )
        if not is_clause(node):
            return replace(inner, markers=inner.markers + markers)
        passive = inner.passive or "BE" in categories or "BY" in categories
        if "Sn" not in categories and "AUX" not in categories and node.gap in ("On", "Oi"):
            passive |= self.rules.in_class("participles", inner.head)
        has_subject = not {"On", "Oi"}.isdisjoint(categories) if passive else "Sn" in categories
        gap = node.gap or ("" if has_subject or "NP" in categories else inner.gap)
        return _Phrase(inner.head, markers, True, gap, passive, has_subject)

    def _arguments(
        self,
        clause: Node,
        items: list[Item],
        parts: list[_Phrase],
        members: list[int],
        own: _Phrase,
        relations: dict[int, str],
    ) -> None:
        """The relations that the rules cannot see: a passive's subject, and what fills a gap."""
        head = members[0]
        subject = _passive_subject(clause, items, parts, head, self.rules) if own.passive else None
        if subject is not None:
            relations[subject] = "csubj:pass" if parts[subject].clause else "nsubj:pass"
        if category_of(items[head]) == "Pr" and parts[head].clause and not self.rules.head_final:
            for position in (i for i, item in enumerate(items) if category_of(item) == "Sn"):
                relations[position] = "csubj:outer" if parts[position].clause else "nsubj:outer"
        coordinated = category_of(items[head]) in ("S", "CL")
        gap = parts[head].gap if coordinated else clause.gap
        taken = set(members)
        fillers = [
            position
            for position, item in enumerate(items)
            if position not in taken and _may_fill(item, coordinated, self.rules)
        ]
        relative = gap and "rel" in clause.functions and not self.rules.head_final
        if not fillers or not (relative or coordinated):
            return
        filler = max((i for i in fillers if i < head), default=fillers[0])
        if category_of(items[filler]) not in ROLES:
            has_subject = own.has_subject or parts[head].has_subject
            if gap or not has_subject:
                gap = gap or ("On" if own.passive else "Sn")
                first = replace(own, gap=gap, has_subject=has_subject)
                relations[filler] = _gap_relation(first, parts[filler])
        for member in members[1:]:
            if parts[member].gap:
                relation = _gap_relation(parts[member], parts[filler])
                self.shared.append((parts[member].head, parts[filler].head, relation))

    def _relation(self, parent: Node, item: Item, part: _Phrase, host: _Phrase) -> str:
        node = item if isinstance(item, Node) else Node("word")
        distance = self.positions[part.head] - self.positions[host.head]
        facts = word_facts(part.head, host.head) | {
            "label": (node.category,),
            "function": node.functions,
            "gap": (node.gap,),
            "parent": (parent.category, *parent.functions),
            "has": {category_of(child) for child in node.children},
            "holds": ("clause", "gapped" if part.gap else "") if part.clause else (),
            "marker": part.markers or ("none",),
            "side": ("before" if distance < 0 else "after", "next" if abs(distance) == 1 else ""),
            "within": ("clause" if host.clause else "phrase",),
            "voice": ("passive" if host.passive else "active",),
        }
        return self.rules.relations.first(facts, "dep")


def _raised(item: Item, rules: Rules) -> list[Item]:
    """In `want you to go`, UD makes the infinitive's subject the object of the verb above."""
    only = item.children[0] if isinstance(item, Node) and len(item.children) == 1 else None
    if label(item) != "On" or not isinstance(only, Node) or only.category != "CL":
        return [item]
    match only.children:
        case [Node("Sn" | "On") as subject, Node("MARK", [Word() as mark]), *_]:
            if rules.in_class("infinitive_marks", mark):
                rest = Node("CL", only.children[1:], gap=subject.category)
                return [replace(subject, category="On"), Node("Co", [rest])]
    return [item]


def _may_fill(item: Item, coordinated: bool, rules: Rules) -> bool:
    if isinstance(item, Word):
        return item.upos == "PRON"
    if item.category == "MARK":
        first = item.children[0]
        return category_of(first) == "PRON" and rules.in_class("relative_pronouns", item.words()[0])
    shared = ("NP", "Sn", "On") if coordinated else ("NP",)
    return item.category in shared and {"name", "moved"}.issuperset(item.functions)


def _gap_relation(clause: _Phrase, filler: _Phrase) -> str:
    subject = "csubj" if filler.clause else "nsubj"
    if clause.gap == "Sn":
        return "obl:agent" if clause.passive and clause.has_subject else subject
    if clause.passive and clause.gap != "Co" and (clause.gap == "Oi" or not clause.has_subject):
        return f"{subject}:pass"
    return {"On": "obj", "Oi": "iobj"}.get(clause.gap, "xcomp")


def _passive_subject(
    clause: Node, items: list[Item], parts: list[_Phrase], head: int, rules: Rules
) -> int | None:
    marked = rules.classes.get("object_markers", lambda _: False)
    objects = [
        position
        for position, item in enumerate(items)
        if category_of(item) in ("On", "Oi") and not marked(parts[position].markers)
    ]
    if before := [position for position in objects if position < head]:
        return before[-1]
    return objects[0] if objects and not clause.gap else None


def _without_empty_verbs(
    arcs: dict[Word, tuple[Word | None, str]], elided: list[Word]
) -> dict[Word, tuple[Word | None, str]]:
    basic, empty = dict(arcs), set(elided)
    dependents: dict[Word | None, list[Word]] = defaultdict(list)
    for word, (head, _) in arcs.items():
        dependents[head].append(word)

    def rank(word: Word) -> int:
        relation = basic[word][1].partition(":")[0]
        if relation in _PROMOTED:
            return _PROMOTED.index(relation)
        return len(_PROMOTED) + (relation in _NO_ORPHANS) + (relation == "punct")

    # A node's arc is made after those below it, so that inner verbs go first.
    for verb in [word for word in arcs if word in empty]:
        arc = basic.pop(verb)
        if remnants := [word for word in dependents[verb] if word in basic]:
            promoted = min(remnants, key=rank)
            orphans = rank(promoted) > 1
            for word in remnants:
                relation = basic[word][1]
                stays = not orphans or relation.partition(":")[0] in _NO_ORPHANS
                basic[word] = promoted, relation if stays else "orphan"
            basic[promoted] = arc
            dependents[arc[0]].append(promoted)
    return basic


def _undo_movement(root: Node) -> Node:
    """A copy with each moved phrase back at its trace, and no empty node but the elided verbs.

    The words are the tree's own, but no longer in their order.
    """
    nodes = root.nodes()
    moved = {n.index: n for n in nodes[1:] if "moved" in n.functions and n.children}
    fillers: dict[Node, Node] = {}
    for node in nodes:
        if not node.children and node.index is not None and node.index in moved:
            fillers[node] = moved.pop(node.index)
    result = _copy(root, fillers, set(fillers.values()), 1)
    if len(result.words()) < len(root.words()):  # a phrase was said to belong inside itself
        return _copy(root, {}, set(), 1)
    return result


def _copy(node: Node, fillers: dict[Node, Node], displaced: set[Node], depth: int) -> Node:
    if depth > 2 * MAX_DEPTH:
        raise TreeError(f"the tree is more than {MAX_DEPTH} levels deep", node)
    if filler := fillers.get(node):
        inner = _copy(filler, fillers, displaced, depth + 1)
        functions = tuple(name for name in filler.functions if name != "moved")
        if filler.category in ("S", "CL") and node.category not in ("S", "CL"):
            return replace(node, children=[replace(inner, functions=functions)])
        functions = tuple(dict.fromkeys(node.functions + functions))
        return replace(node, children=inner.children, functions=functions, gap=filler.gap)
    children: list[Node | Word] = []
    for child in node.children:
        if isinstance(child, Word):
            children.append(child)
        elif child not in displaced:
            copy = _copy(child, fillers, displaced, depth + 1)
            if copy.children or (copy.category in PREDICATES and not child.children):
                children.append(copy)
    if all(isinstance(child, Node) and not child.children for child in children):
        children = []
    return replace(node, children=children)
