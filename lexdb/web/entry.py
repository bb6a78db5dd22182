"""The search box, and the entry of a word or a phrase."""

from contextlib import suppress
from typing import Any, Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from lexdb.errors import NotFoundError, QueryError
from lexdb.queries.collocations import Collocation
from lexdb.queries.completions import Completion
from lexdb.queries.concordance import Line
from lexdb.queries.entries import Entry
from lexdb.queries.matches import LOOKS_LIKE_CQL
from lexdb.queries.passages import Passage
from lexdb.queries.words import clean_query
from lexdb.web.heat import heat_map
from lexdb.web.rendering import word_link
from lexdb.web.visits import PageSize, Visit, Visiting

ITEMS, MORE_ITEMS = 6, 40  # in each list
CONTEXTS, MORE_CONTEXTS = 10, 40
STARTERS = 14  # words of each language on the first page

router = APIRouter()


@router.get("/", include_in_schema=False)
def home(visit: Visiting, q: str = "", lang: str | None = None) -> Response:
    if not q.strip():
        starters = visit.lexicon.commonest_words(STARTERS) if visit.chosen else []
        return visit.render("home.html", starters=starters, autofocus=True)
    if LOOKS_LIKE_CQL.match(q.strip()):
        return RedirectResponse(visit.url("/concordance", q=q, lang=lang), 303)
    return RedirectResponse(word_link(visit.request, clean_query(q), lang=lang), 303)


@router.get("/api/completions")
def completions(visit: Visiting, q: str, limit: PageSize = 8) -> list[Completion]:
    """Headwords that begin with some text, in spelling or in reading."""
    return visit.lexicon.completions(q, limit)


@router.get("/word/{word:path}", include_in_schema=False)
def entry(
    visit: Visiting,
    word: str,
    q: str = "",
    lang: str | None = None,
    pos: str | None = None,
    more: bool = False,
    reviewed: Literal["accepted", "all"] | None = None,
) -> HTMLResponse:
    query, lexicon, lang = clean_query(word or q), visit.lexicon, lang or None
    options: dict[str, Any] = {"limit": MORE_ITEMS if more else ITEMS, "reviewed": reviewed}
    shown = {"query": query, "more": more, "reviewed": reviewed}
    parts = lexicon.parts_of_speech(query, lang)
    if not parts and (phrase := _phrase(visit, query, lang, options)):
        return visit.render("phrase.html", 200, **shown, **phrase)
    pos = pos or (parts[0].upos if parts else None)
    contexts = MORE_CONTEXTS if more else CONTEXTS
    found, matrix = lexicon.entry_with_matrix(query, lang, pos, contexts, **options)
    return visit.render(
        "entry.html",
        200,
        **shown,
        entry=found,
        cql=_as_cql(found),
        parts=parts,
        sketch=_by_relation(found.collocations),
        heat=matrix and heat_map(matrix, found.translations),
    )


def _phrase(
    visit: Visit, phrase: str, lang: str | None, options: dict[str, Any]
) -> dict[str, Any] | None:
    """What there is to show of several words, if the corpus has them in a row."""
    lexicon, limit = visit.lexicon, options["limit"]
    try:
        lines = lexicon.concordance(phrase, lang=lang, limit=limit // 2, timeout=visit.timeout)
    except (NotFoundError, QueryError):
        return None
    if not lines:
        return None
    lang = lines[0].lang
    other = next((each for each in visit.corpus.langs if each != lang), None)
    found: dict[str, Any] = {"word": phrase, "lang": lang, "upos": None}
    collocations: list[Collocation] = []
    with suppress(NotFoundError):
        found["translations"] = lexicon.translations(phrase, lang=lang, **options)
    with suppress(NotFoundError):
        found["dictionaries"] = lexicon.lookup(phrase, lang=lang, **options)[0].dictionaries
    with suppress(NotFoundError):
        collocations = lexicon.collocations(phrase, lang=lang, **options | {"limit": 4 * limit})
    return {
        "entry": found,
        "sketch": _by_relation(collocations),
        "examples": [_as_passage(line, other) for line in lines],
    }


def _by_relation(rows: list[Collocation]) -> dict[str, list[Collocation]]:
    groups: dict[str, list[Collocation]] = {}
    for row in rows:
        groups.setdefault(row.relation, []).append(row)
    return groups


def _as_cql(entry: Entry) -> str:
    """The query whose matches are the entry's count."""
    lemma = entry.word.replace("\\", "\\\\").replace('"', '\\"')
    return f'[lemma=="{lemma}" & upos="{entry.upos}"]'


def _as_passage(line: Line, other: str | None) -> Passage:
    text, start = line.left + line.match + line.right, len(line.left)
    return Passage(
        line.segment,
        line.doc,
        line.lang,
        text,
        ((start, start + len(line.match)),),
        line.translation,
        other,
        line.translation_marks,
        (),
    )
