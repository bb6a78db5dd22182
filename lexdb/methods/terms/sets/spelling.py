"""Keys that are equal for the spellings of one term."""

import re
from collections.abc import Sequence

from lexdb.methods.names.spelling import spell_all

_SEPARATORS = re.compile(r"[\s\-‐‑–_・·=]")
_KANA = str.maketrans("ァィゥェォヴヂヅヶ", "アイウエオブジズケ", "ー")
_SOUNDS = {"ヴァ": "バ", "ヴィ": "ビ", "ヴェ": "ベ", "ヴォ": "ボ", "ェイ": "ェ", "レイ": "レ"}
_RESPELT = re.compile("|".join([*map(chr, _KANA), *_SOUNDS]))
_ENDING = re.compile(r"(?<=[a-z]{3})(?:i[sz]ations?|ations?|ions?|ments?|ing|ed|es|e|s)$")
_MACRONS = str.maketrans("āīūēō", "aiueo", "'’:Q")
_LONG_VOWEL = re.compile("(?<=o)(?:[ou]|h(?![aiueo]))|(?<=u)u")
_SYLLABIC_N = re.compile("N|m(?=[bpm])")


def is_separator(word: str) -> bool:
    return bool(_SEPARATORS.fullmatch(word))


def without_separators(text: str) -> str:
    """Without hyphens, spaces and middle dots."""
    return text if text.isalnum() else _SEPARATORS.sub("", text) or text


def spelling_key(text: str) -> str:
    """Without separators or long-vowel marks, and with one way to write each sound in katakana."""
    text = without_separators(text)
    if not _RESPELT.search(text):
        return text
    for written, sound in _SOUNDS.items():
        text = text.replace(written, sound)
    return text.translate(_KANA) or text


def stem(word: str) -> str:
    """Without an English ending."""
    return _ENDING.sub("", word)


def romanisation_keys(readings: Sequence[str]) -> list[str]:
    """Kana in Latin letters, and one key for kampō, kanpou and kanpoh. Other scripts stay."""
    latin = spell_all(readings, "katakana")
    texts = (
        reading if "?" in spelt else spelt for reading, spelt in zip(readings, latin, strict=True)
    )
    return [_LONG_VOWEL.sub("", _SYLLABIC_N.sub("n", text.translate(_MACRONS))) for text in texts]
