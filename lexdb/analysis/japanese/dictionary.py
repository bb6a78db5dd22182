"""MeCab's dictionary: where it is, and what its feature columns mean.

Nothing else reads a feature string. The rules speak UniDic's tags, so another dictionary needs
only its own `read_entry`.
"""

import csv
import shlex
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from lexdb.analysis.spelling import normalize
from lexdb.errors import AnalyzerError

_PACKAGES = ("mecab-python3", "unidic-lite")
_REINSTALL = f"run `pip install --force-reinstall {' '.join(_PACKAGES)}`"
_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}

# UniDic 2.1's columns, by its own names. An unknown word has only the first six.
_C_TYPE, _C_FORM, _L_FORM, _LEMMA, _ORTH_BASE, _GOSHU, _KANA, _KANA_BASE = (
    4,
    5,
    6,
    7,
    10,
    12,
    17,
    18,
)


# Compared by identity, which makes an entry a cheap key for the caches of the later steps.
@dataclass(frozen=True, slots=True, eq=False)
class Entry:
    """One morpheme as the dictionary describes it. Readings are in hiragana."""

    surface: str
    tag: str  # 名詞-普通名詞-一般
    pos: str  # 名詞
    conjugation: str  # 五段-カ行
    inflection: str  # 連用形
    base: str  # the uninflected form, in this spelling: 撮る
    lexeme: str  # what the spellings share: 取る
    origin: str = ""  # 和 native, 漢 Sino-Japanese, 外 borrowed, 混 mixed, 固 a name; "" if unknown
    surface_reading: str = ""
    base_reading: str = ""
    lexeme_reading: str = ""


def read_entry(surface: str, features: str) -> Entry:
    # The accent columns hold quoted commas.
    row = next(csv.reader([features])) if '"' in features else features.split(",")
    columns = ["" if column == "*" else column for column in row]
    tag = "-".join(filter(None, columns[:_C_TYPE]))
    grammar = (tag, columns[0], columns[_C_TYPE], columns[_C_FORM].partition("-")[0])
    if len(columns) <= _KANA_BASE:
        word = normalize(surface)
        kana = all("ぁ" <= letter <= "ー" for letter in word)
        reading = hiragana(word) if kana else ""
        return Entry(surface, *grammar, word, word, "", reading, reading, reading)
    base = normalize(columns[_ORTH_BASE] or surface)
    # UniDic glosses its lexemes (ピアノ-piano) and files names under their sound (トウキョウ).
    lexeme = normalize(columns[_LEMMA].partition("-")[0])
    if not lexeme or columns[_GOSHU] in ("固", "記号"):
        lexeme = base
    readings = (hiragana(columns[column]) for column in (_KANA, _KANA_BASE, _L_FORM))
    return Entry(surface, *grammar, base, lexeme, columns[_GOSHU], *readings)


def unknown_entry(surface: str, tag: str = "名詞-普通名詞-一般") -> Entry:
    """The entry of a word that the dictionary does not list."""
    return read_entry(surface, ",".join([*tag.split("-"), *"*****"][:_L_FORM]))


def word_set(listed: str) -> frozenset[str]:
    """A closed class, written with spaces. Content words go by UniDic's lexemes: 為る, 居る."""
    return frozenset(listed.split())


def hiragana(text: str) -> str:
    return text.translate(_HIRAGANA)


def mecab_arguments() -> str:
    """Name the dictionary and its rc file, so that a system's own MeCab setup has no say."""
    folder = _folder()
    return shlex.join(["-d", str(folder), "-r", str(folder / "mecabrc")])


def versions() -> str:
    _folder()
    try:
        return ", ".join(f"{package} {metadata.version(package)}" for package in _PACKAGES)
    except metadata.PackageNotFoundError as error:
        raise AnalyzerError(f"the mecab analyser needs {error.name}; {_REINSTALL}") from error


def _folder() -> Path:
    try:
        import unidic_lite
    except (ImportError, OSError) as error:
        raise AnalyzerError(f"the mecab analyser needs unidic-lite; {_REINSTALL}") from error
    folder = Path(unidic_lite.DICDIR)
    if not (folder / "sys.dic").is_file():
        raise AnalyzerError(f"there is no MeCab dictionary in {folder}; {_REINSTALL}")
    return folder
