"""Lemmas without a tagger: simplemma's, corrected by the rules of spelling and inflection."""

from lexdb.analysis.lemmatizers.dictionary import Lemmatizer
from lexdb.analysis.lemmatizers.french import FrenchLemmatizer
from lexdb.analysis.lemmatizers.german import GermanLemmatizer

_BY_LANG = {"de": GermanLemmatizer, "fr": FrenchLemmatizer}


def load_lemmatizer(code: str) -> Lemmatizer | None:
    """For a language by simplemma's code, if simplemma has it."""
    from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

    return _BY_LANG.get(code, Lemmatizer)(code) if code in SUPPORTED_LANGUAGES else None
