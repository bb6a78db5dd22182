"""Collocations: the pairs of content words in each relation, with scores, wording and places."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.collocations import association
from lexdb.methods.collocations.counts import Triples, count_shard, sum_shards
from lexdb.methods.collocations.grammar import describe
from lexdb.methods.collocations.occurrences import Occurrences, Translated, find_occurrences
from lexdb.methods.collocations.relations import WINDOW, inverse
from lexdb.methods.collocations.sketches import Units, gather
from lexdb.methods.collocations.wording import Spellings
from lexdb.methods.text import Floats, Ints, Text
from lexdb.store.bulk import Columns, Ragged

SIZES = (50_000, 5_000_000)  # the tokens of a language from which it is medium, and large
MIN_COUNTS = (1, 2, 3)  # by size


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep pairs seen this often; 0 scales it to the corpus.")
    window: int = option(WINDOW, "Tokens on either side, for text without tags.", least=1, most=20)


def run(work: Work, options: Options) -> Tables:
    return {"collocations": list(_batches(work, options))}


def corpus_size(tokens: int) -> int:
    return bisect(SIZES, tokens)


def count_triples(work: Work, lang: str, window: int) -> Triples:
    def shards() -> Iterator[Text]:
        for text in work.shards(lang):
            yield text
            work.progress.advance(len(text))

    work.progress.stage(f"Counting {lang} relations", work.corpus.segments)
    step = partial(count_shard, grammar=describe(work.vocabulary, lang), window=window)
    return sum_shards(work.map(step, shards()))


def _batches(work: Work, options: Options) -> Iterator[Columns]:
    vocabulary, langs = work.vocabulary, work.corpus.langs
    spellings = {lang: Spellings.of(vocabulary, describe(vocabulary, lang)) for lang in langs}
    frequencies, quality = association.lemma_frequencies(vocabulary), _quality(work)
    occurrences = _occurrences(work, spellings, options.window)
    for side in work.corpus.sides:
        other, shards = _other(langs, side.lang), occurrences.pop(side.lang)
        if not any(len(shard.heads) for shard in shards):
            continue
        min_count = options.min_count or MIN_COUNTS[corpus_size(side.tokens)]
        found = gather(shards, min_count, quality, spellings[side.lang], spellings[other])
        phrasal_verbs = np.concatenate([shard.phrasal_verbs for shard in shards])
        del shards
        heads, dependents = (
            Units.of(units, phrasal_verbs, frequencies, spellings[side.lang])
            for units in (found.heads, found.dependents)
        )
        table = found.counts, heads.frequencies, dependents.frequencies
        shared: Columns = {
            "count": found.counts.astype(np.int32),
            "score": association.log_dice(*table).astype(np.float32),
            "pmi": association.pmi(*table, side.tokens).astype(np.float32),
            "log_likelihood": association.log_likelihood(*table, side.tokens).astype(np.float32),
            "surface": found.wordings,
            "translation": found.translations,
            "places": Ragged(np.append(0, np.cumsum(found.counts)) * 4, found.places.ravel()),
        }
        yield {**shared, **_keys(heads, found.relations, found.names, dependents)}
        inverses = [inverse(name) for name in found.names]
        yield {**shared, **_keys(dependents, found.relations, inverses, heads)}


def _keys(words: Units, relations: Ints, names: Sequence[str], collocates: Units) -> Columns:
    rows = zip(relations.tolist(), words.particles, collocates.particles, strict=True)
    return {
        "word_id": words.words,
        "collocate_id": collocates.words,
        "relation": [f"{names[relation]} {own} {other}".rstrip() for relation, own, other in rows],
        "phrasal_verb": words.phrasal_verbs,
    }


def _occurrences(
    work: Work, spellings: Mapping[str, Spellings], window: int
) -> dict[str, list[Occurrences]]:
    """All languages in one pass, since each is also another's translation."""
    langs = work.corpus.langs

    def shards() -> Iterator[tuple[Text, Translated | None]]:
        for texts in zip(*map(work.shards, langs), strict=True):
            for text in texts:
                other = _other(langs, text.lang)
                if other == text.lang:
                    yield text, None
                else:
                    target = texts[langs.index(other)]
                    yield text, Translated(target, work.links(text, target), spellings[other])
            work.progress.advance(len(texts[0]))

    def step(shard: tuple[Text, Translated | None]) -> Occurrences:
        return find_occurrences(*shard, spellings[shard[0].lang], window)

    work.progress.stage("Finding collocations", work.corpus.segments)
    found = list(work.map(step, shards()))
    return {lang: found[i :: len(langs)] for i, lang in enumerate(langs)}


def _other(langs: Sequence[str], lang: str) -> str:
    """The language that translates `lang`, or itself if it is the only one."""
    return next((other for other in langs if other != lang), lang)


def _quality(work: Work) -> Floats:
    """By segment, since an example is shown with its translation."""
    sentences = work.columns("sentences", "segment", "quality")
    totals = np.bincount(sentences["segment"], sentences["quality"])
    return (totals / len(work.corpus.sides)).astype(np.float32)
