"""Parts of speech for Chinese words, from jieba's tags and the neighbouring words.

jieba gives a word one tag wherever it stands, and many are wrong (索引 as a person's name, 更新 as
an adverb). So function words are tagged from their closed classes, and jieba's tag of any other
word is only the first guess: 查询 is a verb in 无法查询 and a noun in 无效的查询.
"""

from collections.abc import Sequence
from functools import lru_cache

import rjieba

from lexdb.analysis.chinese import function_words as closed
from lexdb.analysis.chinese.names import NAME_TAGS, is_name, is_transliterated
from lexdb.analysis.chinese.words import CACHED_WORDS, dictionary_tag, is_numeral

# By jieba's tag, or else by its first letter. Any other is a noun.
_UPOS = {"v": "VERB", "a": "ADJ", "b": "ADJ", "z": "ADJ", "zg": "NOUN", "d": "ADV", "c": "ADV"}
_UPOS |= {"e": "INTJ", "o": "INTJ", "y": "PART", "r": "PRON", "p": "VERB", "vg": "NOUN"}
_FUNCTION_XPOS = {"DET": "r", "PRON": "r", "CCONJ": "c", "SCONJ": "c", "AUX": "u", "NUM": "m"}
_NOUN_FINALS = frozenset("器性者员符率度值量数名式")
# Words after which only a predicate can come.
_BEFORE_PREDICATE = (closed.MODALS | closed.ADVERBS | {"被", "所", "地"}) - {"非", "例如", "只是"}
_BEFORE_NOUN = closed.DETERMINERS | {"的", "之", "个", "其"}
_NOMINAL = ("NOUN", "PROPN", "X", "NUM", "PRON", "SYM")
_PREDICATIVE = ("VERB", "AUX", "ADP", "ADV", "ADJ")
# After another verb these give its direction or its outcome, and are not its object.
_COMPLEMENTS = frozenset(
    (*"出入成完掉开到来去起满", "失败", "成功", "完成", "结束", "出来", "起来")
)
_ALSO_VERBS = frozenset("给到过等想要跟")  # function words, unless they have an aspect marker
CLAUSE_WORDS = 20  # how far ahead a preposition's verb is sought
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
    if is_numeral(word):
        return "NUM"
    if len(word) > 2 and word[-1] in closed.SUFFIXES:
        return closed.SUFFIXES[word[-1]]
    tag = jieba_tag(word)
    if len(word) > 1 and word[-1] in _NOUN_FINALS and tag[0] != "a":
        return "NOUN"
    if tag in NAME_TAGS and is_name(word, tag):
        return "PROPN"
    if len(word) > 1 and not dictionary_tag(word) and is_transliterated(word):
        return "PROPN"
    if len(word) == 2 and word[1] in "于为" and tag[0] != "n":
        return "VERB"
    if not dictionary_tag(word):
        # The tags that jieba's model gives to new words are little better than chance.
        return "VERB" if "v" in map(dictionary_tag, word) and _ends_as_verb(word) else "NOUN"
    if tag[0] == "r" and word[0] == "本":
        return "NOUN"
    return "ADJ" if word == "多" else _UPOS.get(tag) or _UPOS.get(tag[0], "NOUN")


def _ends_as_verb(word: str) -> bool:
    return word[-1] == "过" or dictionary_tag(word[-1]) == "v"


def pku_tag(word: str, upos: str) -> str:
    """jieba's tag, which is of Peking University's set, corrected to agree with `upos`."""
    tag = jieba_tag(word)
    if upos == "ADP":
        return "f" if word in closed.LOCALIZERS else "p"
    if upos == "NOUN":
        return "vn" if tag[0] == "v" else tag if tag in ("t", "s", "f", "q") else "n"
    return {"VERB": "v", "ADJ": "a", "ADV": "d"}.get(upos) or _FUNCTION_XPOS.get(upos, tag)


def in_context(words: Sequence[str], usual: Sequence[str]) -> list[str]:
    """The tags of a sentence's words, given their usual ones."""
    padded = [_EDGE, *zip(words, usual, strict=True), _EDGE]
    for at in range(1, len(padded) - 1):
        word, tag = padded[at]
        if word in closed.TAGS:
            padded[at] = word, _function_tag(padded, at)
        elif tag in ("NOUN", "VERB", "ADJ", "ADV") and not word.isascii():
            padded[at] = word, _content_tag(padded, at)
    return [tag for _, tag in padded[1:-1]]


def _function_tag(padded: Sequence[Tagged], at: int) -> str:
    (previous, before), (word, tag), (following, after) = padded[at - 1 : at + 2]
    if word in closed.CLASSIFIERS and before == "NUM":
        return "NOUN"
    if word == "只" and before == "DET" and after == "NOUN":
        return "NOUN"
    if word in _ALSO_VERBS and following in closed.ASPECT_MARKERS and before != "VERB":
        return "VERB"
    # With an object and no other verb, these are the main verb: 我想你, 他要一杯咖啡.
    has_object = before in ("PRON", "ADV") and after in ("PRON", "NUM", "DET")
    if word in ("想", "要") and has_object and not _verb_follows(padded, at):
        return "VERB"
    if word == "将" and after in _PREDICATIVE and previous not in closed.MODALS:
        return "ADV"
    if word == "过" and after == "ADJ":
        return "ADV"
    if word == "为" and before in ("PUNCT", "AUX", "ADV") and _verb_follows(padded, at):
        return "ADP"
    if word == "与" and before in ("PUNCT", "AUX", "ADV", "ADP"):
        return "ADP"
    return tag


def _verb_follows(padded: Sequence[Tagged], at: int) -> bool:
    rest = (tag for _, tag in padded[at + 2 : at + CLAUSE_WORDS])
    return next((tag for tag in rest if tag in ("VERB", "PUNCT")), "") == "VERB"


def _content_tag(padded: Sequence[Tagged], at: int) -> str:
    (previous, before), (word, tag), (following, after) = padded[at - 1 : at + 2]
    if word in ("有", "没有", "无"):
        return "VERB"
    if word in closed.CLASSIFIERS and before in ("NUM", "DET"):
        return "NOUN"
    if previous in closed.DEGREE_ADVERBS and tag != "VERB":
        return "ADJ"
    if previous in _BEFORE_PREDICATE or previous in closed.CATENATIVES:
        return _predicate_tag(padded, at)
    if tag == "ADV":
        modifies = after in _PREDICATIVE and previous not in _BEFORE_NOUN
        if modifies or len(word) == 1 or (before == "PUNCT" and following == ","):
            return tag
        tag = "ADJ" if following == "的" else _not_adverb(word)
    if tag == "ADJ":
        if after == "VERB" and len(word) > 1 and jieba_tag(word) == "ad":
            return "ADV"
        # jieba's `b`, for adjectives that are only attributive, is on many nouns too.
        attributive = after in (*_NOMINAL, "VERB") or following == "的"
        return "NOUN" if jieba_tag(word) == "b" and not attributive else tag
    if following in ("了", "着") and previous not in _BEFORE_NOUN:
        return "VERB"
    return "NOUN" if tag == "VERB" and _is_nominalised(padded, at) else tag


def _predicate_tag(padded: Sequence[Tagged], at: int) -> str:
    """The tag of a word after a modal, an adverb or a verb that takes a verb."""
    (previous, _), (word, tag), (following, after) = padded[at - 1 : at + 2]
    if tag == "ADV":
        return tag if after in _PREDICATIVE or len(word) == 1 else _not_adverb(word)
    if previous in closed.CATENATIVES:
        return "NOUN" if tag == "VERB" and len(word) == 1 and after == "PUNCT" else tag
    if tag == "ADJ" and after == "VERB":
        return "ADV"
    takes_object = after in (*_NOMINAL, "DET") and previous in closed.MODALS
    if tag == "ADJ" and (takes_object or previous in ("正在", "被")):
        return "VERB"
    if tag == "NOUN" and len(word) > 1 and jieba_tag(word)[0] not in "tfs":
        # 仅数据库所有者可以… has a noun here, and 无法手动删除 an adverb.
        is_verb = previous in closed.MODALS or previous in closed.NEGATIVES or len(word) == 2
        if is_verb and word[-1] not in _NOUN_FINALS - {"名"} and following not in closed.MODALS:
            return "ADV" if after == "VERB" and len(following) > 1 and len(word) == 2 else "VERB"
    return tag


def _not_adverb(word: str) -> str:
    """The tag of what jieba calls an adverb, where it modifies nothing: 最新, 更新."""
    is_adjective = word[0] == "最" or dictionary_tag(word[0]) in ("a", "ad")
    return "ADJ" if is_adjective else "VERB"


def _is_nominalised(padded: Sequence[Tagged], at: int) -> bool:
    """Whether what jieba calls a verb is a noun here, or modifies one in a compound."""
    (previous, before), (word, _), (following, after) = padded[at - 1 : at + 2]
    if following == "的" and len(word) > 1:
        return False
    if previous in _BEFORE_NOUN or following in ("中", "上", "里", "内"):
        return True
    if before == "ADJ" and after != "AUX":
        return True
    if previous in closed.PREPOSITIONS and before == "ADP" and previous not in "在以当":
        return after not in _NOMINAL or len(word) == 1
    if before == "VERB":
        # The object of the verb before it, or the first word of that object.
        return (len(previous) > 1 or previous == "有") and word not in _COMPLEMENTS
    if len(word) == 1 and word in closed.CLASSIFIERS:
        return True
    if jieba_tag(word) == "vn" and before == after == "NOUN":
        return True
    # A subject: 查询必须…
    return following in closed.MODALS | {"是", "不是"} and before != "AUX"
