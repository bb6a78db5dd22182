"""Fixed expressions, with their places in the corpus and their usual translations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lexdb.analysis.citation import expression_key
from lexdb.jobs.work import Tables, Work, option
from lexdb.methods.expressions.forest import join_shards, make_forest
from lexdb.methods.expressions.growth import KINDS
from lexdb.methods.expressions.mining import LONGEST, Occurrences, Pattern, find_occurrences, mine
from lexdb.methods.expressions.translation import translate
from lexdb.methods.text import Text, Vocabulary
from lexdb.store.bulk import Columns, Ragged

Mined = tuple[Text, Sequence[Pattern], Occurrences]


@dataclass(frozen=True)
class Options:
    min_count: int = option(0, "Keep expressions seen this often; 0 scales it to the corpus.")
    max_words: int = option(LONGEST, "The most words in an expression.", least=2, most=LONGEST)
    kind: str = option("both", "The candidates to grow.", choices=("both", *KINDS))
    ranking: str = option(
        "cohesion",
        "The C-value weighted by cohesion, or as published.",
        choices=("cohesion", "c-value"),
    )


def run(work: Work, options: Options) -> Tables:
    langs = work.corpus.langs
    work.progress.stage("Finding expressions", len(langs))
    texts = (join_shards(list(work.shards(lang))) for lang in langs)
    mined = []
    for result in work.map(partial(_mine, work.vocabulary, options), texts):
        mined.append(result)
        work.progress.advance(1)
    rows, words, places = [], [], []
    first = 0
    for side, (text, patterns, found) in enumerate(mined):
        translations: list[str | None] = [None] * len(patterns)
        if len(mined) > 1 and patterns:
            other = mined[0 if side else 1]
            translations = translate(
                mined[side], other, work.links(text, other[0]), work.vocabulary
            )
        rows.append(_expressions(first, side, patterns, translations))
        pairs = [(word, first + i) for i, p in enumerate(patterns) for word in sorted({*p.words})]
        words.append({"word_id": [w for w, _ in pairs], "expression_id": [i for _, i in pairs]})
        places.append(_places(first, text, found))
        first += len(patterns)
    return {"expressions": rows, "expression_words": words, "expression_places": places}


def _mine(vocabulary: Vocabulary, options: Options, text: Text) -> Mined:
    forest = make_forest(text, vocabulary)
    min_count = options.min_count or max(2, round(len(text.words) ** 0.4 / 45))
    kinds = KINDS if options.kind == "both" else [options.kind]
    patterns = mine(forest, min_count, kinds, options.max_words, options.ranking == "c-value")
    return text, patterns, find_occurrences(forest, patterns)


def _expressions(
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


def _places(first: int, text: Text, found: Occurrences) -> Columns:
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
