"""Text to tokens and dependency trees.

An analyser is a module with `load(spec) -> Analyzer` and `version(spec) -> str`. The second is
quick, and raises AnalyzerError if the first would. Neither is imported before it is needed.
"""

from functools import lru_cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from lexdb.analysis.tokens import Analyzer, AnalyzerSpec
from lexdb.errors import AnalyzerError, UsageError

ANALYZERS = {
    "mecab": "lexdb.analysis.japanese",
    "spacy": "lexdb.analysis.spacy",
    "jieba": "lexdb.analysis.chinese",
    "kiwi": "lexdb.analysis.korean",
    "plain": "lexdb.analysis.plain",
}
DEFAULTS = {"ja": "mecab", "en": "spacy", "zh": "jieba", "ko": "kiwi"}
WITHOUT_TREES = ("jieba", "kiwi", "plain")
# The packages of the analysers that come with an extra, which has their language's name.
EXTRAS = {"jieba": ("rjieba", "opencc"), "kiwi": ("kiwipiepy",)}


def default_analyzer(lang: str) -> str:
    name = DEFAULTS.get(lang, "plain")
    return "plain" if _missing_package(name) else name


def install_extra(lang: str) -> str:
    """What to tell someone who lacks a language's analyser."""
    return f"install lexdb with its extra `{lang}` (in a clone: pip install '.[{lang}]')"


def choose_analyzer(lang: str, name: str | None = None, tokenized: bool = False) -> AnalyzerSpec:
    """The spec for a name such as `spacy:ja_ginza`, or for the language's default."""
    kind, _, model = (name or default_analyzer(lang)).partition(":")
    if kind not in ANALYZERS:
        raise UsageError(f"there is no analyser {kind!r}; choose from {', '.join(ANALYZERS)}")
    if kind == "mecab" and model:
        from lexdb.analysis.japanese.mecab.locations import absolute

        model = absolute(model)
    return AnalyzerSpec(lang, kind, model, tokenized)


@lru_cache(maxsize=8)
def load_analyzer(spec: AnalyzerSpec) -> Analyzer:
    from lexdb.analysis.masking import MaskingAnalyzer

    analyzer: Analyzer = _module(spec).load(spec)
    if spec.legacy or not spec.masked:
        return analyzer
    return MaskingAnalyzer(analyzer, spec.tokenized)


def analyzer_version(spec: AnalyzerSpec) -> str:
    """The libraries and models behind an analyser, with their versions."""
    from lexdb.analysis.markup import RULES

    return f"{_module(spec).version(spec)}, {'legacy tokens' if spec.legacy else f'markup {RULES}'}"


def is_legacy(version: str) -> bool:
    """Whether an analyser of this recorded version gave the tokens of `AnalyzerSpec.legacy`."""
    return ", markup " not in version


def _missing_package(name: str) -> str | None:
    return next((package for package in EXTRAS.get(name, ()) if not find_spec(package)), None)


def _module(spec: AnalyzerSpec) -> ModuleType:
    if package := _missing_package(spec.name):
        lang = next(lang for lang, name in DEFAULTS.items() if name == spec.name)
        raise AnalyzerError(f"the analyser {spec.name} needs {package}; {install_extra(lang)}")
    return import_module(ANALYZERS[spec.name])
