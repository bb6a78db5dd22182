"""Term pairs from the phrase table, with their occurrences and their sets of synonyms."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.terms.decisions import labels_from, separate_rejected
from lexdb.jobs.terms.sets import group_pairs
from lexdb.methods.arrays import Int64s, UInt64s
from lexdb.methods.languages import has_agreement
from lexdb.methods.phrases.writing import Spellings
from lexdb.methods.terms.candidates import MAX_LENGTH, Candidates, select_candidates, spans_of
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import (
    Occurrences,
    Shard,
    ShardSide,
    find_occurrences,
    find_spellings,
)
from lexdb.methods.terms.ranking import Dictionary, TermPairs, dictionary_key, rank_pairs
from lexdb.methods.terms.sets.grouping import renumber
from lexdb.methods.terms.word_classes import NON_WORDS
from lexdb.methods.text import Text
from lexdb.queries.review.verdicts import term_verdicts
from lexdb.queries.terms.terms import attested_translations
from lexdb.store import arrays
from lexdb.store.arrays import read_phrase_forms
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
    forms = ctx.columns("forms", "word_id", "count")
    form_table = FormTable.of(
        ctx.with_guessed_tags(ctx.vocabulary), forms["word_id"], forms["count"]
    )
    verdicts = term_verdicts(ctx.connection, ctx.corpus)
    term_rows, occurrence_rows, first_id, first_set = [], [], 0, 1
    for langs, candidates in _candidates(ctx, form_table):
        occurrences = _occurrences(ctx, form_table, langs, candidates)
        dictionary = _dictionary(ctx, langs)
        spellings = list(map(partial(_spellings, ctx, form_table), langs, candidates.terms))
        pairs, pair_of = rank_pairs(
            form_table, ctx.vocabulary, langs, occurrences, options.min_count, dictionary, spellings
        )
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
        term_rows.append({**_term_rows(ctx, pairs, first_id), "set_id": set_ids, "centre": centres})
        occurrence_rows.append(_occurrence_rows(occurrences, pair_of, first_id))
        first_id, first_set = first_id + len(pairs), set_ids.max() + 1
    ctx.progress.stage("Storing terms")
    return {"terms": term_rows, "term_places": occurrence_rows}


def _candidates(
    ctx: JobContext, form_table: FormTable
) -> Iterator[tuple[tuple[str, str], Candidates]]:
    """Each pair of languages, with the candidates among its phrase pairs."""
    sides, sizes, starts, forms = read_phrase_forms(ctx.connection, ctx.corpus)
    sources, targets = ctx.columns("phrase_pairs", "source_id", "target_id").values()
    # Phrases with punctuation or markup are many, and cheap to rule out.
    non_words = np.append(0, np.cumsum(form_table.in_class(*NON_WORDS)[forms]))
    possible = (sizes <= MAX_LENGTH) & (non_words[starts + sizes] == non_words[starts])
    for langs in ctx.corpus.pairs:
        kept = possible[sources] & (sides[sources] == ctx.corpus.side(langs[0]))
        kept &= possible[targets] & (sides[targets] == ctx.corpus.side(langs[1]))
        spans = (spans_of(forms, starts[ids], sizes[ids]) for ids in (sources[kept], targets[kept]))
        yield langs, select_candidates(form_table, langs, *spans)


def _occurrences(
    ctx: JobContext, form_table: FormTable, langs: tuple[str, str], candidates: Candidates
) -> tuple[Occurrences, Occurrences]:
    ctx.progress.stage(f"Finding {langs[0]}–{langs[1]} terms", ctx.corpus.segments)
    with_variants = partial(_with_variants, ctx, Spellings.of(ctx.vocabulary))

    def read() -> Iterator[Shard]:
        for source, target in zip(*map(ctx.shards, langs), strict=True):
            yield with_variants(source), with_variants(target), ctx.links(source, target)
            ctx.progress.advance(len(source))

    shards = ctx.spread(partial(find_occurrences, form_table, candidates), read())
    source, target = map(Occurrences.join, zip(*shards, strict=True))
    return source, target


def _spellings(
    ctx: JobContext, form_table: FormTable, lang: str, terms: UInt64s
) -> list[Occurrences]:
    """Where words agree, a term's best form may stand in a sentence that translates it freely."""
    if not has_agreement(lang):
        return []
    sides = map(partial(_with_variants, ctx, Spellings.of(ctx.vocabulary)), ctx.shards(lang))
    return list(ctx.spread(partial(find_spellings, form_table, terms), sides))


def _with_variants(ctx: JobContext, spellings: Spellings, text: Text) -> ShardSide:
    spaces = arrays.read_spaces(ctx.connection, ctx.corpus, text)
    return text, spellings.side(text, spaces).variants


def _dictionary(ctx: JobContext, langs: tuple[str, str]) -> Dictionary:
    """The well-attested entries of the corpus's dictionary, in all their spellings."""
    words = ctx.vocabulary
    spellings = defaultdict[int, set[str]](set)
    for word, unit in enumerate(ctx.units.of_word.tolist()):
        spellings[unit].add(dictionary_key(words.keys[word]))
    return {
        keys
        for entry in attested_translations(ctx.connection, ctx.corpus, MIN_LINKS, MIN_PROBABILITY)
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


def _occurrence_rows(
    occurrences: tuple[Occurrences, Occurrences], pair_of: Int64s, first_id: int
) -> Columns:
    kept = np.argsort(pair_of, kind="stable")[np.count_nonzero(pair_of < 0) :]
    columns = {"term_id": first_id + pair_of[kept], "segment": occurrences[0].segments[kept]}
    for name, side in zip(("source", "target"), occurrences, strict=True):
        columns[f"{name}_first"] = side.positions[kept]
        columns[f"{name}_last"] = (side.positions + side.sizes - 1)[kept]
    return columns
