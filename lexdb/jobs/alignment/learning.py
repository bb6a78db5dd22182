"""Learn the linking decision from gold links, and say how well it does on pairs it has not seen."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from lexdb.errors import InputError
from lexdb.formats.corpora.pharaoh import LinkFile
from lexdb.jobs.alignment import Options, constraints, training
from lexdb.jobs.alignment.evaluation import place_gold
from lexdb.jobs.alignment.weights import shipped_weights
from lexdb.jobs.engine.context import JobContext
from lexdb.jobs.engine.reports import Measure
from lexdb.methods.alignment import linking
from lexdb.methods.alignment.agreement import THRESHOLD
from lexdb.methods.alignment.bitext import Bitext
from lexdb.methods.alignment.cells import cell_blocks, likely_cells
from lexdb.methods.alignment.classifier import Weights
from lexdb.methods.alignment.features import Grid, Indicators
from lexdb.methods.alignment.learning import FOLDS, Example, block_folds, cross_validate, learn
from lexdb.methods.alignment.measures import score_links
from lexdb.methods.alignment.model import Model
from lexdb.methods.arrays import Mask
from lexdb.methods.text import Links, cut_links, join_links, keep_links, take_links
from lexdb.store.runs import last_runs

# The options of the last run of `align` that shape the posteriors.
_TRAINING_OPTIONS = "model1_passes", "hmm_passes", "max_tokens", "memory", "dictionary"


def learn_links(
    ctx: JobContext, gold: LinkFile, langs: tuple[str, str], first_segment: int | None
) -> tuple[Weights, list[Measure]]:
    """A line without links is taken for one that nobody has annotated."""
    gold, numbers = place_gold(ctx, gold, langs, first_segment)
    lines = np.flatnonzero(np.diff(gold.links.offsets))
    lines = lines[np.argsort(numbers[lines])]
    links = gold.links
    if langs not in ctx.corpus.pairs:
        langs, links = (langs[1], langs[0]), Links(links.offsets, links.target, links.source)
    sure, possible = (take_links(each, lines) for each in (keep_links(links, gold.sure), links))
    if (usable := np.count_nonzero(np.diff(sure.offsets))) < FOLDS:
        raise InputError(
            f"learning needs at least {FOLDS} pairs with a sure link (`i-j`), and {gold.name} has "
            f"{usable}; give a hundred or more"
        )

    annotated = np.zeros(ctx.corpus.segments, np.bool_)
    annotated[numbers[lines] - 1] = True
    parts = list(annotated_parts(ctx, langs, annotated))
    indicators = Indicators.of(ctx.vocabulary, langs, ctx.untagged_langs)
    examples = list(examples_of(parts, indicators, sure, possible))
    if not any(len(example.grid.posteriors.source) for example in examples):
        raise InputError(
            f"none of the pairs of {gold.name} was aligned, so there is nothing to learn from"
        )
    ctx.progress.stage("Learning from the gold links", FOLDS + 1)

    def fit(held_out: int) -> Weights:
        weights = learn(examples, held_out)
        ctx.progress.advance()
        return weights

    score = partial(score_links, sure=sure, possible=possible)
    learned = score(join_links(cross_validate(examples, fit, THRESHOLD)))
    agreement = default = score(agreement_links(parts))
    if shipped := shipped_weights(ctx, langs):
        found = [linking.links_above(example.grid, shipped, THRESHOLD) for example in examples]
        default = score(join_links(found))
    if learned.aer >= default.aer:
        ctx.progress.note(
            "On unseen pairs these weights do no better than the default; more gold links may help"
        )
    return fit(-1), [
        Measure("precision", learned.precision),
        Measure("recall", learned.recall),
        Measure("aer", learned.aer),
        Measure("default_aer", default.aer),
        Measure("agreement_aer", agreement.aer),
        Measure("segments", len(lines)),
        Measure("sure_links", learned.sure),
    ]


def annotated_parts(
    ctx: JobContext, langs: tuple[str, str], annotated: Mask
) -> Iterator[tuple[Bitext, Model]]:
    """The annotated segments of each part of the corpus, with the model of the whole part."""
    last = last_runs(ctx.connection, ctx.corpus.id).get("align")
    given = last.recipe.parameters if last else {}
    options = Options(**{name: given[name] for name in _TRAINING_OPTIONS if name in given})
    prior = None
    if options.dictionary:
        content = ctx.vocabulary.tagged(options.tags)
        prior = constraints.dictionary_prior(ctx, options.dictionary, langs, content)
    ctx = constraints.without_left_out(ctx, langs)
    for bitext, model, _ in training.trained_parts(ctx, *langs, options.settings, prior=prior):
        own, annotated = annotated[: len(bitext)], annotated[len(bitext) :]
        if own.any():
            yield Bitext(bitext.source.select(own), bitext.target.select(own)), model
        del bitext, model  # before the next part is read


def examples_of(
    parts: Iterable[tuple[Bitext, Model]], indicators: Indicators, sure: Links, possible: Links
) -> Iterator[Example]:
    """The links cover the sentence pairs of all the parts, in order."""
    folds, stop = block_folds(len(sure.offsets) - 1), 0
    for bitext, model in parts:
        for block in cell_blocks(bitext):
            start, stop = stop, stop + len(block)
            grid = Grid(block, model, likely_cells(block, model, use_hmm=True), indicators)
            gold = cut_links(sure, start, stop), cut_links(possible, start, stop)
            yield Example(grid, *gold, folds[start:stop])


def agreement_links(parts: Iterable[tuple[Bitext, Model]]) -> Links:
    return join_links([sets[0] for part in parts for sets in linking.link(*part, THRESHOLD)])
