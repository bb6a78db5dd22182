"""The `signs` table of the rules, checked. Its TOML file explains each key."""

from dataclasses import dataclass, fields
from typing import Any

from lexdb.errors import InputError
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
    languages = tables.get("signs", {})
    found: dict[str, Any] = {}
    for name in ("default", lang):
        table = languages.get(name, {}) if isinstance(languages, dict) else None
        if not isinstance(table, dict):
            raise InputError(f"in the rules, signs.{name} must be a table: [signs.{name}]")
        for key, value in table.items():
            found[key] = _checked(key, value, f"in the rules, {key} of [signs.{name}]")
    return SignRules(**found)


def _checked(key: str, value: object, where: str) -> str | tuple[str, ...]:
    if key not in _KEYS:
        raise InputError(f"{where} is unknown; the keys are {', '.join(_KEYS)}")
    if key == "markers" and value not in ("before", "after"):
        raise InputError(f'{where} must be "before" or "after"')
    if isinstance(_KEYS[key], str):
        if not isinstance(value, str):
            raise InputError(f"{where} must be a string")
        return value
    if not isinstance(value, list) or not all(isinstance(word, str) and word for word in value):
        raise InputError(f"{where} must be a list of words")
    return tuple(value)
