"""What the corpus says of a phrase that is no lexical unit, worked out when it is asked for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from lexdb.methods.arrays import Int64s
from lexdb.methods.text import Vocabulary
from lexdb.methods.translations.completeness import lemma_sequences
from lexdb.methods.translations.pair_counts import PairCounts
from lexdb.methods.translations.phrases import (
    MIN_COVERAGE,
    PhraseTranslation,
    count_targets,
    translate,
)
from lexdb.methods.words.candidates import as_candidates
from lexdb.methods.words.citation import Citation, Variants, cite
from lexdb.methods.words.classes import WordClass
from lexdb.queries.corpus.excerpts import Excerpt, read_excerpt, read_links
from lexdb.queries.words.counts import unit_counts
from lexdb.queries.words.units import Occurrence, Phrase
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

CITATION_SAMPLE, TRANSLATION_SAMPLE = 60, 300  # occurrences at most, evenly spread


def describe_phrase(
    connection: Connection, corpus: Corpus, side: int, occurrences: Sequence[Occurrence]
) -> tuple[Phrase, Citation]:
    excerpt, tokens = _sample(connection, corpus, side, occurrences, CITATION_SAMPLE)
    text = excerpt.texts[side]
    found = as_candidates(text, excerpt.classes, tokens)
    ((head, _),) = Counter((tokens == found.heads[:, None]).argmax(axis=1).tolist()).most_common(1)
    words = Counter(text.words[tokens[:, head]].tolist()).most_common()
    ((pattern, _),) = Counter(found.patterns.tolist()).most_common(1)
    # A copula that does not begin the phrase agrees with its subject: "how are you".
    word_classes = excerpt.classes.classes.copy()
    word_classes[word_classes == WordClass.BE] = WordClass.OTHER
    classes = replace(excerpt.classes, classes=word_classes)
    citation = cite(pattern, Variants.of(text, found), excerpt.vocabulary, classes)
    return Phrase(side, occurrences, head, [excerpt.ids[word] for word, _ in words]), citation


def phrase_translations(
    connection: Connection, corpus: Corpus, phrase: Phrase
) -> list[tuple[str, PhraseTranslation]]:
    """With their languages, the best first. Counts are of the occurrences that were read."""
    excerpt, tokens = _sample(
        connection, corpus, phrase.side, phrase.occurrences, TRANSLATION_SAMPLE
    )
    source, numbers, rows = excerpt.texts[phrase.side], np.zeros(len(tokens), np.int64), []
    for side, target in enumerate(excerpt.texts):
        if side != phrase.side and len(target.words):
            links = read_links(connection, corpus, excerpt, phrase.side, side)
            evidence = count_targets(source, numbers, tokens, target, links, excerpt.classes)
            vocabulary = _with_part_counts(connection, corpus, excerpt, *evidence, len(tokens))
            found = translate(*evidence, np.bincount(numbers), vocabulary, excerpt.classes)
            rows += [(target.lang, row) for row in found.get(0, ())]
    return sorted(rows, key=lambda row: -row[1].score)


def _with_part_counts(
    connection: Connection,
    corpus: Corpus,
    excerpt: Excerpt,
    table: PairCounts,
    variants: Variants,
    occurrences: int,
) -> Vocabulary:
    """The vocabulary, with the part's frequencies for the words that may be in a translation."""
    if corpus.part is None:
        return excerpt.vocabulary
    targets = table.targets[table.counts >= MIN_COVERAGE * occurrences]
    sequences = lemma_sequences(targets, variants, excerpt.classes).values()
    lemmas = [*targets.tolist(), *(word for sequence in sequences for word in sequence.content)]
    words = np.flatnonzero(np.isin(excerpt.classes.lemmas, lemmas)).tolist()
    counts = excerpt.vocabulary.counts.copy()
    counts[words] = [*unit_counts(connection, corpus, [excerpt.ids[n] for n in words]).values()]
    return replace(excerpt.vocabulary, counts=counts)


def _sample(
    connection: Connection, corpus: Corpus, side: int, occurrences: Sequence[Occurrence], most: int
) -> tuple[Excerpt, Int64s]:
    sample = occurrences[:: -(-len(occurrences) // most)]
    segments, sentences = np.unique([each.segment for each in sample], return_inverse=True)
    excerpt = read_excerpt(connection, corpus, segments.tolist())
    positions = np.array([*zip_longest(*(each.positions for each in sample), fillvalue=0)]).T
    tokens = excerpt.texts[side].offsets[sentences, None] + positions - 1
    return excerpt, np.where(positions > 0, tokens, -1)
