"""The lemma, part of speech and features that the English model's rules give a word on its own."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

_Test = Mapping[str, Any]  # by attribute: a value, or an operator with its argument


class Ruler:
    def __init__(self, rules: Sequence[Mapping[str, Any]]) -> None:
        self._rules: list[tuple[_Test, Mapping[str, str]]] = [
            (pattern[0], rule["attrs"])
            for rule in rules
            for pattern in rule["patterns"]
            if len(pattern) == 1
        ]
        self._named: set[str] = set()
        expressions = [r"^\s+$"]
        for wanted in (test["LOWER"] for test, _ in self._rules if "LOWER" in test):
            if isinstance(wanted, str):
                self._named.add(wanted)
            elif "IN" in wanted:
                self._named.update(wanted["IN"])
            else:
                expressions.append(wanted["REGEX"])
        self._is_described = re.compile("|".join(expressions)).search
        self._candidates, self._apply = cache(self._find_candidates), cache(self._apply_rules)

    def __call__(self, form: str, tag: str, relation: str) -> tuple[str, str, str]:
        word = form.lower()
        # The rules treat alike all the words that they do not name.
        is_named = word in self._named or self._is_described(word)
        return self._apply(word if is_named else "word", tag, relation)

    def _find_candidates(self, word: str, tag: str) -> list[tuple[Any, Mapping[str, str]]]:
        return [
            (test.get("DEP"), values)
            for test, values in self._rules
            if _fits(test.get("TAG"), tag) and _fits(test.get("LOWER"), word)
            if test.get("IS_SPACE") in (None, word.isspace())
        ]

    def _apply_rules(self, word: str, tag: str, relation: str) -> tuple[str, str, str]:
        found = {"LEMMA": "", "POS": "", "MORPH": ""}
        for wanted, values in self._candidates(word, tag):
            if _fits(wanted, relation):
                found |= values
        return found["LEMMA"], found["POS"], found["MORPH"].strip("_")


def _fits(wanted: str | Mapping[str, Any] | None, value: str) -> bool:
    if wanted is None or isinstance(wanted, str):
        return wanted in (None, value)
    if "REGEX" in wanted:
        return bool(re.search(wanted["REGEX"], value))
    return value in wanted["IN"] if "IN" in wanted else value not in wanted["NOT_IN"]
