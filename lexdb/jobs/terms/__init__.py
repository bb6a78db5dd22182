"""Term pairs from the phrase table, with their occurrences and their sets of synonyms."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, product

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.terms.candidates import find_candidates
from lexdb.jobs.terms.decisions import labels_from, separate_rejected
from lexdb.jobs.terms.occurrences import (
    candidate_numbers,
    count_occurrences,
    count_spellings,
    occurrence_rows,
)
from lexdb.jobs.terms.sets import group_pairs
from lexdb.methods.phrases.hashing import Rows
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.ranking import Dictionary, TermPairs, dictionary_key, rank_pairs
from lexdb.methods.terms.sets.grouping import renumber
from lexdb.queries.review.verdicts import term_verdicts
from lexdb.queries.terms.terms import attested_translations
from lexdb.store.bulk import Columns

# What a dictionary entry needs to vouch for a pair that occurs once.
MIN_LINKS = 3  # one of them may be the pair's own
MIN_PROBABILITY = 0.1


@dataclass(frozen=True)
class Options:
    min_count: int = option(1, "Keep pairs seen this often.", least=1)
    setting: str = option(
        "precision",
        "Group only sure synonyms, or balance precision and recall.",
        choices=("precision", "f"),
    )
    thesaurus: str = option("", "An imported thesaurus to take examples of synonyms from.")
    labels: str = option("", "A file of term pairs marked as synonymous or not, to train on.")


def run(ctx: JobContext, options: Options) -> Tables:
    ctx.progress.stage("Reading phrases")
    forms, vocabulary = ctx.columns("forms", "word_id", "count"), ctx.vocabulary
    form_table = FormTable.of(
        ctx.with_guessed_tags(vocabulary), forms["word_id"], forms["count"], ctx.spread
    )
    verdicts = term_verdicts(ctx.connection, ctx.corpus)
    terms, occurrences, first_id, first_set = [], [], 0, 1
    for langs in ctx.corpus.pairs:
        pairs, rows = _rank(ctx, form_table, langs, options.min_count, first_id)
        if not pairs:
            continue
        decisions, rejected = labels_from(pairs, verdicts)
        sets, centres = group_pairs(
            ctx,
            pairs,
            setting=options.setting,
            thesaurus=options.thesaurus,
            labels=options.labels,
            decisions=decisions,
        )
        sets, centres = separate_rejected(sets, centres, pairs.counts, rejected)
        set_ids = first_set + renumber(sets)
        terms.append({**_term_rows(ctx, pairs, first_id), "set_id": set_ids, "centre": centres})
        occurrences.append(rows)
        first_id, first_set = first_id + len(pairs), set_ids.max() + 1
    ctx.progress.stage("Storing terms")
    return {"terms": terms, "term_places": chain.from_iterable(occurrences)}


def _rank(
    ctx: JobContext, form_table: FormTable, langs: tuple[str, str], min_count: int, first_id: int
) -> tuple[TermPairs, Iterable[Rows]]:
    """Two languages' term pairs, and the rows of their occurrences."""
    candidates = find_candidates(ctx, form_table, langs)
    with closing(Spool[Rows]()) as shards:
        counted = count_occurrences(ctx, form_table, langs, candidates, shards.append)
        spellings = list(map(partial(count_spellings, ctx, form_table), langs, candidates.terms))
        dictionary = _dictionary(ctx, langs)
        pairs, pair_of = rank_pairs(
            form_table, ctx.vocabulary, langs, counted, min_count, dictionary, spellings
        )
        if not pairs:
            return pairs, ()
        ranks = np.full(len(candidates.pairs), -1)
        ranks[candidate_numbers(candidates, *counted)] = pair_of
        return pairs, occurrence_rows(shards, ranks, pairs.counts, first_id)


def _dictionary(ctx: JobContext, langs: tuple[str, str]) -> Dictionary:
    """The well-attested entries of the corpus's dictionary, in all their spellings."""
    words, units = ctx.vocabulary, ctx.units.of_word
    entries = list(attested_translations(ctx.connection, ctx.corpus, MIN_LINKS, MIN_PROBABILITY))
    listed = np.flatnonzero(np.isin(units, list(chain.from_iterable(entries))))
    spellings = defaultdict[int, set[str]](set)
    for word, unit in zip(listed.tolist(), units[listed].tolist(), strict=True):
        spellings[unit].add(dictionary_key(words.keys[word]))
    return {
        keys
        for entry in entries
        for source, target in (entry, entry[::-1])
        if (words.langs[source], words.langs[target]) == langs
        for keys in product(spellings[source], spellings[target])
    }


def _term_rows(ctx: JobContext, pairs: TermPairs, first_id: int) -> Columns:
    return {
        "id": first_id + np.arange(len(pairs)),
        "source_side": np.full(len(pairs), ctx.corpus.side(pairs.source_lang)),
        "target_side": np.full(len(pairs), ctx.corpus.side(pairs.target_lang)),
        "count": pairs.counts,
        "score": pairs.scores,
        "forward": pairs.forward,
        "backward": pairs.backward,
        "tentative": pairs.tentative,
        "source": pairs.sources,
        "target": pairs.targets,
        "source_key": [expression_key(text) for text in pairs.sources],
        "target_key": [expression_key(text) for text in pairs.targets],
    }
