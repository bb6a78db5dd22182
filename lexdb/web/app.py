"""The application: its routes, its guards and its connections."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from importlib.util import find_spec

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles

from lexdb.web.errors import handle_errors
from lexdb.web.pool import Pool

TIMEOUT = 10.0  # seconds


def create_app(
    db: str | os.PathLike[str] | None = None,
    corpus: str | None = None,
    *,
    read_only: bool = False,
    timeout: float = TIMEOUT,
) -> FastAPI:
    """The pages as an ASGI application. `corpus` is the one shown first."""
    pool = Pool(db, timeout, read_only)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        pool.close()

    # FastAPI's own documentation pages load their scripts from another site.
    app = FastAPI(
        title="lexdb",
        lifespan=lifespan,
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
    )
    app.state.pool, app.state.corpus = pool, corpus
    app.state.read_only, app.state.timeout = read_only, timeout
    app.mount("/static", StaticFiles(packages=[("lexdb.web", "static")]))
    for name in ("entry", "concordance", "sentences", "compare", "terms", "overview", "api"):
        if find_spec(f"lexdb.web.{name}"):
            app.include_router(import_module(f"lexdb.web.{name}").router)
    handle_errors(app)
    return app
