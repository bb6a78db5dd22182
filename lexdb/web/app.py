"""The application: its routes, its guards and its connections."""

import asyncio
import mimetypes
import os
import re
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.routing import APIRoute
from fastapi.staticfiles import StaticFiles

from lexdb import __version__
from lexdb.errors import UsageError
from lexdb.web import (
    api,
    compare,
    concordance,
    corrections,
    documents,
    entry,
    evidence,
    filters,
    overview,
    review,
    sentence,
    source_text,
    term_check,
    terms,
    words,
)
from lexdb.web.errors import handle_errors
from lexdb.web.guards import Guards
from lexdb.web.pool import Pool

TIMEOUT, LONGEST_TIMEOUT = 10.0, 86_400  # seconds
TOKEN = re.compile(r"[\w.~-]{12,}", re.ASCII)  # it has to pass through a URL and a header
PAGES = (
    *(entry, concordance, words, evidence, sentence, documents),
    *(overview, compare, terms, filters, api),
)
UPLOADS = (source_text, term_check)
# Windows' registry may give other types, under which a browser would refuse the files.
_STATIC_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


def create_app(
    db: str | os.PathLike[str] | None = None,
    corpus: str | None = None,
    *,
    read_only: bool = False,
    token: str | None = None,
    allow_hosts: Sequence[str] = (),
    timeout: float = TIMEOUT,
) -> FastAPI:
    """Make the browser pages and the JSON routes an ASGI application.

    Args:
        db: A folder, for the embedded server, or a `postgresql://` URL. By default LEXDB_DB, then
            the user's data folder.
        corpus: The corpus that is shown first.
        read_only: Allow no reviewing or correcting.
        token: A secret that every visitor must give: 12 or more ASCII letters, digits or `-_.~`.
        allow_hosts: The host names that it answers to, besides those of loopback.
        timeout: The time limit of a query, in seconds, above 0 and up to a day.

    Returns:
        A FastAPI application.
    """
    if not 0 < timeout <= LONGEST_TIMEOUT:
        raise UsageError(f"--timeout takes seconds, above 0 and up to a day, not {timeout:g}")
    if token is not None and not TOKEN.fullmatch(token):
        raise UsageError(
            "the token must be 12 or more ASCII letters, digits or -_.~; "
            "`openssl rand -hex 16` makes one"
        )
    pool = Pool(db, timeout, read_only)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        pool.close()

    # FastAPI's own documentation pages load their scripts from another site.
    app = FastAPI(
        title="lexdb",
        version=__version__,
        lifespan=lifespan,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
    )
    app.state.pool, app.state.corpus = pool, corpus
    app.state.read_only, app.state.timeout = read_only, timeout
    app.state.turn = asyncio.Lock()
    for suffix, kind in _STATIC_TYPES.items():
        mimetypes.add_type(kind, suffix)
    app.mount("/static", StaticFiles(packages=[("lexdb.web", "static")]))
    for pages in PAGES:
        app.include_router(pages.router)
    for pages in UPLOADS:
        app.include_router(pages.forms)
        app.include_router(pages.router)
    if not read_only:
        app.include_router(review.router)
        app.include_router(corrections.router)
    handle_errors(app)
    uploads = {r.path for pages in UPLOADS for r in pages.router.routes if isinstance(r, APIRoute)}
    app.add_middleware(Guards, hosts=allow_hosts, token=token, read_only=read_only, uploads=uploads)
    return app
