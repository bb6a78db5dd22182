"""A dependency tree made ready for brackets.

It gets one root and an empty node for each elided verb, and is made projective: a phrase whose arc
crosses another is lifted to a higher head, and leaves a trace.
"""

from dataclasses import dataclass, field, replace
from itertools import count

from lexdb.methods.trees.dependencies.rules import Rules
from lexdb.methods.trees.dependencies.sentence import Dependencies
from lexdb.methods.trees.tree import MAX_DEPTH, EmptyNode, Id, TreeError, Word

SUBJECTS = ("nsubj", "csubj")
_ARGUMENTS = (*SUBJECTS, "obj", "iobj", "obl", "xcomp")
_UNMATCHED = {"ADV": "advmod", "PART": "advmod", "ADJ": "xcomp", "VERB": "xcomp"}


@dataclass(eq=False, slots=True)
class Subtree:
    """A word with its dependents, or an empty node: an elided verb, or a moved phrase's trace."""

    word: Word
    relation: str
    position: float  # a word's position from 1; an empty node lies between two
    children: list["Subtree"] = field(default_factory=list)
    empty: bool = False
    source: "Subtree | None" = None  # the verb that it repeats
    filler: "Subtree | None" = None  # the phrase that has moved from here
    origin: Id | None = None  # the parse's empty node that it is
    moved: bool = False
    verbal: bool = False  # a noun that serves as its clause's verb

    @property
    def base(self) -> str:
        return self.relation.partition(":")[0]

    def find(self, *relations: str) -> list["Subtree"]:
        return [c for c in self.children if c.base in relations and not c.moved]

    def ending(self) -> tuple[str, str]:
        """The last word of its phrase, punctuation aside, alone and after its tag."""
        subtree = self
        while later := [
            c for c in subtree.children if c.position > subtree.position and c.base != "punct"
        ]:
            subtree = later[-1]
        return subtree.word.form, f"{subtree.word.upos}:{subtree.word.form}"

    def markers(self) -> tuple[str, ...]:
        return tuple(
            "".join(part.word.form.lower() for part in (marker, *marker.find("fixed")))
            for marker in self.find("case") or self.find("mark")
        )


def projective_tree(sentence: Dependencies, rules: Rules) -> Subtree:
    words = [
        Subtree(replace(word), relation or "dep", position)
        for position, word, relation in zip(count(1), sentence.words, sentence.deprels)
    ]
    root = _linked(words, sentence.heads)
    _top_down(root, len(words))
    if sentence.empty_nodes:
        _insert_empty_nodes(sentence, words, root)
    _restore_verbs(root, rules)
    _strand_prepositions(root)
    _projectivize(root, rules)
    for subtree in _top_down(root):
        subtree.children.sort(key=lambda child: child.position)
    return root


def _linked(words: list[Subtree], heads: list[int]) -> Subtree:
    if not words:
        raise TreeError("the sentence has no words")
    if len(words) > 1 and max(heads) < 0:
        raise TreeError("the sentence has no heads; parse it first, or fill in the HEAD column")
    roots = [subtree for subtree, head in zip(words, heads, strict=True) if head == 0] or [
        subtree for subtree, head in zip(words, heads, strict=True) if head < 0
    ]
    if not roots or max(heads) > len(words):
        raise TreeError("the heads do not form a tree")
    root = next((subtree for subtree in roots if subtree.word.upos != "PUNCT"), roots[0])
    for subtree, head in zip(words, heads, strict=True):
        if head > 0:
            words[head - 1].children.append(subtree)
        elif subtree is not root:
            loose = "parataxis" if head == 0 else "dep"
            subtree.relation = "punct" if subtree.word.upos == "PUNCT" else loose
            root.children.append(subtree)
    root.relation = "root"
    return root


def _top_down(root: Subtree, expected: int = 0) -> list[Subtree]:
    """Every subtree, each after its head."""
    found: list[Subtree] = []
    level = [root]
    for _ in range(MAX_DEPTH + 2):
        found += level
        level = [child for subtree in level for child in subtree.children]
    if level:
        raise TreeError(f"the tree would be more than {MAX_DEPTH} levels deep")
    if len(found) < expected:
        raise TreeError("the heads form a cycle")
    return found


def _insert_empty_nodes(sentence: Dependencies, words: list[Subtree], root: Subtree) -> None:
    """An empty node takes over from the word that was promoted to its place in the basic tree."""
    arcs: dict[Id, dict[int, str]] = {node.id: {} for node in sentence.empty_nodes}
    basic = set()
    for head, (number, empty), relation in sentence.enhanced:
        if not empty and 0 < number <= len(words):
            if head in arcs:
                arcs[head][number] = relation
            elif head == (sentence.heads[number - 1], 0):
                basic.add(number)
    for node in sentence.empty_nodes:
        own = {words[i - 1]: relation for i, relation in arcs[node.id].items() if i not in basic}
        below = {child for subtree in own for child in subtree.children}
        tops = [subtree for subtree in own if subtree not in below and not subtree.empty]
        if not tops:
            continue
        promoted = max(tops, key=lambda subtree: sum(child in own for child in subtree.children))
        above = sentence.heads[int(promoted.position) - 1]
        source = words[above - 1] if above > 0 and promoted.base == "conj" else None
        if 0 < node.copy_of <= len(words):
            source = words[node.copy_of - 1]
        remnants = [child for child in promoted.children if child in own]
        for subtree in (promoted, *remnants):
            base, _, subtype = own[subtree].partition(":")
            # Enhanced relations also name their preposition, as in obl:with.
            own[subtree] = own[subtree] if subtype in ("pass", "agent", "unmarked", "prt") else base
        position = node.id[0] + min(node.id[1], 9) / 20
        _insert_verb(
            promoted, {subtree: own[subtree] for subtree in (promoted, *remnants)}, source, position
        )
        promoted.origin = node.id


def empty_nodes_of(sentence: Dependencies, root: Subtree) -> tuple[EmptyNode, ...]:
    """The parse's empty nodes. Those that have no place in the tree keep their arcs."""
    if not sentence.empty_nodes:
        return ()
    placed = {subtree.origin for subtree in _top_down(root)}
    arcs: dict[Id, list[tuple[Id, str]]] = {node.id: [] for node in sentence.empty_nodes}
    for head, dependent, relation in sentence.enhanced:
        arcs.get(dependent, []).append((head, relation))
    return tuple(
        replace(node, arcs=None if node.id in placed else tuple(arcs[node.id]))
        for node in sentence.empty_nodes
    )


def _insert_verb(
    promoted: Subtree, relations: dict[Subtree, str], source: Subtree | None, position: float
) -> None:
    """The promoted subtree becomes the empty verb, so that its own head need not change."""
    kept = [child for child in promoted.children if child not in relations]
    remnants = [child for child in promoted.children if child in relations]
    for child in remnants:
        child.relation = relations[child]
    word = Subtree(promoted.word, relations[promoted], promoted.position, kept)
    promoted.word = source.word if source else Word("", "VERB")
    promoted.children, promoted.position = [word, *remnants], position
    promoted.empty, promoted.source = True, source


def _restore_verbs(root: Subtree, rules: Rules) -> None:
    """Gapping: where a parse has only `orphan`, each remnant takes its correlate's relation."""
    order = _top_down(root)
    heads = {child: subtree for subtree in order for child in subtree.children}
    arguments = {subtree: subtree.find(*_ARGUMENTS) for subtree in order}
    for subtree in order:
        if subtree.empty or not subtree.find("orphan"):
            continue
        near = [heads[subtree]] if subtree in heads else []
        near = near if subtree.base == "conj" else subtree.find("conj")[::-1] + near
        if antecedent := next((m for m in near if m.word.upos == "VERB" or arguments[m]), None):
            remnants = sorted(
                [subtree, *subtree.find("orphan")], key=lambda remnant: remnant.position
            )
            relations = {c: c.relation for c in subtree.find("cc", "punct", "mark", "conj")}
            relations |= _remnant_relations(remnants, arguments[antecedent][:10])
            before = remnants[-1 if rules.head_final else 0]
            parts = [before] + [c for c in before.children if c not in relations]
            position = max(part.position for part in parts) + 0.05
            _insert_verb(subtree, relations, antecedent.source or antecedent, position)


def _remnant_relations(remnants: list[Subtree], free: list[Subtree]) -> dict[Subtree, str]:
    relations = {}
    for remnant in remnants:
        form = _remnant_class(remnant)
        like = [p for p in free if _remnant_class(p) == form]
        like.sort(key=lambda correlate: correlate.markers() != remnant.markers())
        relations[remnant] = like[0].relation if like else _UNMATCHED.get(form, "obl")
        free = [p for p in free if p not in like[:1]]
    return relations


def _remnant_class(subtree: Subtree) -> str:
    if subtree.word.upos in _UNMATCHED:
        return subtree.word.upos
    return "marked" if subtree.find("case") else "bare"


def _strand_prepositions(root: Subtree) -> None:
    """In `what we look at`, it is the noun that has moved, and not its preposition."""
    for head in _top_down(root):
        for subtree in head.find("obl", "nmod"):
            left = [
                c for c in subtree.find("case") if subtree.position < head.position < c.position
            ]
            if len(left) == 1 and not left[0].children and not left[0].empty:
                subtree.children.remove(left[0])
                subtree.moved = True
                position = left[0].position + 0.01
                head.children.append(
                    Subtree(subtree.word, subtree.relation, position, left, True, filler=subtree)
                )


def _projectivize(root: Subtree, rules: Rules) -> None:
    """Lift each phrase that is cut off from its head until it stands beside the rest."""
    order = _top_down(root)
    line = sorted(order, key=lambda subtree: subtree.position)
    spans = {subtree: (rank, rank) for rank, subtree in enumerate(line)}
    punctuation = {subtree for subtree in order if subtree.base == "punct" and not subtree.children}
    loose = set(punctuation)
    lifted: dict[Subtree, list[Subtree]] = {}
    for head in reversed(order):
        waiting = [
            subtree for child in head.children for subtree in (child, *lifted.pop(child, []))
        ]
        waiting = [u for u in waiting if u in loose or u not in punctuation]
        edges = {edge: subtree for subtree in waiting for edge in spans[subtree]}
        beside: list[Subtree] = []
        ends = []
        for step in (-1, 1):
            end = rank = spans[head][0]
            skipped: list[Subtree] = []
            while edges and 0 <= (rank := rank + step) < len(line):
                if subtree := edges.get(rank):
                    end = rank = spans[subtree][step > 0]
                    beside += [*skipped, subtree]
                    skipped = []
                elif line[rank] in loose:  # punctuation is not worth an empty node
                    skipped.append(line[rank])
                else:
                    break
            ends.append(end)
        spans[head] = ends[0], ends[1]
        loose.difference_update(beside)
        placed = set(beside)
        lifted[head] = [subtree for subtree in waiting if subtree not in placed]
        for subtree in lifted[head]:
            if subtree.base != "punct" and not subtree.moved:
                subtree.moved = True
                after = not rules.head_final and (
                    subtree.base not in SUBJECTS or subtree.position > head.position
                )
                position = head.position + (0.01 if after else -0.01)
                beside.append(
                    Subtree(subtree.word, subtree.relation, position, empty=True, filler=subtree)
                )
        head.children = beside
