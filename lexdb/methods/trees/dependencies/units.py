"""A dependency tree made ready for brackets: one root, elided verbs put back, no crossing arcs."""

from dataclasses import dataclass, field
from itertools import count

from lexdb.methods.trees.dependencies.rules import Rules
from lexdb.methods.trees.dependencies.sentence import Dependencies, Id
from lexdb.methods.trees.tree import DEEPEST, TreeError, Word

SUBJECTS = ("nsubj", "csubj")
_ARGUMENTS = (*SUBJECTS, "obj", "iobj", "obl", "xcomp")
_UNMATCHED = {"ADV": "advmod", "PART": "advmod", "ADJ": "xcomp", "VERB": "xcomp"}


@dataclass(eq=False, slots=True)
class Unit:
    """A word with its dependents, or an empty node: an elided verb, or a moved phrase's place."""

    word: Word
    relation: str
    place: float  # a word's position from 1; an empty node lies between two
    children: list["Unit"] = field(default_factory=list)
    empty: bool = False
    source: "Unit | None" = None  # the verb that it repeats
    filler: "Unit | None" = None  # the phrase that has moved from here
    moved: bool = False
    verbal: bool = False  # a noun that serves as its clause's verb

    @property
    def base(self) -> str:
        return self.relation.partition(":")[0]

    def find(self, *relations: str) -> list["Unit"]:
        return [c for c in self.children if c.base in relations and not c.moved]

    def ending(self) -> tuple[str, str]:
        """The last word of its phrase, punctuation aside, alone and after its tag."""
        unit = self
        while later := [c for c in unit.children if c.place > unit.place and c.base != "punct"]:
            unit = later[-1]
        return unit.word.form, f"{unit.word.upos}:{unit.word.form}"

    def markers(self) -> tuple[str, ...]:
        return tuple(
            "".join(part.word.form.lower() for part in (marker, *marker.find("fixed")))
            for marker in self.find("case") or self.find("mark")
        )


def units(sentence: Dependencies, rules: Rules) -> Unit:
    words = [
        Unit(Word(word.form, word.upos, word.xpos, word.lemma), relation or "dep", place)
        for place, word, relation in zip(count(1), sentence.words, sentence.deprels)
    ]
    root = _linked(words, sentence.heads)
    _descending(root, len(words))
    if sentence.empty_nodes:
        _place_empty_nodes(sentence, words, root)
    _restore_verbs(root, rules)
    _strand(root)
    _uncross(root, rules)
    for unit in _descending(root):
        unit.children.sort(key=lambda child: child.place)
    return root


def _linked(words: list[Unit], heads: list[int]) -> Unit:
    if not words:
        raise TreeError("the sentence has no words")
    if len(words) > 1 and max(heads) < 0:
        raise TreeError("the sentence has no heads; parse it first, or fill in the HEAD column")
    roots = [unit for unit, head in zip(words, heads, strict=True) if head == 0] or [
        unit for unit, head in zip(words, heads, strict=True) if head < 0
    ]
    if not roots or max(heads) > len(words):
        raise TreeError("the heads do not form a tree")
    root = next((unit for unit in roots if unit.word.upos != "PUNCT"), roots[0])
    for unit, head in zip(words, heads, strict=True):
        if head > 0:
            words[head - 1].children.append(unit)
        elif unit is not root:
            loose = "parataxis" if head == 0 else "dep"
            unit.relation = "punct" if unit.word.upos == "PUNCT" else loose
            root.children.append(unit)
    root.relation = "root"
    return root


def _descending(root: Unit, expected: int = 0) -> list[Unit]:
    """Every unit, each after its head."""
    found: list[Unit] = []
    level = [root]
    for _ in range(DEEPEST + 2):
        found += level
        level = [child for unit in level for child in unit.children]
    if level:
        raise TreeError(f"the tree would be more than {DEEPEST} levels deep")
    if len(found) < expected:
        raise TreeError("the heads form a cycle")
    return found


def _place_empty_nodes(sentence: Dependencies, words: list[Unit], root: Unit) -> None:
    """An empty node takes over from the word that was promoted to its place in the basic tree."""
    arcs: dict[Id, dict[int, str]] = {node.id: {} for node in sentence.empty_nodes}
    basic = set()
    for head, (position, empty), relation in sentence.enhanced:
        if not empty and 0 < position <= len(words):
            if head in arcs:
                arcs[head][position] = relation
            elif head == (sentence.heads[position - 1], 0):
                basic.add(position)
    for node in sentence.empty_nodes:
        own = {words[i - 1]: relation for i, relation in arcs[node.id].items() if i not in basic}
        below = {child for unit in own for child in unit.children}
        tops = [unit for unit in own if unit not in below and not unit.empty]
        if not tops:
            continue
        promoted = max(tops, key=lambda unit: sum(child in own for child in unit.children))
        above = sentence.heads[int(promoted.place) - 1]
        source = words[above - 1] if above > 0 and promoted.base == "conj" else None
        if 0 < node.copy_of <= len(words):
            source = words[node.copy_of - 1]
        remnants = [child for child in promoted.children if child in own]
        for unit in (promoted, *remnants):
            base, _, subtype = own[unit].partition(":")
            # Enhanced relations also name their preposition, as in obl:with.
            own[unit] = own[unit] if subtype in ("pass", "agent", "unmarked", "prt") else base
        place = node.id[0] + min(node.id[1], 9) / 20
        _insert_verb(promoted, {unit: own[unit] for unit in (promoted, *remnants)}, source, place)


def _insert_verb(
    promoted: Unit, relations: dict[Unit, str], source: Unit | None, place: float
) -> None:
    """The promoted unit becomes the empty verb, so that its own head need not change."""
    kept = [child for child in promoted.children if child not in relations]
    remnants = [child for child in promoted.children if child in relations]
    for child in remnants:
        child.relation = relations[child]
    word = Unit(promoted.word, relations[promoted], promoted.place, kept)
    promoted.word = source.word if source else Word("", "VERB")
    promoted.children, promoted.place = [word, *remnants], place
    promoted.empty, promoted.source = True, source


def _restore_verbs(root: Unit, rules: Rules) -> None:
    """Where a parse has only `orphan`, the remnants take the roles of their like in the model."""
    order = _descending(root)
    heads = {child: unit for unit in order for child in unit.children}
    patterns = {unit: unit.find(*_ARGUMENTS) for unit in order}
    for unit in order:
        if unit.empty or not unit.find("orphan"):
            continue
        near = [heads[unit]] if unit in heads else []
        near = near if unit.base == "conj" else unit.find("conj")[::-1] + near
        if model := next((m for m in near if m.word.upos == "VERB" or patterns[m]), None):
            remnants = sorted([unit, *unit.find("orphan")], key=lambda remnant: remnant.place)
            relations = {c: c.relation for c in unit.find("cc", "punct", "mark", "conj")}
            relations |= _parallel(remnants, patterns[model][:10])
            before = remnants[-1 if rules.head_final else 0]
            parts = [before] + [c for c in before.children if c not in relations]
            place = max(part.place for part in parts) + 0.05
            _insert_verb(unit, relations, model.source or model, place)


def _parallel(remnants: list[Unit], free: list[Unit]) -> dict[Unit, str]:
    relations = {}
    for remnant in remnants:
        form = _form(remnant)
        like = [p for p in free if _form(p) == form]
        like.sort(key=lambda pattern: pattern.markers() != remnant.markers())
        relations[remnant] = like[0].relation if like else _UNMATCHED.get(form, "obl")
        free = [p for p in free if p not in like[:1]]
    return relations


def _form(unit: Unit) -> str:
    if unit.word.upos in _UNMATCHED:
        return unit.word.upos
    return "marked" if unit.find("case") else "bare"


def _strand(root: Unit) -> None:
    """In `what we look at`, it is the noun that has moved, and not its preposition."""
    for head in _descending(root):
        for unit in head.find("obl", "nmod"):
            left = [c for c in unit.find("case") if unit.place < head.place < c.place]
            if len(left) == 1 and not left[0].children and not left[0].empty:
                unit.children.remove(left[0])
                unit.moved = True
                place = left[0].place + 0.01
                head.children.append(Unit(unit.word, unit.relation, place, left, True, filler=unit))


def _uncross(root: Unit, rules: Rules) -> None:
    """Lift each phrase that is cut off from its head until it stands beside the rest."""
    order = _descending(root)
    line = sorted(order, key=lambda unit: unit.place)
    spans = {unit: (rank, rank) for rank, unit in enumerate(line)}
    punctuation = {unit for unit in order if unit.base == "punct" and not unit.children}
    loose = set(punctuation)
    lifted: dict[Unit, list[Unit]] = {}
    for head in reversed(order):
        waiting = [unit for child in head.children for unit in (child, *lifted.pop(child, []))]
        waiting = [u for u in waiting if u in loose or u not in punctuation]
        edges = {edge: unit for unit in waiting for edge in spans[unit]}
        beside: list[Unit] = []
        ends = []
        for step in (-1, 1):
            end = rank = spans[head][0]
            skipped: list[Unit] = []
            while edges and 0 <= (rank := rank + step) < len(line):
                if unit := edges.get(rank):
                    end = rank = spans[unit][step > 0]
                    beside += [*skipped, unit]
                    skipped = []
                elif line[rank] in loose:  # punctuation is not worth an empty node
                    skipped.append(line[rank])
                else:
                    break
            ends.append(end)
        spans[head] = ends[0], ends[1]
        loose.difference_update(beside)
        placed = set(beside)
        lifted[head] = [unit for unit in waiting if unit not in placed]
        for unit in lifted[head]:
            if unit.base != "punct" and not unit.moved:
                unit.moved = True
                after = not rules.head_final and (
                    unit.base not in SUBJECTS or unit.place > head.place
                )
                place = head.place + (0.01 if after else -0.01)
                beside.append(Unit(unit.word, unit.relation, place, empty=True, filler=unit))
        head.children = beside
