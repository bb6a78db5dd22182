"""Guess the parts of speech of a corpus's untagged languages, from a sample of its text."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lexdb.methods.tagging.function_words import function_probabilities
from lexdb.methods.tagging.projection import TAGS, choose_tags, count_votes
from lexdb.methods.text import Vocabulary
from lexdb.store.arrays import read_links, read_text
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus

MAX_SHARDS = 16  # a word that none of them has is rare, and is tagged by its suffix


def untagged_langs(vocabulary: Vocabulary) -> frozenset[str]:
    """The languages most of whose words have no part of speech."""
    balance = Counter[str]()
    columns = vocabulary.langs, vocabulary.upos, vocabulary.counts.tolist()
    for lang, tag, count in zip(*columns, strict=True):
        if tag not in ("NUM", "PUNCT", "SYM"):
            balance[lang] += count if tag == "X" else -count
    return frozenset(+balance)


def guess_tags(
    connection: Connection,
    corpus: Corpus,
    vocabulary: Vocabulary,
    untagged: frozenset[str],
    shards: Sequence[tuple[int, int]],
) -> list[str]:
    """Each word's tag, with a guess in place of X in the `untagged` languages."""
    tags, langs = list(vocabulary.upos), np.array(vocabulary.langs)
    shards = shards[:: -(-len(shards) // MAX_SHARDS)]
    tagged = [side.lang for side in corpus.sides if side.tokens and side.lang not in untagged]
    unknown = vocabulary.tagged(["X"]) & (vocabulary.counts > 0)
    for lang in untagged:
        words = np.flatnonzero(unknown & (langs == lang))
        texts = [read_text(connection, corpus, lang, *shard) for shard in shards]
        votes = np.zeros((len(words), len(TAGS)), np.float32)
        for text, shard in zip(texts, shards, strict=True) if tagged else ():
            other = read_text(connection, corpus, tagged[0], *shard)
            links = read_links(connection, corpus, text, other)
            votes += count_votes(vocabulary, text, other, links)[words]
        counts = np.bincount(np.concatenate([text.words for text in texts]), minlength=len(tags))
        probabilities = function_probabilities(vocabulary, texts)
        lemmas = [vocabulary.lemmas[word] for word in words.tolist()]
        guesses = choose_tags(lemmas, counts[words], probabilities[words], votes)
        for word, guess in zip(words.tolist(), guesses, strict=True):
            tags[word] = guess
    return tags
