"""Templates, and the links in them.

Every template has `request`, `corpus`, `corpora`, `read_only`, `where`, `url(path, **parameters)`,
`word_url(word, **parameters)`, `here(**changes)`, `equals(key, value)`, `part_of_speech(upos)`,
`relation_label(relation, word)` and `window(text, marks)`, and the filters `number`, `percent`,
`rate` and `pieces`.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import Any
from urllib.parse import quote, quote_plus, urlencode

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader

from lexdb.queries.concordance.passages import Span, window
from lexdb.queries.corpus.conditions import exact_condition
from lexdb.queries.words.labels import part_of_speech, relation_label

_quoted: Any = lru_cache(1 << 10)(quote_plus)  # a page's links repeat most of their parameters


def conditions(request: Request) -> list[str]:
    """The page's filters. A form sends its empty field too."""
    return list(dict.fromkeys(filter(None, map(str.strip, request.query_params.getlist("where")))))


def link(request: Request, path: str, /, **parameters: Any) -> str:
    """A link that keeps the corpus and the filters. Parameters that are None or "" are left out."""
    parameters.setdefault("where", conditions(request))
    if len(getattr(request.state, "corpora", ())) > 1:
        parameters.setdefault("corpus", request.state.corpus.name)
    return f"{path}?{query}" if (query := _query(parameters)) else path


def changed_link(request: Request, /, **changes: Any) -> str:
    """The page's own address, with some parameters changed."""
    kept = {**request.query_params, "where": conditions(request), **changes}
    return "?" + _query(kept)


def _query(parameters: dict[str, Any]) -> str:
    given = {name: value for name, value in parameters.items() if value not in (None, "")}
    return urlencode(given, doseq=True, quote_via=_quoted)


def word_link(request: Request, word: str, /, **parameters: Any) -> str:
    # A browser would take these two for steps in the path.
    if word in (".", ".."):
        return link(request, "/word/", q=word, **parameters)
    return link(request, f"/word/{quote(word, safe='')}", **parameters)


def render(
    request: Request, template: str, /, status_code: int = 200, **values: Any
) -> HTMLResponse:
    shared = {
        "request": request,
        "corpus": getattr(request.state, "corpus", None),
        "corpora": getattr(request.state, "corpora", ()),
        "read_only": request.app.state.read_only,
        "where": conditions(request),
        "here": partial(changed_link, request),
        "url": partial(link, request),
        "word_url": partial(word_link, request),
    }
    return HTMLResponse(templates.get_template(template).render(shared | values), status_code)


def pieces(text: str, marks: Iterable[Span], whole: bool = False) -> Iterator[tuple[str, bool]]:
    """The text in order, or a window on a very long one, each piece with whether it is marked."""
    done, (text, marks) = 0, (text, sorted(marks)) if whole else window(text, marks)
    for start, stop in marks:
        if stop > done:
            yield text[done:start], False
            yield text[max(start, done) : stop], True
            done = stop
    yield text[done:], False


def percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def rate(per_million: float | None) -> str:
    return "" if per_million is None else f"{per_million:,.{int(0 < per_million < 100)}f}"


templates = Environment(
    loader=PackageLoader("lexdb.web"),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
)
templates.globals.update(
    equals=exact_condition,
    part_of_speech=part_of_speech,
    relation_label=relation_label,
    window=window,
)
templates.filters.update(number="{:,.0f}".format, percent=percent, rate=rate, pieces=pieces)
