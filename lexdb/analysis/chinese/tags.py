"""Parts of speech for Chinese words, from jieba's tags and the neighbouring words.

jieba gives a word one tag wherever it stands, and many are wrong (索引 as a person's name, 更新 as
an adverb). So function words are tagged from their closed classes, and jieba's tag of any other
word is only the first guess: 查询 is a verb in 无法查询 and a noun in 无效的查询.
"""

from collections.abc import Sequence
from functools import lru_cache

import rjieba

from lexdb.analysis.chinese import function_words as closed
from lexdb.analysis.chinese.words import CACHED_WORDS, dictionary_tag, is_numeral

# By jieba's tag, or else by its first letter. Any other is a noun.
_UPOS = {"v": "VERB", "a": "ADJ", "b": "ADJ", "z": "ADJ", "zg": "NOUN", "d": "ADV", "c": "ADV"}
_UPOS |= {"e": "INTJ", "o": "INTJ", "y": "PART", "r": "PRON", "p": "VERB", "vg": "NOUN"}
_NAME_TAGS = ("nr", "nrt", "nrfg", "ns", "nt", "nz")
_SURNAMES = frozenset(
    "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘蒋蔡杜叶苏魏吕丁沈姚卢"
    "姜崔钟谭陆汪范廖贾夏韦邹孟熊秦邱江尹薛阎雷侯龙史陶黎贺顾毛郝龚邵钱严戴莫孔汤鲁"
)
_IN_PLACE_NAMES = frozenset("国州洲京海江河湖山岛省市县镇村城港湾东西南北阳津川欧亚华日台藏疆圳")
_TRANSLITERATING = frozenset(
    "阿埃艾巴贝伯茨蒂菲弗戈哈赫霍杰凯拉莱兰勒雷里利隆卢鲁伦罗洛玛曼蒙姆纳尼纽诺帕佩齐乔萨瑟森莎斯塔"
    "泰坦瓦威韦沃希谢亚耶伊泽兹尔腊俄印"
)
_NOUN_FINALS = frozenset("器性者员符率度值量数名式")
# Words after which only a predicate can come.
_BEFORE_PREDICATE = (closed.MODALS | closed.ADVERBS | {"被", "所", "地"}) - {"非", "例如", "只是"}
_BEFORE_NOUN = closed.DETERMINERS | {"的", "之", "个", "其"}
_NOMINAL = ("NOUN", "PROPN", "X", "NUM", "PRON", "SYM")
_EDGE = "", "PUNCT"

Tagged = tuple[str, str]


@lru_cache(CACHED_WORDS)
def jieba_tag(word: str) -> str:
    (_, tag), *rest = rjieba.tag(word, True)
    return dictionary_tag(word) or ("n" if rest or tag == "x" else str(tag))


@lru_cache(CACHED_WORDS)
def usual_tag(word: str) -> str:
    """A word's part of speech out of context."""
    if word in closed.TAGS:
        return closed.TAGS[word]
    if word != "多" and is_numeral(word):
        return "NUM"
    if len(word) > 2 and word[-1] in closed.SUFFIXES:
        return closed.SUFFIXES[word[-1]]
    tag = jieba_tag(word)
    if len(word) > 1 and word[-1] in _NOUN_FINALS and tag[0] not in "ad":
        return "PROPN" if tag in _NAME_TAGS and not _TRANSLITERATING.isdisjoint(word) else "NOUN"
    if tag in _NAME_TAGS:
        return "PROPN" if _is_name(word, tag) else "NOUN"
    if len(word) == 2 and word[1] in "于为" and tag[0] != "n":
        return "VERB"
    if not dictionary_tag(word):
        # The tags that jieba's model gives to new words are little better than chance.
        return "VERB" if "v" in map(dictionary_tag, word) and _ends_as_verb(word) else "NOUN"
    return "ADJ" if word == "多" else _UPOS.get(tag) or _UPOS.get(tag[0], "NOUN")


def _ends_as_verb(word: str) -> bool:
    return word[-1] == "过" or dictionary_tag(word[-1]) == "v"


def _is_name(word: str, tag: str) -> bool:
    """jieba's tags for names are also on many common nouns, so the characters must agree."""
    if len(word) == 1:
        return word in _SURNAMES
    if tag == "nt" or not _TRANSLITERATING.isdisjoint(word):
        return True
    return word[0] in _SURNAMES if tag[1] == "r" else not _IN_PLACE_NAMES.isdisjoint(word)


def in_context(words: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The tags of a sentence's words, given their usual ones."""
    padded = [_EDGE, _EDGE, *zip(words, usual, strict=True), _EDGE, _EDGE]
    for at in range(2, len(padded) - 2):
        word, tag = padded[at]
        if word in closed.TAGS:
            padded[at] = word, _function_tag(padded, at)
        elif tag in ("NOUN", "VERB", "ADJ", "ADV") and not word.isascii():
            padded[at] = word, _content_tag(padded, at)
    return [tag for _, tag in padded[2:-2]]


def _function_tag(padded: Sequence[Tagged], at: int) -> str:
    (word, tag), (_, before), (_, after) = padded[at], padded[at - 1], padded[at + 1]
    if word in closed.CLASSIFIERS and before == "NUM":
        return "NOUN"
    if word == "将" and after in ("VERB", "AUX", "ADP", "ADV"):
        return "ADV"
    if word == "过" and after == "ADJ":
        return "ADV"
    return tag


def _content_tag(padded: Sequence[Tagged], at: int) -> str:
    (previous, before), (word, tag), (following, after) = padded[at - 1 : at + 2]
    if word in ("有", "没有", "无"):
        return "VERB"
    if word in closed.CLASSIFIERS and before in ("NUM", "DET"):
        return "NOUN"
    if previous in closed.DEGREE_ADVERBS and tag != "VERB":
        return "ADJ"
    if previous in _BEFORE_PREDICATE:
        return _predicate_tag(word, tag, after)
    if tag == "ADV":
        if after in ("VERB", "AUX", "ADP", "ADV", "ADJ") and previous not in _BEFORE_NOUN:
            return tag
        if len(word) == 1 or (before == "PUNCT" and following == ","):
            return tag
        if following == "的":
            return "ADJ"
        tag = "VERB"
    if tag == "ADJ":
        if jieba_tag(word) == "b" and after not in _NOMINAL and following != "的":
            return "NOUN" if after != "VERB" or before in _NOMINAL else tag
        return tag
    if following in ("了", "着") and after == "AUX" and previous not in _BEFORE_NOUN:
        return "VERB"
    if tag == "VERB" and _is_nominalised(padded, at):
        return "NOUN"
    return tag


def _predicate_tag(word: str, tag: str, after: str) -> str:
    if tag == "ADV":
        return tag if after in ("VERB", "AUX", "ADP", "ADV", "ADJ") or len(word) == 1 else "VERB"
    if tag == "NOUN" and len(word) == 2 and after != "VERB" and jieba_tag(word)[0] not in "tfs":
        return "NOUN" if word[-1] in _NOUN_FINALS else "VERB"
    return tag


def _is_nominalised(padded: Sequence[Tagged], at: int) -> bool:
    """Whether what jieba calls a verb is a noun here, or modifies one in a compound."""
    (previous, before), (word, _), (following, after) = padded[at - 1 : at + 2]
    if previous in _BEFORE_NOUN or following in ("中", "上", "里", "内"):
        return True
    if before == "ADJ" and after != "AUX":
        return jieba_tag(previous) != "ad"
    if previous in closed.PREPOSITIONS and before == "ADP" and previous not in "在以当":
        return after not in _NOMINAL or len(word) == 1
    if before == "VERB":
        # The object of the verb before it, unless it has one of its own or is a complement.
        return len(previous) > 1 and after not in _NOMINAL and word not in "出入成完掉开到来去"
    # A subject: 查询必须…
    return following in closed.MODALS | closed.COPULAS - {"为"} and before != "AUX"
