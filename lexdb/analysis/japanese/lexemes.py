"""The name that the spellings of one word share, and no other word has.

UniDic files 撮る under 取る, and SudachiDict 採る. So a spelling takes the standard spelling only
where no other word could be meant, and otherwise keeps its own.
"""

import re
from collections import defaultdict
from functools import cache, lru_cache

from lexdb.analysis.japanese import word_list
from lexdb.analysis.japanese.dictionary import Entry, hiragana, read_entry
from lexdb.analysis.japanese.ipadic import unidic, unidic_entries
from lexdb.analysis.japanese.lemmas import as_headword
from lexdb.analysis.japanese.listed_words import KATAKANA
from lexdb.analysis.japanese.word_list import Listing

_KANJI = re.compile(r"[一-鿿]")
_ONE_KANJI = re.compile(r"([一-鿿])([ぁ-ん]*)")
_NOMINAL = frozenset(["名詞", "形状詞", "副詞", "代名詞"])
# By how much UniDic's cost must favour one word of a kana spelling. こと has 6,400, and はし 2,300.
_CLEAR_MARGIN = 3000
_LONGEST_SHARED_ENDING = 2  # words with more okurigana than 尋ねる and 訪ねる seldom sound alike


def lexeme_of(entry: Entry) -> str:
    """分かる for わかる and 解る, but 採る for 採る and とる for とる."""
    if entry.shared_lexeme is None:
        entry.shared_lexeme = _lexeme(entry)
    return entry.shared_lexeme


def _lexeme(entry: Entry) -> str:
    if entry.pos in ("助詞", "助動詞"):
        return entry.lexeme
    if entry.users or entry.base.isascii() or entry.tag == "名詞-数詞":
        return entry.base
    if KATAKANA.fullmatch(entry.base):
        if entry.parts or entry.origin in ("外", "", "固"):
            return _loan_word(entry)
        if entry.origin == "漢" and len(entry.base) > 2 and word_list.is_listed(entry.base + "ー"):
            return entry.base + "ー"  # MeCab takes タイマ for 大麻
    if entry.parts and not _standards(entry.base, entry):
        return "".join([*map(_stem, entry.parts[:-1]), _without_reading(entry.parts[-1])])
    standard = _from_kanji(entry) if _KANJI.search(entry.base) else _from_kana(entry)
    return _with_reading(standard or entry.base, entry)


def _standards(spelling: str, entry: Entry) -> set[str]:
    """The standard spellings of the listed words that have the entry's class and reading."""
    found = word_list.listings(spelling)
    return {
        one.standard for one in found if _fits(one, entry) and one.reading == entry.base_reading
    }


def _fits(listing: Listing, entry: Entry) -> bool:
    named = bool(entry.parts) or listing.named == ("固有名詞" in entry.tag)
    return named and _class(listing.pos) == _class(entry.pos)


def _class(pos: str) -> str:
    return "名詞" if pos in _NOMINAL else pos


def _loan_word(entry: Entry) -> str:
    """サーバー for サーバ, バイオリン for ヴァイオリン, but a clipped word for itself."""
    spelling = entry.lexeme if KATAKANA.fullmatch(entry.lexeme) and not entry.parts else entry.base
    for candidate in (entry.base, spelling):
        found = {one.standard for one in word_list.listings(candidate) if _fits(one, entry)}
        if len(found) == 1 and KATAKANA.fullmatch(standard := found.pop()):
            alike = abs(len(_skeleton(entry.base)) - len(_skeleton(standard))) <= 1
            return standard if alike else entry.base
    if entry.parts and not word_list.listings(entry.base):
        spelling = "".join(map(lexeme_of, entry.parts))
    # Technical writing drops the last long vowel of a long word, and not consistently.
    short = spelling.removesuffix("ー")
    if len(short) > 3 and not word_list.listings(spelling):
        return short + "ー" if word_list.listings(short + "ー") else short
    return spelling


def _skeleton(kana: str) -> str:
    return re.sub("[ーっぁぃぅぇぉ]", "", hiragana(kana))


def _from_kanji(entry: Entry) -> str | None:
    standards = _standards(entry.base, entry)
    if len(standards) != 1 or (standard := standards.pop()) == entry.base:
        return None
    own, theirs = set(_KANJI.findall(entry.base)), set(_KANJI.findall(standard))
    if own == theirs and entry.parts:
        return standard  # ユーザ名
    # Not a potential or an abbreviation, which are read otherwise.
    if not _standards(standard, entry) or ("固有名詞" in entry.tag and own != theirs):
        return None
    if own <= theirs or theirs <= own:
        return standard  # only the kana differ: 子ども, 引越す
    if not entry.parts and standard not in {entry.lexeme, *_standards(entry.lexeme, entry)}:
        return None
    ours, usual = _ONE_KANJI.fullmatch(entry.base), _ONE_KANJI.fullmatch(standard)
    if not (ours and usual):
        return standard  # 綺麗, 充分
    # A native word's kanji tells its meaning (張る, 貼る), unless it is rare (坐る), or stands
    # for the whole stem where the standard spelling has more okurigana (解る, 分かる).
    variant = ours[1] not in _common_kanji() or 1 == len(ours[2]) < len(usual[2])
    rivals = variant and (_homophones(standard, entry) | _homophones(entry.base, entry)) - {
        standard
    }
    return standard if variant and not rivals else None


def _from_kana(entry: Entry) -> str | None:
    if entry.parts or not entry.origin or "固有名詞" in entry.tag:
        standards = _standards(entry.base, entry) if entry.parts else set()
        return standards.pop() if len(standards) == 1 else None
    standards = _standards(entry.lexeme, entry)
    if len(standards) != 1:
        standards = _standards(entry.base, entry) & (standards or {entry.lexeme})
    if len(standards) != 1 or not _is_clear(entry):
        return None
    standard = standards.pop()
    if not _standards(standard, entry):
        return None  # the list files 引ける under 引く
    if "副詞可能" in entry.tag:
        return standard  # とき and ところ are written in kana as a matter of course
    # MeCab cannot have chosen between words that UniDic files as one: 取る and 撮る.
    for rival in _homophones(standard, entry):
        if any(twin.lexeme == entry.lexeme for _, twin in unidic_entries(rival)):
            return None
    return standard


def _is_clear(entry: Entry) -> bool:
    """Whether this kana spelling nearly always stands for the word that MeCab took it for."""
    costs: dict[str, int] = {}
    for cost, twin in unidic_entries(entry.base):
        alike = _class(twin.pos) == _class(entry.pos) and twin.lexeme_reading == hiragana(
            entry.base
        )
        if alike and twin.base == entry.base and twin.origin not in ("固", "記号"):
            costs.setdefault(twin.lexeme, cost)
    own = costs.pop(entry.lexeme, None)
    return own is not None and all(cost - own >= _CLEAR_MARGIN for cost in costs.values())


def _homophones(standard: str, entry: Entry) -> set[str]:
    """The words that another kanji makes of this sound, as 撮る is beside 取る."""
    found = _ONE_KANJI.fullmatch(standard)
    if not found or len(found[2]) > _LONGEST_SHARED_ENDING:
        return set()
    return _words_ending(found[2]).get((_class(entry.pos), entry.base_reading), set()) - {standard}


@lru_cache(maxsize=1 << 10)
def _words_ending(kana: str) -> dict[tuple[str, str], set[str]]:
    """The list has no index by sound, so every common kanji is tried before this ending."""
    words = defaultdict(set)
    for listing in word_list.look_up(kanji + kana for kanji in _common_kanji()):
        if not listing.named:
            words[_class(listing.pos), listing.reading].add(listing.standard)
    return dict(words)


@cache
def _common_kanji() -> str:
    """The 2,965 of level 1 in JIS X 0208."""
    codes = [bytes([row, cell]) for row in range(0xB0, 0xD0) for cell in range(0xA1, 0xFF)]
    return b"".join(codes[:2965]).decode("euc_jp")


def _stem(part: Entry) -> str:
    """受け of うけ: the standard spelling, with this form's ending in place of its own."""
    lexeme = _without_reading(part)
    if not part.inflection:
        return lexeme
    shared = next(n for n in range(len(part.surface), -1, -1) if part.base[:n] == part.surface[:n])
    ending = part.base[shared:]
    if shared and lexeme.endswith(ending):
        return lexeme.removesuffix(ending) + part.surface[shared:]
    return part.surface


def _without_reading(part: Entry) -> str:
    lexeme = "する" if part.base == "する" else lexeme_of(part)
    return lexeme[0] + lexeme[1:].partition("(")[0]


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
