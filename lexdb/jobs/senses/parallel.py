"""Senses from a parallel corpus: what each word is translated as, and in which contexts."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from lexdb.errors import UsageError
from lexdb.jobs.collocations import corpus_size
from lexdb.jobs.senses import storing
from lexdb.jobs.synonyms import SHARD_WORDS, read_contexts
from lexdb.jobs.work import Tables, Work
from lexdb.methods.collocations.grammar import describe
from lexdb.methods.senses.contexts import Reader, Relations
from lexdb.methods.senses.grouping import group_senses
from lexdb.methods.senses.matrix import argument_cells, profiles, sum_cells
from lexdb.methods.senses.renderings import Renderer
from lexdb.methods.senses.training import Shard, Trained, train
from lexdb.methods.synonyms.dice import join, nearest
from lexdb.methods.synonyms.similar_contexts import seed_similarities
from lexdb.methods.text import Text
from lexdb.store.bulk import Columns, Labels

MIN_COUNTS = (1, 2, 3)  # by corpus size
NEIGHBOURS = 50
LISTED = 0.3  # the similarity of two words that a thesaurus lists together


def run(work: Work, method: str, thesaurus: str, min_count: int) -> Tables:
    vocabulary, langs = work.vocabulary, work.corpus.langs
    work.progress.stage("Scoring senses", len(langs))
    grammars = {lang: describe(vocabulary, lang) for lang in langs}
    texts = {lang: list(work.shards(lang)) for lang in langs}
    dictionary = _matrix(work, "translations", "translation_id")
    synonyms = _matrix(work, "synonyms", "synonym_id")
    similar = similar_words(work, synonyms, thesaurus)
    sentences = work.columns("sentences", "segment", "quality")
    quality = np.bincount(sentences["segment"], sentences["quality"]).astype(np.float32)
    relations = Relations()
    tables: defaultdict[str, list[Columns]] = defaultdict(list)
    for side in work.corpus.sides:
        lang, other = side.lang, next(name for name in langs if name != side.lang)
        renderer = Renderer(grammars[lang], grammars[other], dictionary)
        shards = list(_shards(work, renderer, texts[lang], texts[other]))
        reader = Reader(grammars[lang], vocabulary.deprels, vocabulary.xpos, relations)
        least = min_count or MIN_COUNTS[corpus_size(side.tokens)]
        if trained := train(shards, reader, vocabulary, similar, quality, least):
            tables["senses"].append(_senses(work, trained, synonyms, other))
            tables["sense_scores"].append(_scores(work, trained, relations, method))
            tables["sense_counts"].append(storing.count_rows(trained.model))
            tables["sense_weights"].append(storing.weight_rows(lang, trained.weights))
        work.progress.advance(1)
    return {
        **tables,
        "sense_relations": [{"id": np.arange(len(relations.names)), "name": relations.names}],
        "sense_neighbours": [storing.neighbour_rows(similar)],
    }


def similar_words(work: Work, synonyms: csr_array, thesaurus: str) -> csr_array:
    """Synonyms, and the words with the most similar contexts: a flute is no synonym of a piano."""
    if thesaurus:
        groups = {lang: work.groups(thesaurus, lang) for lang in work.corpus.langs}
        if not any(groups.values()):
            raise UsageError(
                f"thesaurus {thesaurus!r} has no words in {' or '.join(groups)}; choose another"
            )
        listed = seed_similarities(groups, work.vocabulary)
        listed.setdiag(0)
        synonyms = synonyms.maximum(LISTED * listed)
    index = read_contexts(work).index
    words = index.words
    shards = (words[i : i + SHARD_WORDS] for i in range(0, len(words), SHARD_WORDS))
    found = join(work.map(partial(nearest, index=index, top=NEIGHBOURS), shards))
    return csr_array(found.matrix(len(work.vocabulary.lemmas)).maximum(synonyms))


def _matrix(work: Work, table: str, column: str) -> csr_array:
    words, others, scores = work.columns(table, "word_id", column, "score").values()
    return csr_array((scores, (words, others)), (len(work.vocabulary.lemmas),) * 2)


def _shards(work: Work, renderer: Renderer, own: list[Text], theirs: list[Text]) -> Iterator[Shard]:
    for text, other in zip(own, theirs, strict=True):
        found = renderer.render(text, other, work.links(text, other))
        yield Shard(text, np.append(other.words, -1)[found])


def _senses(work: Work, trained: Trained, synonyms: csr_array, lang: str) -> Columns:
    found = trained.model.candidates
    words, translations, counts = (
        column.astype(np.int32) for column in (found.words, found.translations, found.counts)
    )
    return {
        "word_id": words,
        "sense": group_senses(words, translations, counts, profiles(trained.model), synonyms),
        "count": counts,
        "example_segment": trained.examples,
        "translation": Labels(translations, work.vocabulary.lemmas),
        "translation_lang": [lang] * len(words),
    }


def _scores(work: Work, trained: Trained, relations: Relations, method: str) -> Columns:
    model = trained.model
    cells = sum_cells(model) if method == "sum" else argument_cells(model)
    return {
        "word_id": cells.words,
        "context_id": cells.others,
        "score": cells.scores,
        "count": cells.counts,
        "method": Labels(np.zeros(len(cells.words), np.int8), [method]),
        "relation": Labels(cells.relations, [name.strip("()") for name in relations.names]),
        "translation": Labels(cells.translations, work.vocabulary.lemmas),
    }
