"""Cutting a run of Simplified characters into the words that a dictionary would list.

jieba's dictionary holds many phrases (当前目录, 从文件, 两个), which are cut here. Its hidden
Markov model finds new words (回滚), but also joins function words to their neighbours (该列, 为空),
so it is shown only the characters that are left over and are no function words.
"""

import re
from functools import lru_cache
from itertools import groupby, pairwise

import rjieba

from lexdb.analysis.chinese import function_words as closed
from lexdb.analysis.chinese.names import is_name, is_transliterated
from lexdb.methods.characters import simplified

CACHED_WORDS = 200_000
LONGEST_NEW_WORD, LONGEST_NAME = 4, 8

_NAME_TAGS = ("nr", "nrt", "nrfg", "ns")  # of people and places
# Function words that form no word with a free word after them, and those that form none before.
_PROCLITICS = frozenset("不未已此该每各这那从在把将被个的和或与是很太较也都就仅请")
_ENCLITICS = frozenset("的了着时中到于为们是吗呢吧")
_FUSED = ("只能", "才能", "只有", "还有", "不到", "不足以", "并未", "即可", "应为")
# Function words that also begin nouns: 会话, 外键, 时区.
_NOUN_INITIALS = frozenset("会外内前后时")


@lru_cache(CACHED_WORDS)
def dictionary_tag(word: str) -> str:
    """jieba's tag for a word, or "" if it is not in the dictionary or never wins over its parts."""
    (_, tag), *rest = rjieba.tag(word, False)
    return "" if rest else str(tag)


def dictionary_spelling(run: str) -> str:
    """A run of characters as jieba's dictionary writes them, one for one.

    Taiwan writes 着 as 著 (隨著, 意味著), which in other words stays (著名, 顯著).
    """
    run = simplified(run)

    def respelt(found: re.Match[str]) -> str:
        at = found.start()
        if not at or _is_free(run[at : at + 2]):
            return "着" if run == "著" else "著"
        stems = run[at - 1 : at], run[max(at - 2, 0) : at]
        inflected = any(dictionary_tag(f"{stem}着") in ("v", "p", "c") for stem in stems)
        return "着" if inflected and dictionary_tag(f"{stems[0]}著") not in ("a", "v") else "著"

    return re.sub("著", respelt, run)


def cut(run: str) -> list[str]:
    """The words of a run of Chinese characters. Joined, they give the run."""
    found = [part for word in rjieba.cut(run, False) for part in _split(word)]
    pieces = [
        piece
        for single, group in groupby(found, lambda word: len(word) == 1)
        for piece in (_join("".join(group)) if single else group)
    ]
    words: list[str] = []
    for piece, following in pairwise([*pieces, ""]):
        # Before an object, 率 is the verb "to lead": 总统率代表团.
        leads = piece == "率" and _is_free(following) and dictionary_tag(following) in ("n", "nt")
        if words and _continues(words[-1], piece) and not leads:
            words[-1] += piece
        elif words and _holds_classifier(words[-1], piece):
            words += piece
        else:
            words.append(piece)
    return words


def is_numeral(word: str) -> bool:
    digits = word.removeprefix("第").rstrip("多余").replace("分之", "")
    return word == "第" or (
        bool(digits) and all(c in closed.NUMERALS or c.isdigit() for c in digits)
    )


def _holds_classifier(before: str, word: str) -> bool:
    """Whether a word is a classifier and its noun, as what stands before it shows: 一杯水."""
    if len(word) != 2 or word[0] not in closed.CLASSIFIERS or word in closed.TAGS:
        return False
    if dictionary_tag(word[1]) != "n":
        return False
    # A numeral needs a classifier, but a demonstrative does not: 这条约.
    return is_numeral(before) or (before in ("这", "那") and dictionary_tag(word) == "r")


def _continues(word: str, following: str) -> bool:
    if following in closed.SUFFIXES:
        return word not in closed.TAGS and not is_numeral(word) and len(word) <= LONGEST_NEW_WORD
    if following[0] in closed.NUMERALS:
        return is_numeral(word) and is_numeral(following)
    # A foreign name that the dictionary lacks comes in pieces: 扎格 尼斯.
    return len(word) < LONGEST_NAME and _is_piece_of_name(word) and _is_piece_of_name(following)


@lru_cache(CACHED_WORDS)
def _is_piece_of_name(word: str) -> bool:
    if word in closed.TAGS or not is_transliterated(word):
        return False
    return len(word) == 1 or dictionary_tag(word) in ("", "nz", *_NAME_TAGS)


@lru_cache(CACHED_WORDS)
def _split(word: str) -> tuple[str, ...]:
    """The words of an entry of jieba's dictionary."""
    if len(word) == 1 or word in closed.TAGS or is_numeral(word):
        return (word,)
    if word in _FUSED:
        return word[0], word[1:]
    tag, first, last = dictionary_tag(word), word[0], word[-1]
    if last in closed.CLASSIFIERS and (is_numeral(word[:-1]) or word[:-1] in closed.DETERMINERS):
        return (word[:-1], last) if tag[:1] in "mrtq" else (word,)
    if len(word) == 2:
        determined = first in "该此每各" and dictionary_tag(last)[:1] in ("n", "q", "m", "z")
        is_clause = first in "我你他她" and last in closed.MODALS
        return (first, last) if determined or is_clause or first == "很" else (word,)
    if first in "这那" and word[1] in closed.CLASSIFIERS and dictionary_tag(word[2:]) == "n":
        return (word[:2], word[2:]) if word[:2] in closed.TAGS else (first, word[1], word[2:])
    if first in "万亿" and dictionary_tag(word[1:]) in ("q", "m"):
        return first, word[1:]
    if len(word) > 3 and not (tag in _NAME_TAGS and is_name(word, tag)) and tag != "q":
        for at in (2, len(word) - 2, 3):
            if _is_free(word[:at]) and _is_free(word[at:]):
                return (*_split(word[:at]), *_split(word[at:]))
    if first in _PROCLITICS and _is_free(word[1:]) and not _is_compound(word):
        return first, *_split(word[1:])
    if last in _ENCLITICS and _is_free(word[:-1]) and tag[:1] not in ("c", "d", "p"):
        return (word,) if tag in _NAME_TAGS else (*_split(word[:-1]), last)
    return (word,)


def _is_free(word: str) -> bool:
    return len(word) > 1 and bool(dictionary_tag(word))


def _is_compound(word: str) -> bool:
    """Whether a word that begins with a function word only seems to: 不动产, 将军府, 个人化."""
    tag = dictionary_tag(word)
    if tag in _NAME_TAGS or word[-1] in closed.SUFFIXES:
        return True
    if word[0] in "不未" and dictionary_tag(word[1:])[:1] == "n":
        return True
    return tag[:1] == "n" and dictionary_tag(word[:2])[:1] in ("n", "v", "a")


@lru_cache(CACHED_WORDS)
def _join(characters: str) -> tuple[str, ...]:
    """The words among characters that the dictionary has left single."""
    words: list[str] = []
    start = 0
    for at, character in enumerate(characters):
        if _stands_alone(characters, at):
            words += [*_new_words(characters[start:at]), character]
            start = at + 1
    return (*words, *_new_words(characters[start:]))


def _stands_alone(characters: str, at: int) -> bool:
    character, before, after = characters[at], characters[at - 1 : at], characters[at + 1 : at + 2]
    if character in _NOUN_INITIALS and after and after not in closed.TAGS:
        return dictionary_tag(after)[:1] != "n"
    if character == "过" and before and before not in closed.TAGS:
        return dictionary_tag(before) != "v" or dictionary_tag(after or "的") == "a"
    return (
        character in closed.TAGS or character in closed.NUMERALS or character in "第个有无多新旧著"
    )


def _new_words(characters: str) -> list[str]:
    # jieba does not ask its model about characters that are a word of its dictionary, too rare to
    # win over its parts: 字段.
    if len(characters) < 2 or (len(characters) == 2 and rjieba.has_word(characters)):
        return [characters] if characters else []
    found = rjieba.cut(characters, True)
    return [part for word in found for part in ([word] if len(word) <= LONGEST_NEW_WORD else word)]
