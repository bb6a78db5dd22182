"""A bracketed tree made ready to draw, and drawn as SVG."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from lexdb.formats.trees import penn, ssg
from lexdb.formats.trees.layout import printable
from lexdb.formats.writing.svg import (
    GAP,
    LONGEST_WORD,
    MARGIN,
    WORD,
    svg_picture,
    svg_text,
    text_width,
)
from lexdb.methods.trees.tree import Node

_LABEL, _LEVEL = 14, 48  # a font size, and the height of a level


@dataclass
class Branch:
    text: str
    children: list["Branch"] = field(default_factory=list)
    is_word: bool = False
    size: float = 0  # the width of all below it
    centre: float = 0

    def levels(self, depth: int = 0) -> Iterator[tuple[int, "Branch"]]:
        waiting = [(depth, self)]
        while waiting:
            yield (item := waiting.pop())
            waiting += ((item[0] + 1, child) for child in reversed(item[1].children))

    def measure(self, width: Callable[["Branch"], float], gap: float) -> None:
        for _, branch in reversed(list(self.levels())):
            branch.size = max(width(branch) + gap, sum(child.size for child in branch.children))

    def place(self, left: float, width: Callable[["Branch"], float]) -> None:
        """Over the middle of its children, as far as its own label leaves room."""
        start = left + (self.size - sum(child.size for child in self.children)) // 2
        for child in self.children:
            child.place(start, width)
            start += child.size
        self.centre = left + self.size // 2
        if self.children:
            middle, half = (
                (self.children[0].centre + self.children[-1].centre) // 2,
                width(self) // 2,
            )
            self.centre = min(max(middle, left + half), left + self.size - half - 1)


def ssg_branches(node: Node) -> Branch:
    """Bare words that follow one another make one leaf."""
    children: list[Branch] = []
    for child in node.children:
        if isinstance(child, Node):
            children.append(ssg_branches(child))
        elif (
            children and children[-1].is_word and len(children[-1].text + child.form) < LONGEST_WORD
        ):
            children[-1].text += " " + printable(child.form)
        else:
            children.append(Branch(printable(child.form), is_word=True))
    return Branch(printable(ssg.label(node)), children)


def penn_branches(node: Node) -> Branch:
    children = [
        penn_branches(child)
        if isinstance(child, Node)
        else Branch(printable(child.xpos), [Branch(printable(child.form), is_word=True)])
        for child in node.children
    ]
    return Branch(printable(penn.label(node)), children)


def draw_branches(root: Branch, lang: str) -> str:
    """The words stand in one line at the bottom, as the sentence is read."""

    def width(branch: Branch) -> float:
        # Even, so that a lone child stands exactly under its parent.
        return 2 * round(text_width(branch.text, WORD if branch.is_word else _LABEL) / 2)

    root.measure(width, GAP)
    root.place(MARGIN, width)
    top = MARGIN + _LABEL
    bottom = top + _LEVEL * max(depth for depth, _ in root.levels())
    parts, solid, dotted = [], [], []
    for depth, branch in root.levels():
        x, y = branch.centre, top + depth * _LEVEL
        if branch.is_word:
            parts.append(svg_text("word", branch.text, x, bottom, WORD, lang))
            dotted.append(f"M{x:.0f} {y - WORD}V{bottom - WORD}")
        else:
            parts.append(svg_text("label", branch.text, x, y, _LABEL))
        solid += [f"M{x:.0f} {y + 6}L{c.centre:.0f} {y + _LEVEL - WORD}" for c in branch.children]
    stroke = 'fill="none" stroke="currentColor"'
    parts.append(f'<path class="branch" d="{"".join(solid)}" {stroke}/>')
    parts.append(f'<path class="stem" d="{"".join(dotted)}" {stroke} stroke-dasharray="2 3"/>')
    size = root.size + 2 * MARGIN, bottom + 2 * MARGIN
    return svg_picture("tree", "Tree of a sentence", parts, *size, True)
