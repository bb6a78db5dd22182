"""The terms of a corpus of one language, which are worked out when they are asked for."""

from dataclasses import replace

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.analysis.spelling import match_key
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.monolingual import RankedTerm, rank_terms
from lexdb.methods.terms.occurrences import Occurrences, find_noun_phrases
from lexdb.queries.concordance.passages import Hit, Passage, passages
from lexdb.queries.review.verdicts import shown
from lexdb.queries.rows import Rows, row_limit
from lexdb.queries.terms.occurrences import segments_in_part
from lexdb.queries.terms.terms import Term, term_keys
from lexdb.store.arrays import read_spaces


def corpus_terms(
    ctx: JobContext,
    term: str | None,
    lang: str | None,
    examples: int,
    limit: int,
    offset: int,
    reviewed: str | None,
    tentative: bool,
) -> Rows[Term]:
    """All terms, or `term` and then those that contain it."""
    most, side = row_limit(limit), ctx.corpus.side(lang) if lang else 0
    if "" not in shown(reviewed) or not ctx.corpus.langs:  # only pairs are reviewed
        return Rows.of(Term, [])
    lang = ctx.corpus.langs[side]
    forms = ctx.columns("forms", "word_id", "count")
    form_table = FormTable.of(
        ctx.with_guessed_tags(ctx.vocabulary), forms["word_id"], forms["count"]
    )
    phrases = _noun_phrases(ctx, form_table, lang)
    ranked = rank_terms(form_table, ctx.vocabulary, lang, phrases, 1 if tentative or term else 2)
    numbered = list(enumerate(ranked, 1))
    if term:
        keys, part = term_keys(ctx.connection, ctx.corpus, term), _words(term)
        part = part if part.isascii() else part.strip()
        same = {n for n, each in numbered if expression_key(each.citation.text) in keys}
        numbered = [(n, t) for n, t in numbered if n in same or part in _words(t.citation.text)]
        numbered.sort(key=lambda row: row[0] not in same)
    rows = []
    for number, each in numbered[offset:][:most]:
        count = len(each.occurrences)
        row = Term(each.citation.text, "", count, round(each.score, 6), number, True, lang, "")
        sentences = _examples(ctx, side, phrases, each, examples) if examples else ()
        rows.append(replace(row, examples=sentences, tentative=count < 2))
    return Rows.of(Term, rows)


def _noun_phrases(ctx: JobContext, form_table: FormTable, lang: str) -> Occurrences:
    spellings, shards = Spellings.of(ctx.vocabulary), []
    for text in ctx.shards(lang):
        variants = spellings.side(text, read_spaces(ctx.connection, ctx.corpus, text)).variants
        shards.append(find_noun_phrases(form_table, (text, variants)))
    phrases = Occurrences.join(shards)
    if ctx.corpus.part is None:
        return phrases
    return phrases.take(np.isin(phrases.segments, segments_in_part(ctx.connection, ctx.corpus)))


def _words(text: str) -> str:
    return f" {' '.join(match_key(text).replace('-', ' ').split())} "


def _examples(
    ctx: JobContext, side: int, phrases: Occurrences, term: RankedTerm, limit: int
) -> tuple[Passage, ...]:
    """Running text in which the term stands alone comes first."""
    own = phrases.take(term.occurrences)
    hits: dict[int, Hit] = {}
    for row in np.lexsort((own.segments, own.in_heading, own.nested)).tolist():
        segment, first = int(own.segments[row]), int(own.positions[row])
        hits.setdefault(segment, Hit(segment, side, tuple(range(first, first + own.sizes[row]))))
        if len(hits) == limit:
            break
    return tuple(passages(ctx.connection, ctx.corpus, list(hits.values())))
