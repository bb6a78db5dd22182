"""spaCy's way of cutting English, with the model's own rules, once for each distinct chunk.

A chunk lies between two spaces. It loses its prefixes and suffixes, and what is left is cut at its
infixes. Special cases, such as `can't` and `e.g.`, overrule all three.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from lexdb.analysis.spacy.docs import Doc
from lexdb.analysis.spacy.hashing import string_id

CACHED_CHUNKS = 200_000
ROLE = r":[a-z:]{2,20}:`"

_Token = tuple[str, str]  # its form, and its norm if a special case gives one


def mended(rules: dict[str, Any], legacy: bool) -> dict[str, Any]:
    """Part `than I.`, `OmegaT.` and `file(s)`, and keep `id` whole.

    Where markup is not masked, only part it from the word in :class:`Path`.
    """
    prefixes, infixes = rules["prefix_search"], rules["infix_finditer"]
    if legacy:
        return rules | {
            "prefix_search": f"^{ROLE}|{prefixes}",
            "infix_finditer": f"{ROLE}|{infixes}",
        }
    return rules | {
        "suffix_search": rules["suffix_search"] + r"|(?<=^I)\.$|(?<=[a-z]{2}[A-Z])\.$",
        "infix_finditer": infixes + r"|(?<=[A-Za-z])[()](?=[A-Za-z])",
        "exceptions": {k: case for k, case in rules["exceptions"].items() if k.lower() != "id"},
    }


class Tokenizer:
    def __init__(self, rules: dict[str, Any]) -> None:
        self._prefix = re.compile(rules["prefix_search"]).match
        self._suffix = re.compile(rules["suffix_search"]).search
        self._infixes = re.compile(rules["infix_finditer"]).finditer
        self._is_url = re.compile(rules["url_match"]).match
        orth, norm = string_id("ORTH"), string_id("NORM")
        self._special = {
            chunk: [(token[orth], token.get(norm, "")) for token in case]
            for chunk, case in rules["exceptions"].items()
        }
        self._longest_special = max(map(len, self._special))
        self._tokens = lru_cache(CACHED_CHUNKS)(self._cut)
        self._parts = cache(self._find_parts)

    def __call__(self, text: str) -> Doc:
        tokens = chain.from_iterable(map(self._tokens, text.split(" ")))
        forms, norms, spaces = zip(*tokens, strict=True)
        return Doc(forms, (*spaces[:-1], False), norms)

    def _cut(self, chunk: str) -> tuple[tuple[str, str, bool], ...]:
        if _is_plain(chunk) and chunk not in self._special:
            return ((chunk, "", True),)
        tokens = self._with_special_cases(self._split(chunk, self._special))
        return tuple((*token, i == len(tokens)) for i, token in enumerate(tokens, 1))

    def _split(self, rest: str, special: dict[str, list[_Token]]) -> list[_Token]:
        before, after = [], []
        while rest and rest not in special and not _is_plain(rest):
            prefix = found[0] if (found := self._prefix(rest)) else ""
            inner = rest.removeprefix(prefix)
            suffix = found[0] if inner not in special and (found := self._suffix(inner)) else ""
            if not (prefix or suffix):
                break
            if suffix and rest.removesuffix(suffix) in special:
                prefix = ""
            before.append((prefix, ""))
            after.append((suffix, ""))
            rest = rest[len(prefix) : len(rest) - len(suffix)]
        middle = special.get(rest) or [(form, "") for form in self._at_infixes(rest)]
        return [token for token in (*before, *middle, *reversed(after)) if token[0]]

    def _at_infixes(self, text: str) -> Iterator[str]:
        done = 0
        if not (_is_plain(text) or self._is_url(text)):
            for infix in self._infixes(text):
                if infix.start():
                    yield from (text[done : infix.start()], infix[0])
                    done = infix.end()
        yield text[done:]

    def _with_special_cases(self, tokens: list[_Token]) -> list[_Token]:
        """Those that the affixes have cut up, the longest first."""
        forms, matches = [form for form, _ in tokens], []
        for start in range(len(forms)):
            text = ""
            for stop in range(start + 1, len(forms) + 1):
                if len(text := text + forms[stop - 1]) > self._longest_special:
                    break
                if text in self._special and self._parts(text) == forms[start:stop]:
                    matches.append((start, stop, text))
        seen: set[int] = set()
        taken = []
        for start, stop, text in sorted(matches, key=lambda match: match[0] - match[1]):
            if seen.isdisjoint((start, stop - 1)):
                taken.append((start, stop, text))
            seen.update(range(start, stop))
        for start, stop, text in sorted(taken, reverse=True):
            tokens[start:stop] = self._special[text]
        return tokens

    def _find_parts(self, case: str) -> list[str]:
        """What the affixes alone make of a special case, if it has any."""
        has_affix = self._prefix(case) or self._suffix(case) or any(self._infixes(case))
        return [form for form, _ in self._split(case, {})] if has_affix else []


def _is_plain(text: str) -> bool:
    """No affix is made of letters alone."""
    return text.isascii() and text.isalpha()
