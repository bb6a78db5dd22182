"""Lemmas without a tagger: simplemma's, corrected by the rules of spelling and inflection."""

from lexdb.analysis.lemmatizers.dictionary import LegacyLemmatizer, Lemmatizer
from lexdb.analysis.lemmatizers.french import FrenchLemmatizer
from lexdb.analysis.lemmatizers.german import GermanLemmatizer

_BY_LANG = {"de": GermanLemmatizer, "fr": FrenchLemmatizer}


def load_lemmatizer(code: str, legacy: bool = False) -> Lemmatizer | None:
    """For a language by simplemma's code, if simplemma has it."""
    from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

    if code not in SUPPORTED_LANGUAGES:
        return None
    return LegacyLemmatizer(code) if legacy else _BY_LANG.get(code, Lemmatizer)(code)
