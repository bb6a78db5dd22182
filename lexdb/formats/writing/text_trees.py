"""Trees in a terminal's line-drawing characters."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lexdb.formats.trees.layout import printable, width
from lexdb.formats.writing.branches import Branch
from lexdb.formats.writing.svg import Word

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_STROKES = " │││─┘┐┤─└┌├─┴┬┼"  # by the sum of their directions


def draw_brackets(root: Branch, columns: int) -> str:
    """From the top down if that fits, and otherwise as an outline."""
    root.measure(_width, 2)
    return "\n".join(_top_down(root) if root.size <= columns else _outline(root, "", ""))


def _width(branch: Branch) -> int:
    return width(branch.text)


def _top_down(root: Branch) -> Iterator[str]:
    root.place(0, _width)
    level = [root]
    while any(branch.children for branch in level):
        yield _row([(b.centre, "│" if b.is_word else b.text) for b in level])
        strokes: defaultdict[int, int] = defaultdict(int)
        for branch in level:
            above = int(branch.centre)
            below = [int(child.centre) for child in branch.children] or [above] * branch.is_word
            if below:
                strokes[above] |= _UP
                for column in below:
                    strokes[column] |= _DOWN
                for column in range(min(above, below[0]), max(above, below[-1])):
                    strokes[column] |= _RIGHT
                    strokes[column + 1] |= _LEFT
        yield _row([(column, _STROKES[sides]) for column, sides in sorted(strokes.items())])
        level = [child for b in level for child in b.children or [b] * b.is_word]
    yield _row([(branch.centre, branch.text) for branch in level])


def _row(cells: Sequence[tuple[float, str]]) -> str:
    row, column = "", 0
    for centre, text in cells:
        gap = max(int(centre) - width(text) // 2 - column, 0)
        row, column = row + " " * gap + text, column + gap + width(text)
    return row


def _outline(branch: Branch, first: str, rest: str) -> Iterator[str]:
    if all(child.is_word for child in branch.children):
        words = " ".join(child.text for child in branch.children)
        yield f"{first}{branch.text}  {words}".rstrip(" ")
        return
    yield first + branch.text
    for child in branch.children[:-1]:
        yield from _outline(child, rest + "├─ ", rest + "│  ")
    yield from _outline(branch.children[-1], rest + "└─ ", rest + "   ")


def draw_arcs(words: Sequence[Word]) -> str:
    """A word a line, in order. Each hangs from the upright line that passes through its head."""
    heads = [word.head or 0 for word in words]
    below = defaultdict(list)
    for row, head in enumerate(heads):
        below[head - 1].append(row)
    depths, order = {-1: 0}, [-1]
    for head in order:
        depths |= dict.fromkeys(below[head], depths[head] + 1)
        order += below[head]
    last = 2 * max(depths.values()) + 1
    grid = [[0] * (last + 1) for _ in words]
    for row, strokes in enumerate(grid):
        for column in range(2 * depths[row] - 2, last):
            strokes[column] |= _RIGHT
            strokes[column + 1] |= _LEFT
        for passed in range(min([row, *below[row]]), max([row, *below[row]])):
            grid[passed][2 * depths[row]] |= _DOWN
            grid[passed + 1][2 * depths[row]] |= _UP
    forms = [printable(word.form) for word in words]
    widest = min(max(map(width, forms)), 30)
    return "\n".join(
        f"{''.join(_STROKES[sides] for sides in strokes)} {form}{' ' * (widest - width(form))}  "
        + printable(f"{word.upos:5}  {word.deprel}")
        for strokes, form, word in zip(grid, forms, words, strict=True)
    )
