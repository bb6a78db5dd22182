"""A transliteration grammar as TSV: `latin`, `kana`, and optionally `weight` and `after`."""

import os
import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from operator import itemgetter
from pathlib import Path

from lexdb.errors import InputError
from lexdb.formats.io.text import TextFile, open_texts
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.methods.names.grammar import MAX_CONTEXT, Grammar, Pair, Rule
from lexdb.methods.names.spelling import ACCENTS, composed, letters, script_of, spell

DEFAULT_PATH = Path(__file__).with_name("grammar.tsv")
COLUMNS = ("latin", "kana", "weight", "after")
DEFAULT_WEIGHT = 5.0
MAX_WEIGHT = 100
MAX_SIDE = 40

_LATIN = re.compile(f"[a-z0-9 {ACCENTS}]{{0,{MAX_SIDE}}}")
_KANA = re.compile(f"[a-z0-9NQ: ]{{0,{MAX_SIDE}}}")


@cache
def default_grammar() -> Grammar:
    return read_grammar(DEFAULT_PATH)


def read_grammar(path: str | os.PathLike[str], encoding: str | None = None) -> Grammar:
    """Of two lines for the same rule and context, the later holds."""
    rules: dict[tuple[str, str, tuple[Pair, ...]], Rule] = {}
    with open_texts([path], ReadOptions(encoding=encoding)) as texts:
        for text in texts:
            for rule in _rules(text):
                rules[rule.latin, rule.kana, rule.after] = rule
    if all(rule.after for rule in rules.values()):
        raise InputError(f"{path} holds no rules; write one a line: letters, a tab, and their kana")
    return Grammar(tuple(rules.values()))


def grammar_lines(grammar: Grammar, comments: Sequence[str] = ()) -> Iterator[str]:
    yield from (f"# {line}\n" for comment in comments for line in comment.splitlines())
    yield "\t".join(COLUMNS) + "\n"
    for rule in grammar.rules:
        after = " ".join(f"{_shown(latin)}>{_shown(kana)}" for latin, kana in rule.after)
        cells = _shown(rule.latin), _shown(rule.kana), f"{rule.weight:g}", after
        yield "\t".join(cells).rstrip("\t") + "\n"


def _shown(side: str) -> str:
    return composed(side).replace(" ", "_")


def _rules(text: TextFile) -> Iterator[Rule]:
    columns, first = itemgetter(0, 1, 2, 3), 0
    headed, width = False, len(COLUMNS)
    for number, line in enumerate(text.lines(ReadReport()), 1):
        if not line or not line.strip() or line.lstrip(' "').startswith("#"):
            continue
        cells = line.split("\t")
        if " " in line or '"' in line:
            cells = [cell.strip(' "') for cell in cells]
        if "latin" in line.lower() and {"latin", "kana"} <= set(header := [*map(str.lower, cells)]):
            if first and not headed:
                raise text.error(first, "text above the header; move it below, or start it with #")
            headed = True
            columns = itemgetter(*(header.index(n) if n in header else -1 for n in COLUMNS))
            width = len(header)
            continue
        first = first or number
        try:
            if len(cells) < 2:
                raise ValueError("a rule needs letters, a tab, and their kana")
            yield _rule(*columns(cells + [""] * width))
        except ValueError as error:
            raise text.error(number, str(error)) from None


def _rule(latin: str, kana: str, weight: str, after: str) -> Rule:
    try:
        value = float(weight.replace(",", ".")) if weight else DEFAULT_WEIGHT
    except ValueError:
        value = -1
    if not 0 <= value <= MAX_WEIGHT:
        raise ValueError(f"the weight must be a number from 0 to {MAX_WEIGHT}, not {weight[:20]!r}")
    return Rule(*_pair(latin, kana), value, _context(after))


@lru_cache(maxsize=4096)
def _context(after: str) -> tuple[Pair, ...]:
    rules = [rule.split(">") for rule in after.split()]
    if len(rules) > MAX_CONTEXT or any(len(rule) != 2 for rule in rules):
        raise ValueError(f"`after` takes up to {MAX_CONTEXT} rules, written as in `_>_ ch>sh`")
    return tuple(_pair(*rule) for rule in rules)


@lru_cache(maxsize=8192)
def _pair(latin: str, kana: str) -> Pair:
    left = letters(latin).replace("_", " ")
    right = kana.replace("_", " ")
    if script_of(kana) == "katakana" or "ー" in kana:
        right = spell(kana, "katakana")
    if not _LATIN.fullmatch(left):
        raise ValueError(f"{latin[:50]!r} must be at most {MAX_SIDE} Latin letters")
    if not _KANA.fullmatch(right):
        raise ValueError(f"{kana[:50]!r} must be a few kana, or romanised with a-z, N, Q and :")
    if not left and not right:
        raise ValueError("both sides of the rule are empty")
    return left, right
