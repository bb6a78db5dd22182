"""The `signs` table of the rules, checked. Its TOML file explains each key."""

from dataclasses import dataclass, fields
from typing import Any

from lexdb.errors import InputError
from lexdb.methods.trees.rule_tables import entries, string, strings
from lexdb.methods.trees.tree import Tables


@dataclass(frozen=True)
class SignRules:
    separator: str = " "
    markers: str = "before"
    subject_control: tuple[str, ...] = ()
    object_control_markers: tuple[str, ...] = ()
    negations: tuple[str, ...] = ()
    negative_adverbs: tuple[str, ...] = ()
    not_negations: tuple[str, ...] = ()
    relative_pronouns: tuple[str, ...] = ()
    light_verbs: tuple[str, ...] = ()
    light_verb_ending: str = ""
    nominalizers: tuple[str, ...] = ()
    focus_particles: tuple[str, ...] = ()
    participle_tags: tuple[str, ...] = ()
    suffix_tags: tuple[str, ...] = ()


_KEYS = {field.name: field.default for field in fields(SignRules)}


def sign_rules(tables: Tables, lang: str) -> SignRules:
    found: dict[str, Any] = {}
    for key, (where, value) in entries(tables, "signs", lang).items():
        if key not in _KEYS:
            raise InputError(f"the rule {where} is unknown; the keys are {', '.join(_KEYS)}")
        if key == "markers" and value not in ("before", "after"):
            raise InputError(f'the rule {where} must be "before" or "after"')
        single = isinstance(_KEYS[key], str)
        found[key] = string(where, value) if single else tuple(strings(where, value))
    return SignRules(**found)
