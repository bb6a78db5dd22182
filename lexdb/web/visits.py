"""What every route needs: a lexicon, the chosen corpus, links and templates.

@router.get("/example")
def example(visit: Visiting, q: str, limit: PageSize = 20) -> HTMLResponse:
    lines = visit.lexicon.concordance(q, limit=limit, timeout=visit.timeout)
    return visit.render("example.html", lines=lines)
"""

from collections.abc import AsyncIterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from lexdb.errors import NotFoundError
from lexdb.store.corpora import NO_CORPUS, Corpus
from lexdb.web.pool import PooledLexicon
from lexdb.web.rendering import link, render

LARGEST_PAGE = 200  # rows

PageSize = Annotated[int, Query(ge=1, le=LARGEST_PAGE, description="At most so many rows.")]


@dataclass(frozen=True)
class Visit:
    request: Request
    lexicon: PooledLexicon  # its calls use the chosen corpus
    chosen: Corpus | None  # None in a database that has only dictionaries
    corpora: Sequence[Corpus]
    timeout: float  # seconds, for the calls that take a limit of their own

    @property
    def corpus(self) -> Corpus:
        if self.chosen is None:
            raise NotFoundError(NO_CORPUS)
        return self.chosen

    def url(self, path: str, /, **parameters: Any) -> str:
        return link(self.request, path, **parameters)

    def render(self, template: str, /, status_code: int = 200, **values: Any) -> HTMLResponse:
        return render(self.request, template, status_code, **values)


async def _visit(
    request: Request,
    corpus: Annotated[str | None, Query(description="The corpus, if there are several.")] = None,
) -> AsyncIterator[Visit]:
    site = request.app.state
    async with site.pool.borrowed() as lexicon:
        corpora, chosen = await run_in_threadpool(lexicon.choose_corpus, corpus or site.corpus)
        request.state.corpora, request.state.corpus = corpora, chosen
        yield Visit(request, lexicon, chosen, corpora, site.timeout)


Visiting = Annotated[Visit, Depends(_visit)]
