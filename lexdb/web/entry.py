"""The search box, and the entry of a word or a phrase, with its heat map of senses."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from typing import Literal

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from lexdb.queries.collocations.collocations import Collocation
from lexdb.queries.concordance.matches import LOOKS_LIKE_CQL
from lexdb.queries.senses.senses import Sense, SenseContext, SenseMatrix
from lexdb.queries.translations.translations import Translation
from lexdb.queries.words.completions import Completion
from lexdb.queries.words.headwords import clean_query
from lexdb.web.filters import Filters
from lexdb.web.rendering import word_link
from lexdb.web.visits import PageSize, Visiting

ITEMS, MORE_ITEMS = 6, 40  # in each list
CONTEXTS, MORE_CONTEXTS = 10, 40
MATCHES, MORE_MATCHES = 30, 200  # of a query with wildcards
STARTERS = 14  # words of each language on the first page
COLUMNS = 10  # of the heat map
SHADES = 6  # as many as the stylesheet has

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
    where: Filters,
    q: str = "",
    lang: str | None = None,
    pos: str | None = None,
    more: bool = False,
    reviewed: Literal["accepted", "all"] | None = None,
    tentative: bool = False,
) -> HTMLResponse:
    query, lexicon, lang = clean_query(word or q), visit.lexicon, lang or None
    shown = {"query": query, "more": more, "reviewed": reviewed, "tentative": tentative}
    headword = lexicon.headword(query, lang, None, where)
    if headword.has_wildcards:
        headword = lexicon.headword(query, lang, pos, where) if pos else headword
        words = [*headword.words[:1], *headword.others]
        listed = words[: MORE_MATCHES if more else MATCHES]
        return visit.render(
            "matches.html",
            200,
            **shown,
            which={"lang": lang, "pos": pos},
            matches=[(each, lexicon.glosses(each, reviewed, tentative, where)) for each in listed],
            left=len(words) > len(listed),
        )
    pos = pos or (headword.words[0].upos if headword.words else None)
    sizes = (MORE_CONTEXTS, MORE_ITEMS) if more else (CONTEXTS, ITEMS)
    found, matrix = lexicon.entry_with_matrix(
        query, headword.words, lang, pos, *sizes, reviewed, tentative, where
    )
    return visit.render(
        "entry.html",
        200,
        **shown,
        entry=found,
        # A phrase's citation form may lead to another entry than the words that were typed.
        asked=query if headword.phrase else found.word,
        phrase=bool(headword.phrase),
        parts=headword.words,
        sketch=_by_relation(found.collocations),
        heat=matrix and heat_map(matrix, found.translations),
    )


def _by_relation(rows: list[Collocation]) -> dict[str, list[Collocation]]:
    groups: dict[str, list[Collocation]] = {}
    for row in rows:
        groups.setdefault(row.relation, []).append(row)
    return groups


@dataclass(frozen=True)
class Cell:
    translation: str
    score: float
    count: int
    shade: int  # 0 for an empty cell


@dataclass(frozen=True)
class HeatMap:
    senses: Sequence[tuple[Sense, Sequence[str]]]  # each with its columns
    rows: Sequence[tuple[SenseContext, Sequence[Cell]]]


def heat_map(matrix: SenseMatrix, listed: Sequence[Translation]) -> HeatMap | None:
    """The sense matrix, cut down to the columns that fit on a page.

    It keeps each row's best translation, then those that the entry lists, then the strongest.
    """
    own = {row.translation for row in listed}
    best = {row.scores.index(max(row.scores)) for row in matrix.contexts}
    mass = [
        sum(row.shown_score(i) for row in matrix.contexts) for i in range(len(matrix.translations))
    ]
    ranked = sorted(
        (i for i, total in enumerate(mass) if total),
        key=lambda i: (i not in best, matrix.translations[i] not in own, -mass[i]),
    )
    columns = sorted(ranked[: max(COLUMNS, len(best))])
    if len(columns) < 2:
        return None
    names = {matrix.translations[i] for i in columns}
    senses = [(s, [name for name in s.translations if name in names]) for s in matrix.senses]
    return HeatMap(
        [(sense, shown) for sense, shown in senses if shown],
        [(row, [_cell(matrix, row, i) for i in columns]) for row in matrix.contexts],
    )


def _cell(matrix: SenseMatrix, row: SenseContext, column: int) -> Cell:
    score = row.shown_score(column)
    shade = min(ceil(SHADES * score), SHADES)
    return Cell(matrix.translations[column], score, row.counts[column], shade)
