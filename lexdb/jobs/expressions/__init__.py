"""Fixed expressions, with their occurrences in the corpus and their usual translations."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.analysis.spelling import match_key
from lexdb.jobs.engine.context import JobContext, Tables, links_by_side, option, other_side
from lexdb.jobs.engine.shuffling import put_aside, transpose
from lexdb.jobs.engine.spooling import Spool
from lexdb.jobs.expressions.translating import (
    Evidence,
    gather_evidence,
    listed_translations,
    usual_translations,
)
from lexdb.methods.arrays import Float64s, Int64s, Mask, add_columns, mask_of, stable_order
from lexdb.methods.expressions.counting import Language
from lexdb.methods.expressions.forest import Forest, Lexis, Shard, reattach
from lexdb.methods.expressions.growth import KINDS, LONGEST
from lexdb.methods.expressions.mining import Pattern, favour_units, mine
from lexdb.methods.expressions.occurrences import Matcher, Occurrences
from lexdb.methods.text import Links, Text, take_links
from lexdb.methods.words.candidates import are_phrases
from lexdb.methods.words.classes import Classes
from lexdb.store.bulk import Columns, Ragged


@contextmanager
def read_language(ctx: JobContext, lang: str) -> Iterator[Language]:
    vocabulary = ctx.with_guessed_tags(ctx.vocabulary)
    words, tokens = ctx.columns("forms", "word_id")["word_id"], 0
    lexis = Lexis.of(
        vocabulary, np.where(vocabulary.in_langs([lang])[words], words, -1), ctx.spread
    )
    with closing(Spool[Shard]()) as shards:
        for shard in ctx.map(
            partial(reattach, vocabulary=vocabulary, lexis=lexis), ctx.shards(lang)
        ):
            shards.append(shard)
            tokens += len(shard.parents)
        yield Language(lexis, shards, tokens, ctx.spread, transpose)


MIN_PHRASE_COUNT = 3  # occurrences that match the pattern of a lexical unit
SAMPLE = 100  # about so many occurrences show an expression's translation and pattern
_GOLDEN_RATIO = (1 + 5**0.5) / 2  # the fractions of its multiples spread most evenly

# The same segments in each language, and each one's links to the language that translates it.
Parallel = tuple[Sequence[Shard], Sequence[Links]]


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep expressions seen this often; 0 scales it to the corpus.")
    max_length: int = option(LONGEST, "The most words in an expression.", least=2, most=LONGEST)
    kind: str = option("both", "The candidates to grow.", choices=("both", *KINDS))
    ranking: str = option(
        "cohesion",
        "The C-value weighted by cohesion, or plain (Frantzi and Ananiadou 1996).",
        choices=("cohesion", "c-value"),
    )


def run(ctx: JobContext, options: Options) -> Tables:
    with ExitStack() as stack:
        languages, mined = [], []
        for lang in ctx.corpus.langs:
            ctx.progress.stage(f"Finding {lang} expressions")
            languages.append(stack.enter_context(read_language(ctx, lang)))
            mined.append(_mine(ctx, options, languages[-1]))
        listed = [_listed(ctx, side, patterns) for side, patterns in enumerate(mined)]
        occurrences, evidence, phrase_counts = _locate(ctx, languages, mined, listed)
    rows, words, first = [], [], 0
    for side, (patterns, translations) in enumerate(zip(mined, listed, strict=True)):
        if evidence:
            translations = usual_translations(ctx, translations, evidence[side])
        tentative = _tentative(ctx, patterns, phrase_counts[first : first + len(patterns)])
        columns = _expression_rows(first, side, patterns, translations)
        rows.append({**columns, "tentative": tentative})
        words.append(_word_rows(first, patterns))
        first += len(patterns)
    return {"expressions": rows, "expression_words": words, "expression_places": occurrences}


def _mine(ctx: JobContext, options: Options, language: Language) -> list[Pattern]:
    min_count = options.min_count or max(2, round(language.tokens**0.4 / 45))
    kinds = KINDS if options.kind == "both" else [options.kind]
    published = options.ranking == "c-value"
    vocabulary = ctx.with_guessed_tags(ctx.units.vocabulary)
    found = mine(language, vocabulary, min_count, kinds, options.max_length, published)
    if published or not found:
        return found
    whole = _whole_unit_keys(ctx)
    found = favour_units(found, lambda expression: match_key(expression) in whole)
    if vocabulary.langs[found[0].words[0]] not in ctx.untagged_langs:
        return found
    # Only its translation tells "zum Beispiel" from "für Spalte", which is as frequent.
    units = _unit_keys(ctx)
    return [
        one
        for one in found
        if vocabulary.upos[one.words[0]] != "ADP"
        or vocabulary.upos[one.words[-1]] == "VERB"
        or match_key(one.expression) in units
    ]


def _unit_keys(ctx: JobContext) -> set[str]:
    return set(ctx.columns("spellings", "key")["key"].names)


def _whole_unit_keys(ctx: JobContext) -> set[str]:
    """Of the multiword units that are mostly non-compositional."""
    query = """
        SELECT key FROM lexdb_store.spellings JOIN lexdb_store.multiwords USING (corpus_id, word_id)
        WHERE corpus_id = %s AND whole
    """
    return {key for (key,) in ctx.connection.execute(query, [ctx.corpus.id])}


def _listed(ctx: JobContext, side: int, patterns: Sequence[Pattern]) -> list[str | None]:
    keys = [match_key(pattern.expression) for pattern in patterns]
    return listed_translations(ctx, side, other_side(side), keys)


def _sampled_shares(patterns: Sequence[Pattern]) -> Float64s:
    return np.array([min(SAMPLE / pattern.count, 1.0) for pattern in patterns])


def _locate(
    ctx: JobContext,
    languages: Sequence[Language],
    mined: Sequence[Sequence[Pattern]],
    listed: Sequence[Sequence[str | None]],
) -> tuple[Iterator[Columns], list[Evidence], Int64s]:
    """The occurrences, each side's evidence for translations, and the counts of `are_phrases`.

    The latter two come from a sample, in which a unit with a `listed` translation has no part.
    """
    sides = [
        (one.lexis, Matcher(patterns), _sampled_shares(patterns) * [not text for text in known])
        for one, patterns, known in zip(languages, mined, listed, strict=True)
    ]
    step = partial(_locate_shard, sides, ctx.classes)
    phrase_counts = np.zeros(sum(map(len, mined)), np.int64)

    def parallel() -> Iterator[Parallel]:
        for shards in zip(*(language.shards for language in languages), strict=True):
            yield shards, links_by_side(ctx, [shard.text for shard in shards])
            ctx.progress.advance(len(shards[0].text))

    def occurrences(gathered: Spool[list[Evidence]]) -> Iterator[Columns]:
        for batches, evidence, counts in ctx.spread(step, parallel()):
            phrase_counts[:] += counts
            gathered.append(evidence)
            yield from batches

    ctx.progress.stage("Locating expressions", ctx.corpus.segments)
    with closing(Spool[list[Evidence]]()) as gathered:
        return put_aside(occurrences(gathered)), add_columns(gathered), phrase_counts


def _locate_shard(
    sides: Sequence[tuple[Lexis, Matcher, Float64s]], classes: Classes, parallel: Parallel
) -> tuple[list[Columns], list[Evidence], Int64s]:
    shards, links = parallel
    occurrences, evidence, phrase_counts, first = [], [], [], 0
    for side, ((lexis, finder, shares), shard) in enumerate(zip(sides, shards, strict=True)):
        found = finder.occurrences(Forest(lexis, shard))
        occurrences.append(_occurrence_rows(first, shard.text, found))
        first += finder.count
        sentences, patterns, tokens = _sample(shard.text, found, shares)
        text, other = (
            replace(one, words=classes.words[one.forms])
            for one in (
                shards[n].text.only(sentences) for n in (side, other_side(side) % len(shards))
            )
        )
        phrases = patterns[are_phrases(text, classes, tokens)]
        phrase_counts.append(np.bincount(phrases, minlength=finder.count))
        if links:
            own = take_links(links[side], np.where(sentences, np.arange(len(sentences)), -1))
            evidence.append(
                gather_evidence((text, other), own, patterns, tokens, finder.count, classes)
            )
    return occurrences, evidence, np.concatenate(phrase_counts)


def _sample(text: Text, found: Occurrences, shares: Float64s) -> tuple[Mask, Int64s, Int64s]:
    """Some sentences, and the patterns and tokens of sampled occurrences in `text.only` those.

    Every expression takes the same segments first, so that few sentences need to be read.
    """
    owners = text.sentence_of[found.rows[:, 0]]
    draws = (text.first_segment + owners) * _GOLDEN_RATIO % 1
    rows = np.flatnonzero(draws < shares[found.patterns])
    rows = rows[stable_order(found.patterns[rows], found.rows[rows, 0])]
    sentences, tokens = mask_of(owners[rows], len(text)), found.rows[rows]
    dropped = np.cumsum(np.diff(text.offsets) * ~sentences)[owners[rows], None]
    return sentences, found.patterns[rows], np.where(tokens >= 0, tokens - dropped, -1)


def _tentative(ctx: JobContext, patterns: Sequence[Pattern], phrase_counts: Int64s) -> list[bool]:
    """Entries show only lexical units, and expressions that mostly match the pattern of one."""
    units = _unit_keys(ctx)
    return [
        match_key(pattern.expression) not in units
        and count < max(MIN_PHRASE_COUNT, pattern.count / 2)
        for pattern, count in zip(
            patterns, (phrase_counts / _sampled_shares(patterns)).tolist(), strict=True
        )
    ]


def _word_rows(first: int, patterns: Sequence[Pattern]) -> Columns:
    pairs = [(word, first + i) for i, p in enumerate(patterns) for word in sorted({*p.words})]
    return {"word_id": [word for word, _ in pairs], "expression_id": [i for _, i in pairs]}


def _expression_rows(
    first: int, side: int, patterns: Sequence[Pattern], translations: Sequence[str | None]
) -> Columns:
    copied = ("expression", "kind", "count", "score", "c_value")
    return {
        "id": first + np.arange(len(patterns)),
        "side": np.full(len(patterns), side),
        "key": [expression_key(pattern.expression) for pattern in patterns],
        "translation": translations,
        **{name: [getattr(pattern, name) for pattern in patterns] for name in copied},
    }


def _occurrence_rows(first: int, text: Text, found: Occurrences) -> Columns:
    """One row for each expression in a sentence, however often it stands there."""
    size = max(len(text.words), 1)
    owners = np.repeat(found.patterns, np.diff(found.offsets))
    cells = np.sort(owners * size + found.tokens)
    owners, tokens = np.divmod(cells[np.diff(cells, prepend=-1) > 0], size)
    sentences = text.sentence_of[tokens]
    starts = np.flatnonzero(np.diff(owners * len(text) + sentences, prepend=-1))
    return {
        "expression_id": first + owners[starts],
        "segment": text.first_segment + sentences[starts],
        "positions": Ragged(np.append(starts, len(tokens)), tokens - text.offsets[sentences] + 1),
    }
