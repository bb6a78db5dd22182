"""The analysers that give new text the tokens that a corpus has."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from lexdb.analysis import DEFAULTS, EXTRAS, choose_analyzer, default_analyzer, is_legacy
from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.errors import UsageError
from lexdb.store.connection import Connection
from lexdb.store.corpora import Corpus, Side
from lexdb.store.runs import NAMED, import_versions, named_langs


def corpus_analyzer(
    connection: Connection, corpus: Corpus, lang: str, tokenized: bool = False
) -> AnalyzerSpec:
    spec = choose_analyzer(lang, corpus.sides[corpus.side(lang)].analyzer, tokenized)
    return replace(spec, legacy=has_legacy_tokens(connection, corpus, lang))


def has_legacy_tokens(connection: Connection, corpus: Corpus, lang: str) -> bool:
    """The language's oldest text decides, until the corpus is reanalysed."""
    versions = [each[lang] for each in import_versions(connection, corpus.id) if lang in each]
    return bool(versions) and is_legacy(versions[0])


def choose_analyzers(
    connection: Connection,
    corpus: Corpus | None,
    langs: Iterable[str],
    asked: Mapping[str, str],
    tokenized: bool,
) -> dict[str, AnalyzerSpec]:
    """A language keeps its analyser, since two would list one word under two lemmas."""
    earlier = {side.lang: side.analyzer for side in corpus.sides} if corpus else {}
    specs = {}
    for lang in langs:
        spec = choose_analyzer(lang, asked.get(lang) or earlier.get(lang), tokenized)
        if earlier.get(lang) not in (None, str(spec)):
            raise UsageError(
                f"the corpus's {lang} text was analysed by {earlier[lang]}, not {spec}; "
                "leave out --analyzer, or first give it to `lexdb corpus reanalyze`"
            )
        legacy = corpus is not None and has_legacy_tokens(connection, corpus, lang)
        specs[lang] = replace(spec, legacy=legacy)
    return specs


def analyzer_parameters(specs: Mapping[str, AnalyzerSpec], asked: Iterable[str]) -> dict[str, Any]:
    """What a run records of its analysers."""
    analyzers = {"analyzers": {lang: str(spec) for lang, spec in specs.items()}}
    return {**analyzers, NAMED: named} if (named := sorted(asked)) else analyzers


def todays_analyzer(connection: Connection, corpus: Corpus, side: Side) -> str | None:
    """The one that a reanalysis takes: `plain` gives way to an extra's, unless it was asked for."""
    stands_in = side.analyzer == "plain" and DEFAULTS.get(side.lang) in EXTRAS
    if stands_in and side.lang not in named_langs(connection, corpus.id):
        return default_analyzer(side.lang)
    return side.analyzer


def with_analyzers(
    corpus: Corpus | None, langs: Iterable[str], specs: Mapping[str, AnalyzerSpec]
) -> list[Side]:
    """The corpus's sides, and one for each new language."""
    sides = {side.lang: side for side in corpus.sides} if corpus else {}
    for lang in langs:
        side = sides.setdefault(lang, Side(lang, None, False, 0, 0))
        if spec := specs.get(lang):
            sides[lang] = replace(
                side, analyzer=str(spec), tokenized=side.tokenized or spec.tokenized
            )
    return list(sides.values())
