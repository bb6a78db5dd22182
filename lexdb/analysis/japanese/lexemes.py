"""The name that the spellings of one word share, and no other word has.

UniDic files 撮る under 取る, and SudachiDict 採る. So a spelling takes SudachiDict's standard
spelling only where no other word could be meant, and otherwise keeps its own.
"""

import re
from collections import defaultdict
from functools import cache, lru_cache

from lexdb.analysis.japanese import word_list
from lexdb.analysis.japanese.dictionary import Entry, hiragana, read_entry
from lexdb.analysis.japanese.ipadic import unidic
from lexdb.analysis.japanese.lemmas import as_headword
from lexdb.analysis.japanese.word_list import Listing

_KANJI = re.compile(r"[一-鿿]")
_ONE_KANJI = re.compile(r"[一-鿿]([ぁ-ん]*)")
_NOMINAL = frozenset(["名詞", "形状詞", "副詞", "代名詞"])


@lru_cache(maxsize=1 << 16)
def lexeme_of(entry: Entry) -> str:
    """分かる for わかる and 解る, but 採る for 採る and とる for とる."""
    if entry.pos in ("助詞", "助動詞"):
        return entry.lexeme
    if entry.users or entry.base.isascii() or entry.tag == "名詞-数詞":
        return entry.base
    found = [one for one in word_list.listings(entry.base) if _is_entry(one, entry)]
    standards = {listing.standard for listing in found}
    if not found and entry.parts:
        return "".join([*map(_stem, entry.parts[:-1]), _ending(entry.parts[-1])])
    if len(standards) == 1 and _stands_for(entry, standard := standards.pop()):
        return _with_reading(standard, entry)
    return _with_reading(entry.base, entry)


def _stem(part: Entry) -> str:
    if not part.inflection:
        return _without_reading(lexeme_of(part))
    # 取り of とり: the standard spelling, with this form's ending in place of its own.
    lexeme = _without_reading(lexeme_of(part))
    for shared in range(len(part.surface), 0, -1):
        if part.base.startswith(part.surface[:shared]):
            if lexeme.endswith(ending := part.base[shared:]):
                return lexeme.removesuffix(ending) + part.surface[shared:]
            break
    return part.surface


def _ending(part: Entry) -> str:
    return "する" if part.base == "する" else _without_reading(lexeme_of(part))


def _without_reading(lexeme: str) -> str:
    return lexeme[0] + lexeme[1:].partition("(")[0]


def _is_entry(listing: Listing, entry: Entry) -> bool:
    if listing.named != ("固有名詞" in entry.tag) and not entry.parts:
        return False
    return _class(listing.pos) == _class(entry.pos) and listing.reading == entry.base_reading


def _class(pos: str) -> str:
    return "名詞" if pos in _NOMINAL else pos


def _stands_for(entry: Entry, standard: str) -> bool:
    """Whether the standard spelling is of this very word."""
    if standard == entry.base:
        return True
    own, theirs = set(_KANJI.findall(entry.base)), set(_KANJI.findall(standard))
    if not own and not theirs and not standard.isascii():
        return _is_same_loan(entry, standard)
    # Not a potential, a contraction or an abbreviation, which are read otherwise.
    if not any(one.reading == entry.base_reading for one in word_list.listings(standard)):
        return False
    if "固有名詞" in entry.tag:
        return own == theirs
    if own and (own <= theirs or theirs <= own):
        return True  # only the kana differ: 子ども, 引越す
    if not entry.parts and not _is_unidic_lexeme(entry, standard):
        return False
    if not own and "非自立可能" in entry.tag:
        return True  # いく and みる are written in kana as a matter of course
    return not _has_homophone(standard, entry)


def _is_same_loan(entry: Entry, standard: str) -> bool:
    """サーバ and ヴァイオリン, but not a clipped アプリ."""
    if entry.origin == "外" and not entry.parts and entry.lexeme != standard:
        # The two dictionaries may prefer different spellings of the one word.
        return any(one.standard == standard for one in word_list.listings(entry.lexeme))
    return abs(len(_skeleton(entry.base)) - len(_skeleton(standard))) <= 1


def _skeleton(kana: str) -> str:
    return re.sub("[ーっぁぃぅぇぉ・]", "", hiragana(kana))


def _is_unidic_lexeme(entry: Entry, standard: str) -> bool:
    """Whether MeCab, which saw the context, took it for the same word."""
    return entry.lexeme == standard or any(
        listing.standard == standard for listing in word_list.listings(entry.lexeme)
    )


def _has_homophone(standard: str, entry: Entry) -> bool:
    """Whether other kanji make another word of this sound, as 撮る is beside 取る."""
    if not (found := _ONE_KANJI.fullmatch(standard)):
        return False
    return bool(
        _words_ending(found[1]).get((_class(entry.pos), entry.base_reading), set()) - {standard}
    )


@lru_cache(maxsize=1 << 10)
def _words_ending(kana: str) -> dict[tuple[str, str], set[str]]:
    """The list has no index by sound, so every common kanji is tried before this ending."""
    words = defaultdict(set)
    for kanji in _common_kanji():
        for listing in word_list.look_up(kanji + kana):
            if not listing.named:
                words[_class(listing.pos), listing.reading].add(listing.standard)
    return dict(words)


@cache
def _common_kanji() -> str:
    """The 2,965 of level 1 in JIS X 0208."""
    codes = (bytes([row, cell]) for row in range(0xB0, 0xD0) for cell in range(0xA1, 0xFF))
    return b"".join(list(codes)[:2965]).decode("euc_jp")


def _with_reading(spelling: str, entry: Entry) -> str:
    """辛い is からい or つらい, and the less usual of the two says so: 辛い(からい)."""
    if entry.parts or entry.pos in ("接頭辞", "接尾辞") or not _KANJI.search(spelling):
        return spelling
    usual = _usual_reading(spelling, entry.pos)
    return spelling if usual in ("", entry.base_reading) else f"{spelling}({entry.base_reading})"


@lru_cache(maxsize=1 << 14)
def _usual_reading(spelling: str, pos: str) -> str:
    found = [one for one in word_list.listings(spelling) if _class(one.pos) == _class(pos)]
    readings = [listing.reading for listing in found if not listing.named]
    if len(set(readings)) < 2:
        return ""
    surface, _, features = unidic()(f"その{spelling}と").split("\n")[1].split("\t")
    reading = as_headword(read_entry(surface, features)).base_reading
    return reading if surface == spelling and reading in readings else readings[0]
