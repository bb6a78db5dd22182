"""The `kiwi` analyser: Korean words, lemmas and tags from Kiwi's morphemes, with no trees."""

from importlib import metadata

from lexdb.analysis.tokens import Analyzer, AnalyzerSpec
from lexdb.errors import AnalyzerError

# Raise this whenever the rules come to analyse some text differently.
_RULES = 1


def version(spec: AnalyzerSpec) -> str:
    _check(spec)
    packages = (f"{name} {metadata.version(name)}" for name in ("kiwipiepy", "kiwipiepy_model"))
    return f"{', '.join(packages)}, rules {_RULES}"


def load(spec: AnalyzerSpec) -> Analyzer:
    _check(spec)
    from lexdb.analysis.korean.analyzer import KoreanAnalyzer

    return KoreanAnalyzer(spec.tokenized)


def _check(spec: AnalyzerSpec) -> None:
    if spec.lang != "ko":
        raise AnalyzerError(f"the analyser kiwi is for Korean (ko), not for {spec.lang}")
    if spec.model:
        raise AnalyzerError(f"the analyser kiwi takes no model; write kiwi, not {spec}")
