"""Brackets laid out for a person: a short node on one line, a long one with a child a line."""

import re
import unicodedata
from collections.abc import Callable

from lexdb.methods.trees.tree import Node, Word

WIDTH = 100
# Control characters, and those that reorder or break a line.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _UNSAFE.sub(" ", text)


def width(text: str) -> int:
    """In a terminal's columns."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
        if unicodedata.category(letter) not in ("Mn", "Me", "Cf")
    )


def lay_out(
    root: Node, label: Callable[[Node], str], word: Callable[[Word], str], indent: int = 0
) -> str:
    """Every line but the first is indented by more than `indent`."""
    texts: dict[Node | Word, str] = {}
    widths: dict[Node | Word, int] = {}
    for item in reversed(list(root.walk())):
        if isinstance(item, Word):
            texts[item] = word(item)
            widths[item] = width(texts[item])
        else:
            texts[item] = f"({label(item)}"
            widths[item] = width(texts[item]) + 1 + sum(widths[c] + 1 for c in item.children)
    parts: list[str] = []

    def write(node: Node, margin: int, flat: bool) -> None:
        flat = flat or margin + widths[node] <= WIDTH
        parts.append(texts[node])
        column = margin + width(texts[node])
        for child in node.children:
            fits = column + 1 + widths[child] <= WIDTH
            same_line = flat or (isinstance(child, Word) and fits)
            parts.append(" " if same_line else "\n" + " " * (margin + 2))
            if isinstance(child, Word):
                parts.append(texts[child])
                column = (column + 1 if same_line else margin + 2) + widths[child]
            else:
                write(child, margin + 2, flat)
                column = WIDTH
        parts.append(")")

    write(root, indent, False)
    return "".join(parts)
