"""What a parse shows of a clause: that it is one, its voice, and the role that it lacks."""

from lexdb.methods.trees.dependencies.rules import Rules
from lexdb.methods.trees.dependencies.units import SUBJECTS, Unit

_CLAUSAL = ("csubj", "ccomp", "advcl", "acl")
_OF_A_CLAUSE = (*SUBJECTS, "cop", "aux", "expl", "obj", "iobj", "xcomp", "ccomp")
_WORDLIKE = ("amod", "compound", "case", "mark", "fixed", "flat", "aux", "cop", "cc", "punct")


def heads_clause(unit: Unit) -> bool:
    if unit.base in _CLAUSAL or unit.empty or unit.verbal:
        return True
    if unit.base in _WORDLIKE:
        return bool(unit.find(*SUBJECTS, "obj"))
    return unit.word.upos in ("VERB", "AUX") or bool(unit.find(*_OF_A_CLAUSE))


def mark_passives(root: Unit, rules: Rules) -> set[Unit]:
    """The heads of the passive clauses. Their auxiliaries become `aux:pass`."""
    passive: set[Unit] = set()
    waiting = [(root, False)]
    while waiting:
        unit, inherited = waiting.pop()
        auxiliaries = unit.find("aux")
        negated = any(rules.among("negations", aux.word) for aux in auxiliaries)
        for aux in auxiliaries:
            potential = negated and rules.among("potential_auxiliaries", aux.word)
            if rules.among("passive_auxiliaries", aux.word) and not potential:
                aux.relation = "aux:pass"
        shown = any(c.relation.endswith((":pass", ":agent")) for c in unit.children if not c.moved)
        bare = rules.among("participles", unit.word) and not unit.find("aux", "cop")
        reduced = unit.base in ("acl", "advcl") and not unit.find(*SUBJECTS, "obj")
        if shown or (bare and reduced) or (inherited and (bare or unit.empty)):
            passive.add(unit)
        waiting += [(c, c.base == "conj" and unit in passive) for c in unit.children]
    return passive


def subject(unit: Unit) -> Unit | None:
    return next((c for c in unit.find(*SUBJECTS) if not c.relation.endswith(":outer")), None)


def subject_gap(unit: Unit, passive: bool) -> str:
    """The role of the subject, if the clause has none."""
    if subject(unit) or unit.find("expl"):
        return ""
    if not passive:
        return "Sn"
    return "Oi" if unit.find("obj") else "On"


def relative_gap(unit: Unit, noun: Unit, passive: bool, rules: Rules) -> str:
    """The role of the noun, in a relative clause with no pronoun to show it."""
    if gap := subject_gap(unit, passive):
        return gap
    complete = passive or unit.word.upos != "VERB" or unit.find("obj", "ccomp", "xcomp", "expl")
    adverbial = any(
        child.word.upos == "ADP" or child.filler or rules.among("relative_words", word.word)
        for child in unit.children
        if child.base not in ("case", "mark", "compound", "advcl", "conj")
        for word in (child, *child.find("nmod", "det"))
    )
    if complete or adverbial or rules.among("clause_nouns", noun.word):
        return ""
    return "On" if _wants_object(unit, rules) else ""


def _wants_object(verb: Unit, rules: Rules) -> bool:
    """A Japanese noun need have no role in its clause, so something must show that it has."""
    if rules.among("intransitives", verb.word):
        return False
    if not rules.head_final or rules.among("transitives", verb.word):
        return True
    agent = subject(verb)
    return agent is not None and rules.among("people", agent.word)
