"""Dependency trees and word links as SVG.

A drawing is in `currentColor` and has no `style`, so it takes a page's colours and passes a strict
content security policy. Classes name its parts for a stylesheet.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import accumulate
from typing import Protocol
from unicodedata import combining, east_asian_width

WORD, SMALL = 17, 11  # font sizes
MARGIN, GAP, LEVEL, ROW = 8, 14, 24, 27
LONGEST_WORD = 40  # characters
WIDEST = 1060
TONES = 6

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Word(Protocol):
    @property
    def form(self) -> str: ...
    @property
    def upos(self) -> str: ...
    @property
    def head(self) -> int | None: ...  # from 1; 0 for a root
    @property
    def deprel(self) -> str | None: ...


@dataclass(frozen=True)
class _Arc:
    head: int  # from 0
    dependent: int
    label: str

    @property
    def span(self) -> range:
        """The gaps that it passes over, each numbered as the word before it."""
        return range(min(self.head, self.dependent), max(self.head, self.dependent))


def draw_tree(words: Sequence[Word], lang: str, *, standalone: bool = False) -> str:
    """The words in a line under their arcs. A paragraph has a line for each of its trees.

    A `standalone` drawing is for a file of its own, and follows the viewer's colour scheme.
    """
    arcs = [
        _Arc(word.head - 1, i, word.deprel or "")
        for i, word in enumerate(words)
        if word.head and 0 < word.head <= len(words) and word.head != i + 1
    ]
    parts, width, height = [], 0.0, 0.0
    for line in _lines(words, arcs):
        own = [arc for arc in arcs if arc.dependent in line]
        drawn, right, bottom = _tree_line(words, line, own, lang)
        parts.append(f'<g transform="translate(0 {height:.0f})">{drawn}</g>')
        width, height = max(width, right), height + bottom
    return svg_picture("tree", "Dependency tree", parts, width, height, standalone)


def draw_links(
    source: Sequence[str],
    target: Sequence[str],
    links: Iterable[tuple[int, int]],
    langs: tuple[str, str],
    *,
    widest: int = WIDEST,
    standalone: bool = False,
) -> str:
    """Two rows of words with their links, which count from 1; beyond `widest`, two columns."""
    sides = source, target
    widths = [[text_width(word, WORD) + GAP for word in side] for side in sides]
    width, down = max(map(sum, widths)), False
    if width <= widest:
        along = [_centres(row, MARGIN + (width - sum(row)) / 2) for row in widths]
        across, ends, height = (24.0, 150.0), (34.0, 130.0), 162.0
    else:
        down, height = True, ROW * max(map(len, sides)) + 2.0 * MARGIN
        steps = [(height - 2 * MARGIN) / max(len(side), 1) for side in sides]
        along = [_centres([n] * len(side), MARGIN) for n, side in zip(steps, sides, strict=True)]
        left, right = (max(row, default=0) for row in widths)
        far = left + widest // 3
        across, ends, width = (left, far), (left + 8, far - 8), far + right

    def word(side: int, i: int) -> str:
        x, y = (across[side], along[side][i] + 6) if down else (along[side][i], across[side])
        anchor = ("end", "start")[side] if down else "middle"
        return svg_text("word", sides[side][i], x, y, WORD, langs[side], anchor)

    def curve(i: int, j: int) -> str:
        a, b, middle = along[0][i], along[1][j], sum(ends) / 2
        points = (a, ends[0]), (a, middle), (b, middle), (b, ends[1])
        start, *rest = (f"{y:.1f} {x:.1f}" if down else f"{x:.1f} {y:.1f}" for x, y in points)
        return f'<path d="M{start}C{" ".join(rest)}" fill="none" stroke="currentColor"/>'

    cells = sorted({(i - 1, j - 1) for i, j in links})
    parts = []
    for number, group in enumerate(_connected(cells)):
        drawn = [word(side, i) for side in (0, 1) for i in sorted({cell[side] for cell in group})]
        drawn += [curve(*cell) for cell in group]
        parts.append(f'<g class="linked tone-{number % TONES}">{"".join(drawn)}</g>')
    for side in 0, 1:
        alone = sorted(set(range(len(sides[side]))) - {cell[side] for cell in cells})
        parts.append(
            f'<g class="unlinked" opacity=".62">{"".join(word(side, i) for i in alone)}</g>'
        )
    return svg_picture("links", "Word links", parts, width + 2 * MARGIN, height, standalone)


def text_width(text: str, size: float) -> float:
    """A generous estimate, since the font is the viewer's."""

    def ems(character: str) -> float:
        if combining(character):
            return 0
        if east_asian_width(character) in "WF" or character in "mwMW@%…—→○※":
            return 1
        return 0.36 if character in "fijlrtI.,:;'!|() " else 0.72 if character.isupper() else 0.62

    return size * sum(map(ems, _shown(text)))


def _lines(words: Sequence[Word], arcs: Sequence[_Arc]) -> Iterator[range]:
    """A line ends where no arc passes, once it has a root."""
    passed = {gap for arc in arcs for gap in arc.span}
    start, rooted = 0, False
    for i, word in enumerate(words):
        rooted |= word.head == 0
        if i == len(words) - 1 or (rooted and i not in passed):
            yield range(start, i + 1)
            start, rooted = i + 1, False


def _tree_line(
    words: Sequence[Word], line: range, arcs: Sequence[_Arc], lang: str
) -> tuple[str, float, float]:
    arcs = sorted(arcs, key=lambda arc: len(arc.span))
    levels: dict[_Arc, int] = {}
    reached = dict.fromkeys(line, 0)
    meeting: dict[int, list[_Arc | None]] = {i: [None] * (words[i].head == 0) for i in line}
    for arc in reversed(arcs):  # the longer an arc, the nearer to its word's middle it ends
        meeting[arc.span.start].append(arc)
        meeting[arc.span.stop].insert(0, arc)
    for arc in arcs:
        levels[arc] = 1 + max(reached[gap] for gap in arc.span)
        reached.update(dict.fromkeys(arc.span, levels[arc]))

    centres: dict[int, float] = {}

    def foot(i: int, arc: _Arc | None) -> float:
        return centres.get(i, 0) + 7 * (meeting[i].index(arc) - (len(meeting[i]) - 1) / 2)

    right = float(MARGIN)
    for i in line:
        sizes = text_width(words[i].form, WORD), text_width(words[i].upos, SMALL)
        half = max(*sizes, 7 * len(meeting[i])) / 2
        room = [
            foot(arc.span.start, arc) + text_width(arc.label, SMALL) + 8 - foot(i, arc)
            for arc in meeting[i]
            if arc and arc.span.stop == i
        ]
        centres[i] = max([right + half, *room])
        right = centres[i] + half + GAP

    base = MARGIN + LEVEL * (max(reached.values()) + 1) + 6
    parts = []
    for i in line:
        parts.append(svg_text("word", words[i].form, centres[i], base + 21, WORD, lang))
        parts.append(svg_text("tag", words[i].upos, centres[i], base + 38, SMALL))
        if words[i].head == 0:
            x = foot(i, None)
            parts.append(_arrow(f"M{x:.1f} {MARGIN + 16}", x, base, "root", x, MARGIN + 16))
    for arc in arcs:
        a, b = foot(arc.head, arc), foot(arc.dependent, arc)
        top, bend = base - LEVEL * levels[arc], 7 if a < b else -7
        path = f"M{a:.1f} {base}V{top + 7}q0 -7 {bend} -7H{b - bend:.1f}q{bend} 0 {bend} 7"
        parts.append(_arrow(path, b, base, arc.label, (a + b) / 2, top))
    return "".join(parts), right, base + 38 + 2 * MARGIN


def _arrow(path: str, x: float, base: int, label: str, middle: float, top: int) -> str:
    return (
        f'<g class="arc"><path d="{path}V{base - 5}" fill="none" stroke="currentColor"/>'
        f'<path d="M{x:.1f} {base}l-3 -7h6z"/>'
        f"{svg_text('relation', label, middle, top - 4, SMALL)}</g>"
    )


def _connected(cells: Sequence[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """The links in groups that share words."""
    groups: list[list[tuple[int, int]]] = []
    for i, j in cells:
        met = [group for group in groups if any(i == a or j == b for a, b in group)]
        groups = [group for group in groups if group not in met]
        groups.append(sorted([(i, j), *(cell for group in met for cell in group)]))
    return sorted(groups)


def _centres(sizes: Sequence[float], start: float) -> list[float]:
    return [start + stop - size / 2 for size, stop in zip(sizes, accumulate(sizes), strict=True)]


def _shown(text: str) -> str:
    text = _UNPRINTABLE.sub(" ", text)
    return text if len(text) <= LONGEST_WORD else text[: LONGEST_WORD - 1] + "…"


def svg_text(
    kind: str, text: str, x: float, y: float, size: int, lang: str = "en", anchor: str = "middle"
) -> str:
    return (
        f'<text class="{kind}" x="{x:.1f}" y="{y:.1f}" font-size="{size}" text-anchor="{anchor}" '
        f'lang="{escape(_shown(lang))}">{escape(_shown(text))}</text>'
    )


def svg_picture(
    kind: str, title: str, parts: Iterable[str], width: float, height: float, standalone: bool
) -> str:
    scheme = "<style>:root{color-scheme:light dark}</style>" if standalone else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="drawing {kind}" role="img" '
        f'aria-label="{title}" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" fill="currentColor" font-family="sans-serif">'
        f"{scheme}{''.join(parts)}</svg>"
    )
