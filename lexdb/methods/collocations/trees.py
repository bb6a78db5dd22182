"""From the arcs of dependency trees to the relations that a lexicographer would list."""

from collections.abc import Sequence

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s, Int64s, Mask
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
        self.units = text.units[self.unit_heads]  # by token: the unit that it is in
        # Whether a token is in one unit with its head.
        self.bound = (heads >= 0) & (self.unit_heads == self.unit_heads[heads])

    def with_role(self, *roles: Role) -> Mask:
        return np.isin(self.roles, roles)

    def last_dependent(self, wanted: Mask) -> Int64s:
        """For each token, its last dependent that is wanted, or -1."""
        children = np.full(len(self.heads), -1)
        found = np.flatnonzero(wanted & (self.heads >= 0))
        np.maximum.at(children, self.heads[found], found)
        return children

    def has_dependent(self, wanted: Mask) -> Mask:
        return self.last_dependent(wanted) >= 0

    def marker(self, name: str) -> int:
        if name not in self.marker_names:
            self.marker_names.append(name)
        return self.marker_names.index(name)

    def marked(self, *names: str) -> Mask:
        return np.isin(self.markers, [self.marker(name) for name in names])

    def relabel_japanese(self) -> None:
        """Japanese UD leaves voice, coordination and the use of an adjective to the particles."""
        words, roles, heads = self.text.words, self.roles, self.heads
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
        subjectless = (self.tags == Tag.ADJ) & ~self.has_dependent(subject)
        roles[subjectless & self.with_role(Role.ACL)] = Role.AMOD
        adverbial = subjectless & self.with_role(Role.ADVCL) & (self.tags[heads] == Tag.VERB)
        roles[adverbial] = Role.ADVMOD

    def relabel_multiwords(self) -> None:
        """A function word that belongs to a multiword unit marks no relation of that unit."""
        roles, heads, markers = self.roles, self.heads, self.markers
        tags = self.grammar.tags[self.units]
        # "Be born" is no passive.
        deponent = self.has_dependent(self.with_role(Role.PASSIVE_AUX) & self.bound)
        self.passive &= ~deponent
        roles[self.with_role(Role.PASSIVE_SUBJECT) & deponent[heads]] = Role.NSUBJ

        cases = self.last_dependent(self.with_role(Role.CASE))
        marked = (cases >= 0) & ~self.bound & self.with_role(*MARKED_ROLES, Role.AGENT)
        case_units = self.unit_heads[cases]
        # "Stay at home", 一緒に行く.
        adverbial = marked & (case_units == self.unit_heads) & (tags == Tag.ADV)
        roles[adverbial & self.with_role(Role.OBL)], markers[adverbial] = Role.ADVMOD, 0
        # "Take care of children".
        governed = marked & (case_units == self.unit_heads[heads])
        predicate = np.isin(tags, _PREDICATES)[heads]
        roles[governed & predicate] = Role.OBJ
        if self.grammar.lang != "ja":
            roles[self.with_role(Role.NMOD) & ~self.bound & predicate] = Role.OBL

        # In "stand in front of a door" and "eat a lot of rice" the noun takes the unit's place.
        nouns = np.flatnonzero(governed & np.isin(tags, (Tag.ADP, Tag.ADV))[heads])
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
        follows_verb = (self.tags[heads] == Tag.VERB) & (heads < np.arange(len(heads)))
        adverb = self.with_role(Role.ADVMOD) & self.grammar.adverbial_particle[self.text.words]
        has_particle = self.has_dependent(self.with_role(Role.PRT))
        self.roles[adverb & follows_verb & ~has_particle[heads]] = Role.PRT

    def explicit_arcs(self) -> Arcs:
        """The trees' own arcs. A relative pronoun gives way to its antecedent."""
        tokens, heads = np.arange(len(self.heads)), self.heads
        fillers = np.where(self._relative_pronouns(), heads[heads], tokens)
        arcs = np.stack([heads, fillers, self.roles, self.markers])
        arcs[2:, self.with_role(Role.POSSESSOR)] = [[Role.NMOD], [self.marker("poss")]]
        if self.grammar.lang in PRO_DROP:
            arcs[2, self.with_role(Role.RELATIVE_CLAUSE)] = Role.ACL
        else:
            # "The book is on the table" says what "the book on the table" says.
            locative = self.with_role(Role.NSUBJ) & (self.tags[heads] == Tag.NOUN)
            locative &= self.markers[heads] > 0
            arcs[:2, locative] = arcs[1::-1, locative]
            arcs[2, locative], arcs[3, locative] = Role.NMOD, self.markers[heads[locative]]
        return arcs[:, arcs[2] < Role.WINDOW]

    def gaps(self) -> Arcs:
        """The noun that a clause modifies, where it can only be the missing argument."""
        if self.grammar.lang in PRO_DROP:
            return np.zeros((4, 0), np.int64)
        words, forms, heads, grammar = self.text.words, self.text.forms, self.heads, self.grammar
        verb, has_subject = self.tags == Tag.VERB, self.has_dependent(self.with_role(Role.NSUBJ))
        complete = self.has_dependent(self.with_role(Role.OBJ, Role.XCOMP, Role.CCOMP, Role.CASE))
        # A stranded preposition or a relative adverb takes the gap: "the house I live in".
        complete |= self.has_dependent(self.with_role(Role.OBL) & (self.tags == Tag.ADP))
        complete |= self.has_dependent(self.with_role(Role.ADVMOD) & ~grammar.content[words])
        gapped = verb & ~complete & ~grammar.adverbial_noun[words[heads]]

        contact = self.with_role(Role.RELATIVE_CLAUSE) & gapped & has_subject
        contact &= ~self.has_dependent(self._relative_pronouns())
        reduced = self.with_role(Role.ACL) & verb & ~self.has_dependent(self.with_role(Role.AUX))
        past = reduced & gapped & grammar.past_participle[forms]
        present = reduced & grammar.present_participle[forms] & ~has_subject
        # After a preposition it is a gerund: "the habit of smoking".
        present &= heads == np.arange(len(heads)) - 1
        self.roles[past | present] = Role.NONE
        return np.hstack(
            [_arcs(contact | past, heads, Role.OBJ), _arcs(present, heads, Role.NSUBJ)]
        )

    def shared_by_predicates(self) -> Arcs:
        """The arguments that one predicate has and another understands."""
        tokens, heads = np.arange(len(self.heads)), self.heads
        subjects = self.last_dependent(self.with_role(Role.NSUBJ))
        objects = self.last_dependent(self.with_role(Role.OBJ))
        # "The soup tastes good", "keep the door open".
        predicative = self.with_role(Role.XCOMP) & (self.tags == Tag.ADJ)
        described = np.where(objects >= 0, objects, subjects)[heads]
        # "The dog barked and ran."
        second = self.with_role(Role.CONJ) & np.isin(self.tags, _PREDICATES) & (subjects < 0)
        active = second & ~self.passive & ~self.passive[heads]
        # "The cars were washed and sold", "buy and sell cars".
        passive = self.passive[heads] & self.grammar.past_participle[self.text.forms]
        adjacent = (heads == tokens - 2) & (objects[heads] > tokens)
        return np.hstack(
            [
                _arcs(predicative, described, Role.NSUBJ),
                _arcs(active, subjects[heads], Role.NSUBJ),
                _arcs(second & (objects < 0) & (passive | adjacent), objects[heads], Role.OBJ),
            ]
        )

    def successive_conjuncts(self) -> Arcs:
        """In "salt, pepper and oil" the tree ties both to the first, but not to each other."""
        conjuncts = np.flatnonzero(self.with_role(Role.CONJ))
        conjuncts = conjuncts[np.argsort(self.heads[conjuncts], kind="stable")]
        siblings = np.diff(self.heads[conjuncts]) == 0
        following = np.full(len(self.heads), -1)
        following[conjuncts[:-1][siblings]] = conjuncts[1:][siblings]
        return _arcs(following >= 0, following, Role.CONJ)

    def _relative_pronouns(self) -> Mask:
        in_clause = (self.heads >= 0) & self.with_role(Role.RELATIVE_CLAUSE)[self.heads]
        return in_clause & self.grammar.relative_pronoun[self.text.words]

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

        arcs = arcs[:, np.isin(arcs[1], firsts) & (arcs[2] != Role.CONJ)]
        arcs = arcs[:, np.argsort(arcs[1], kind="stable")]
        starts = np.searchsorted(arcs[1], firsts)
        sizes = np.minimum(np.searchsorted(arcs[1], firsts, side="right") - starts, MAX_INHERITED)
        picks = np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        shared = arcs[:, picks]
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
        arcs = arcs[:, (arcs[0] >= 0) & (arcs[1] >= 0)]
        heads, dependents, roles, _ = arcs
        inner = self.unit_heads[heads] == self.unit_heads[dependents]
        words = np.where(inner, self.text.words[arcs[:2]], self.units[arcs[:2]])
        single = words == self.text.words[arcs[:2]]
        tags = np.where(single, self.tags[arcs[:2]], self.grammar.tags[words])
        content = self.grammar.content[words]
        keep = allowed[roles, tags[0], tags[1]]
        # What modifies the noun of 影響を与える modifies the whole.
        keep |= np.isin(tags[0], _PREDICATES) & allowed[roles, self.tags[heads], tags[1]]
        keep &= content[0] & (content[1] | (roles == Role.PRT))
        keep &= (roles != Role.CONJ) | (tags[0] == tags[1])
        arcs = arcs[:, keep & (words[0] != words[1])]

        arcs[3, ~np.isin(arcs[2], MARKED_ROLES)] = 0
        if self.grammar.lang == "ja":
            for role, case in JAPANESE_CORE_CASES.items():
                arcs[3, arcs[2] == role] = self.marker(case)
        return arcs


def _arcs(heads: Mask, dependents: Int64s, role: Role) -> Arcs:
    found = np.flatnonzero(heads)
    return np.stack([found, dependents[found], np.full_like(found, role), np.zeros_like(found)])


def _find_markers(
    text: Text, grammar: Grammar, heads: Int64s, roles: Int8s
) -> tuple[Int32s, list[str]]:
    """Each token's adposition or case particle (`out_of`, `を`), as an index in a list. 0: none."""
    case = (roles == Role.CASE) & (heads >= 0)
    if grammar.lang == "zh":
        # Chinese treebanks attach adjectival prefixes such as 大 as `case` too.
        case &= grammar.tags[text.words] != Tag.ADJ
    fixed = (roles == Role.FIXED) & (heads >= 0) & case[heads]
    parts = np.flatnonzero(case | fixed)
    hosts = np.where(fixed[parts], heads[heads[parts]], heads[parts])
    order = np.argsort(hosts, kind="stable")
    parts, hosts = parts[order], hosts[order]
    ranks = np.arange(len(parts)) - np.searchsorted(hosts, hosts)

    # Number the distinct sequences a token at a time, so that each is spelt out only once.
    sequence_of = np.zeros(len(heads), np.int64)
    sequences: list[tuple[str, ...]] = [()]
    # A Korean particle has several forms: 로, 으로, (으)로.
    ko = grammar.lang == "ko"
    spellings, spelt = (grammar.keys, text.words) if ko else (grammar.spellings, text.forms)
    forms = max(len(spellings), 1)
    for rank in range(MAX_MARKER_TOKENS):
        part, host = parts[ranks == rank], hosts[ranks == rank]
        steps, step_of = np.unique(sequence_of[host] * forms + spelt[part], return_inverse=True)
        sequence_of[host] = len(sequences) + step_of
        sequences += [(*sequences[s // forms], spellings[s % forms]) for s in steps]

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
