"""A sentence's tokens as its text writes them: which are of several words, and where spaces are."""

import re
from collections.abc import Iterator, Sequence

from lexdb.methods.trees.tree import MultiwordToken, Word

_NO_SPACE = "SpaceAfter=No"
_SPACE = re.compile(r"\s*")
_TOKEN = re.compile(r"\w+")
_MOST_PARTS = 4  # of a token such as the French `du`


def given_tokens(words: Sequence[Word], known: Sequence[MultiwordToken]) -> list[MultiwordToken]:
    """The multiword tokens, and each other word as a token of its own."""
    starts, tokens, start = {token.start: token for token in known}, [], 0
    while start < len(words):
        word = words[start]
        tokens.append(
            starts.get(start) or MultiwordToken(start, start + 1, word.form, "", word.misc)
        )
        start = tokens[-1].stop
    return tokens


def written_tokens(
    words: Sequence[Word], known: Sequence[MultiwordToken], text: str
) -> list[MultiwordToken]:
    """As `given_tokens`, but a text that matches them decides `SpaceAfter`, and may join more."""
    given = given_tokens(words, known)
    found = list(_align_to_text([token.form for token in given], text))
    if not found or found[-1][1] != len(given):
        return given
    tokens = []
    for number, (start, stop, form, offset) in enumerate(found, 1):
        token = given[start]
        if stop - start > 1:
            token = MultiwordToken(token.start, given[stop - 1].stop, form)
        if number < len(found):
            joined = found[number][3] == offset + len(form)
            token = token._replace(misc=_with_spacing(token.misc, joined))
        tokens.append(token)
    return tokens


def _with_spacing(misc: str, joined: bool) -> str:
    items = misc.split("|") if misc else []
    if joined == (_NO_SPACE in items):
        return misc
    return "|".join([*items, _NO_SPACE] if joined else [i for i in items if i != _NO_SPACE])


def _align_to_text(forms: list[str], text: str) -> Iterator[tuple[int, int, str, int]]:
    """Each written token's range of forms, its own form and its offset, while they match."""

    def skip(offset: int) -> int:
        return space.end() if (space := _SPACE.match(text, offset)) else offset

    def follows(position: int, offset: int) -> bool:
        if position >= len(forms):
            return position == len(forms) and skip(offset) == len(text)
        return text.startswith((forms[position],), offset) or text.startswith(
            forms[position], skip(offset)
        )

    start = offset = 0
    while start < len(forms):
        if not text.startswith(forms[start], offset):
            offset = skip(offset)
        form, stop = forms[start], start + 1
        token = _TOKEN.match(text, offset)
        whole = text.startswith(form, offset)
        if token and not (
            whole and (len(token[0]) <= len(form) or follows(stop, offset + len(form)))
        ):
            ends = range(start + 2, start + _MOST_PARTS + 1)
            form, stop = token[0], next((n for n in ends if follows(n, token.end())), 0)
        if not stop or not text.startswith(form, offset):
            return
        yield start, stop, form, offset
        offset += len(form)
        start = stop
