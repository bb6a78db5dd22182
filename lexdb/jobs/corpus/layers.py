"""What the analysis of each language of a corpus gives, and what would give more."""

import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lexdb.analysis.layers import (
    LAYERS,
    advice,
    better_analyzer,
    lacks_lemmas,
    lacks_words,
    missing_segmenter,
)
from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Side
from lexdb.store.subsets import find_subset
from lexdb.store.tokens import tokens_of

# Markup and numbers are tagged without a tagger. Any tree would show in a frequent word's tokens.
_TAGS_AND_TREES = f"""
    SELECT coalesce(bool_or(upos NOT IN ('X', 'PUNCT', 'NUM', 'SYM', '')), false),
           coalesce(bool_or((
               SELECT bool_or(head >= 0) FROM {tokens_of("ARRAY[word.id]", limit=20)} sample
           )), false)
    FROM (SELECT id, upos FROM lexdb_store.words
          WHERE corpus_id = %(corpus)s AND side = %(side)s AND count > 0
          ORDER BY id LIMIT 100) word
"""


@dataclass(frozen=True)
class AnalysisStatus:
    """What the analysis of one language of a corpus can and cannot give.

    Attributes:
        lang: The language's code.
        gives: The layers that it has, among `words`, `lemmas`, `tags` and `trees`.
        lacks: Each other layer, with what that means for the lexicon.
        advice: How to get more layers; empty if lexdb knows no way.
    """

    lang: str
    gives: tuple[str, ...]
    lacks: dict[str, str]
    advice: str


def analysis_status(connection: Connection, corpus: Corpus, side: Side) -> AnalysisStatus:
    """Tags and trees are looked for in the text, since a file or a model may bring either."""
    parameters = {"corpus": corpus.id, "side": corpus.side(side.lang)}
    ((tags, trees),) = connection.execute(_TAGS_AND_TREES, parameters)
    has = {"words": True, "lemmas": True, "tags": tags, "trees": trees}
    how = ""
    if side.analyzer:
        spec = AnalyzerSpec(side.lang, *side.analyzer.partition(":")[::2], side.tokenized)
        has |= {"words": not lacks_words(spec), "lemmas": not lacks_lemmas(spec)}
        subset = find_subset(connection, corpus)  # which is reanalysed through its parent
        how = advice(spec, _reanalyze(subset.parent if subset else corpus.name))
    lacks = {layer: effect for layer, effect in LAYERS.items() if not has[layer]}
    return AnalysisStatus(side.lang, tuple(layer for layer in has if has[layer]), lacks, how)


def segmenter_warnings(specs: Iterable[AnalyzerSpec], corpus: str) -> Iterator[str]:
    for spec in filter(lacks_words, specs):
        yield f"{missing_segmenter(spec)}. To mend that, {advice(spec, _reanalyze(corpus))}."


def model_hints(specs: Iterable[AnalyzerSpec], corpus: str) -> Iterator[str]:
    """An installed spaCy model is not taken unasked: it is much slower, and its lemmas differ."""
    for spec in specs:
        if not lacks_words(spec) and (better_analyzer(spec) or "").startswith("spacy:"):
            yield f"To give the {spec.lang} text trees, {advice(spec, _reanalyze(corpus))}."


def _reanalyze(corpus: str) -> str:
    return f"lexdb corpus reanalyze -c {shlex.quote(corpus)}"
