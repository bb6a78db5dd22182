"""Senses from a parallel corpus: what each word is translated as, and in which contexts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_array

from lexdb.errors import LexdbError, UsageError
from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.engine.context import JobContext, Tables, other_side
from lexdb.jobs.engine.shuffling import transpose
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.senses import storing
from lexdb.jobs.senses.learning import Learned, Learner
from lexdb.jobs.synonyms import read_contexts, search_words
from lexdb.methods.arrays import Int32s, Integers, number_keys, parts_of
from lexdb.methods.collocations.grammar import Grammar
from lexdb.methods.senses.contexts import MOST_WORDS, Extractor, Relations
from lexdb.methods.senses.grouping import group_senses, synonymy
from lexdb.methods.senses.instances import Dictionary, Instances
from lexdb.methods.senses.matrix import Cells
from lexdb.methods.synonyms.dice import nearest
from lexdb.methods.synonyms.similar_contexts import seed_similarities
from lexdb.methods.text import Links, Text
from lexdb.methods.translations.pairs import pair_up
from lexdb.methods.translations.spans import Side
from lexdb.methods.words.classes import Classes
from lexdb.store.bulk import Columns, Labels

T = TypeVar("T")

MIN_COUNTS = (1, 2, 3)  # by corpus size
NEIGHBOURS = 50
RANGE_TOKENS = 120_000  # of ambiguous words; about half are instances, with some 25 contexts each
THESAURUS_SIMILARITY = 0.3  # of two words that a thesaurus lists together


def run(ctx: JobContext, method: str, thesaurus: str, min_count: int) -> Tables:
    if (words := len(ctx.vocabulary.lemmas)) > MOST_WORDS:
        raise LexdbError(
            f"corpus {ctx.corpus.name!r} has {words:,} distinct words and units, and senses can be "
            f"learned for {MOST_WORDS:,}; learn them from a part, made with `lexdb corpus subset`"
        )
    ctx.progress.stage("Finding similar words")
    synonyms = _synonyms(ctx)
    similar = similar_words(ctx, synonyms, thesaurus)
    relations, dictionary = Relations(), _dictionary(ctx)
    tables: defaultdict[str, list[Columns]] = defaultdict(list)
    sentences, vocabulary = ctx.columns("sentences", "segment", "quality"), ctx.units.vocabulary
    quality = np.bincount(sentences["segment"], sentences["quality"]).astype(np.float32)
    del sentences
    langs, weights = ctx.corpus.langs, vocabulary.counts * dictionary.ambiguous
    parts = [parts_of(weights * vocabulary.in_langs([lang]), RANGE_TOKENS) for lang in langs]
    instances = _find_instances(ctx, dictionary, parts)
    with ExitStack() as on_failure:
        learner = on_failure.enter_context(closing(Learner(ctx, similar, method, quality)))
        for number, side in enumerate(ctx.corpus.sides):
            extractor = Extractor(ctx.grammar(side.lang), vocabulary.deprels, relations)
            edges = np.searchsorted(parts[number], np.arange(_count(parts[number]) + 1))
            own = islice(instances, len(edges) - 1)
            least = min_count or MIN_COUNTS[corpus_size(side.tokens)]
            if learned := learner.learn(side.lang, extractor, edges, own, least):
                other = langs[other_side(number)]
                tables["senses"].append(_senses(ctx, learned, synonyms, dictionary, other))
                tables["sense_weights"].append(storing.weight_rows(side.lang, learned.weights))
        next(instances, None)  # to its end, where it closes its file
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
    found = search_words(ctx, read_contexts(ctx).index, partial(nearest, top=NEIGHBOURS))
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


def _find_instances(
    ctx: JobContext, dictionary: Dictionary, parts: Sequence[Int32s]
) -> Iterator[list[Instances]]:
    """Each range of each language in turn. `parts` has, for each language, every word's range."""

    def shards() -> Iterator[list[tuple[Text, Text, Links]]]:
        for first, *others in zip(*map(ctx.unit_shards, ctx.corpus.langs), strict=True):
            yield [_linked(ctx, text, first) for text in others]
            ctx.progress.advance(len(first))

    ctx.progress.stage("Finding ambiguous words", ctx.corpus.segments)
    grammars = [ctx.grammar(lang) for lang in ctx.corpus.langs]
    step = partial(_instances, ctx.classes, dictionary, grammars, parts)
    return transpose(ctx.spread(step, shards()))


def _count(parts: Int32s) -> int:
    return int(parts.max(initial=0)) + 1


def _linked(ctx: JobContext, text: Text, other: Text) -> tuple[Text, Text, Links]:
    stored = ctx.links(other, text)  # read as they are stored, which spares sorting them
    return text, other, Links(stored.offsets, stored.target, stored.source)


def _instances(
    classes: Classes,
    dictionary: Dictionary,
    grammars: Sequence[Grammar],
    parts: Sequence[Int32s],
    shard: Sequence[tuple[Text, Text, Links]],
) -> list[Instances]:
    """The shard has each later language with the first."""
    ranges: list[Instances] = []
    for number, (text, first, links) in enumerate(shard, 1):
        pairs = pair_up(Side.in_units(text, classes), Side.in_units(first, classes), links)
        for side, own in [(0, pairs.reversed())] * (number == 1) + [(number, pairs)]:
            source, target = grammars[side], grammars[other_side(side)]
            found = Instances.of(
                own.source.text, *dictionary.translate(own, source, target), source
            )
            found = found.where(dictionary.ambiguous[found.word])
            ranges += found.split(parts[side], _count(parts[side]))
    return ranges


def _senses(
    ctx: JobContext,
    learned: Learned,
    synonyms: csr_array,
    dictionary: Dictionary,
    lang: str,
) -> Columns:
    found = learned.candidates
    words, translations, counts = (
        column.astype(np.int32) for column in (found.words, found.translations, found.counts)
    )
    alike = partial(
        synonymy, dictionary, synonyms, ctx.vocabulary, untagged=lang in ctx.untagged_langs
    )
    return {
        "word_id": words,
        "sense": group_senses(words, translations, counts, learned.profiles, alike),
        "count": counts,
        "example_segment": learned.examples,
        "translation": _lemmas(ctx, translations),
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
        "translation": _lemmas(ctx, cells.translations),
    }


def _lemmas(ctx: JobContext, words: Integers) -> Labels:
    firsts, codes = number_keys(words)
    return Labels(codes, [ctx.vocabulary.lemmas[word] for word in words[firsts].tolist()])


def _drained(spool: Spool[T]) -> Iterator[T]:
    with closing(spool):
        yield from spool
