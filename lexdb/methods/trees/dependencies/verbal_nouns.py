"""Japanese clauses that a parse shows as noun phrases: 会社を辞め、東京へ移住。"""

from lexdb.methods.trees.dependencies.rules import Rules
from lexdb.methods.trees.dependencies.units import Unit


def mend_clauses(root: Unit, rules: Rules) -> None:
    """Mark the verbal nouns that end a clause, and make their modifiers those of a verb."""
    waiting = [root]
    while waiting:
        unit = waiting.pop()
        waiting += unit.children
        if unit.base not in ("root", "advcl", "ccomp"):
            continue
        for clause in unit.find("acl"):
            if rules.classes.get("continuatives", lambda _: False)(clause.ending()):
                clause.relation = "advcl"
        if _is_verbal(unit, rules):
            unit.verbal = True
            for modifier in unit.find("nmod"):
                modifier.relation = "obl"


def _is_verbal(unit: Unit, rules: Rules) -> bool:
    if not rules.among("verbal_nouns", unit.word) or unit.find("cop", "det", "amod", "acl", "case"):
        return False
    marks = {
        child: [mark.word for mark in child.find("case")][-1:]
        for child in unit.find("nmod", "nsubj")
    }
    if any(
        child.base == "nmod" and (not last or rules.among("genitives", last[0]))
        for child, last in marks.items()
    ):
        return False
    # A topic alone shows no verb: 趣味は料理.
    cased = any(rules.among("case_particles", word) for last in marks.values() for word in last)
    return cased or bool(unit.find("obj", "iobj", "obl", "ccomp", "advcl"))
