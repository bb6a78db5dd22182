"""How near two sentences are, as CAT tools count it, and where they differ.

Sentences of m and n tokens at Levenshtein distance d match by ⌊100 · (1 - d / max(m, n))⌋ per cent.
The tokens are words, or characters in a language without spaces, whatever their case and width and
without punctuation. Only the identical text has 100.
"""

import unicodedata
from collections.abc import Sequence

import regex
from rapidfuzz.distance import Levenshtein

from lexdb.analysis.spelling import match_key
from lexdb.methods.languages import UNSPACED_LANGS

Spans = tuple[tuple[int, int], ...]

_WORD, _CHARACTER = regex.compile(r"\w+(?:['’]\w+)*|(?=\S)\X"), regex.compile(r"(?=\S)\X")


class _Spacing(dict[int, str]):
    """For `str.translate`: punctuation parts words, and a symbol such as € is a word."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        kind = unicodedata.category(character)[0]
        self[code] = " " if kind in "PZ" else f" {character} " if kind == "S" else character
        return self[code]


_SPACING = _Spacing({ord("'"): ""})


def match_tokens(text: str, lang: str) -> Sequence[str]:
    """A text of punctuation alone is compared by that."""
    key = match_key(text)
    words = key.translate(_SPACING).split() or key.split()
    return "".join(words) if lang in UNSPACED_LANGS else words


def match_score(query: str, text: str, lang: str) -> int:
    if query == text:
        return 100
    one, other = match_tokens(query, lang), match_tokens(text, lang)
    longer = max(len(one), len(other), 1)
    return min(100 * (longer - Levenshtein.distance(one, other)) // longer, 99)


def differences(query: str, text: str, lang: str) -> tuple[Spans, Spans]:
    """What each has in place of the other's, case and punctuation too; failing that, spaces."""
    for pattern in (_CHARACTER if lang in UNSPACED_LANGS else _WORD, regex.compile("(?s).")):
        one, other = list(pattern.finditer(query)), list(pattern.finditer(text))
        steps = Levenshtein.opcodes([token[0] for token in one], [token[0] for token in other])
        if edits := [step for step in steps if step.tag != "equal"]:
            return (
                _joined(one, [(edit.src_start, edit.src_end) for edit in edits]),
                _joined(other, [(edit.dest_start, edit.dest_end) for edit in edits]),
            )
    return (), ()


def _joined(tokens: Sequence[regex.Match[str]], ranges: Sequence[tuple[int, int]]) -> Spans:
    """Ranges of tokens as ranges of characters. Those that touch become one."""
    joined: list[tuple[int, int]] = []
    for first, last in ranges:
        if joined and joined[-1][1] == first:
            first = joined.pop()[0]
        if first < last:
            joined.append((first, last))
    return tuple((tokens[first].start(), tokens[last - 1].end()) for first, last in joined)
