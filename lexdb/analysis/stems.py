"""Stems and lemmas of lower-cased words out of context, for matching inflected forms."""

import re
from collections.abc import Callable
from functools import lru_cache

# Endings are written in hiragana, after the last kanji or katakana.
_OKURIGANA = re.compile("(?<=[\u3005\u30a1-\u30fa\u3400-\u9fff])[\u3041-\u3096]+$")
_SNOWBALL_CODES = {"nb": "no", "nn": "no"}
_REMEMBERED = 1 << 16


def stemmer(lang: str) -> Callable[[str], str] | None:
    """Snowball's stemmer, if it has the language. A Japanese word loses its okurigana."""
    if lang == "ja":
        return _without_okurigana
    import Stemmer

    try:
        # Its own cache is slower than stemming again.
        stem: Callable[[str], str] = Stemmer.Stemmer(_SNOWBALL_CODES.get(lang, lang), 0).stemWord
    except KeyError:
        return None
    return stem


def lemmatizer(lang: str) -> Callable[[str], str] | None:
    """simplemma's lemmas, if it has the language. Unlike a stem, `bought` gives `buy`."""
    from simplemma import lemmatize

    try:
        lemmatize("a", lang)
    except ValueError:
        return None
    return lru_cache(_REMEMBERED)(lambda word: lemmatize(word, lang) if word else word)


def _without_okurigana(word: str) -> str:
    return _OKURIGANA.sub("", word)
