"""A morpheme's entry, and how UniDic's feature columns give one.

The rules speak UniDic's tags; `ipadic` translates into them.
"""

import csv
from dataclasses import dataclass, field
from functools import lru_cache

from lexdb.analysis.spelling import normalize

CACHED_ENTRIES = 1 << 17  # by each step that keeps what it has found

_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_SPELLINGS = {"ー": "アイウエオ", "ズ": "ヅ", "ジ": "ヂ", "ワ": "ハ", "エ": "ヘ", "オ": "ヲ"}

# UniDic's columns, by its own names. An unknown word has only the first six.
_C_TYPE, _C_FORM, _L_FORM, _LEMMA, _PRON, _ORTH_BASE, _PRON_BASE, _GOSHU = 4, 5, 6, 7, 9, 10, 11, 12
# Where kana and kanaBase stand, by the number of columns: 2.1 has 17 or 26, and later ones 29.
KANA_COLUMNS = {17: None, 26: (17, 18), 29: (20, 21)}


# Compared by identity, which makes an entry a cheap key for the caches of the later steps. Only
# its last two fields ever change.
@dataclass(slots=True, eq=False)
class Entry:
    """One morpheme as the dictionary describes it. Readings are in hiragana."""

    surface: str
    tag: str  # 名詞-普通名詞-一般
    pos: str  # 名詞
    conjugation: str  # 五段-カ行
    inflection: str  # 連用形
    base: str  # the uninflected form, in this spelling: 撮る
    lexeme: str  # UniDic's, which the rules go by: 取る
    origin: str = ""  # 和 native, 漢 Sino-Japanese, 外 borrowed, 混 mixed, 固 a name; "" if unknown
    surface_reading: str = ""
    base_reading: str = ""
    lexeme_reading: str = ""
    users: bool = False  # from a user dictionary, and so a whole word
    parts: tuple["Entry", ...] = ()  # of a compound that was joined from several morphemes
    # Kept here by `plain_tags` and `lexeme_of`, since every token needs them.
    plain_tags: tuple[str, str, str] | None = field(default=None, init=False, repr=False)
    shared_lexeme: str | None = field(default=None, init=False, repr=False)


Morpheme = tuple[Entry, int, int]


def read_columns(features: str) -> list[str]:
    # The accent columns hold quoted commas.
    row = next(csv.reader([features])) if '"' in features else features.split(",")
    return ["" if column == "*" else column for column in row]


def read_entry(surface: str, features: str) -> Entry:
    columns = read_columns(features)
    columns += [""] * (_LEMMA + 1 - len(columns))
    grammar = _grammar(*columns[:_L_FORM])
    if len(columns) <= _GOSHU:
        word = normalize(surface)
        kana = all("ぁ" <= letter <= "ー" for letter in word)
        # A user's short row has its reading where IPAdic does.
        reading = hiragana(word if kana else columns[_LEMMA])
        return Entry(surface, *grammar, word, word, "", reading, reading, reading)
    base = normalize(columns[_ORTH_BASE] or surface)
    # UniDic glosses its lexemes (ピアノ-piano) and files names under their sound (トウキョウ).
    lexeme = normalize(columns[_LEMMA].partition("-")[0])
    if not lexeme or columns[_GOSHU] in ("固", "記号"):
        lexeme = base
    if kana_columns := KANA_COLUMNS.get(len(columns)):
        spelt = [columns[column] for column in kana_columns]
    else:
        spelt = [_spell(columns[column], columns[_L_FORM]) for column in (_PRON, _PRON_BASE)]
    written, listed, shared = map(hiragana, (*spelt, columns[_L_FORM]))
    return Entry(surface, *grammar, base, lexeme, columns[_GOSHU], written, listed, shared)


@lru_cache(maxsize=1 << 12)
def _grammar(*columns: str) -> tuple[str, str, str, str]:
    """The tag, part of speech, conjugation and inflection, which many entries share."""
    tag = "-".join(filter(None, columns[:_C_TYPE]))
    return tag, columns[0], columns[_C_TYPE], columns[_C_FORM].partition("-")[0]


def _spell(sound: str, lexeme: str) -> str:
    """Kana from a pronunciation: トーキョー is トウキョウ, as its lexeme shows."""
    return "".join(
        lexeme[i] if i < len(lexeme) and lexeme[i] in _SPELLINGS.get(letter, "") else letter
        for i, letter in enumerate(sound)
    )


@lru_cache(maxsize=1 << 14)
def unknown_entry(surface: str, tag: str = "名詞-普通名詞-一般") -> Entry:
    """The entry of a word that the dictionary does not list."""
    return read_entry(surface, ",".join([*tag.split("-"), *"*****"][:_L_FORM]))


def word_set(listed: str) -> frozenset[str]:
    """A closed class, written with spaces. Content words go by UniDic's lexemes: 為る, 居る."""
    return frozenset(listed.split())


@lru_cache(maxsize=1 << 8)  # an entry has the same reading several times
def hiragana(text: str) -> str:
    return text.translate(_HIRAGANA)
