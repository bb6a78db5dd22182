"""Where a unit or a phrase is translated by another, and where it has another in its context."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from lexdb.analysis.citation import GAP
from lexdb.analysis.spelling import match_key
from lexdb.errors import UnknownWordError
from lexdb.queries.concordance.passages import Hit, Passage, passages_or_none
from lexdb.queries.rows import row_limit
from lexdb.queries.words.headwords import Headword, Word, find_headword
from lexdb.queries.words.occurrences import occurrences, segments_with, spelling_ids
from lexdb.queries.words.phrases import MOST_TOKENISATIONS, tokenisations
from lexdb.queries.words.spellings import units_spelt
from lexdb.store.connection import Connection, fetch_value
from lexdb.store.corpora import Corpus
from lexdb.store.tokens import token_rows

_BATCH = 300  # segments, so that a page stops early
_PRONOUNS = {"one's": "Poss=Yes", "oneself": "Reflex=Yes"}  # what they stand for in a citation form
_PIECES = re.compile(rf"\.{{3,}}|{GAP}|\b({'|'.join(_PRONOUNS)})\b")
_IN_SEGMENTS = token_rows("segment = ANY(%(segments)s::int[])")

Finder = Callable[[Collection[int]], list[Hit]]  # the occurrences in some segments
Token = tuple[int, int, int]  # segment, side and position
# For some segments, a test of whether a word link or a dependency joins two tokens.
Connections = Callable[[Collection[int]], Callable[[Token, Token], bool]]


def translation_passages(
    connection: Connection,
    corpus: Corpus,
    headword: Headword,
    translation: str,
    offset: int,
    limit: int,
) -> list[Passage]:
    """The occurrences that are linked to `translation`, with the whole of both marked."""
    langs = [lang for lang in corpus.langs if lang != headword.words[0].lang]
    other = _units(connection, corpus, translation, langs)
    finders = [] if other else _phrase_finders(connection, corpus, translation, langs)
    # A pair that was found by its spelling needs no link.
    by_spelling = other and _transliterated(connection, corpus, headword, other)
    connections: Connections = (
        (lambda _: lambda a, b: True) if by_spelling else partial(_links, connection, corpus)
    )
    pairs = _page(_pairs(connection, corpus, headword, other, finders, connections), offset, limit)
    ours, theirs = (
        passages_or_none(connection, corpus, [pair[n] for pair in pairs]) for n in (0, 1)
    )
    return [
        replace(a, translation=b.text, translation_lang=b.lang, translation_marks=b.marks)
        for a, b in zip(ours, theirs, strict=True)
        if a and b
    ]


def context_hits(
    connection: Connection,
    corpus: Corpus,
    headword: Headword,
    context: str,
    offset: int,
    limit: int,
) -> list[Hit]:
    """The occurrences with `context` as head or dependent, or anywhere if there is no tree."""
    other = _units(connection, corpus, context, [headword.words[0].lang])
    if other is None:
        return []
    pairs = _pairs(connection, corpus, headword, other, [], partial(_arcs, connection, corpus))
    page = _page(pairs, offset, limit)
    return [replace(a, positions=sorted({*a.positions, *b.positions})) for a, b in page]


def _page(pairs: Iterable[tuple[Hit, Hit]], offset: int, limit: int) -> list[tuple[Hit, Hit]]:
    return list(islice(islice(pairs, offset, None), row_limit(limit)))


def _units(
    connection: Connection, corpus: Corpus, text: str, langs: Sequence[str]
) -> Headword | None:
    """All that are spelt so, whatever their parts of speech."""
    units = units_spelt(connection, corpus, [match_key(text)]).get(match_key(text), ())
    words = tuple(word for word in (Word(*unit) for unit in units) if word.lang in langs)
    return Headword(words, ()) if words else None


def _pairs(
    connection: Connection,
    corpus: Corpus,
    headword: Headword,
    other: Headword | None,
    finders: Sequence[Finder],
    connections: Connections,
) -> Iterator[tuple[Hit, Hit]]:
    """Each occurrence with its connected tokens: of `other`, or of the first finder with any."""
    both = [headword, other] if other else [headword]
    if other:
        finders = [partial(occurrences, connection, corpus, other)]
    rarer = min(both, key=lambda each: sum(word.count for word in each.words))
    segments = segments_with(connection, corpus, rarer)
    for start in range(0, len(segments), _BATCH):
        batch = set(segments[start : start + _BATCH])
        candidates = defaultdict[int, list[tuple[int, Hit]]](list)
        for rank, find in enumerate(finders):
            for hit in find(batch):
                candidates[hit.segment].append((rank, hit))
        ours = occurrences(connection, corpus, headword, candidates.keys())
        connected = connections({hit.segment for hit in ours})
        for hit in ours:
            partners = [
                (rank, each)
                for rank, each in candidates[hit.segment]
                if any(connected(a, b) for a in _tokens(hit) for b in _tokens(each))
                and set(_tokens(hit)).isdisjoint(_tokens(each))
            ]
            if partners:
                best = [
                    each
                    for rank, each in partners
                    if (rank, each.side) == (partners[0][0], partners[0][1].side)
                ]
                positions = {position for each in best for position in each.positions}
                yield hit, replace(best[0], positions=sorted(positions))


def _tokens(hit: Hit) -> list[Token]:
    return [(hit.segment, hit.side, position) for position in hit.positions]


def _links(
    connection: Connection, corpus: Corpus, segments: Collection[int]
) -> Callable[[Token, Token], bool]:
    rows = connection.execute(
        """
        SELECT segment, source_side, source_positions, target_side, target_positions
        FROM lexdb_store.links WHERE corpus_id = %s AND segment = ANY(%s)
        """,
        [corpus.id, list(segments)],
    )
    links = {
        ((segment, source, i), (segment, target, j))
        for segment, source, ours, target, theirs in rows
        for i, j in zip(ours, theirs, strict=True)
    }
    # A light verb often has no link, so the dictionary pairs the verbs of linked objects too.
    objects = connection.execute(
        f"""
        SELECT segment, side, position, head FROM {_IN_SEGMENTS} t WHERE deprel_id IN (
            SELECT id FROM lexdb_store.deprels
            WHERE corpus_id = %(corpus)s AND name IN ('obj', 'dobj'))
        """,
        {"corpus": corpus.id, "segments": list(segments)},
    )
    verbs = {(n, side, position): (n, side, head) for n, side, position, head in objects}
    links |= {(verbs[a], verbs[b]) for a, b in links if a in verbs and b in verbs}
    return lambda a, b: (a, b) in links or (b, a) in links


def _arcs(
    connection: Connection, corpus: Corpus, segments: Collection[int]
) -> Callable[[Token, Token], bool]:
    rows = connection.execute(
        f"SELECT segment, side, position, head FROM {_IN_SEGMENTS} t",
        {"corpus": corpus.id, "segments": list(segments)},
    )
    heads = {row[:3]: row[3] for row in rows}
    return lambda a, b: heads[a] in (-1, b[2]) or heads[b] == a[2]


def _transliterated(connection: Connection, corpus: Corpus, one: Headword, other: Headword) -> bool:
    query = """SELECT bool_or(transliterated) FROM lexdb_store.translations
               WHERE corpus_id = %s AND word_id = ANY(%s) AND translation_id = ANY(%s)"""
    return bool(fetch_value(connection, query, [corpus.id, one.ids, other.ids]))


def _phrase_finders(
    connection: Connection, corpus: Corpus, text: str, langs: Sequence[str]
) -> list[Finder]:
    """As a look-up takes it; or with other words between its own, as a translation may be."""
    finders: list[Finder] = []
    for lang in langs:
        with suppress(UnknownWordError):
            found = find_headword(connection, corpus, text, lang)
            finders.append(partial(occurrences, connection, corpus, found))
        for words in _word_sequences(connection, corpus, text, corpus.side(lang)):
            finders.append(partial(_in_order, connection, corpus, words))
    return finders


def _word_sequences(
    connection: Connection, corpus: Corpus, text: str, side: int
) -> list[list[list[int]]]:
    """A few ways to read a citation form, each as the words that its tokens may be."""
    sequences: list[list[list[int]]] = [[]]
    for piece in filter(None, map(str.strip, _PIECES.split(text))):
        if feature := _PRONOUNS.get(piece):
            query = """SELECT ARRAY(SELECT DISTINCT word_id FROM lexdb_store.forms
                                    WHERE corpus_id = %s AND strpos(feats, %s) > 0)"""
            continuations = [[fetch_value(connection, query, [corpus.id, feature])], []]
        else:
            continuations = [
                [spelling_ids(connection, corpus, [*token.alternatives.words]) for token in tokens]
                for tokens in tokenisations(connection, corpus, piece, side)
            ]
        sequences = [[*tokens, *rest] for tokens in sequences for rest in continuations]
        del sequences[MOST_TOKENISATIONS:]
    return [tokens for tokens in sequences if tokens]


def _in_order(
    connection: Connection,
    corpus: Corpus,
    words: Sequence[Sequence[int]],
    segments: Collection[int],
) -> list[Hit]:
    """In each sentence, the shortest span with one of each of the `words`, in their order."""
    rows = connection.execute(
        f"""
        SELECT segment, side, array_agg(ARRAY[position, word_id] ORDER BY position)
        FROM {_IN_SEGMENTS} t WHERE word_id = ANY(%(words)s)
        GROUP BY segment, side HAVING count(*) >= {len(words)}
        """,
        {"corpus": corpus.id, "segments": list(segments), "words": [*chain(*words)]},
    )
    hits = []
    for segment, side, tokens in rows:
        runs = []
        for start in range(len(tokens)):
            rest = iter(tokens[start:])
            runs.append([next((at for at, word in rest if word in some), 0) for some in words])
        if complete := [run for run in runs if all(run)]:
            hits.append(Hit(segment, side, min(complete, key=lambda run: run[-1] - run[0])))
    return hits
