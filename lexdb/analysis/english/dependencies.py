"""From the ClearNLP trees of spaCy's English models to Universal Dependencies.

ClearNLP lets function words be heads: a preposition governs its noun, `be` its predicate, and each
conjunct the next. UD hangs them all from content words. The steps below change a tree only by
moving a word under another that is not its descendant, so it stays a tree.
"""

from bisect import insort
from dataclasses import dataclass, field

TOP = -1

RENAMED = {
    "ROOT": "root",
    "acomp": "xcomp",
    "attr": "xcomp",
    "auxpass": "aux:pass",
    "csubjpass": "csubj:pass",
    "dative": "iobj",
    "dobj": "obj",
    "intj": "discourse",
    "meta": "dep",
    "neg": "advmod",
    "nsubjpass": "nsubj:pass",
    "oprd": "xcomp",
    "pcomp": "advcl",
    "pobj": "obl",
    "poss": "nmod:poss",
    "preconj": "cc:preconj",
    "predet": "det:predet",
    "prt": "compound:prt",
    "quantmod": "advmod",
    "relcl": "acl:relcl",
}
_FIXED = {
    ("according", "to"),
    ("as", "for"),
    ("as", "of"),
    ("as", "to"),
    ("because", "of"),
    ("due", "to"),
    ("instead", "of"),
    ("owing", "to"),
    ("prior", "to"),
    ("rather", "than"),
    ("such", "as"),
}
_FIXED_STARTS = {first for first, _ in _FIXED}
_NOMINAL = {"NOUN", "PROPN", "PRON", "NUM", "DET", "SYM", "X"}
_QUANTIFIERS = {"few", "many", "most", "much", "several"}
_PHRASES = {"prep", "agent", "dative"}
# The relations whose UD name depends on the words that they join.
_UNSETTLED = {*_PHRASES, "nmod", "npadvmod", "aux", "expl", "attr", "ccomp", "xcomp", "nummod"}
_CLITICS = {"'s", "'d"}


@dataclass
class Tree:
    """A parsed text, a list for each column. Positions count from 0; a root's head is TOP."""

    words: list[str]  # in lower case
    lemmas: list[str]
    upos: list[str]
    tags: list[str]
    heads: list[int]
    relations: list[str]
    dependents: list[list[int]] = field(init=False)

    def __post_init__(self) -> None:
        # The extra list is the one that TOP indexes.
        self.dependents = [[] for _ in range(len(self.heads) + 1)]
        for word, head in enumerate(self.heads):
            self.dependents[head].append(word)

    def children(self, head: int, *relations: str) -> list[int]:
        """A word's dependents from left to right: all, or those with one of `relations`."""
        found = self.dependents[head]
        for word in found:  # a quick way out, as most searches find nothing
            if self.relations[word] in relations:
                return [word for word in found if self.relations[word] in relations]
        return [] if relations else found.copy()

    def attach(self, word: int, head: int, relation: str = "") -> None:
        self.dependents[self.heads[word]].remove(word)
        insort(self.dependents[head], word)
        self.heads[word] = head
        self.relations[word] = relation or self.relations[word]

    def promote(self, word: int, relation: str) -> None:
        """Put a word in its head's place, with the head under it as `relation`."""
        head = self.heads[word]
        self.attach(word, self.heads[head], self.relations[head])
        for child in self.children(head):
            self.attach(child, word)
        self.attach(head, word, relation)


def convert_to_ud(tree: Tree) -> None:
    """Rewrite the tree in place; a few lemmas and parts of speech follow from it."""
    if "conj" in tree.relations:
        _flatten_coordination(tree)
    _demote_prepositions(tree)
    _name_relations(tree)
    _demote_copulas(tree)
    tree.relations[:] = map(RENAMED.get, tree.relations, tree.relations)


def _flatten_coordination(tree: Tree) -> None:
    """Conjuncts hang from the first; a conjunction or comma from the conjunct that follows."""
    conjuncts = [word for word, relation in enumerate(tree.relations) if relation == "conj"]
    for word in conjuncts:
        head = tree.heads[word]
        before = [child for child in tree.children(head) if head < child < word]
        while before and tree.relations[before[-1]] in ("cc", "punct"):
            if tree.tags[before[-1]] in ("-RRB-", "''"):
                break
            tree.attach(before.pop(), word)
    for word in conjuncts:
        if tree.relations[head := tree.heads[word]] == "conj":
            tree.attach(word, tree.heads[head])


def _demote_prepositions(tree: Tree) -> None:
    """The object takes the preposition's place. Inner phrases go first: `from under the bed`."""
    relations, words = tree.relations, tree.words
    for word in reversed(range(len(words))):
        if relations[word] not in _PHRASES and (
            not tree.dependents[word]
            or relations[word] in ("case", "mark", "fixed")
            or not (words[word] in _FIXED_STARTS or tree.children(word, "pobj", "pcomp"))
        ):
            continue
        objects = tree.children(word, "pobj") or tree.children(word, "pcomp")
        if not objects and _opens_preposition(tree, word):
            objects = [
                child
                for child in tree.children(word, "prep")
                if word + 1 in tree.children(child, "case", "mark")
            ]
        if objects:
            _promote_object(tree, word, objects[0])
        elif tree.relations[word] in _PHRASES and tree.upos[word] == "ADP":
            _rejoin_stranded(tree, word)


def _opens_preposition(tree: Tree, word: int) -> bool:
    if tree.relations[word] == "prep":
        return tree.upos[word] in ("ADP", "SCONJ", "VERB") and tree.tags[word] in ("IN", "VBG")
    return tuple(tree.words[word : word + 2]) in _FIXED


def _promote_object(tree: Tree, preposition: int, word: int) -> None:
    is_clause = tree.relations[word] == "pcomp" and tree.upos[word] in ("VERB", "AUX")
    is_clause = is_clause or bool(tree.children(word, "mark"))
    if tree.relations[preposition] not in ("conj", "ROOT", "agent", "pcomp", "pobj"):
        tree.relations[preposition] = "prep"
    tree.promote(word, "mark" if is_clause else "case")
    if tree.tags[preposition] in ("IN", "TO"):
        tree.upos[preposition] = "SCONJ" if is_clause else "ADP"
    for first in (preposition - 1, preposition):
        pair = (first, first + 1)
        if (
            first >= 0
            and tuple(tree.words[first : first + 2]) in _FIXED
            and all(tree.heads[part] == word for part in pair)
        ):
            tree.relations[first] = tree.relations[preposition]
            tree.attach(first + 1, first, "fixed")


def _rejoin_stranded(tree: Tree, preposition: int) -> None:
    """`the house that he lives in`: the preposition marks the fronted word, if there is one."""
    verb = tree.heads[preposition]
    for word in tree.children(verb, "dobj", "dep", "pobj", "dative"):
        if word < verb and tree.tags[word] in ("WP", "WDT"):
            has_other_object = len(tree.children(verb, "dobj")) > 1
            if tree.relations[word] != "dobj" or has_other_object or preposition == verb + 1:
                tree.relations[word] = "prep"
                tree.attach(preposition, word, "case")
                return


def _name_relations(tree: Tree) -> None:
    for word, relation in enumerate(tree.relations):
        if relation not in _UNSETTLED and tree.words[word] not in _CLITICS:
            continue
        head = tree.heads[word]
        if head == TOP:
            continue
        under_noun = tree.upos[head] in _NOMINAL or tree.words[head] in _QUANTIFIERS
        if relation in ("prep", "agent") or (relation == "dative" and tree.upos[word] == "ADP"):
            if tree.children(word, "mark"):
                relation = "acl" if under_noun else "advcl"
            elif relation == "agent":
                relation = "obl:agent"
            else:
                relation = "nmod" if under_noun else "obl"
        elif relation == "nmod":
            relation = "compound"
        elif relation == "npadvmod":
            relation = "nmod:unmarked" if under_noun else "obl:unmarked"
        elif relation == "aux" and tree.tags[word] == "TO":
            relation = "mark"
        elif tree.words[word] in _CLITICS and _is_perfect(tree, word):
            tree.lemmas[word], relation = "have", "aux"
        elif relation == "expl" and tree.lemmas[head] == "be":
            tree.upos[head] = "VERB"
        elif relation == "attr" and tree.children(head, "expl"):
            relation = "nsubj"
        elif relation in ("ccomp", "xcomp") and under_noun:
            relation = "acl"
        elif relation == "ccomp":
            _raise_small_clause(tree, word)
            continue
        elif relation == "nummod" and word > head:
            relation = "flat"
        tree.relations[word] = relation


def _is_perfect(tree: Tree, auxiliary: int) -> bool:
    """Whether it stands for `have`, as in `he'd gone` and `she's been working`."""
    head, relation = tree.heads[auxiliary], tree.relations[auxiliary]
    later = [verb for verb in tree.children(head, "aux", "auxpass") if verb > auxiliary]
    verb = later[0] if later else head
    if relation == "auxpass":
        return tree.words[verb] == "been"
    return relation == "aux" and tree.tags[verb] in ("VBN", "VBD")


def _raise_small_clause(tree: Tree, word: int) -> None:
    """`made him happy`, `want him to go`: in UD `him` is the object of the first verb."""
    head = tree.heads[word]
    subjects = tree.children(word, "nsubj", "nsubjpass")
    if not subjects or subjects[0] < head or tree.upos[head] != "VERB":
        return
    verbs = [*tree.children(word, "aux", "auxpass"), word]
    is_finite = any(tree.tags[verb] in ("VBD", "VBP", "VBZ", "MD") for verb in verbs)
    has_marker = any(tree.tags[child] != "TO" for child in tree.children(word, "mark"))
    if not is_finite and not has_marker:
        tree.attach(subjects[0], head, "dobj")
        tree.relations[word] = "xcomp"


def _demote_copulas(tree: Tree) -> None:
    for word, lemma in enumerate(tree.lemmas):
        if lemma != "be" or tree.relations[word] in ("aux", "auxpass"):
            continue
        predicate = _predicate(tree, word)
        if predicate is not None:
            tree.promote(predicate, "cop")
            tree.upos[word] = "AUX"


def _predicate(tree: Tree, copula: int) -> int | None:
    if any(tree.words[word] == "there" for word in tree.children(copula, "expl")):
        return None
    if found := tree.children(copula, "acomp") or tree.children(copula, "attr"):
        return found[-1]
    places = tree.children(copula, "obl", "advmod", "prt")
    after = [word for word in places if word > copula]
    phrases = [word for word in after if tree.relations[word] == "obl"]
    asked = [word for word in places if tree.tags[word] == "WRB"]
    if tree.children(copula, "ccomp", "xcomp") and not phrases:
        return None
    found = [word for word in after if tree.words[word] in ("here", "there")]
    return next(iter(found or phrases or after[::-1] or asked), None)
