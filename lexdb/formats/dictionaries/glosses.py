"""A gloss without the remarks that a dictionary writes around it."""

import re

_BRACKET = re.compile(r"[()（）]")
_OPTIONAL_LETTERS = re.compile(r"(?<=[A-Za-z]{3})\((?:e?s|[ue]|ed|ing|ly|al)\)")
_LOOSE_PUNCTUATION = re.compile(r" (?=[,;:!?](?: |$))")


def bare(gloss: str, verb: bool = False) -> tuple[str, str]:
    """The translation and its note: `take` and `a photo` for a verb's `to take (a photo)`."""
    notes: list[str] = []
    if "(" in gloss or "（" in gloss:
        rest, notes = _without_remarks(_OPTIONAL_LETTERS.sub("", gloss))
        gloss = _LOOSE_PUNCTUATION.sub("", " ".join(rest.split())).strip(" ,;")
        if not gloss and notes:
            gloss = notes.pop(0)
        notes = [note.removesuffix(":") for note in notes]  # `(por:)` names a loan's language
    gloss = " ".join(gloss.split())
    return gloss.removeprefix("to ") if verb else gloss, "; ".join(notes)


def _without_remarks(text: str) -> tuple[str, list[str]]:
    kept, notes = [], []
    depth = start = position = 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in "(（":
            start = start if depth else bracket.start()
            depth += 1
        elif depth:
            depth -= 1
            before, note = text[start - 1 : start], text[start + 1 : bracket.start()].strip()
            # The brackets of `open()` and `O(n)` belong to the word.
            attached = text[start] == "(" and before.isascii() and before.isalnum()
            if not depth and note and not (attached and " " not in note):
                kept.append(text[position:start])
                notes.append(note)
                position = bracket.end()
    return "".join(kept) + text[position:], notes
