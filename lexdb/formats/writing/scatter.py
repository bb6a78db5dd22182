"""Scatter plots of metrics against human scores, as one SVG document."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

SIDE, MARGIN, ACROSS = 220, 56, 3
_CELL = SIDE + 2 * MARGIN


@dataclass(frozen=True)
class Panel:
    title: str
    points: Sequence[tuple[str, float, float]]  # a name, the metric's score and the human one


def scatter_plots(panels: Sequence[Panel]) -> str:
    width, height = _CELL * min(len(panels), ACROSS), _CELL * -(-len(panels) // ACROSS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}"'
        f' height="{height}" font-family="sans-serif" font-size="11" text-anchor="middle">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    for number, panel in enumerate(panels):
        row, column = divmod(number, ACROSS)
        place = f"translate({column * _CELL + MARGIN} {row * _CELL + MARGIN})"
        parts += [f'<g transform="{place}">', *_panel(panel), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def _panel(panel: Panel) -> Iterator[str]:
    names, xs, ys = zip(*panel.points, strict=True)
    yield f'<rect width="{SIDE}" height="{SIDE}" fill="none" stroke="#999"/>'
    yield f'<text x="{SIDE / 2}" y="-10" font-size="13">{_text(panel.title)}</text>'
    yield f'<text x="{SIDE / 2}" y="{SIDE + 30}">metric</text>'
    yield f'<text transform="translate(-40 {SIDE / 2}) rotate(-90)">human</text>'
    for x, y in ((min(xs), min(ys)), (max(xs), max(ys))):
        yield f'<text x="{_at(x, xs):.1f}" y="{SIDE + 14}">{x:.3g}</text>'
        yield f'<text x="-4" y="{SIDE + 4 - _at(y, ys):.1f}" text-anchor="end">{y:.3g}</text>'
    for name, x, y in zip(names, _places(xs), _places(ys), strict=True):
        yield (
            f'<circle cx="{x:.1f}" cy="{SIDE - y:.1f}" r="3.5" fill="#1f5fa8" fill-opacity=".6">'
            f"<title>{_text(name)}</title></circle>"
        )


def _at(value: float, values: Sequence[float]) -> float:
    return _places([value, *values])[0]


def _places(values: Sequence[float]) -> list[float]:
    low, span = min(values), max(values) - min(values)
    return [SIDE * (0.05 + 0.9 * (value - low) / span if span else 0.5) for value in values]


def _text(text: str) -> str:
    return escape("".join(c if c.isprintable() else " " for c in text))
