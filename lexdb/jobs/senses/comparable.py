"""Sense scores from a corpus of another language and a dictionary, with no sentence pairs."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from lexdb.errors import UsageError
from lexdb.jobs.engine.context import JobContext, Tables
from lexdb.methods.arrays import Float32s, Int32s, Mask
from lexdb.methods.senses.comparable import lift, propagation, similarity
from lexdb.methods.senses.comparable.contexts import (
    CLASSES,
    Contexts,
    Gloss,
    Matrix,
    best_in_context,
    cells,
    context_dictionary,
    count_contexts,
    dictionary_matrix,
    shares,
    spellings,
)
from lexdb.methods.senses.grouping import group_senses
from lexdb.methods.text import Vocabulary, number_strings
from lexdb.store import corpora, resources
from lexdb.store.bulk import Columns, Labels
from lexdb.store.resources import DICTIONARY, THESAURUS, Resource

LEAST_SHARE = 0.03  # of a word's uses, for a translation that wins in no context
DICE_SCALE = 1.3  # Dice† is low even between synonyms


@dataclass(frozen=True)
class Pairing:
    """One language of each corpus, and the dictionary between their words."""

    own: JobContext
    lang: str
    other: JobContext
    other_lang: str
    dictionary: csr_array
    glosses: list[Gloss]


def run(
    ctx: JobContext, other_corpus: str, dictionary: str, thesaurus: str, propagate: bool
) -> Tables:
    """With `propagate` the method is `comparable-published`, and otherwise `comparable`."""
    groups = resources.choose_resource(ctx.connection, THESAURUS, thesaurus) if thesaurus else None
    pairing = pair_corpora(ctx, other_corpus, dictionary)
    vocabulary, theirs = ctx.units.vocabulary, pairing.other.units.vocabulary
    above = _heights(pairing, groups) if groups else None
    of_contexts = None if propagate else _of_contexts(pairing)
    own, other = _contexts(pairing, 0, of_contexts), _contexts(pairing, 1, of_contexts)

    ctx.progress.stage("Scoring translations")
    classes = _classes(vocabulary)
    similar = similarity.by_contexts(own, classes)
    if above is not None and propagate:
        similar.data = similarity.path_similarity(above, *similar.tocoo().coords)
    elif above is not None:
        similar = similar + similarity.by_thesaurus(above, classes)
    wanted = vocabulary.tagged(["VERB"] if propagate else ["VERB", "NOUN", "ADJ"])
    wanted &= np.diff(pairing.dictionary.indptr) > 1
    counts = vocabulary.counts, theirs.counts
    inputs = own, other, pairing.dictionary, similar, wanted, counts
    matrix = propagation.score(*inputs) if of_contexts is None else lift.score(*inputs, of_contexts)

    senses, listed = _senses(matrix, pairing, own, other, propagate)
    method = "comparable-published" if propagate else "comparable"
    scores: Columns = {
        "word_id": matrix.words[listed],
        "context_id": matrix.contexts[listed],
        "score": matrix.scores[listed],
        "count": np.zeros(listed.sum(), np.int32),  # no pair was seen
        "method": Labels(np.zeros(listed.sum(), np.int32), [method]),
        "relation": Labels(matrix.relations[listed], [*own.triples.names, "sentence"]),
        "translation": Labels(matrix.translations[listed], theirs.lemmas),
    }
    return {"senses": [senses], "sense_scores": [scores]}


def pair_corpora(ctx: JobContext, other_corpus: str, dictionary: str) -> Pairing:
    connection, corpus = ctx.connection, ctx.corpus
    found = corpora.choose_corpus(corpora.list_corpora(connection), other_corpus)
    pairs = [(a, b) for a in corpus.langs for b in found.langs if a != b]
    if not pairs:
        raise UsageError(
            f"corpora {corpus.name!r} and {found.name!r} are both in {corpus.langs[0]}; "
            "--with takes a corpus of another language"
        )
    if not dictionary:
        raise UsageError(
            "--with needs --dictionary NAME; import one with `lexdb import dictionary FILE`"
        )
    langs = resources.choose_resource(connection, DICTIONARY, dictionary).langs
    usable = [pair for pair in pairs if set(pair) <= set(langs)]
    if not usable:
        raise UsageError(
            f"dictionary {dictionary!r} is for {' and '.join(langs)}, but the corpora need one "
            f"for {' and '.join(pairs[0])}"
        )
    (lang, other_lang), other = usable[0], replace(ctx, corpus=found)
    ctx.progress.stage("Reading the dictionary")
    glosses = resources.read_glosses(connection, dictionary, lang, other_lang)
    joined = dictionary_matrix(glosses, ctx.vocabulary, lang, other.vocabulary, other_lang)
    joined = _in_usual_spellings(joined, ctx.units.of_word, other.units.of_word)
    if not joined.nnz:
        raise UsageError(
            f"dictionary {dictionary!r} joins no noun, verb or adjective of {corpus.name!r} to one "
            f"of {found.name!r}; it takes a larger dictionary, and text with parts of speech"
        )
    joined = _merge_homographs(joined, other.units.vocabulary)
    return Pairing(ctx, lang, other, other_lang, joined, glosses)


def _of_contexts(pairing: Pairing) -> csr_array:
    own, other = pairing.own, pairing.other
    sides = own.vocabulary, pairing.lang, other.vocabulary, pairing.other_lang
    joined = context_dictionary(pairing.glosses, *sides)
    return _in_usual_spellings(joined, own.units.of_word, other.units.of_word)


def _in_usual_spellings(dictionary: csr_array, own: Int32s, theirs: Int32s) -> csr_array:
    """Two words are joined by the best gloss that joins any of their spellings."""
    found = dictionary.tocoo()
    rows, columns = own[found.row], theirs[found.col]
    order = np.argsort(-found.data, kind="stable")
    keep = order[np.unique((rows.astype(np.int64) << 32 | columns)[order], return_index=True)[1]]
    return csr_array((found.data[keep], (rows[keep], columns[keep])), shape=found.shape)


def _merge_homographs(dictionary: csr_array, theirs: Vocabulary) -> csr_array:
    """A translation is stored as text, so of a noun and a name spelt alike the commoner stays."""
    found = dictionary.tocoo()
    order = np.argsort(-theirs.counts[found.col], kind="stable")
    keys = found.row.astype(np.int64) << 32 | number_strings(theirs.keys)[0][found.col]
    keep = order[np.unique(keys[order], return_index=True)[1]]
    return csr_array((found.data[keep], (found.row[keep], found.col[keep])), shape=found.shape)


def _contexts(pairing: Pairing, side: int, of_contexts: csr_array | None) -> Contexts:
    """Of the own corpus (0) or the other (1). Only what a dictionary translates is counted near."""
    ctx, lang = (pairing.other, pairing.other_lang) if side else (pairing.own, pairing.lang)
    wanted = None
    if of_contexts is not None:
        wanted = pairing.dictionary.sum(axis=1 - side) > 0, of_contexts.sum(axis=1 - side) > 0
    ctx.progress.stage(f"Counting {lang} relations")
    vocabulary, usual = ctx.units.vocabulary, ctx.units.of_word
    shards = (replace(text, words=usual[text.words]) for text in ctx.shards(lang))
    return count_contexts(shards, ctx.grammar(lang), len(vocabulary.keys), wanted)


def _heights(pairing: Pairing, thesaurus: Resource) -> csr_array:
    """A thesaurus of the other language is reached through the dictionary."""
    direct = pairing.lang in thesaurus.langs
    ctx, lang = (pairing.own, pairing.lang) if direct else (pairing.other, pairing.other_lang)
    members = resources.read_members(ctx.connection, thesaurus, lang)
    if not members:
        raise UsageError(
            f"thesaurus {thesaurus.name!r} has no words in {pairing.lang} or "
            f"{pairing.other_lang}; choose another, or leave --thesaurus out"
        )
    tags, words = ctx.vocabulary.upos, spellings(ctx.vocabulary, lang, {m[0] for m in members})
    within = [
        (int(ctx.units.of_word[word]), group)
        for key, upos, group in members
        for word in words.get(key, ())
        if CLASSES.get(upos) in (None, CLASSES[tags[word]])
    ]
    links = resources.read_hypernyms(ctx.connection, thesaurus)
    size = 1 + max([*(member[2] for member in members), *map(max, links)])
    groups = _incidence(within, (len(tags), size))
    groups = groups if direct else pairing.dictionary @ groups
    return similarity.heights(groups, _incidence(links, (size, size)))


def _incidence(pairs: list[tuple[int, int]], shape: tuple[int, int]) -> csr_array:
    rows, columns = np.array(pairs, np.int32).reshape(-1, 2).T
    return csr_array((np.ones(len(rows), np.float32), (rows, columns)), shape=shape)


def _senses(
    matrix: Matrix, pairing: Pairing, own: Contexts, other: Contexts, propagate: bool
) -> tuple[Columns, Mask]:
    """The translations worth listing, and which scores are theirs."""
    theirs, known = pairing.other.units.vocabulary, matrix.frequencies
    winners = best_in_context(matrix) & (matrix.relations < len(own.triples.names))
    examples = np.flatnonzero(winners & (matrix.segments > 0))
    examples = examples[np.argsort(-(matrix.scores * matrix.counts)[examples], kind="stable")]
    size = known.shape[1]
    keys = matrix.words.astype(np.int64) * size + matrix.translations
    shown, firsts = np.unique(keys[examples], return_index=True)

    common = (shares(known) >= (0 if propagate else LEAST_SHARE) + 1e-12).tocoo()
    listed = np.union1d(common.row.astype(np.int64) * size + common.col, keys[winners])
    words, translations = (part.astype(np.int32) for part in np.divmod(listed, size))
    counts = _rounded(words, cells(known, words, translations))
    segments = np.zeros(len(listed), np.int32)
    segments[np.searchsorted(listed, shown)] = matrix.segments[examples[firsts]]

    # The scores are guesses, so shared contexts are no sign of a shared sense.
    profiles = csr_array((len(listed), 1), dtype=np.float32)
    alike = _synonymy(theirs, other)
    senses: Columns = {
        "word_id": words,
        "sense": group_senses(words, translations, counts, profiles, lambda _, a, b: alike[a, b]),
        "count": counts,
        "example_segment": segments,
        "translation": Labels(translations, theirs.lemmas),
        "translation_lang": Labels(np.zeros(len(listed), np.int32), [pairing.other_lang]),
    }
    return senses, np.isin(keys, listed)


def _rounded(words: Int32s, estimates: Float32s) -> Int32s:
    """Whole counts, in which each word's likeliest translation stays ahead of the next."""
    counts, order = np.ceil(estimates).astype(np.int32), np.lexsort((-estimates, words))
    leads = np.flatnonzero(
        (np.diff(words[order], prepend=-1) > 0)[:-1] & (np.diff(words[order]) == 0)
    )
    best, second = order[leads], order[leads + 1]
    counts[best] += (counts[best] == counts[second]) & (estimates[best] > estimates[second])
    return counts


def _classes(vocabulary: Vocabulary) -> Int32s:
    return number_strings(CLASSES.get(tag, "") for tag in vocabulary.upos)[0]


def _synonymy(theirs: Vocabulary, other: Contexts) -> csr_array:
    """How alike two translations are in their own corpus; 1 for two spellings of a lexeme."""
    names = number_strings(a or b for a, b in zip(theirs.lexemes, theirs.keys, strict=True))[0]
    lexemes = _incidence(list(enumerate(names.tolist())), (other.size, other.size))
    alike = (DICE_SCALE * similarity.by_contexts(other, _classes(theirs))).minimum(1)
    return csr_array(alike.maximum(alike.T).maximum(lexemes @ lexemes.T))
