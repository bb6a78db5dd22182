"""The `jieba` analyser: Chinese words and their parts of speech, with no trees."""

from importlib import metadata

from lexdb.analysis.tokens import Analyzer, AnalyzerSpec
from lexdb.errors import AnalyzerError

# Raise this whenever the rules come to analyse some text differently.
_RULES = 1
_LANGS = ("zh", "yue", "lzh")


def load(spec: AnalyzerSpec) -> Analyzer:
    version(spec)
    from lexdb.analysis.chinese.analyzer import JiebaAnalyzer

    return JiebaAnalyzer(spec.tokenized)


def version(spec: AnalyzerSpec) -> str:
    if spec.lang.partition("-")[0] not in _LANGS:
        raise AnalyzerError(
            f"the jieba analyser reads only Chinese; for {spec.lang}, use `plain` or `spacy:MODEL`"
        )
    if spec.model:
        raise AnalyzerError(f"the jieba analyser takes no model; write jieba, not {spec}")
    packages = [f"{package} {metadata.version(package)}" for package in ("rjieba", "opencc")]
    return ", ".join([*packages, f"rules {_RULES}"])
