"""Senses from a parallel corpus: what each word is translated as, and in which contexts."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_array

from lexdb.errors import UsageError
from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, other_side
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.senses import storing
from lexdb.jobs.senses.learning import Learner
from lexdb.jobs.synonyms import SHARD_WORDS, read_contexts
from lexdb.methods.collocations.grammar import Grammar
from lexdb.methods.senses.contexts import Extractor, Relations
from lexdb.methods.senses.grouping import group_senses, synonymy
from lexdb.methods.senses.instances import Dictionary, Instances, RankedInstances, rank_instances
from lexdb.methods.senses.kana import unite_kana
from lexdb.methods.senses.matrix import Cells
from lexdb.methods.synonyms.dice import join, nearest
from lexdb.methods.synonyms.similar_contexts import seed_similarities
from lexdb.methods.text import Links, Text
from lexdb.methods.translations.pairs import Side, pair_up
from lexdb.methods.words.classes import Classes
from lexdb.store.bulk import Columns, Labels

T = TypeVar("T")

MIN_COUNTS = (1, 2, 3)  # by corpus size
NEIGHBOURS = 50
THESAURUS_SIMILARITY = 0.3  # of two words that a thesaurus lists together


def run(ctx: JobContext, method: str, thesaurus: str, min_count: int) -> Tables:
    ctx.progress.stage("Finding similar words")
    synonyms = _synonyms(ctx)
    similar = similar_words(ctx, synonyms, thesaurus)
    relations, dictionary = Relations(), _dictionary(ctx)
    tables: defaultdict[str, list[Columns]] = defaultdict(list)
    with ExitStack() as on_failure:
        learner = on_failure.enter_context(closing(Learner(ctx, similar, method)))
        for lang, other, extractor, instances, texts in _directions(
            ctx, dictionary, relations, min_count
        ):
            weights, profiles = learner.learn(extractor, instances, texts)
            tables["senses"].append(_senses(ctx, instances, profiles, synonyms, dictionary, other))
            tables["sense_weights"].append(storing.weight_rows(lang, weights))
        on_failure.pop_all()
    return {
        **tables,
        "sense_scores": (_scores(ctx, c, relations, method) for c in _drained(learner.scores)),
        "sense_counts": _drained(learner.counts),
        "sense_relations": [{"id": np.arange(len(relations.names)), "name": relations.names}],
        "sense_neighbours": storing.neighbour_rows(similar),
    }


def similar_words(ctx: JobContext, synonyms: csr_array, thesaurus: str) -> csr_array:
    """Synonyms, and the words with the most similar contexts: a flute is no synonym of a piano."""
    if thesaurus:
        groups = {lang: ctx.groups(thesaurus, lang) for lang in ctx.corpus.langs}
        if not any(groups.values()):
            raise UsageError(
                f"thesaurus {thesaurus!r} has no words in {' or '.join(groups)}; choose another"
            )
        listed = seed_similarities(groups, ctx.vocabulary)
        listed.setdiag(0)
        synonyms = synonyms.maximum(THESAURUS_SIMILARITY * listed)
    index = read_contexts(ctx).index
    words = index.words
    shards = (words[i : i + SHARD_WORDS] for i in range(0, len(words), SHARD_WORDS))
    found = join(ctx.spread(partial(nearest, index=index, top=NEIGHBOURS), shards))
    return csr_array(found.matrix(len(ctx.vocabulary.lemmas)).maximum(synonyms))


def _synonyms(ctx: JobContext) -> csr_array:
    rows = ctx.columns("synonyms", "word_id", "synonym_id", "score", "tentative")
    sure = ~rows.pop("tentative")
    words, others, scores = (column[sure] for column in rows.values())
    return csr_array((scores, (words, others)), (len(ctx.vocabulary.lemmas),) * 2)


def _dictionary(ctx: JobContext) -> Dictionary:
    rows = ctx.columns("translations", "word_id", "translation_id", "count", "tentative")
    words, others, counts, tentative = rows.values()
    return Dictionary.of(words[~tentative], others[~tentative], counts[~tentative], ctx.vocabulary)


def _directions(
    ctx: JobContext, dictionary: Dictionary, relations: Relations, min_count: int
) -> Iterator[tuple[str, str, Extractor, RankedInstances, Spool[Text]]]:
    """Each language that has ambiguous words, with the one into which it is translated."""
    vocabulary, langs = ctx.units.vocabulary, ctx.corpus.langs
    grammars = {lang: ctx.grammar(lang) for lang in langs}
    sentences = ctx.columns("sentences", "segment", "quality")
    quality = np.bincount(sentences["segment"], sentences["quality"]).astype(np.float32)
    with ExitStack() as stack:
        texts = {lang: stack.enter_context(closing(Spool[Text]())) for lang in langs}
        for lang in langs:
            ctx.progress.stage(f"Reading {lang} sentences", ctx.corpus.segments)
            for text in ctx.unit_shards(lang):
                texts[lang].append(text)
                ctx.progress.advance(len(text))
        for number, side in enumerate(ctx.corpus.sides):
            lang, other = side.lang, langs[other_side(number)]
            ctx.progress.stage(f"Finding ambiguous {lang} words")
            step = partial(_instances, ctx.classes, dictionary, grammars[lang], grammars[other])
            shards = map(partial(_linked, ctx), texts[lang], texts[other])
            found = Instances.join(ctx.map(step, shards))
            united = unite_kana(found.word, found.translation, found.argument, vocabulary)
            least = min_count or MIN_COUNTS[corpus_size(side.tokens)]
            if instances := rank_instances(found._replace(translation=united), quality, least):
                extractor = Extractor(
                    grammars[lang], vocabulary.deprels, vocabulary.xpos, relations
                )
                yield lang, other, extractor, instances, texts[lang]


def _linked(ctx: JobContext, text: Text, other: Text) -> tuple[Text, Text, Links]:
    if ctx.corpus.side(text.lang) < ctx.corpus.side(other.lang):
        return text, other, ctx.links(text, other)
    stored = ctx.links(other, text)  # read as they are stored, which spares sorting them
    return text, other, Links(stored.offsets, stored.target, stored.source)


def _instances(
    classes: Classes,
    dictionary: Dictionary,
    source: Grammar,
    target: Grammar,
    shard: tuple[Text, Text, Links],
) -> Instances:
    text, other, links = shard
    pairs = pair_up(Side.in_units(text, classes), Side.in_units(other, classes), links)
    return Instances.of(text, *dictionary.translate(pairs, source, target), source)


def _senses(
    ctx: JobContext,
    instances: RankedInstances,
    profiles: csr_array,
    synonyms: csr_array,
    dictionary: Dictionary,
    lang: str,
) -> Columns:
    found = instances.candidates
    words, translations, counts = (
        column.astype(np.int32) for column in (found.words, found.translations, found.counts)
    )
    alike = partial(
        synonymy, dictionary, synonyms, ctx.vocabulary, untagged=lang in ctx.untagged_langs
    )
    return {
        "word_id": words,
        "sense": group_senses(words, translations, counts, profiles, alike),
        "count": counts,
        "example_segment": instances.examples,
        "translation": Labels(translations, ctx.vocabulary.lemmas),
        "translation_lang": [lang] * len(words),
    }


def _scores(ctx: JobContext, cells: Cells, relations: Relations, method: str) -> Columns:
    return {
        "word_id": cells.words,
        "context_id": cells.others,
        "score": cells.scores,
        "count": cells.counts,
        "method": Labels(np.zeros(len(cells.words), np.int8), [method]),
        "relation": Labels(cells.relations, [name.strip("()") for name in relations.names]),
        "translation": Labels(cells.translations, ctx.vocabulary.lemmas),
    }


def _drained(spool: Spool[T]) -> Iterator[T]:
    with closing(spool):
        yield from spool
