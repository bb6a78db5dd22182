"""Synonyms: each word's nearest neighbours by contexts and translations, their sets, and
the related words that are no synonyms."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lexdb.analysis.languages import main_script, script_of
from lexdb.errors import UsageError
from lexdb.jobs.corpus.layers import analysis_status
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.jobs.vectors import PART_TOKENS, count_by_context
from lexdb.methods.arrays import (
    Float32s,
    Int32s,
    Mask,
    among,
    distinct,
    mask_of,
    number_keys,
    parts_of,
)
from lexdb.methods.collocations.counts import Triples
from lexdb.methods.keys import KeySet
from lexdb.methods.strings import Strings
from lexdb.methods.synonyms import contrasts, monolingual, similar_contexts, translations, windows
from lexdb.methods.synonyms.dice import (
    Index,
    Neighbours,
    build_index,
    compare,
    cosine,
    cosines_of,
    join,
    nearest,
)
from lexdb.methods.synonyms.sets import synonym_sets
from lexdb.methods.synonyms.translations import TranslationVectors
from lexdb.methods.synonyms.variants import share_stem, variants
from lexdb.methods.tags import GRAMMATICAL_TAGS
from lexdb.methods.text import Text, Vocabulary

METHODS = ("combined", "dice", "dice-star")
SHARD_WORDS = 2000
MIN_CANDIDATES = 30  # the fewest neighbours that each search passes to the combined ranking
MAX_TENTATIVE = 10  # the most tentative synonyms of a word
_KEYWORD = re.compile("[A-Z]{2}")


@dataclass(frozen=True)
class Options:
    method: str = option(
        "combined",
        "Contexts and any translations; contexts alone (Dice†); or similar contexts too (Dice†*).",
        choices=METHODS,
    )
    thesaurus: str = option("", "An imported thesaurus, whose synonyms count as one context.")
    threshold: float = option(0.7, "Dice†*: contexts are similar above this score.", most=1)
    rounds: int = option(10, "Dice†*: the most rounds of the iteration.", least=1, most=100)
    tolerance: float = option(0.01, "Dice†*: stop at this relative change in a round.", most=1)
    top: int = option(20, "Synonyms to keep for a word.", least=1, most=1000)
    min_shared: int = option(2, "Contexts that must be shared, where no translation is.", least=1)
    min_evidence: float = option(0.15, "The least evidence: score times shared contexts.")
    set_rank: int = option(4, "Words of a set are this near one another.", least=1, most=100)
    set_shared: int = option(3, "Contexts that two words of one set must share.", least=1)
    set_evidence: float = option(0.5, "The least evidence for two words of one set.")
    set_score: float = option(0.17, "With translations, a set needs this score instead.", most=1)


@dataclass(frozen=True)
class Contexts:
    """The stored vectors, with the relation and the other word of each column."""

    index: Index
    relations: Int32s
    others: Int32s


def run(ctx: JobContext, options: Options) -> Tables:
    if options.thesaurus and options.method == "dice":
        raise UsageError("--method dice takes no thesaurus; use --method dice-star")
    contexts = read_contexts(ctx)
    dictionary = read_translation_vectors(ctx, options.method)
    if dictionary:
        found, weak, related = _with_translations(ctx, contexts, dictionary, options)
        close = (found.scores >= options.set_score) & (found.ranks < options.set_rank)
        sets = synonym_sets(found.where(close), options.set_rank)
    else:
        if options.method == "combined":
            found, weak, related = _without_translations(ctx, contexts, options)
            by_dice = replace(found, scores=compare(found.words, found.others, contexts.index)[0])
        else:
            found = by_dice = _by_context(ctx, contexts, options, options.top)
            weak = related = join([])
        sets = synonym_sets(by_dice, options.set_rank, options.set_shared, options.set_evidence)
    listed = join([found, weak])
    return {
        "synonyms": [
            {
                "word_id": listed.words,
                "synonym_id": listed.others,
                "score": listed.scores,
                "tentative": np.arange(len(listed.words)) >= len(found.words),
            }
        ],
        "synonym_sets": [{"word_id": sets[0], "set_id": sets[1]}],
        "related_words": [
            {"word_id": related.words, "related_id": related.others, "score": related.scores}
        ],
    }


def _without_translations(
    ctx: JobContext, contexts: Contexts, options: Options
) -> tuple[Neighbours, Neighbours, Neighbours]:
    """The well-supported synonyms, the tentative ones, and the related words."""
    vocabulary, index, top = _vocabulary(ctx), contexts.index, options.top
    keys, wide = vocabulary.keys, max(2 * top, monolingual.CANDIDATES)
    found = _by_context(ctx, contexts, replace(options, min_evidence=0), wide)
    neighbourhoods = monolingual.neighbourhoods(found, len(keys))
    found = _different_words(ctx, found.where(found.scores * found.shared >= options.min_evidence))
    seed = _seed(ctx, options).tocoo()
    seeded = np.isin(found.keys, seed.row.astype(np.int64) << 32 | seed.col)
    together = _cooccurrences(ctx, found, window=1)
    untagged = vocabulary.in_langs(ctx.untagged_langs)[found.words]
    related = _related(found, together, index, None, vocabulary, untagged)
    related = _without(related, found.where(seeded))

    coordinated = contrasts.often_coordinated(found, together, vocabulary)
    likeness = monolingual.spelling_likeness(found.words, found.others, keys)
    # Names that are spelt alike are mostly those of different things: 東寺 and 西寺.
    likeness[vocabulary.tagged(["PROPN"])[found.words]] = 0
    likeness[monolingual.differ_like(found, likeness > 0, found.where(coordinated), keys)] = 0
    likeness[seeded] = 1
    contrasted = coordinated | contrasts.opposed(found.words, found.others, keys)
    alike = ~untagged & (seeded | ~contrasted)
    found, likeness = found.where(alike), likeness[alike]
    if not len(found.words):
        return found, found, related.ranked(top)

    near = partial(windows.count_near, _content(vocabulary) & (index.totals > 0))
    by_windows = (_window_cosines(ctx, found, count) for count in (windows.count_adjacent, near))
    cosines = [cosine(found.words, found.others, index), *by_windows]
    evidence = monolingual.context_evidence(found, cosines)
    found = _without(monolingual.rescored(found, evidence, likeness, neighbourhoods), related)
    found = found.ranked(top)
    supported = found.scores >= monolingual.MIN_SCORE
    return found.where(supported), found.where(~supported), related.ranked(top)


def _window_cosines(
    ctx: JobContext, found: Neighbours, count: Callable[[Text], Triples]
) -> Float32s:
    """Pairs of words are many, so the vectors are made a range of their contexts at a time."""
    parts = parts_of(ctx.units.vocabulary.counts, PART_TOKENS)
    totals, triples = count_by_context(ctx, count, _texts(ctx), parts)
    products, squares = np.zeros(len(found.words)), np.zeros(len(totals))
    step = partial(windows.partial_products, found.words, found.others, totals)
    for more_products, more_squares in ctx.map(step, triples):
        products += more_products
        squares += more_squares
    return cosines_of(products, found.words, found.others, np.sqrt(squares))


def _with_translations(
    ctx: JobContext, contexts: Contexts, dictionary: TranslationVectors, options: Options
) -> tuple[Neighbours, Neighbours, Neighbours]:
    """The well-supported synonyms, the tentative ones, and the related words."""
    vocabulary, index, top = _vocabulary(ctx), contexts.index, options.top
    wide = max(top, MIN_CANDIDATES)
    found = _by_context(ctx, contexts, options, wide)
    extended = read_translation_vectors(ctx, options.method, tentative=True) or dictionary
    words = distinct(np.concatenate([index.words, dictionary.index.words, extended.index.words]))
    shards = (
        (some, found.where(slice(*np.searchsorted(found.words, [some[0], some[-1] + 1]))))
        for some in _shards(words)
    )
    step = partial(_candidates, index, dictionary, extended, wide)
    found = _different_words(ctx, join(ctx.spread(step, shards)))
    together = _cooccurrences(ctx, found)
    alike = ~contrasts.contrasted(found, together, vocabulary)
    untagged = vocabulary.in_langs(ctx.untagged_langs)[found.words]
    related = _related(found, together, index, dictionary.index, vocabulary, untagged)
    alike[untagged] &= ~share_stem(found.words[untagged], found.others[untagged], vocabulary.keys)
    supported = translations.combine(found.where(alike), index, dictionary)
    # Tag patterns give few contexts, so a pair with none would rest on a shared Han character.
    shallow = vocabulary.in_langs(_langs_with_only_tags(ctx))[supported.words]
    supported = supported.where(~shallow | (supported.shared > 0))
    related = _without(related, supported)
    alike &= ~untagged & (together.coordinated == 0)
    rest = found.where(alike & ~among(found.keys, supported.keys))
    weak = translations.tentative(_without(rest, related), dictionary, extended).ranked(
        MAX_TENTATIVE
    )
    room = top - np.bincount(supported.words, minlength=len(vocabulary.keys))
    return supported.ranked(top), weak.where(weak.ranks < room[weak.words]), related.ranked(top)


def _candidates(
    contexts: Index,
    dictionary: TranslationVectors,
    extended: TranslationVectors,
    top: int,
    shard: tuple[Int32s, Neighbours],
) -> Neighbours:
    """Some words' neighbours by contexts or translations, less those that no list could have."""
    words, by_context = shard
    by_translation = join(nearest(words, each.index, top) for each in (dictionary, extended))
    found = translations.candidates(by_context, by_translation, contexts)
    cosines = cosine(found.words, found.others, contexts)
    listed = translations.may_be_listed(found, cosines, contexts, dictionary, extended)
    return found.where(listed | contrasts.used_alike(found, cosines))


def _related(
    found: Neighbours,
    together: contrasts.Cooccurrences,
    contexts: Index,
    dictionary: Index | None,
    vocabulary: Vocabulary,
    untagged: Mask,
) -> Neighbours:
    contrast = contrasts.related(found, together, contexts, dictionary, vocabulary)
    # A window shows a word's topic more than its meaning, so it needs other evidence beside it.
    if untagged.any():
        contrast &= ~(untagged & contrasts.unconfirmed(found, together, vocabulary))
    return found.where(contrast)


def _langs_with_only_tags(ctx: JobContext) -> list[str]:
    found = (analysis_status(ctx.connection, ctx.corpus, side) for side in ctx.corpus.sides)
    return [each.lang for each in found if "tags" in each.gives and "trees" in each.lacks]


def _without(found: Neighbours, other: Neighbours) -> Neighbours:
    """Without the pairs that `other` has, in either order."""
    ours, theirs = (contrasts.pair_keys(pairs.words, pairs.others) for pairs in (found, other))
    return found.where(~among(ours, theirs))


def _different_words(ctx: JobContext, found: Neighbours) -> Neighbours:
    """Without markup, words of another script than their language's, and variants of one word.

    Without tags, a word in capitals is a keyword of some code, or holds one.
    """
    vocabulary, content = _vocabulary(ctx), ctx.classes.content
    own = mask_of(np.append(found.words, found.others), len(content)) & _content(vocabulary)
    for lang in ctx.corpus.langs:
        words = np.flatnonzero(own & vocabulary.in_langs([lang]))
        own[words] = _in_script(
            vocabulary.packed_keys.take(words), script_of(lang.partition("-")[0])
        )
        for word in words.tolist() if lang in ctx.untagged_langs else ():
            own[word] &= not _KEYWORD.search(vocabulary.lemmas[word])
    found = found.where(own[found.words] & own[found.others])
    units, is_content = ctx.unit_parts().items(), content.tolist()
    parts = {unit: [w for w in words if is_content[w]] for unit, words in units if own[unit]}
    return found.where(~variants(found.words, found.others, vocabulary, parts))


def _in_script(keys: Strings, script: str | None) -> Mask:
    """Whether each has letters, and is mainly in the script, if one is given."""
    found = keys.count(str.isalpha) > 0
    if script:
        own_script = cache(lambda character: main_script([character]))
        found &= keys.count(lambda character: own_script(character) == script) > 0
        foreign = keys.count(lambda character: own_script(character) not in (script, None))
        mixed = np.flatnonzero(found & (foreign > 0))
        found[mixed] = [main_script([key]) == script for key in keys.take(mixed)]
    return found


def _cooccurrences(
    ctx: JobContext, found: Neighbours, window: int = contrasts.WINDOW
) -> contrasts.Cooccurrences:
    vocabulary = _vocabulary(ctx)
    keys = contrasts.pair_keys(found.words, found.others)
    firsts, rows = number_keys(keys)
    pairs = KeySet(keys[firsts])
    masks = _content(vocabulary), contrasts.coordinators(vocabulary)
    count = partial(contrasts.count_cooccurrences, pairs, *masks, window=window)
    counted = ctx.map(count, _texts(ctx))
    return sum(counted, contrasts.Cooccurrences(0 * firsts, 0 * firsts))[rows]


def _texts(ctx: JobContext) -> Iterator[Text]:
    return (text for lang in ctx.corpus.langs for text in ctx.unit_shards(lang))


def _vocabulary(ctx: JobContext) -> Vocabulary:
    return ctx.with_guessed_tags(ctx.units.vocabulary)


def _content(vocabulary: Vocabulary) -> Mask:
    return ~vocabulary.tagged(GRAMMATICAL_TAGS)


def read_contexts(ctx: JobContext) -> Contexts:
    rows = ctx.columns("context_vectors", "word_id", "relation", "context_id", "weight")
    size = len(ctx.vocabulary.lemmas)
    # The rows are in order, and many: each column is freed once it has been used.
    starts = np.searchsorted(rows.pop("word_id"), np.arange(size + 1, dtype=np.int32))
    keys = rows.pop("relation").codes.astype(np.int64) << 32
    keys |= rows.pop("context_id")
    contexts = distinct(keys)
    columns = np.searchsorted(contexts, keys).astype(np.int32)
    del keys
    vectors = csr_array((rows["weight"], columns, starts.astype(np.int32)), (size, len(contexts)))
    relations, others = (contexts >> 32).astype(np.int32), contexts.astype(np.int32)
    return Contexts(build_index(vectors, _classes(_vocabulary(ctx))), relations, others)


def read_translation_vectors(
    ctx: JobContext, method: str, tentative: bool = False
) -> TranslationVectors | None:
    """None where the method uses no translations, or the corpus has none."""
    if method != "combined" or not ctx.corpus.pairs:
        return None
    rows = ctx.columns("translations", "word_id", "translation_id", "score", "tentative")
    kept, vocabulary = ~rows.pop("tentative") | tentative, _vocabulary(ctx)
    words, others, scores = (column[kept] for column in rows.values())
    dictionary = TranslationVectors.of(words, others, scores, vocabulary, _classes(vocabulary))
    return dictionary if len(dictionary.index.words) else None


def _classes(vocabulary: Vocabulary) -> Int32s:
    (langs, _), (tags, numbers) = vocabulary.numbered("langs"), vocabulary.numbered("upos")
    return langs * len(numbers) + tags


def _by_context(ctx: JobContext, contexts: Contexts, options: Options, top: int) -> Neighbours:
    index = contexts.index
    limits: dict[str, Any] = {
        "top": top,
        "min_shared": options.min_shared,
        "min_evidence": options.min_evidence,
    }
    found, before = join([]), None

    def search(similar: csr_array) -> Neighbours:
        """After the first time, only from the words whose contexts are paired otherwise."""
        nonlocal found, before
        pairs = similar_contexts.pair_contexts(index, contexts.relations, contexts.others, similar)
        words = index.words if before is None else similar_contexts.affected(index, before, pairs)
        paired = partial(similar_contexts.nearest_paired, pairings=pairs)
        again = search_words(
            ctx, index, partial(paired if similar.nnz else nearest, **limits), words
        )
        found, before = join([found.where(~np.isin(found.words, words)), again]).ranked(top), pairs
        return found

    if options.method != "dice-star" and not options.thesaurus:
        return search_words(ctx, index, partial(nearest, **limits))
    until = options.threshold, options.rounds, options.tolerance
    return similar_contexts.iterate(search, _seed(ctx, options), *until)


def _seed(ctx: JobContext, options: Options) -> csr_array:
    name = options.thesaurus
    groups = {lang: ctx.groups(name, lang) for lang in ctx.corpus.langs if name}
    if name and not any(groups.values()):
        raise UsageError(
            f"thesaurus {name!r} has no words in {' or '.join(ctx.corpus.langs)}; choose another"
        )
    return similar_contexts.seed_similarities(groups, ctx.vocabulary)


def search_words(
    ctx: JobContext, index: Index, step: Callable[..., Neighbours], words: Int32s | None = None
) -> Neighbours:
    shards = _shards(index.words if words is None else words)
    return join(ctx.spread(partial(step, index=index), shards))


def _shards(words: Int32s) -> Iterator[Int32s]:
    return (words[i : i + SHARD_WORDS] for i in range(0, len(words), SHARD_WORDS))
