"""Join the morphemes that a word list has as one word: 一生|懸命, 知ら|せる, 思わ|ず.

SudachiDict has the nouns. Like UniDic, it leaves apart what was made with an auxiliary or a
particle, so those words come from IPAdic, which must also find them in their context.
"""

import mmap
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import accumulate

from lexdb.analysis.japanese import word_list
from lexdb.analysis.japanese.dictionary import CACHED_ENTRIES, Entry, Morpheme, hiragana, word_set
from lexdb.analysis.japanese.lemmas import compound
from lexdb.analysis.japanese.mecab import library as mecab
from lexdb.analysis.japanese.mecab.locations import locate
from lexdb.analysis.japanese.mecab.trie import Trie
from lexdb.analysis.japanese.word_list import LONGEST, Listing
from lexdb.memory import memory_errors

NUMERAL = "名詞-数詞"
NOUN = "名詞-普通名詞-一般"
KATAKANA = re.compile(r"[ァ-ヶー]+")
TITLES = frozenset(["さん", "ちゃん", "様"])
# Plurals, titles, and the suffixes of time and place: they go with any noun, and make no new word.
FREE_SUFFIXES = TITLES | word_set(
    "達 等 共 君 氏 殿 同士 中 後 前 内 外 上 下 間 末 頃 時 毎 目 振り 過ぎ 向け 用 製 付き "
    "行き 宛て 当たり 以来 次第 限り 側 他 自体 だらけ 置き 済み 勝ち 放し 半 際 余"
)

_NOMINAL = frozenset(["名詞", "接頭辞", "接尾辞", "形状詞", "記号"])
# Plurals, titles and "each" never make a new word, though the lists have 私たち and 子供たち.
_NEVER_LAST = TITLES | word_set("達 等 共 君 氏 殿 毎")
# Second verbs of aspect, degree and politeness go with any verb.
_FREE_VERBS = word_set(
    "始める 続ける 終わる 終える 過ぎる 得る 為さる 下さる 頂く 致す 為る 出来る 居る 有る 成る "
    "易い 給う 無い"
)
_IPADIC_TAGS = {
    "動詞": "動詞-一般",
    "形容詞": "形容詞-一般",
    "副詞": "副詞",
    "接続詞": "接続詞",
    "連体詞": "連体詞",
    "感動詞": "感動詞-一般",
}
_IPADIC_WORD = re.compile(
    rf"^(\d+) (\d+) ({'|'.join(_IPADIC_TAGS)}),(?:[^,\n]*,){{5}}([^,\n]+),([^,\n]+)", re.MULTILINE
)
_RUN = re.compile(b"\1\1+")  # of two or more true values
_PIECE = 300  # morphemes; MeCab returns nothing for a huge input

_Join = tuple[int, int, Entry]  # the morphemes from the first up to the second, as one


def join_listed(morphemes: list[Morpheme]) -> list[Morpheme]:
    if len(morphemes) < 2:
        return morphemes
    morphemes = _apply(morphemes, _lexicalised(morphemes))
    return _apply(morphemes, _nouns(morphemes))


def as_listed(word: Entry) -> Entry:
    """A compound with the list's reading, unless the list has the one that its parts give."""
    found = [listing for listing in word_list.listings(word.base) if _is_alike(listing, word)]
    if "固有名詞" not in word.tag:
        found = [listing for listing in found if not listing.named] or [
            listing for listing in found if "人名" not in listing.tag
        ]
    # Where the list reads 日本 as にっぽん, the everyday にほん is as right.
    readings = {
        form for one in found for form in (one.reading, one.reading.replace("にっぽん", "にほん"))
    }
    if not found or word.base_reading in readings:
        return word
    reading = found[0].reading
    written = word.surface_reading if word.inflection else reading
    return replace(word, surface_reading=written, base_reading=reading, lexeme_reading=reading)


def listed_predicate(first: Entry, second: Entry) -> str | None:
    """The tag of a compound verb or adjective that a list has: 使い|こなす, 知ら|せる."""
    if first.pos == "動詞" and second.lexeme == "せる":
        bound = not first.base.endswith("する")
        if bound and _is_ipadic_verb(first.surface + second.base):
            return "動詞-一般"
    else:
        stem = first.inflection == "連用形" if first.pos == "動詞" else first.pos == "名詞"
        # One kana is too little to go by: し|だす is not 仕出す.
        short = len(first.surface) == 1 and first.surface < "一"
        bound = stem and not short and second.pos in ("動詞", "形容詞")
        bound = bound and second.lexeme not in _FREE_VERBS and "副詞可能" not in first.tag
    if not bound:
        return None
    pos = "形容詞" if second.pos == "形容詞" else "動詞"
    listed = any(
        listing.pos == pos and listing.standard[-1] == second.base[-1]
        for listing in word_list.listings(first.surface + second.base)
    )
    return f"{pos}-一般" if listed else None


def _is_alike(listing: Listing, word: Entry) -> bool:
    return listing.pos == word.pos or {listing.pos, word.pos} <= {"名詞", "形状詞", "副詞"}


def _apply(morphemes: list[Morpheme], joins: Iterator[_Join]) -> list[Morpheme]:
    joined: list[Morpheme] = []
    done = 0
    for first, last, entry in joins:
        joined += morphemes[done:first]
        joined.append((entry, morphemes[first][1], morphemes[last - 1][2]))
        done = last
    return joined + morphemes[done:] if done else morphemes


def _nouns(morphemes: list[Morpheme]) -> Iterator[_Join]:
    entries = [morpheme[0] for morpheme in morphemes]
    for found in _RUN.finditer(bytes(map(_is_nominal, entries))):
        first, last = found.span()
        for i in range(first + 1, last + 1):
            if i == last or morphemes[i][1] != morphemes[i - 1][2]:
                counted = first > 0 and entries[first - 1].tag == NUMERAL
                for at in range(first, i - 1, LONGEST):
                    run = tuple(entries[at : min(at + LONGEST, i)])
                    for start, end, word in _nouns_in(run, counted):
                        yield at + start, at + end, word
                first = i


@lru_cache(CACHED_ENTRIES)
def _is_nominal(entry: Entry) -> bool:
    if entry.users or entry.inflection or entry.surface.isascii() or len(entry.surface) > LONGEST:
        return False
    return entry.pos in _NOMINAL and "助動詞語幹" not in entry.tag


@lru_cache(CACHED_ENTRIES)
def _nouns_in(run: tuple[Entry, ...], counted: bool) -> tuple[_Join, ...]:
    """The list's words that begin and end where MeCab's morphemes do."""
    surfaces = [entry.surface for entry in run]
    at = {offset: i for i, offset in enumerate(accumulate(map(len, surfaces), initial=0))}
    joins, start = [], 0
    for stop in accumulate(map(len, word_list.cut("".join(surfaces)))):
        if start in at and stop in at and at[stop] - at[start] > 1:
            first, last = at[start], at[stop]
            after_numeral = run[first - 1].tag == NUMERAL if first else counted
            if word := _noun(run[first:last], after_numeral):
                joins.append((first, last, word))
        start = stop
    return tuple(joins)


@lru_cache(CACHED_ENTRIES)
def _noun(parts: tuple[Entry, ...], after_numeral: bool) -> Entry | None:
    first, last = parts[0], parts[-1]
    surface = "".join(part.surface for part in parts)
    found = [one for one in word_list.listings(surface) if one.pos in ("名詞", "形状詞", "副詞")]
    if not found or last.lexeme in _NEVER_LAST or found[0].tag == NUMERAL:
        return None
    if after_numeral and (first.tag == NUMERAL or "助数詞" in first.tag or len(first.surface) == 1):
        return None
    if all(part.tag == NUMERAL for part in parts[:-1]) and "助数詞" in last.tag:
        return None
    if first.lexeme == "御" and "サ変" in last.tag and last.origin != "和":
        return None  # ご連絡 is a polite way to say 連絡
    if last.lexeme in FREE_SUFFIXES and (found[0].named or "サ変" in parts[-2].tag):
        return None  # 実行 時 and 帰国 後, unlike 世界中 and 放課後
    if "地名" in found[0].tag and any(part.surface in "都道府県市郡" for part in parts[1:-1]):
        return None  # an address: 京都府 京都市
    tag = found[0].tag
    if found[0].named:
        has_name = any("固有名詞" in part.tag for part in parts)
        if KATAKANA.fullmatch(surface):
            tag = tag if has_name else NOUN
        elif all("人名" in one.tag for one in found) or "副詞可能" in first.tag:
            return None  # a family name and a given name; 毎日 新聞を読む
        elif not has_name and "一般" in tag.split("-")[2:3]:
            tag = NOUN  # the list files many terms as names: 赤十字
    elif last.pos == "形状詞" or last.tag == "接尾辞-形状詞的":
        tag = "形状詞-一般"  # the list has 一生懸命 and 一般的 as nouns
    elif tag == NOUN and last.tag.startswith("名詞-普通名詞") and "助数詞" not in last.tag:
        tag = last.tag  # and does not say what else a compound can do
    elif tag == NOUN and "サ変" in last.tag:
        tag = "名詞-普通名詞-サ変可能"
    return as_listed(compound(parts, tag))


def _lexicalised(morphemes: list[Morpheme]) -> Iterator[_Join]:
    """IPAdic reads only the few texts that have the spelling of one of its words."""
    if not (candidates := dict(_spelt_as_listed(morphemes))):
        return
    for at in range(0, len(morphemes), _PIECE):
        surfaces = [entry.surface for entry, _, _ in morphemes[at : at + _PIECE]]
        sizes = accumulate(map(len, map(str.encode, surfaces)), initial=0)
        index = {str(size): i for i, size in enumerate(sizes, at)}
        for start, stop, *row in _IPADIC_WORD.findall(_ipadic()("".join(surfaces))):
            if join := candidates.get((index.get(start), index.get(stop), *row)):
                yield join


def _spelt_as_listed(morphemes: list[Morpheme]) -> Iterator[tuple[tuple[object, ...], _Join]]:
    """Each join that IPAdic might make, under its span and the columns that IPAdic would give."""
    entries, follow = [morpheme[0] for morpheme in morphemes], _ipadic_words().follow
    for first, node in enumerate(map(_first_node, entries)):
        last = first + 1
        while node and last < len(entries) and (node := follow(node, entries[last].surface)):
            if morphemes[last][1] != morphemes[last - 1][2]:
                break
            last += 1
            for row in _ipadic_rows(node):
                word = _lexicalised_word(tuple(entries[first:last]), *row)
                after = entries[last] if last < len(entries) else None
                if word and _fits(word, entries[max(first - 2, 0) : first], after):
                    yield (first, last, *row), (first, last, word)


@lru_cache(CACHED_ENTRIES)
def _first_node(entry: Entry) -> int:
    if entry.pos in ("助詞", "助動詞", "接尾辞", "補助記号"):
        return 0
    return _ipadic_words().follow(_ipadic_words().root, entry.surface)


@lru_cache(maxsize=1 << 15)
def _ipadic_rows(node: int) -> tuple[tuple[str, str, str], ...]:
    """The part of speech, base and reading of the words that end there, but for nouns."""
    rows = (features.split(",") for *_, features in _ipadic_words().rows(node))
    return tuple({(row[0], row[6], row[7]) for row in rows if row[0] in _IPADIC_TAGS})


@lru_cache(maxsize=1 << 14)
def _lexicalised_word(parts: tuple[Entry, ...], pos: str, base: str, reading: str) -> Entry | None:
    first, last = parts[0], parts[-1]
    if any(part.users for part in parts):
        return None
    word = compound(parts, _IPADIC_TAGS[pos])
    if pos in ("動詞", "形容詞"):
        return as_listed(word) if word.base == base and _is_predicate(parts, pos) else None
    if pos == "感動詞" and (len(base) < 4 or last.tag == "助詞-終助詞"):
        return None
    if pos == "副詞" and not _is_adverb(parts):
        return None
    if pos == "接続詞" and first.pos == "代名詞" and len(parts) == 2:
        return None  # それで and それに are as often a pronoun and its case
    reading = hiragana(reading)
    return Entry(base, word.tag, pos, "", "", base, base, word.origin, reading, reading, reading)


def _is_predicate(parts: Sequence[Entry], pos: str) -> bool:
    first, last = parts[0], parts[-1]
    if not last.inflection or first.lexeme in ("御", "為る", "居る"):
        return False
    if pos == "形容詞" and last.lexeme in ("ない", "無い"):
        return True
    # 役に立つ is a phrase, and its verb keeps its argument.
    if any(part.pos == "助詞" for part in parts) or last.lexeme in _FREE_VERBS:
        return False
    return last.lexeme == "せる" if last.pos == "助動詞" else last.pos in (pos, "接尾辞")


def _is_adverb(parts: Sequence[Entry]) -> bool:
    first, last = parts[0], parts[-1]
    if all(part.pos in _NOMINAL for part in parts) and "ぁ" <= min(last.surface) <= "ん":
        return False  # a word in kana that neither dictionary knows
    if first.pos == "代名詞":
        # 何で and これから may be a pronoun and its case; いつも and 何とか are not.
        return len(parts) > 2 or last.tag != "助詞-格助詞"
    if (
        first.pos == "名詞"
        and parts[1].tag == "助詞-格助詞"
        and last.pos == "助詞"
        and len(parts) < 4
    ):
        # IPAdic has 後で and 中でも, which are a noun and its case still.
        return word_list.is_listed("".join(part.surface for part in parts))
    # Any adjective makes an adverb with に or く.
    regular = first.pos == "形容詞" or (first.tag == "形状詞-一般" and last.surface == "に")
    return not (regular and len(parts) == 2 and last.surface != "とも")


def _fits(word: Entry, before: Sequence[Entry], after: Entry | None) -> bool:
    """Whether the neighbours leave the parts no work of their own."""
    previous = before[-1] if before else None
    preceding = "".join(entry.surface for entry in before)
    if word.pos == "動詞":
        return True
    if word.pos == "形容詞":
        return not preceding.endswith("を")  # 百人を下らない
    if word.pos == "感動詞":
        return not preceding.endswith(("が", "では", "ては", "には"))  # 仕事がすみません
    if after and word.surface[-1] in "てで" and after.tag == "動詞-非自立可能":
        return False  # どうしている
    if after and word.surface[-1] == "ず" and after.surface == "に":
        return False  # と思わずに
    if previous is None or previous.pos == "補助記号":
        return previous is None or previous.surface not in ")」』"
    if word.pos == "接続詞":
        return (
            word.surface.endswith(("は", "とも"))
            and previous.pos != "助詞"
            and not previous.inflection
        )
    modified = previous.inflection == "連体形" or previous.surface == "の"
    return not (modified or previous.pos in ("連体詞", "接頭辞") or _governs(previous, word))


def _governs(previous: Entry, word: Entry) -> bool:
    """勉強|できるだけ and と|思わず: what stands before belongs to the first part."""
    if previous.surface == "と" or previous.inflection == "終止形":
        return True
    return previous.pos in ("名詞", "接尾辞") and "副詞可能" not in previous.tag


def _is_ipadic_verb(base: str) -> bool:
    found = _IPADIC_WORD.match(_ipadic()(base))
    return found is not None and found.group(3, 4) == ("動詞", base)


@cache
def _ipadic_words() -> Trie:
    path = locate("ipadic").folder / "sys.dic"
    with memory_errors(), path.open("rb") as file:
        return Trie(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), path)


@cache
def _ipadic() -> mecab.Parse:
    return mecab.start(locate("ipadic").folder, r"%ps %pe %H")
