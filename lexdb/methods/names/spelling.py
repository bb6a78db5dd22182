"""Names as the strings that rules speak of: lower-case Latin letters, and romanised katakana.

Katakana is written as in Hepburn, but with N for ン, Q for ッ and a colon for ー. In both scripts
one space parts the words of a name. An accent is a character of its own, after its letter.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

Script = Literal["latin", "katakana"]

# Grave to caron, the double acute, comma, cedilla, ogonek, and the stroke of ł, ø and đ.
ACCENTS = (
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0326\u0327\u0328\u0337"
)
UNKNOWN = "?"

_ROWS = {
    "": "アイウエオ", "k": "カキクケコ", "g": "ガギグゲゴ", "s": "サシスセソ", "z": "ザジズゼゾ",
    "t": "タチツテト", "d": "ダヂヅデド", "n": "ナニヌネノ", "h": "ハヒフヘホ", "b": "バビブベボ",
    "p": "パピプペポ", "m": "マミムメモ", "r": "ラリルレロ", "v": "ヷヸヴヹヺ",
}  # fmt: skip
_KANA = {
    kana: consonant + vowel
    for consonant, row in _ROWS.items()
    for kana, vowel in zip(row, "aiueo", strict=True)
} | {
    "シ": "shi", "ジ": "ji", "チ": "chi", "ツ": "tsu", "ヂ": "ji", "ヅ": "zu", "フ": "fu",
    "ヤ": "ya", "ユ": "yu", "ヨ": "yo", "ワ": "wa", "ヰ": "wi", "ヱ": "we", "ヲ": "wo",
    "ン": "N", "ッ": "Q", "ー": ":", "ヵ": "ka", "ヶ": "ke",
    # A small kana follows a plus sign until it is joined to its syllable.
    "ァ": "+a", "ィ": "+i", "ゥ": "+u", "ェ": "+e", "ォ": "+o",
    "ャ": "+ya", "ュ": "+yu", "ョ": "+yo", "ヮ": "+wa",
}  # fmt: skip
_LETTERS = {
    "ł": "l\u0337", "ø": "o\u0337", "đ": "d\u0337", "ħ": "h", "ı": "i", "ə": "a",
    "æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ŋ": "ng",
}  # fmt: skip
_APOSTROPHES = dict.fromkeys("'`\u2018\u2019\u02b9\u02bb\u02bc\u02be\u02bf\u00ad\u200b\ufeff", "")
_FROM_LATIN = str.maketrans(_LETTERS | _APOSTROPHES)
_HIRAGANA = {chr(ord(kana) - 0x60): roman for kana, roman in _KANA.items() if kana <= "ヶ"}
_FROM_KANA = str.maketrans(_KANA | _HIRAGANA | _APOSTROPHES | {":": " ", "+": " "})
_IS_KANA = re.compile("[ぁ-ゖァ-ヺｦ-ｯｱ-ﾝ]")
_CONTRACTED = re.compile("[ぁ-ゖァ-ヺ][ァィゥェォャュョヮぁぃぅぇぉゃゅょゎ]{1,3}")
_RARE_ACCENT = re.compile(f"(?![{ACCENTS}])[\u0300-\u036f]")
_BREAK = re.compile(rf"(?:[^\w\n:{ACCENTS}]|_)+")
_FOREIGN = re.compile(f"[^a-z0-9NQ: \n{ACCENTS}]")
_JOINS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"(sh|ch|j)i\+y?(?=[aueo])", r"\1"),
        (r"(?<![b-df-hj-np-tv-z])u\+(?=[aieo])", "w"),
        (r"i\+e", "ye"),
        (r"([kg])u\+(?=[aieo])", r"\1w"),
        (r"([aiueo])\+\1", r"\1:"),
        (r"(?<=[b-df-hj-np-tv-z])[aiueo]\+|\+", ""),
    ]
]


def script_of(name: str) -> Script:
    """Any kana makes a name Japanese, since such a name may hold a Latin initial."""
    return "katakana" if _IS_KANA.search(name) else "latin"


def spell(name: str, script: Script) -> str:
    return spell_all([name], script)[0]


def spell_all(names: Sequence[str], script: Script) -> list[str]:
    """The names are converted as one text, which is several times quicker than one by one."""
    if not names:
        return []
    text = "\n".join(name.replace("\n", " ") for name in names).replace("\u00b4", "'")
    if script == "latin":
        text = letters(text).replace(":", " ")
    else:
        text = text.replace("\u309b", "\u3099").replace("\u309c", "\u309a")
        text = unicodedata.normalize("NFKC", text).lower()
        text = re.sub("(.)[ヽゝ]", r"\1\1", text)
        text = _CONTRACTED.sub(lambda found: _syllable(found[0]), text)
        text = text.translate(_FROM_KANA).replace("+", "")
    return [name.strip() for name in _FOREIGN.sub(UNKNOWN, _BREAK.sub(" ", text)).split("\n")]


@lru_cache(maxsize=1024)
def _syllable(kana: str) -> str:
    """A kana with the small ones after it. Its long mark stays ー, as a colon would be a break."""
    text = kana.translate(_FROM_KANA)
    for pattern, replacement in _JOINS:
        text = pattern.sub(replacement, text)
    return text.replace(":", "ー")


def letters(text: str) -> str:
    """Lower case, with accents apart and without apostrophes."""
    text = unicodedata.normalize("NFKD", text).casefold().translate(_FROM_LATIN)
    return _RARE_ACCENT.sub("", text)


def composed(spelling: str) -> str:
    """Accents back on their letters, for people to read."""
    for letter in "łøđ":
        spelling = spelling.replace(_LETTERS[letter], letter)
    return unicodedata.normalize("NFC", spelling)


def symbols(spelling: str) -> bytes:
    """One byte a character."""
    for code, accent in enumerate(() if spelling.isascii() else ACCENTS, 128):
        spelling = spelling.replace(accent, chr(code))
    return spelling.encode("latin-1", "replace")
