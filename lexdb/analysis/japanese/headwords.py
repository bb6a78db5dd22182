"""Join UniDic's short units into the words that a dictionary lists: 図書|館, 勉強|する, お|金.

The word lists have the first say. The rules here make the words that no list can hold.
"""

import re
from dataclasses import replace
from functools import lru_cache

from lexdb.analysis.japanese.dictionary import (
    CACHED_ENTRIES,
    Entry,
    Morpheme,
    unknown_entry,
    word_set,
)
from lexdb.analysis.japanese.humble_forms import read_humble_forms
from lexdb.analysis.japanese.lemmas import compound, is_voiced
from lexdb.analysis.japanese.listed_words import (
    FREE_SUFFIXES,
    KATAKANA,
    NOUN,
    NUMERAL,
    TITLES,
    as_listed,
    join_listed,
    listed_predicate,
)
from lexdb.analysis.japanese.word_list import LONGEST, is_listed

LIGHT_VERBS = frozenset(["為る", "出来る", "為さる", "致す"])
# Prefixes that count or point, as a determiner does.
_FREE_PREFIXES = word_set("第 約 各 全 現 同 当 本 翌 計 諸 両 元 前 故 旧 新 今 皆")
_NEGATIVE_PREFIXES = frozenset("不無非未")
# Second verbs that make a new verb, unlike those of aspect and degree (始める, 過ぎる).
_COMPOUNDING_VERBS = word_set(
    "出す 込む 込める 上げる 上がる 合う 合わせる 直す 返す 切る 付ける 付く 回る 掛ける 抜く "
    "入れる 取る 立てる 遅れる 忘れる 慣れる 去る 替える 変える"
)
# Their particle no longer marks anything, and would make a subject of 実は.
_FOSSILISED_ADVERBS = word_set("いつも どうも 実は 必ずしも")
# These end a clause before ない (はずない, に違いない); other nouns make an adjective with it.
_CLAUSAL_NOUNS = word_set("事 物 筈 訳 違い 相違")
_KANJI = re.compile(r"[一-鿿々]")
_MIMETIC = re.compile(r".[っんッン].[りリ]|(..)\1|.{1,2}っと")
_DOTTED_NAME = re.compile(r"_*[A-Za-z][\w.'-]*|_+", re.ASCII)
_NAME_PART = re.compile(r"\w+", re.ASCII)
_DIGITS = re.compile(r"[0-9][0-9,.]*")


def build_headwords(morphemes: list[Morpheme], listed: bool = True) -> list[Morpheme]:
    """Unless `listed`, the rules alone join them."""
    words: list[Morpheme] = []
    for morpheme in join_listed(read_humble_forms(morphemes)) if listed else morphemes:
        entry, start, stop = morpheme
        if words and words[-1][2] == start:
            before = words[-1][0]
            has_particle = entry.pos == "助詞" or before.pos == "助詞"
            may_join = not has_particle or before.surface + entry.surface in _FOSSILISED_ADVERBS
            if may_join and (joined := _join(before, entry, listed)):
                if not _is_counter(words, entry):
                    morpheme = joined, words.pop()[1], stop
            elif (
                before.surface in ".,-'"
                and len(words) > 1
                and words[-2][2] == words[-1][1]
                and (joined := _join_across(words[-2][0], before.surface, entry))
            ):
                words.pop()
                morpheme = joined, words.pop()[1], stop
        words.append(morpheme)
    return words


def _is_counter(words: list[Morpheme], following: Entry) -> bool:
    """Whether the last word belongs to a numeral before it: 3 年 生, 二 度 する."""
    last = words[-1][0]
    return (
        len(words) > 1
        and words[-2][0].tag == NUMERAL
        and last.pos != "接頭辞"
        and (
            "助数詞" in last.tag
            or last.surface in ("日中", "年中")
            or (len(last.surface) == 1 and following.tag != NUMERAL)
        )
    )


def _join_across(first: Entry, mark: str, second: Entry) -> Entry | None:
    """1,000 and 3.14; os.path and e-mail."""
    surface = first.surface + mark + second.surface
    if len(surface) > LONGEST or not _NAME_PART.fullmatch(second.surface):
        return None
    if _DIGITS.fullmatch(surface) and (mark == "." or len(second.surface) == 3):
        return unknown_entry(surface, NUMERAL)
    return unknown_entry(surface) if _DOTTED_NAME.fullmatch(surface) else None


@lru_cache(CACHED_ENTRIES)
def _join(first: Entry, second: Entry, listed: bool) -> Entry | None:
    surface = first.surface + second.surface
    if second.users or (first.users and second.lexeme not in LIGHT_VERBS):
        return None
    if listed and (tag := listed_predicate(first, second)):
        return _compound(first, second, tag)
    if surface in _FOSSILISED_ADVERBS and second.pos == "助詞":
        return _compound(first, second, "副詞")
    if "助詞" in (first.pos, second.pos) or second.pos == "助動詞" or len(surface) > LONGEST:
        return None
    if _NAME_PART.fullmatch(second.surface) and _DOTTED_NAME.fullmatch(surface):
        return unknown_entry(surface)
    if first.tag == NUMERAL and second.surface == "つ" and not first.surface.isascii():
        # 一つ and いくつ are the native numerals themselves.
        return _compound(first, second, NUMERAL)
    if NUMERAL in (first.tag, second.tag):
        return _compound(first, second, NUMERAL) if first.tag == second.tag else None
    if second.pos == "動詞" and second.lexeme in LIGHT_VERBS:
        return _light_verb(first, second)
    if KATAKANA.fullmatch(surface) and first.pos == second.pos == "名詞":
        tag = _katakana_word(first, second)
    elif first.pos == "接頭辞":
        tag = _prefixed(first, second)
    elif second.pos == "接尾辞":
        tag = _suffixed(first, second)
    elif first.pos == "名詞":
        tag = _noun_compound(first, second)
    else:
        tag = "動詞-一般" if _is_verb_compound(first, second) else None
    return _compound(first, second, tag) if tag else None


def _compound(first: Entry, second: Entry, tag: str) -> Entry:
    return as_listed(compound((first, second), tag))


def _light_verb(first: Entry, verb: Entry) -> Entry | None:
    """勉強する, whichever of its potential, polite and humble forms stands in the text."""
    verbal = first.pos == "名詞" and "サ変" in first.tag
    # A loan word or an unknown one is a verbal noun if it is used as one.
    used_as_verbal = first.tag == NOUN and first.origin in ("", "外", "混", "漢")
    mimetic = first.pos == "副詞" and _MIMETIC.fullmatch(first.surface)
    if verb.lexeme != "為る":
        used_as_verbal &= first.origin == "" and not first.surface.isascii()
    if not (verbal or used_as_verbal or (mimetic and verb.lexeme == "為る")):
        return None
    if mimetic and first.lexeme in ("一寸", "もっと", "ずっと", "きっと", "矢張り", "やっと"):
        return None
    plain = replace(verb, base="する", lexeme="する", base_reading="する")
    return _compound(first, plain, "動詞-一般")


def _prefixed(prefix: Entry, word: Entry) -> str | None:
    if not word.tag.startswith(("名詞-普通名詞", "形状詞-一般", "形容詞-一般")):
        return None
    if prefix.lexeme == "御":
        # お金 and ご飯 are words; ご連絡 and お忙しい are polite ways to say one.
        polite = len(word.surface) > 1 and word.origin != "和" and "サ変" in word.tag
        lexical = prefix.surface == "お" or len(word.surface) == 1
        return word.tag if word.pos == "名詞" and lexical and not polite else None
    if prefix.lexeme in _FREE_PREFIXES and len(word.surface) > 1:
        return None
    if prefix.lexeme in _NEGATIVE_PREFIXES and word.pos == "名詞":
        return "名詞-普通名詞-形状詞可能"
    return word.tag


def _suffixed(word: Entry, suffix: Entry) -> str | None:
    kind = suffix.tag.split("-")[1]
    if word.pos not in ("名詞", "形状詞", "形容詞", "動詞") or "助動詞語幹" in word.tag:
        return None
    if suffix.lexeme in TITLES:
        # 母さん, お客様 and 神様, but not 田中さん or 店員さん.
        short = len(word.surface) == 1 or word.lexeme[0] == "御" or word.surface[0] == "お"
        return NOUN if short and word.tag.startswith("名詞-普通名詞") else None
    if suffix.lexeme in FREE_SUFFIXES or "助数詞" in suffix.tag:
        return None
    if "人名" in word.tag and suffix.surface not in "寺院宗派教流的":
        return None
    if kind == "名詞的":
        if "副詞可能" in word.tag and not is_listed(word.surface + suffix.surface):
            return None  # 一日中 家に
        if word.pos == "動詞" and (word.inflection != "連用形" or word.base.endswith("する")):
            return None
        if word.pos == "形容詞" and word.inflection != "語幹":
            return None
        return "名詞-普通名詞-サ変可能" if "サ変" in suffix.tag else _derived_noun(word, suffix)
    if word.pos == "動詞":
        return None
    return {"形状詞的": "形状詞-一般", "形容詞的": "形容詞-一般", "動詞的": "動詞-一般"}.get(kind)


def _derived_noun(first: Entry, second: Entry) -> str:
    """京都府 and 東大寺 are names still; 日本語 and 日本人 are not."""
    named = "固有名詞" in first.tag and second.surface in "都道府県市区町村郡国山川島湖寺院城宮駅京"
    return "名詞-固有名詞-地名-一般" if named else NOUN


def _noun_compound(first: Entry, second: Entry) -> str | None:
    """A noun of one kanji is bound to its neighbour (飛行機, 市役所); longer ones are free."""
    if "助動詞語幹" in first.tag or "人名" in first.tag or first.surface.isascii():
        return None
    if second.lexeme == "無い":
        # A verbal noun drops its particle before なく: 予告 なく.
        adverbial = second.surface[-1] == "く" and "サ変" in first.tag
        free = adverbial or "副詞可能" in first.tag or first.lexeme in _CLAUSAL_NOUNS
        return None if free else "形容詞-一般"
    if second.pos == "形容詞":
        return "形容詞-一般" if is_voiced(second) or second.surface[0] == "深" else None
    if not second.tag.startswith("名詞-普通名詞") or second.lexeme in FREE_SUFFIXES:
        return None
    if "副詞可能" in first.tag and not first.surface.endswith("曜"):
        return None
    if first.lexeme in _CLAUSAL_NOUNS and not _KANJI.match(first.surface):
        return None
    if second.surface == "日":
        return "名詞-普通名詞-副詞可能"
    if "副詞可能" in second.tag:
        return None
    if is_voiced(second) or (_KANJI.fullmatch(second.surface) and second.origin == "漢"):
        return _derived_noun(first, second)
    if _KANJI.fullmatch(second.surface) and "サ変" not in second.tag:
        return _derived_noun(first, second)
    bound = _KANJI.fullmatch(first.surface) and first.tag == NOUN
    return NOUN if bound and second.tag == NOUN and _KANJI.match(second.surface) else None


def _katakana_word(first: Entry, second: Entry) -> str | None:
    """MeCab spells out a name that it does not know with short words that it does: セク|ストン."""
    last = first.parts[-1] if first.parts and not is_listed(first.surface) else first
    if min(len(last.surface), len(second.surface)) > 2:
        return None
    return "名詞-固有名詞-一般" if "固有名詞" in first.tag + second.tag else NOUN


def _is_verb_compound(first: Entry, second: Entry) -> bool:
    return (
        first.pos == second.pos == "動詞"
        and first.inflection == "連用形"
        and second.lexeme in _COMPOUNDING_VERBS
        and not first.base.endswith("する")
        and first.lexeme not in ("居る", "因る")
    )
