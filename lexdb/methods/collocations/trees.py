"""From the arcs of dependency trees to the relations that a lexicographer would list."""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import (
    Int8s,
    Int32s,
    Int64s,
    Mask,
    mask_of,
    number_keys,
    one_of,
    ranges,
    run_starts,
)
from lexdb.methods.collocations.grammar import Grammar, Role, Tag
from lexdb.methods.text import Text

# Rows: head token, dependent token, role, marker.
Arcs = Int64s

MAX_MARKER_TOKENS = 4
UNSPACED_MARKERS = ("ja", "zh", "ko")
# Topic and focus particles hide a case or stack on it, and say nothing about the relation.
FOCUS_PARTICLES = (
    "は も こそ さえ すら しか だけ のみ ばかり など なんか くらい ぐらい ずつ って なら"
)
KOREAN_FOCUS_PARTICLES = ("은", "는", "도", "만")
MARKED_ROLES = (Role.OBL, Role.NMOD)
JAPANESE_CORE_CASES = {Role.NSUBJ: "が", Role.OBJ: "を", Role.IOBJ: "に"}
JAPANESE_COORDINATORS = ("と", "や", "か", "とか")
# Any argument may be left out in these, so a missing one does not show where a clause's gap is.
PRO_DROP = ("ja", "zh", "ko")
MAX_CONJUNCT_CHAIN = 8  # of conjuncts that hang from one another
MAX_INHERITED = 32  # relations that a conjunct takes over: n subjects of n verbs would have n²

_PREDICATES = (Tag.VERB, Tag.ADJ)
_CONTENT = (Tag.NOUN, Tag.VERB, Tag.ADJ, Tag.ADV)
# The parts of speech that a relation's head and dependent may have. Others are parser errors.
ALLOWED_TAGS = {
    Role.NSUBJ: ((*_PREDICATES, Tag.NOUN), (Tag.NOUN,)),
    Role.OBJ: (_PREDICATES, (Tag.NOUN,)),
    Role.IOBJ: (_PREDICATES, (Tag.NOUN,)),
    Role.OBL: (_CONTENT, (Tag.NOUN,)),
    Role.NMOD: ((Tag.NOUN,), (Tag.NOUN,)),
    Role.AMOD: ((Tag.NOUN,), (*_PREDICATES, Tag.NOUN)),
    Role.ADVMOD: ((*_PREDICATES, Tag.ADV), (Tag.ADV, Tag.ADJ, Tag.NOUN)),
    Role.COMPOUND: (_CONTENT, _CONTENT),
    Role.PRT: ((Tag.VERB,), (Tag.ADP, Tag.ADV, Tag.OTHER)),
    Role.CONJ: (_CONTENT, _CONTENT),
    Role.XCOMP: (_PREDICATES, (*_PREDICATES, Tag.NOUN)),
    Role.ACL: ((Tag.NOUN,), _PREDICATES),
}


def tree_relations(
    text: Text, grammar: Grammar, heads: Int64s, roles: Int8s
) -> tuple[Arcs, list[str]]:
    """The relations between content words, and the markers that they refer to."""
    forest = _Forest(text, grammar, heads, roles)
    if grammar.lang == "ja":
        forest.relabel_japanese()
    forest.relabel_multiwords()
    forest.undo_passives()
    forest.relabel_particles()
    gaps = forest.gaps()  # first, since a participle whose gap is filled loses its own arc
    arcs = np.hstack([forest.explicit_arcs(), gaps, forest.shared_by_predicates()])
    arcs = np.hstack([arcs, forest.shared_by_conjuncts(arcs), forest.successive_conjuncts()])
    return forest.well_formed(arcs), forest.marker_names


class _Forest:
    """The trees of a shard, as arrays by token that the rules rewrite."""

    def __init__(self, text: Text, grammar: Grammar, heads: Int64s, roles: Int8s) -> None:
        self.text, self.grammar, self.heads = text, grammar, heads
        self.roles = np.where(heads >= 0, roles, np.int8(Role.NONE))
        self.tags = grammar.tags_in(text)
        self.markers, self.marker_names = _find_markers(text, grammar, heads, self.roles)
        self.passive = self.has_dependent(self.with_role(Role.PASSIVE_AUX, Role.PASSIVE_SUBJECT))
        self.unit_heads = text.unit_head_of
        self.words = text.words.astype(np.int64)  # NumPy indexes by no other type
        self.units = text.units[self.unit_heads]  # by token: the unit that it is in
        # Whether a token is in one unit with its head.
        self.bound = (heads >= 0) & (self.unit_heads == self.unit_heads[heads])

    def with_role(self, *roles: Role) -> Mask:
        return one_of(self.roles, *roles)

    def tagged(self, *tags: Tag) -> Mask:
        return one_of(self.tags, *tags)

    def last_dependent(self, wanted: Mask) -> Int64s:
        """For each token, its last dependent that is wanted, or -1."""
        children = np.full(len(self.heads), -1)
        found = np.flatnonzero(wanted & (self.heads >= 0))
        np.maximum.at(children, self.heads[found], found)
        return children

    def has_dependent(self, wanted: Mask) -> Mask:
        return mask_of(self.heads[np.flatnonzero(wanted)], len(self.heads))

    def marker(self, name: str) -> int:
        if name not in self.marker_names:
            self.marker_names.append(name)
        return self.marker_names.index(name)

    def marked(self, *names: str) -> Mask:
        return one_of(self.markers, *map(self.marker, names))

    def relabel_japanese(self) -> None:
        """Japanese UD leaves voice, coordination and the use of an adjective to the particles."""
        words, roles, heads = self.words, self.roles, self.heads
        auxiliary, subject = self.with_role(Role.AUX) & ~self.bound, self.with_role(Role.NSUBJ)
        self.passive |= self.has_dependent(auxiliary & self.grammar.passive_auxiliary[words])
        causative = self.has_dependent(auxiliary & self.grammar.causative_auxiliary[words])
        roles[subject & self.passive[heads]] = Role.PASSIVE_SUBJECT
        roles[subject & causative[heads]] = Role.NONE
        # In 水が飲みたい it is not the water that drinks.
        desiderative = self.has_dependent(auxiliary & self.grammar.desiderative_auxiliary[words])
        desiderative &= ~self.has_dependent(self.with_role(Role.OBJ, Role.OBL))
        roles[self.with_role(Role.NSUBJ) & self.marked("が") & desiderative[heads]] = Role.OBJ
        roles[self.with_role(Role.NMOD) & self.marked(*JAPANESE_COORDINATORS)] = Role.CONJ

        # In 背が高い人 it is not the person that is high.
        subjectless = self.tagged(Tag.ADJ) & ~self.has_dependent(subject)
        roles[subjectless & self.with_role(Role.ACL)] = Role.AMOD
        adverbial = subjectless & self.with_role(Role.ADVCL) & self.tagged(Tag.VERB)[heads]
        roles[adverbial] = Role.ADVMOD

    def relabel_multiwords(self) -> None:
        """A function word that belongs to a multiword unit marks no relation of that unit."""
        roles, heads, markers = self.roles, self.heads, self.markers
        tags = self.grammar.tags.take(self.units)
        # "Be born" is no passive.
        deponent = self.has_dependent(self.with_role(Role.PASSIVE_AUX) & self.bound)
        self.passive &= ~deponent
        roles[self.with_role(Role.PASSIVE_SUBJECT) & deponent[heads]] = Role.NSUBJ

        cases = self.last_dependent(self.with_role(Role.CASE))
        marked = np.flatnonzero(~self.bound & self.with_role(*MARKED_ROLES, Role.AGENT))
        marked = marked[cases[marked] >= 0]
        case_units = self.unit_heads[cases[marked]]
        # "Stay at home", 一緒に行く.
        adverbial = marked[(case_units == self.unit_heads[marked]) & (tags[marked] == Tag.ADV)]
        roles[adverbial[roles[adverbial] == Role.OBL]], markers[adverbial] = Role.ADVMOD, 0
        # "Take care of children".
        governed = marked[case_units == self.unit_heads[heads[marked]]]
        predicate = one_of(tags, *_PREDICATES)[heads]
        roles[governed[predicate[governed]]] = Role.OBJ
        if self.grammar.lang != "ja":
            roles[self.with_role(Role.NMOD) & ~self.bound & predicate] = Role.OBL

        # In "stand in front of a door" and "eat a lot of rice" the noun takes the unit's place.
        nouns = governed[one_of(tags[heads[governed]], Tag.ADP, Tag.ADV)]
        units = heads[nouns]
        heads[nouns], roles[nouns], markers[nouns] = heads[units], roles[units], markers[units]
        roles[units] = Role.NONE
        nouns, units = nouns[tags[units] == Tag.ADP], self.units[units[tags[units] == Tag.ADP]]
        nouns, units = nouns[heads[nouns] >= 0], units[heads[nouns] >= 0]
        roles[nouns] = np.where(self.tags[heads[nouns]] == Tag.NOUN, Role.NMOD, Role.OBL)
        for unit in np.unique(units).tolist():
            markers[nouns[units == unit]] = self.marker(self.grammar.keys[unit].replace(" ", "_"))

    def undo_passives(self) -> None:
        roles, heads = self.roles, self.heads
        # With an object beside it, a passive's subject is a recipient or a victim.
        patient = self.with_role(Role.PASSIVE_SUBJECT)
        has_object = self.has_dependent(self.with_role(Role.OBJ))
        roles[patient] = np.where(has_object[heads[patient]], Role.NONE, Role.OBJ)
        roles[self.with_role(Role.AGENT)] = Role.NSUBJ

    def relabel_particles(self) -> None:
        """The adverb of "give away" is a particle, like that of "give up"."""
        heads = self.heads
        follows_verb = self.tagged(Tag.VERB)[heads] & (heads < np.arange(len(heads)))
        adverb = self.with_role(Role.ADVMOD) & self.grammar.adverbial_particle[self.words]
        has_particle = self.has_dependent(self.with_role(Role.PRT))
        self.roles[adverb & follows_verb & ~has_particle[heads]] = Role.PRT

    def explicit_arcs(self) -> Arcs:
        """The trees' own arcs. A relative pronoun gives way to its antecedent."""
        roles = self.roles.copy()
        roles[self.with_role(Role.POSSESSOR)] = Role.NMOD
        if self.grammar.lang in PRO_DROP:
            roles[self.with_role(Role.RELATIVE_CLAUSE)] = Role.ACL
        tokens = np.flatnonzero(roles < int(Role.WINDOW))
        heads = self.heads[tokens]
        fillers = np.where(self._relative_pronouns()[tokens], self.heads[heads], tokens)
        arcs = np.stack([heads, fillers, roles[tokens], self.markers[tokens]])
        arcs[3, self.with_role(Role.POSSESSOR)[tokens]] = self.marker("poss")
        if self.grammar.lang not in PRO_DROP:
            # "The book is on the table" says what "the book on the table" says.
            locative = self.with_role(Role.NSUBJ)[tokens] & self.tagged(Tag.NOUN)[heads]
            rows = np.flatnonzero(locative & (self.markers[heads] > 0))
            arcs[:2, rows] = arcs[1::-1, rows]
            arcs[2, rows], arcs[3, rows] = Role.NMOD, self.markers[heads[rows]]
        return arcs

    def gaps(self) -> Arcs:
        """The noun that a clause modifies, where it can only be the missing argument."""
        if self.grammar.lang in PRO_DROP:
            return np.zeros((4, 0), np.int64)
        words, forms, heads, grammar = self.words, self.text.forms, self.heads, self.grammar
        verb, has_subject = self.tagged(Tag.VERB), self.has_dependent(self.with_role(Role.NSUBJ))
        complete = self.has_dependent(self.with_role(Role.OBJ, Role.XCOMP, Role.CCOMP, Role.CASE))
        # A stranded preposition or a relative adverb takes the gap: "the house I live in".
        complete |= self.has_dependent(self.with_role(Role.OBL) & self.tagged(Tag.ADP))
        complete |= self.has_dependent(self.with_role(Role.ADVMOD) & ~grammar.content[words])
        gapped = verb & ~complete & ~grammar.adverbial_noun[words][heads]

        contact = self.with_role(Role.RELATIVE_CLAUSE) & gapped & has_subject
        contact &= ~self.has_dependent(self._relative_pronouns())
        reduced = self.with_role(Role.ACL) & verb & ~self.has_dependent(self.with_role(Role.AUX))
        past = reduced & gapped & grammar.past_participle.take(forms)
        present = reduced & grammar.present_participle.take(forms) & ~has_subject
        # After a preposition it is a gerund: "the habit of smoking".
        present &= heads == np.arange(len(heads)) - 1
        self.roles[past | present] = Role.NONE
        clauses = (np.flatnonzero(contact | past), Role.OBJ), (np.flatnonzero(present), Role.NSUBJ)
        return np.hstack([_arcs(verbs, heads[verbs], role) for verbs, role in clauses])

    def shared_by_predicates(self) -> Arcs:
        """The arguments that one predicate has and another understands."""
        subjects = self.last_dependent(self.with_role(Role.NSUBJ))
        objects = self.last_dependent(self.with_role(Role.OBJ))
        # "The soup tastes good", "keep the door open".
        adjectives = np.flatnonzero(self.with_role(Role.XCOMP) & self.tagged(Tag.ADJ))
        verbs = self.heads[adjectives]
        described = np.where(objects[verbs] >= 0, objects[verbs], subjects[verbs])
        # "The dog barked and ran."
        second = np.flatnonzero(self.with_role(Role.CONJ) & self.tagged(*_PREDICATES))
        second = second[subjects[second] < 0]
        first = self.heads[second]
        active = ~self.passive[second] & ~self.passive[first]
        # "The cars were washed and sold", "buy and sell cars".
        passive = self.passive[first] & self.grammar.past_participle[self.text.forms[second]]
        adjacent = (first == second - 2) & (objects[first] > second)
        shares_object = (objects[second] < 0) & (passive | adjacent)
        return np.hstack(
            [
                _arcs(adjectives, described, Role.NSUBJ),
                _arcs(second[active], subjects[first[active]], Role.NSUBJ),
                _arcs(second[shares_object], objects[first[shares_object]], Role.OBJ),
            ]
        )

    def successive_conjuncts(self) -> Arcs:
        """In "salt, pepper and oil" the tree ties both to the first, but not to each other."""
        conjuncts = np.flatnonzero(self.with_role(Role.CONJ))
        conjuncts = conjuncts[np.argsort(self.heads[conjuncts], kind="stable")]
        rows = np.flatnonzero(np.diff(self.heads[conjuncts]) == 0)
        rows = rows[np.argsort(conjuncts[rows])]
        return _arcs(conjuncts[rows], conjuncts[rows + 1], Role.CONJ)

    def _relative_pronouns(self) -> Mask:
        found = np.flatnonzero(self.grammar.relative_pronoun[self.words])
        heads = self.heads[found]
        in_clause = (heads >= 0) & (self.roles[heads] == Role.RELATIVE_CLAUSE)
        return mask_of(found[in_clause], len(self.heads))

    def shared_by_conjuncts(self, arcs: Arcs) -> Arcs:
        """A conjunct has the relations in which the first of its group is the dependent."""
        conjunct = self.with_role(Role.CONJ)
        conjuncts = np.flatnonzero(conjunct)
        firsts = self.heads[conjuncts]
        for _ in range(MAX_CONJUNCT_CHAIN):
            firsts = np.where(conjunct[firsts], self.heads[firsts], firsts)
        alike = self.tags[conjuncts] == self.tags[firsts]
        alike |= self.tags[firsts] == Tag.PRON
        alike &= ~self.has_dependent(self.with_role(Role.NSUBJ))[conjuncts]
        conjuncts, firsts = conjuncts[alike], firsts[alike]

        is_first = mask_of(firsts, len(self.heads) + 1)
        arcs = arcs.compress(is_first[arcs[1]] & (arcs[2] != Role.CONJ), axis=1)
        arcs = arcs[:, np.argsort(arcs[1], kind="stable")]
        starts = np.searchsorted(arcs[1], firsts)
        sizes = np.minimum(np.searchsorted(arcs[1], firsts, side="right") - starts, MAX_INHERITED)
        shared = arcs.take(ranges(starts, sizes), axis=1)
        shared[1] = np.repeat(conjuncts, sizes)
        if self.grammar.lang != "ja":
            own = self.markers[shared[1]]
            shared[3] = np.where(own > 0, own, shared[3])
        return shared

    def well_formed(self, arcs: Arcs) -> Arcs:
        """The arcs between two content words with allowed tags, each with its final marker."""
        allowed = np.zeros((len(Role), len(Tag), len(Tag)), np.bool_)
        for role, (head_tags, dependent_tags) in ALLOWED_TAGS.items():
            allowed[role][np.ix_(head_tags, dependent_tags)] = True
        heads, dependents, roles, _ = arcs
        inner = self.unit_heads[heads] == self.unit_heads[dependents]
        own_words, own_tags = self.words[arcs[:2]], self.tags[arcs[:2]]
        words = np.where(inner, own_words, self.units[arcs[:2]])
        tags = np.where(words == own_words, own_tags, self.grammar.tags[words])
        content, cells = self.grammar.content[words], roles * len(Tag) ** 2 + tags[1]
        keep = allowed.take(cells + tags[0] * np.int64(len(Tag)))
        # What modifies the noun of 影響を与える modifies the whole.
        as_noun = allowed.take(cells + own_tags[0] * np.int64(len(Tag)))
        keep |= one_of(tags[0], *_PREDICATES) & as_noun
        keep &= content[0] & (content[1] | (roles == Role.PRT))
        keep &= (roles != Role.CONJ) | (tags[0] == tags[1])
        keep &= (heads >= 0) & (dependents >= 0) & (words[0] != words[1])
        arcs = arcs.compress(keep, axis=1)

        arcs[3] *= one_of(arcs[2], *MARKED_ROLES)
        if self.grammar.lang == "ja":
            for role, case in JAPANESE_CORE_CASES.items():
                arcs[3, arcs[2] == role] = self.marker(case)
        return arcs


def _arcs(heads: Int64s, dependents: Int64s, role: Role) -> Arcs:
    return np.stack([heads, dependents, np.full_like(heads, role), np.zeros_like(heads)])


def _find_markers(
    text: Text, grammar: Grammar, heads: Int64s, roles: Int8s
) -> tuple[Int32s, list[str]]:
    """Each token's adposition or case particle (`out_of`, `を`), as an index in a list. 0: none."""
    case = one_of(roles, Role.CASE)
    if grammar.lang == "zh":
        # Chinese treebanks attach adjectival prefixes such as 大 as `case` too.
        case &= grammar.tags[text.words] != Tag.ADJ
    fixed = one_of(roles, Role.FIXED) & case[heads]
    parts = np.flatnonzero(case | fixed)
    hosts = np.where(fixed[parts], heads[heads[parts]], heads[parts])
    order = np.argsort(hosts, kind="stable")
    parts, hosts = parts[order], hosts[order]
    starts = np.flatnonzero(run_starts(hosts))
    ranks = ranges(0 * starts, np.diff(starts, append=len(hosts)))

    # Number the distinct sequences a token at a time, so that each is spelt out only once.
    sequence_of = np.zeros(len(heads), np.int64)
    sequences: list[tuple[str, ...]] = [()]
    # A Korean particle has several forms: 로, 으로, (으)로.
    ko = grammar.lang == "ko"
    spellings, spelt = (grammar.keys, text.words) if ko else (grammar.spellings, text.forms)
    for rank in range(MAX_MARKER_TOKENS):
        part, host = parts[ranks == rank], hosts[ranks == rank]
        before, added = sequence_of[host], spelt[part]
        firsts, step_of = number_keys(before, added)
        sequence_of[host] = len(sequences) + step_of
        steps = zip(before[firsts].tolist(), spellings.take(added[firsts]), strict=True)
        sequences += [(*sequences[shorter], spelling) for shorter, spelling in steps]

    ids: dict[str, int] = {}
    marker_of = [ids.setdefault(_spell_marker(s, grammar.lang), len(ids)) for s in sequences]
    return np.array(marker_of, np.int32)[sequence_of], list(ids)


def _spell_marker(parts: Sequence[str], lang: str) -> str:
    parts = [part for part in parts if part.isalpha()]
    if lang == "ja":
        parts = [part for part in parts if part not in FOCUS_PARTICLES.split()]
        marker = "".join(parts)
        # Analysers differ on whether には is one token or two.
        return marker[:-1] if len(marker) > 1 and marker[-1] in "はも" else marker
    if lang == "ko":
        parts = [part for part in parts if part not in KOREAN_FOCUS_PARTICLES]
    return ("" if lang in UNSPACED_MARKERS else "_").join(parts)
