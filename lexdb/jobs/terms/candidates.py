"""The part of the terms job that finds the candidates in the phrase table."""

import numpy as np

from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int32s
from lexdb.methods.terms.candidates import MAX_LENGTH, Candidates, Spans, select_terms
from lexdb.methods.terms.forms import FormTable
from lexdb.store.phrases import read_pairs, read_phrases


def find_candidates(ctx: JobContext, form_table: FormTable, langs: tuple[str, str]) -> Candidates:
    """Of each batch of phrases or pairs, only those of noun phrases are kept."""
    ids, terms = zip(*_noun_phrases(ctx, form_table, langs), strict=True)
    # Each phrase's row of its side's terms, or -1. The last item serves all higher ids.
    rows = [np.full(side.max(initial=-1) + 2, -1, np.int32) for side in ids]
    for side, own in zip(rows, ids, strict=True):
        side[own] = np.arange(len(own))
    pairs = [np.zeros((2, 0), np.int64)]
    for batch in read_pairs(ctx.connection, ctx.corpus, langs):
        ends = np.stack(
            [side.take(own, mode="clip") for side, own in zip(rows, batch, strict=True)]
        )
        pairs.append(ends[:, (ends >= 0).all(axis=0)])
    return Candidates.of(terms, list(np.hstack(pairs)))


def _noun_phrases(
    ctx: JobContext, form_table: FormTable, langs: tuple[str, str]
) -> list[tuple[Int32s, Spans]]:
    """For each language, their ids and their types."""
    own = {lang: ctx.vocabulary.in_langs([lang])[form_table.words] for lang in langs}
    kept = {lang: [np.zeros(0, np.int32)] for lang in langs}
    terms = {lang: [np.zeros((0, MAX_LENGTH), np.int32)] for lang in langs}
    for ids, offsets, forms in read_phrases(ctx.connection, ctx.corpus):
        for lang in langs:
            phrases = own[lang][forms[offsets[:-1]]]
            rows, types = select_terms(form_table, lang, phrases, offsets, forms)
            kept[lang].append(ids[rows])
            terms[lang].append(types)
    return [(np.concatenate(kept[lang]), np.concatenate(terms[lang])) for lang in langs]
