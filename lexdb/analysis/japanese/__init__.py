"""The `mecab` analyser: MeCab's morphemes, built into headwords, bunsetsu and a tree."""

from lexdb.analysis.japanese.analyzer import MecabAnalyzer
from lexdb.analysis.japanese.dictionary import versions
from lexdb.analysis.tokens import Analyzer, AnalyzerSpec
from lexdb.errors import AnalyzerError

# Raise this whenever the rules come to analyse some text differently.
_RULES = 1


def load(spec: AnalyzerSpec) -> Analyzer:
    _check(spec)
    return MecabAnalyzer(spec.tokenized)


def version(spec: AnalyzerSpec) -> str:
    _check(spec)
    return f"{versions()}, rules {_RULES}"


def _check(spec: AnalyzerSpec) -> None:
    if spec.lang != "ja":
        raise AnalyzerError(
            f"the mecab analyser reads only Japanese; for {spec.lang}, use `plain` or `spacy:MODEL`"
        )
    if spec.model:
        raise AnalyzerError(
            f"the mecab analyser has no dictionary {spec.model!r}; `mecab` alone uses unidic-lite"
        )
