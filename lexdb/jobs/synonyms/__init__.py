"""Synonyms: each word's nearest neighbours by contexts and translations, their sets, and
the related words that are no synonyms."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from lexdb.analysis.languages import main_script, script_of
from lexdb.errors import UsageError
from lexdb.jobs.corpus.layers import analysis_status
from lexdb.jobs.engine.context import JobContext, Tables, option
from lexdb.methods.arrays import Int32s, Mask
from lexdb.methods.collocations.grammar import among
from lexdb.methods.synonyms import contrasts, similar_contexts, translations
from lexdb.methods.synonyms.dice import Index, Neighbours, build_index, join, nearest
from lexdb.methods.synonyms.sets import synonym_sets
from lexdb.methods.synonyms.translations import TranslationVectors
from lexdb.methods.synonyms.variants import share_stem, variants
from lexdb.methods.synonyms.vectors import as_matrix, number_contexts
from lexdb.methods.tags import GRAMMATICAL_TAGS
from lexdb.methods.text import Vocabulary, number_strings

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
    if options.method == "combined":
        found, weak, related = _combined(ctx, contexts, dictionary, options)
    else:
        found, weak, related = _by_context(ctx, contexts, options, options.top), join([]), join([])
    if dictionary is None:
        sets = synonym_sets(found, options.set_rank, options.set_shared, options.set_evidence)
    else:
        close = (found.scores >= options.set_score) & (found.ranks < options.set_rank)
        sets = synonym_sets(found.where(close), options.set_rank)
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


def _combined(
    ctx: JobContext, contexts: Contexts, dictionary: TranslationVectors | None, options: Options
) -> tuple[Neighbours, Neighbours, Neighbours]:
    """The well-supported synonyms, the tentative ones, and the related words."""
    vocabulary, index, top = _vocabulary(ctx), contexts.index, options.top
    wide = max(top, MIN_CANDIDATES)
    found = _by_context(ctx, contexts, options, wide)
    # The dictionary with its tentative translations too.
    extended = dictionary and read_translation_vectors(ctx, options.method, tentative=True)
    if dictionary and extended:
        searches = (
            _search(ctx, m.index, partial(nearest, top=wide)) for m in (dictionary, extended)
        )
        found = translations.candidates(found, join(searches), index)
    found = _different_words(ctx, found)
    together = _cooccurrences(ctx, found)
    alike = ~contrasts.contrasted(found, together, vocabulary)
    by_translation = dictionary.index if dictionary else None
    untagged = among(vocabulary.langs, ctx.untagged_langs)[found.words]
    contrast = contrasts.related(found, together, index, by_translation, vocabulary)
    # A window shows a word's topic more than its meaning, so it needs other evidence beside it.
    related = found.where(
        contrast & ~(untagged & contrasts.unconfirmed(found, together, vocabulary))
    )
    alike[untagged] &= ~share_stem(found.words[untagged], found.others[untagged], vocabulary.keys)
    if not (dictionary and extended):
        synonyms = _without(found.where(alike & ~untagged), related)
        return synonyms.ranked(top), join([]), related.ranked(top)
    supported = translations.combine(found.where(alike), index, dictionary)
    # Tag patterns give few contexts, so a pair with none would rest on a shared Han character.
    shallow = among(vocabulary.langs, _langs_with_only_tags(ctx))[supported.words]
    supported = supported.where(~shallow | (supported.shared > 0))
    related = _without(related, supported)
    alike &= ~untagged & (together.coordinated == 0)
    rest = found.where(alike & ~np.isin(found.keys, supported.keys))
    weak = translations.tentative(_without(rest, related), dictionary, extended).ranked(
        MAX_TENTATIVE
    )
    room = top - np.bincount(supported.words, minlength=len(vocabulary.keys))
    return supported.ranked(top), weak.where(weak.ranks < room[weak.words]), related.ranked(top)


def _langs_with_only_tags(ctx: JobContext) -> list[str]:
    found = (analysis_status(ctx.connection, ctx.corpus, side) for side in ctx.corpus.sides)
    return [each.lang for each in found if "tags" in each.gives and "trees" in each.lacks]


def _without(found: Neighbours, other: Neighbours) -> Neighbours:
    """Without the pairs that `other` has, in either order."""
    ours, theirs = (contrasts.pair_keys(pairs.words, pairs.others) for pairs in (found, other))
    return found.where(~np.isin(ours, theirs))


def _different_words(ctx: JobContext, found: Neighbours) -> Neighbours:
    """Without markup, words of another script than their language's, and variants of one word.

    Without tags, a word in capitals is a keyword of some code, or holds one.
    """
    vocabulary, content = _vocabulary(ctx), ctx.classes.content
    own = np.zeros(len(content), np.bool_)
    for word in np.union1d(found.words, found.others).tolist():
        key, script = vocabulary.keys[word], script_of(vocabulary.langs[word].partition("-")[0])
        own[word] = any(map(str.isalpha, key)) and script in (None, main_script([key]))
        if vocabulary.langs[word] in ctx.untagged_langs:
            own[word] &= not _KEYWORD.search(vocabulary.lemmas[word])
    own &= _content(vocabulary)
    found = found.where(own[found.words] & own[found.others])
    units = ctx.unit_parts().items()
    parts = {unit: [word for word in words if content[word]] for unit, words in units}
    return found.where(~variants(found.words, found.others, vocabulary, parts))


def _cooccurrences(ctx: JobContext, found: Neighbours) -> contrasts.Cooccurrences:
    vocabulary = _vocabulary(ctx)
    pairs, rows = np.unique(contrasts.pair_keys(found.words, found.others), return_inverse=True)
    masks = _content(vocabulary), contrasts.coordinators(vocabulary)
    texts = (text for lang in ctx.corpus.langs for text in ctx.unit_shards(lang))
    counted = ctx.map(partial(contrasts.count_cooccurrences, pairs, *masks), texts)
    return sum(counted, contrasts.Cooccurrences(0 * pairs, 0 * pairs))[rows]


def _vocabulary(ctx: JobContext) -> Vocabulary:
    return ctx.with_guessed_tags(ctx.units.vocabulary)


def _content(vocabulary: Vocabulary) -> Mask:
    return ~vocabulary.tagged(GRAMMATICAL_TAGS)


def read_contexts(ctx: JobContext) -> Contexts:
    rows = ctx.columns("context_vectors", "word_id", "relation", "context_id", "weight")
    columns = number_contexts(rows["relation"].codes, rows["context_id"])
    vectors = as_matrix(rows["word_id"], columns, rows["weight"], len(ctx.vocabulary.lemmas))
    relations, others = np.zeros((2, vectors.shape[1]), np.int32)
    relations[columns], others[columns] = rows["relation"].codes, rows["context_id"]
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
    return number_strings(map("{} {}".format, vocabulary.langs, vocabulary.upos))[0]


def _by_context(ctx: JobContext, contexts: Contexts, options: Options, top: int) -> Neighbours:
    index, shared, evidence = contexts.index, options.min_shared, options.min_evidence
    if options.method != "dice-star" and not options.thesaurus:
        plain = partial(nearest, top=top, min_shared=shared, min_evidence=evidence)
        return _search(ctx, index, plain)

    def search(similar: csr_array) -> Neighbours:
        pairs = similar_contexts.pair_contexts(index, contexts.relations, contexts.others, similar)
        step = partial(similar_contexts.nearest_paired, pairings=pairs, top=top)
        return _search(ctx, index, partial(step, min_shared=shared, min_evidence=evidence))

    name = options.thesaurus
    groups = {lang: ctx.groups(name, lang) for lang in ctx.corpus.langs if name}
    if name and not any(groups.values()):
        raise UsageError(
            f"thesaurus {name!r} has no words in {' or '.join(ctx.corpus.langs)}; choose another"
        )
    seed = similar_contexts.seed_similarities(groups, ctx.vocabulary)
    limits = options.threshold, options.rounds, options.tolerance
    return similar_contexts.iterate(search, seed, *limits)


def _search(ctx: JobContext, index: Index, step: Callable[..., Neighbours]) -> Neighbours:
    words = index.words
    shards = (words[i : i + SHARD_WORDS] for i in range(0, len(words), SHARD_WORDS))
    return join(ctx.spread(partial(step, index=index), shards))
