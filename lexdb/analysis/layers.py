"""The layers of annotation that an analyser gives a language, and how to get the others."""

from lexdb.analysis import DEFAULTS, EXTRAS, WITHOUT_TREES, default_analyzer, install_extra
from lexdb.analysis.spacy import installed_models
from lexdb.analysis.tokens import AnalyzerSpec
from lexdb.methods.characters import HAN_LANGS
from lexdb.methods.languages import UNSPACED_LANGS

# Each layer, and what a lexicon is like without it.
LAYERS = {
    "words": "its tokens are not words, so its entries are of little use",
    "lemmas": "each inflected form has an entry of its own",
    "tags": "word classes are guessed from the corpus",
    "trees": "collocations come from neighbouring words, and expressions have no syntax",
}


def lacks_words(spec: AnalyzerSpec) -> bool:
    """Korean has spaces, but not between a word and its particles."""
    needs_segmenter = spec.lang in UNSPACED_LANGS or spec.lang == "ko"
    return needs_segmenter and spec.name == "plain" and not spec.tokenized


def lacks_lemmas(spec: AnalyzerSpec) -> bool:
    from lexdb.analysis.lemmatizers import load_lemmatizer
    from lexdb.analysis.plain import dictionary_code

    # Japanese apart, the languages without spaces hardly inflect.
    inflects = spec.lang == "ja" or spec.lang not in UNSPACED_LANGS
    return spec.name == "plain" and inflects and not load_lemmatizer(dictionary_code(spec.lang))


def better_analyzer(spec: AnalyzerSpec) -> str | None:
    """An installed analyser that gives the language more layers."""
    if spec.name == "plain" and (default := default_analyzer(spec.lang)) != "plain":
        return default
    models = installed_models(spec.lang) if spec.name in WITHOUT_TREES else []
    return f"spacy:{models[0]}" if models else None


def advice(spec: AnalyzerSpec, reanalyze: str) -> str:
    """How to get more layers, if there is a way. `reanalyze` is that command for the corpus."""
    lang = spec.lang
    if better := better_analyzer(spec):
        return f"use {better}, which is installed: `{reanalyze} --analyzer {lang}={better}`"
    if spec.name == "plain" and DEFAULTS.get(lang) in EXTRAS:
        return f"{install_extra(lang)}, then run `{reanalyze}`"
    if lacks_words(spec):
        return (
            "cut it into words with a segmenter and import it with --tokenized, or install a spaCy "
            f"model and run `{reanalyze} --analyzer {lang}=spacy:MODEL`"
        )
    return ""


def missing_segmenter(spec: AnalyzerSpec) -> str:
    """What goes wrong where `lacks_words`."""
    if spec.lang == "ko":
        effect = "words keep their particles and endings"
    elif spec.lang in HAN_LANGS:
        effect = "each Han character counts as a word"
    else:
        effect = "all that stands between two spaces counts as one word"
    return f"the {spec.lang} text has no word segmenter, so {effect}"
