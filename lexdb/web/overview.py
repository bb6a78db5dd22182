"""A corpus's sizes, sources, jobs and runs."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from lexdb.web.paging import Paging, Window
from lexdb.web.visits import Visiting

SOURCES = 50

router = APIRouter(include_in_schema=False)


@router.get("/corpus")
def overview(visit: Visiting, window: Paging) -> HTMLResponse:
    lexicon = visit.lexicon
    return visit.render(
        "overview.html",
        status=lexicon.status(visit.corpus.name)[0],
        sources=Window(SOURCES).page(lexicon.sources),
        runs=window.page(lexicon.runs),
    )
