"""The part of the terms job that groups synonymous pairs."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from lexdb.analysis.spelling import match_key
from lexdb.errors import InputError, UsageError
from lexdb.formats.gold.term_labels import TermLabel, read_term_labels
from lexdb.jobs.engine.context import JobContext
from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.terms.ranking import TermPairs
from lexdb.methods.terms.sets.classifier import SETTINGS
from lexdb.methods.terms.sets.grouping import Decision, synonym_sets
from lexdb.methods.terms.sets.spelling import spelling_key, without_separators
from lexdb.methods.terms.sets.table import Side, Table, Words
from lexdb.methods.terms.sets.units import LexicalUnits
from lexdb.methods.text import Vocabulary, number_strings

MIN_PROBABILITY = 0.05  # of a word's translation, to serve in comparing the parts of terms


def group_pairs(
    ctx: JobContext,
    pairs: TermPairs,
    *,
    setting: str,
    thesaurus: str,
    labels: str,
    decisions: Sequence[TermLabel] = (),
) -> tuple[Int32s, Mask]:
    """For each pair a number for its set, and whether it is that set's centre.

    `labels` names a file. `decisions` are further labels, which overrule the file's.
    """
    if setting.lower() not in SETTINGS:
        raise UsageError(f"--setting takes one of {', '.join(SETTINGS)}, not {setting!r}")
    langs = pairs.source_lang, pairs.target_lang
    thesauri = [ctx.groups(thesaurus, lang) if thesaurus else [] for lang in langs]
    given = _from_file(ctx, pairs, labels) if labels else []
    ctx.progress.stage(f"Grouping {langs[0]}–{langs[1]} terms")
    given += _resolve_labels(pairs, decisions)[0]
    learning = bool(given) or any(thesauri)
    # With nothing to learn, a pair that shares neither term has no part in any set but its own.
    rows = np.arange(len(pairs)) if learning else _sharing_a_term(pairs)
    table = table_of(ctx, pairs.take(rows), learning)
    sets = synonym_sets(table, setting.lower(), thesauri, given)
    ids, centres = len(pairs) + 1 + np.arange(len(pairs), dtype=np.int32), np.ones(len(pairs), bool)
    ids[rows], centres[rows] = sets.ids, sets.centres
    return ids, centres


def _sharing_a_term(pairs: TermPairs) -> Int64s:
    shared = np.zeros(len(pairs), np.bool_)
    for texts in pairs.sources, pairs.targets:
        numbers = number_strings(map(spelling_key, map(match_key, texts)))[0]
        shared |= np.bincount(numbers)[numbers] > 1
    return np.flatnonzero(shared)


def table_of(ctx: JobContext, pairs: TermPairs, learning: bool = True) -> Table:
    """Only an SVM that is `learning` needs the words' translations."""
    langs = pairs.source_lang, pairs.target_lang
    vocabulary = ctx.with_guessed_tags(ctx.units.vocabulary)
    terms = (pairs.sources, pairs.source_lemmas), (pairs.targets, pairs.target_lemmas)
    sides = ctx.spread(
        partial(_side, vocabulary, ctx.units.of_word), zip(langs, terms, strict=True)
    )
    source, target = sides
    counts, forward, backward = (
        np.asarray(column, np.float64) for column in (pairs.counts, pairs.forward, pairs.backward)
    )
    contexts = _context_vectors(ctx, [source, target])
    translations = _word_translations(ctx, langs) if learning else []
    return Table((source, target), counts, (forward, backward), contexts, translations)


def _side(
    vocabulary: Vocabulary,
    units: Int32s,
    terms: tuple[str, tuple[Sequence[str], Sequence[Words]]],
) -> Side:
    lang, (texts, lemmas) = terms
    known = LexicalUnits(vocabulary, units, lang)
    return Side(list(map(match_key, texts)), lemmas, lang in UNSPACED_LANGS, known)


def _resolve_labels(
    pairs: TermPairs, labels: Sequence[TermLabel]
) -> tuple[list[Decision], list[tuple[str, str]]]:
    """The labels with their pairs as indexes, and for each label that failed its unknown pair."""
    if not labels:
        return [], []
    exact = list(zip(map(match_key, pairs.sources), map(match_key, pairs.targets), strict=True))
    loose = [(without_separators(source), without_separators(target)) for source, target in exact]
    # Where two pairs share a key, the better one has it.
    index = {key: i for keys in (loose, exact) for i, key in reversed(list(enumerate(keys)))}

    def find(pair: tuple[str, str]) -> int | None:
        a, b = map(match_key, pair)
        keys = (
            (a, b),
            (b, a),
            (without_separators(a), without_separators(b)),
            (without_separators(b), without_separators(a)),
        )
        return next((index[key] for key in keys if key in index), None)

    found, unknown = [], []
    for label in labels:
        one, other = find(label.pair), find(label.other)
        if one is None or other is None:
            unknown.append(label.pair if one is None else label.other)
        else:
            found.append((one, other, label.synonymous))
    return found, unknown


def _from_file(ctx: JobContext, pairs: TermPairs, path: str) -> list[Decision]:
    if not Path(path).is_file():
        raise InputError(
            f"there is no labels file at {path}; say where it is with "
            "`lexdb run terms --labels FILE`, or do without by `lexdb run terms`"
        )
    labels = read_term_labels(path)
    found, unknown = _resolve_labels(pairs, labels)
    if unknown:
        message = (
            f"{path}: {len(unknown):,} of {len(labels):,} labels name a pair that is not among the "
            f"{pairs.source_lang}–{pairs.target_lang} terms, such as {' / '.join(unknown[0])}"
        )
        if not found and len(ctx.corpus.pairs) == 1:
            raise InputError(f"{message}; write each pair as `lexdb terms` shows it")
        ctx.progress.note(f"{message}. They were left out.")
    return found


def _context_vectors(ctx: JobContext, sides: Sequence[Side]) -> csr_array:
    """Those of the terms' units, of length 1."""
    size = len(ctx.vocabulary.keys) + 1
    wanted = np.zeros(size, np.bool_)
    for side in sides:
        wanted[side.unit] = wanted[side.word_units] = True
    rows = ctx.columns("context_vectors", "word_id", "relation", "context_id", "weight")
    kept = wanted[rows["word_id"]]
    words, weights = rows.pop("word_id")[kept], rows.pop("weight")[kept]
    columns = rows.pop("relation").codes[kept] * np.int64(size) + rows.pop("context_id")[kept]
    lengths = np.sqrt(np.bincount(words, weights**2, size))
    weights /= np.where(lengths > 0, lengths, 1)[words]
    offsets = np.append(0, np.cumsum(np.bincount(words, minlength=size)))
    return csr_array((weights, columns, offsets), (size, columns.max(initial=0) + 1))


def _word_translations(ctx: JobContext, langs: tuple[str, str]) -> list[tuple[str, str]]:
    """The likely entries of the corpus's dictionary, from the first language to the second."""
    words = ctx.vocabulary
    rows = ctx.columns("translations", "word_id", "translation_id", "probability")
    likely = rows["probability"] >= MIN_PROBABILITY
    entries = np.stack([rows["word_id"][likely], rows["translation_id"][likely]], axis=1).tolist()
    return [
        (without_separators(words.keys[a]), without_separators(words.keys[b]))
        for entry in entries
        for a, b in (entry, entry[::-1])
        if (words.langs[a], words.langs[b]) == langs
    ]
