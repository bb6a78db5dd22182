"""From what a user typed, be it a word, a phrase or CQL, to its matches."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lexdb.analysis.languages import given_language
from lexdb.errors import NotFoundError
from lexdb.queries.cql.deadline import Deadline
from lexdb.queries.cql.patterns import Aligned, Among, Choice, Query, Token
from lexdb.queries.cql.searching import matches
from lexdb.queries.passages import Match
from lexdb.queries.phrases import phrase_patterns
from lexdb.queries.words import clean_query, find_headword
from lexdb.store.corpora import Corpus

LOOKS_LIKE_CQL = re.compile(
    r"""\(\?\w+\)
    | [(\s]* (?: \[. | ". | '[^'\s]+'(?!\w) | </?s> | \w+:[\["] | \w+\s*!?==?\s*["'] )""",
    re.DOTALL | re.VERBOSE,
)
_QUOTED_PHRASE = re.compile(r'"([\w\',-]+(?: [\w\',-]+)+)"')


@dataclass(frozen=True)
class Request:
    query: str
    lang: str | None
    translation: str | None
    not_translation: str | None


def find_matches(deadline: Deadline, corpus: Corpus, request: Request) -> Iterator[Match]:
    """In corpus order, found as they are asked for."""
    every = range(len(corpus.sides))
    lang = request.lang and given_language(request.lang)
    sides = [corpus.side(lang)] if lang else every
    query = _query(deadline, corpus, request.query, sides, lang)
    aligned = [replace(a, lang=a.lang and given_language(a.lang)) for a in query.aligned]
    for text, wanted in (request.translation, True), (request.not_translation, False):
        if text is not None:
            aligned.append(Aligned(_query(deadline, corpus, text, every).pattern, None, wanted))
    if aligned and not corpus.pairs:
        raise NotFoundError(f"corpus {corpus.name!r} has one language, so it has no translations")
    return matches(deadline, corpus, replace(query, aligned=tuple(aligned)), sides)


def _query(
    deadline: Deadline, corpus: Corpus, text: str, sides: Sequence[int], lang: str | None = None
) -> Query:
    if phrase := _QUOTED_PHRASE.fullmatch(text.strip()):
        text = phrase[1]
    elif LOOKS_LIKE_CQL.match(text.strip()):
        from lexdb.queries.cql.parsing import parse

        return parse(text)
    text = clean_query(text)
    cuts = [cut for side in sides for cut in phrase_patterns(deadline.renew(), corpus, text, side)]
    query = Query(Choice(tuple(cuts)))
    if " " in text or next(matches(deadline, corpus, query, sides), None):
        return query
    found = find_headword(deadline.renew(), corpus, text, lang)  # a reading, or another spelling
    count = sum(word.count for word in found.words)
    return Query(Token(Among("word_id", found.ids, found.ids, count)))
