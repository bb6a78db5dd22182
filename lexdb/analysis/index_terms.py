"""Sentences as bags of index terms, by which a sentence and its translation are recognised.

A term is a stem, a number or a telling mark. This is many times as fast as a full analysis, and
needs no model for any language. Each term also gets keys: two languages' terms that share one are
likely translations by their spelling or their sound.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache, partial
from itertools import repeat
from typing import TYPE_CHECKING

import jaconv
import regex

from lexdb.analysis.japanese.dictionary import read_columns, read_entry
from lexdb.analysis.spelling import normalize
from lexdb.analysis.stems import stemmer
from lexdb.methods.alignment.spelling import fold_romaji, romanised
from lexdb.methods.pairing.bags import Bags, Key, Term

if TYPE_CHECKING:
    from lexdb.analysis.japanese.mecab.library import Parse

TermFinder = Callable[[str], list[Term]]

_REMEMBERED = 1 << 17
LONGEST = 4000  # characters of a sentence that are read
PREFIX = 5  # letters that cognates share

_UNSPACED = r"\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
_TOKEN = regex.compile(
    rf"(?V1)(?<number>[0-9]+)|(?<han>\p{{Han}}+)|(?<unspaced>[{_UNSPACED}]+)|(?<hangul>\p{{Hangul}}+)"
    rf"|(?<word>[[\p{{L}}\p{{M}}]--[\p{{Han}}\p{{Hangul}}{_UNSPACED}]]+)|(?<mark>[?!(\"%$€§:;=+@#])"
)
_NOT_JAPANESE = re.compile('[0-9A-Za-zÀ-ɏ]+|[?!("%$€§:;=+@#]')
_MARKS = str.maketrans(dict.fromkeys("「『“«„」』”»", '"') | {"؟": "?", "’": "'"})
_THOUSANDS = re.compile(r"(?<=[0-9])[,.' \u00a0](?=[0-9]{3}(?![0-9]))")
_KANJI_NUMBER = re.compile("[〇一二三四五六七八九十百千]{2,}")
_DIGITS, _POWERS = "〇一二三四五六七八九", {"十": 10, "百": 100, "千": 1000}
_ACCENTS = re.compile("[\u0300-\u036f]")
_KANJI = re.compile("[\u3400-\u9fff]")
_PLAIN_JAPANESE = re.compile("[ぁ-ゖァ-ヺー々\u4e00-\u9fff]{1,1000}")
_KATAKANA = re.compile("[ァ-ヶー]{2,}")
_ROMAJI = re.compile("(?:(?:[kgsztdnhbpmr]y?|ss?h|t?ch|tt?s|kk|ss|tt|pp|[fjwy])?[aiueo]n?)+")
_GRAMMAR = ("助詞", "補助記号", "空白", "記号")
# From Latin letters to the consonants that survive in katakana.
_SILENT = re.compile("(?<=[aeiou])(?:gh|[rw](?![aeiouy]))")
_SIBILANT = re.compile("t?ch(?!r)|ts|t(?=i[ao])|c(?=[eiy])|[st]h|dg|g(?=[eiy])|[jz]")
_ALIKE = bytes.maketrans(b"cqlv", b"kkrb")
_LOST = bytes(code for code in range(256) if chr(code) not in "bdfgkmnprst")
_DOUBLED = re.compile(r"(.)(?=\1)")
_CYRILLIC = dict(
    zip(
        map(ord, "абвгдежзиіклмнопрстуфхцчшщыэюяъь"),
        [*"abvgdejziiklmnoprstufh", "ts", "ch", "sh", "sh", "y", "e", "yu", "ya", "", ""],
        strict=True,
    )
)


def bags_of(texts: Iterable[str], lang: str) -> Bags:
    return Bags.of(map(term_finder(lang), texts))


@cache
def term_finder(lang: str) -> TermFinder:
    return new_term_finder(lang)


def new_term_finder(lang: str) -> TermFinder:
    """It remembers many words, whose memory is freed with it."""
    stem = (stemmer(lang) if lang != "ja" else None) or (lambda word: word[: PREFIX + 1])
    word_term = lru_cache(_REMEMBERED)(partial(_word, stem=stem))
    morpheme = lru_cache(_REMEMBERED)(_morpheme)

    def find(text: str) -> list[Term]:
        # Most lemmas are of one of two kinds, which need few of the steps below.
        if lang != "ja" and text.isascii() and text.isalpha():
            return [word_term(text[:LONGEST])]
        if lang == "ja" and _PLAIN_JAPANESE.fullmatch(text) and not _KANJI_NUMBER.search(text):
            return [term for line in _mecab()(text).split("\n") if line for term in morpheme(line)]
        text = _THOUSANDS.sub("", normalize(text[:LONGEST]).translate(_MARKS))
        if lang in ("ja", "zh"):
            numbers = (_kanji_number(found) for found in _KANJI_NUMBER.findall(text))
            text = " ".join([text, *numbers])
        terms: list[Term] = []
        if lang == "ja":
            parse = _mecab()
            for start in range(0, len(text), 1000):
                for line in parse(text[start : start + 1000]).split("\n"):
                    terms += morpheme(line)
            text = " ".join(_NOT_JAPANESE.findall(text))
        for token in _TOKEN.finditer(text):
            if token.lastgroup == "word":
                terms.append(word_term(token[0]))
            else:
                terms += _others(token.lastgroup, token[0])
        return terms

    return find


def _word(word: str, stem: Callable[[str], str]) -> Term:
    lower = word.casefold()
    bare, name, keys = lower, stem(lower), []
    if not lower.isascii():
        bare = _ACCENTS.sub("", unicodedata.normalize("NFD", lower)).translate(_CYRILLIC)
    spellings = {bare, name}
    if len(bare) > 2 or word.isupper():
        keys += [(Key.SPELLING, each) for each in spellings]
    if len(bare) >= PREFIX:
        start = bare[:PREFIX].replace("y", "i").replace("k", "c").replace("z", "c")
        keys.append((Key.COGNATE, start))
    if bare.isascii():
        keys += [(Key.LOANWORD, sound) for each in spellings for sound in _consonants(each)]
        if len(romaji := fold_romaji(bare)) > 2 and _ROMAJI.fullmatch(romaji):
            # A name may be several morphemes: Shinsenen is 神泉 and 苑.
            parts = [part for n in range(4, len(romaji)) for part in (romaji[:n], romaji[-n:])]
            keys += zip(repeat(Key.ROMANISED), (romaji, *parts))
    return Term(name, tuple(keys), len(word) > 1 and word[1:] != lower[1:])


def _others(kind: str, text: str) -> Iterator[Term]:
    if kind == "number":
        # 3万 is 30000, and both are three of something.
        name = text.lstrip("0")[:20] or "0"
        short = name.rstrip("0") if name.endswith("000") and len(name) > 4 else name
        yield Term(name, ((Key.SPELLING, name), (Key.SPELLING, short)), True)
    elif kind == "mark":
        yield Term(text, ((Key.MARK, text),))
    elif kind == "han":
        yield from (Term(each, ((Key.CHARACTER, each),)) for each in text)
        pairs = (text[i : i + 2] for i in range(len(text) - 1))
        yield from (Term(each, ((Key.SPELLING, each),)) for each in pairs)
    elif kind == "hangul":  # particles and endings follow the stem
        yield from (Term(text[:size]) for size in (2, 3) if size == 2 or len(text) > size)
    else:
        yield from (Term(text[i : i + 3]) for i in range(max(len(text) - 2, 1)))


@cache
def _mecab() -> "Parse":
    from lexdb.analysis.japanese.mecab import library
    from lexdb.analysis.japanese.mecab.locations import locate

    return library.start(locate("").folder, r"%m\t%H")


def _morpheme(line: str) -> tuple[Term, ...]:
    surface, _, features = line.partition("\t")
    if not surface or _NOT_JAPANESE.match(surface):
        return ()
    entry, keys = read_entry(surface, features), []
    if entry.pos in _GRAMMAR and not _KANJI.match(surface):
        return ()
    if _KATAKANA.fullmatch(surface):
        romaji = romanised(jaconv.kata2hira(surface))
        sound = re.sub("x(tsu)?", "", romaji).replace("ge", "ghe").replace("gi", "ghi")
        keys += [(Key.KATAKANA, each) for each in _consonants(sound)]
        # UniDic gives a loanword's source: ピアノ-piano.
        source = "".join(read_columns(features)[7:8]).partition("-")[2].casefold()
        for word in re.findall("[a-z]{2,}", source):
            keys += [(Key.SPELLING, word), (Key.SPELLING, (stemmer("en") or str)(word))]
    if entry.pos in ("名詞", "接尾辞") and entry.surface_reading:
        keys.append((Key.READING, fold_romaji(romanised(entry.surface_reading))))
    kanji = _KANJI.findall(surface)
    if len(kanji) > 1:
        keys.append((Key.SPELLING, entry.base))
    keys += [(Key.CHARACTER, each) for each in kanji]
    return (Term(entry.lexeme, tuple(keys)),)


def _consonants(word: str) -> list[str]:
    word = _SIBILANT.sub("s", _SILENT.sub("", word).replace("ph", "f").replace("x", "ks"))
    letters = word.encode("ascii", "replace").translate(_ALIKE)
    letters = letters.replace(b"mb", b"nb").replace(b"mp", b"np").translate(None, _LOST)
    word = _DOUBLED.sub("", letters.decode())
    return [word] if len(word) > 1 else []


def _kanji_number(text: str) -> str:
    """In digits: 二〇二一 and 二千二十一 are 2021."""
    total = digits = 0
    for character in text[:12]:
        if character in _POWERS:
            total, digits = total + (digits or 1) * _POWERS[character], 0
        else:
            digits = 10 * digits + _DIGITS.index(character)
    return str(total + digits)
