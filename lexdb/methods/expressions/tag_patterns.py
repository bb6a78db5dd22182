"""What is a whole phrase in a text that has tags, or guesses at them, but no trees.

Each pattern is a regular expression over tags, each of which is followed by a space.
"""

import re
from collections.abc import Sequence

from lexdb.methods.languages import COMPOUNDING_LANGS

# A VERB is in its dictionary form. One that is INFLECTED is part of a clause, and fits nowhere.
_NOUN = "((NOUN|PROPN|X) )"
_ANY_ORDER = (
    f"ADP (DET )?(ADJ )?({_NOUN}|ADV |ADJ )",  # par défaut, au moins
    f"ADP (DET )?({_NOUN}|VERB )ADP ",  # au lieu de
    "ADV (ADV|ADJ) ",
    r"(?P<conjunct>NOUN|ADV|VERB) CCONJ (?P=conjunct) ",
    "X ((PART ){0,2}X )+",  # where only the function words are known
)
_GROUP = f"((ADJ )*{_NOUN}+(ADJ )*)"
_NOUN_PHRASE = f"({_GROUP}(ADP {_GROUP}){{0,2}})"  # clé étrangère, ligne de commande
_OTHER = (
    *_ANY_ORDER,
    _NOUN_PHRASE,
    "ADJ ADJ ",  # a word has one guess, though it may be a noun too: clé
    f"VERB (ADP )?(DET )?{_NOUN_PHRASE}",  # mettre à jour
)
# These have their adjectives before the noun, and a compound where others have a preposition.
_COMPOUNDING = (
    *_ANY_ORDER,
    f"(ADJ )*{_NOUN}+",  # regulärer Ausdruck
    f"ADP (DET )?{_NOUN}VERB ",  # zur Verfügung stehen
    f"VERB (ADP )?(DET )?{_NOUN}",
)

# MODIFIER is a predicate in the form that it has before a noun, and BOUND a bound noun.
_PREDICATE = "((VERB|ADJ|MODIFIER|LIGHT) )"
_KOREAN = (
    "(MODIFIER )?(NOUN )+",  # 준비된 트랜잭션
    f"NOUN (ADP )?{_PREDICATE}(AUX )?",  # 오류가 발생하다
    f"(ADV )+{_PREDICATE}",  # 너무 많다
    "(ADV )+(NOUN )?",  # 더 이상
    "ADP POSTPOSITION ",  # 에 대한
    "(VERB|ADJ) AUX ",  # 올바르지 않다
    f"((MODIFIER|LIGHT) )?BOUND (ADP )?{_PREDICATE}",  # 알 수 없다
)

_CHINESE = (
    "(NOUN|PROPN|ADJ|LATIN) ((NOUN|PROPN|ADJ|LATIN|VERB) )*(NOUN|PROPN) ",  # 文本搜索解析器
    "VERB ((NOUN|PROPN) )+",  # 复制槽, 超出范围
    "(NOUN|ADJ) (VERB|ADJ) ",  # 权限不足
    "(ADV )+(AUX )?((VERB|ADJ) )?",  # 不再需要
    "ADP ((NOUN|PROPN|VERB|ADJ|DET) )+ADP ",  # 在这种情况下
)
_PATTERNS = {"ko": _KOREAN, "zh": _CHINESE} | dict.fromkeys(COMPOUNDING_LANGS, _COMPOUNDING)


def matches_pattern(lang: str, tags: Sequence[str]) -> bool:
    return bool(re.fullmatch("|".join(_PATTERNS.get(lang, _OTHER)), " ".join(tags) + " "))
