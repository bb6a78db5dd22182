"""The word classes in which noun-phrase patterns are written, and how a form gets its class.

They are finer than parts of speech where a pattern needs it (a participle may modify a noun, and
other verbs may not), and the same for every language and analyser.
"""

import re
from enum import IntEnum, auto
from typing import NamedTuple

from lexdb.methods.tags import CLOSED_TAGS, NOUN_TAGS


class WordClass(IntEnum):
    PADDING = 0  # no token: the rest of a short span's row
    NOUN = auto()
    ADVERBIAL_NOUN = auto()  # of time, place or amount: today, 全部
    ADJECTIVE = auto()
    PARTICIPLE = auto()
    NUMBER = auto()
    OTHER = auto()
    PREFIX = auto()  # also a word that may only open a phrase: next, 呼び出し
    SUFFIX = auto()
    HYPHEN = auto()
    POSSESSIVE = auto()  # 's
    OF = auto()  # of, の, 的, and a preposition fused with its article: du
    DETERMINER = auto()
    PUNCTUATION = auto()
    MARKUP = auto()  # or code
    NAME_PARTICLE = auto()  # von Neumann, Minamoto no Yoritomo
    VERBAL_NOUN = auto()  # a Chinese verb, which is a noun in a compound: 访问方法
    PREPOSITION = auto()  # one that makes Romance compounds: base de données, valeur par défaut


CONTENT_WORDS = (
    WordClass.NOUN,
    WordClass.ADVERBIAL_NOUN,
    WordClass.VERBAL_NOUN,
    WordClass.ADJECTIVE,
    WordClass.PARTICIPLE,
    WordClass.NUMBER,
    WordClass.PREFIX,
    WordClass.SUFFIX,
)
CONNECTIVES = (
    WordClass.HYPHEN,
    WordClass.POSSESSIVE,
    WordClass.OF,
    WordClass.PREPOSITION,
    WordClass.DETERMINER,
)
NON_WORDS = (WordClass.PUNCTUATION, WordClass.MARKUP)  # in no term


class Form(NamedTuple):
    lang: str
    text: str
    key: str  # the text, with case and width folded
    lemma: str
    upos: str
    xpos: str

    @property
    def is_untagged(self) -> bool:
        """Its part of speech is at best a guess for its lemma, and X for any content word."""
        return not self.xpos


GERMAN_ENDING = re.compile(r"(?<=..)e[mnrs]?\Z")  # an adjective's

_WORD = re.compile(r"[^\W_]+(?:[-'’・·][^\W_]+)*")
# \w lacks combining marks. These ranges have letters too, and no danda.
_COMBINING = re.compile("[\u0300-\u036f\u0900-\u0963\u0966-\u0dff\u0e31-\u0e4e\u3099\u309a]")
_MARKUP = re.compile(r"[`*_{}<>=\\|$%@#^&]|\w[.:/(\[]+\w")
_VERB_STEM = re.compile("[\u3400-\u9fff].*[きぎしちびみりけげせてべめれえ]")  # as in 呼び出し可能
_HYPHENS = {"-", "‐", "‑", "・", "·"}
_DAYS = {"today", "tonight", "tomorrow", "yesterday"}  # adverbs after a noun: school today
_NAME_PARTICLES = {"no", "de", "da", "di", "van", "von"}
_OF = {
    "en": {"of"},
    "ja": {"の"},
    "zh": {"的"},
    "fr": {"du", "des"},
    "es": {"del"},
    "pt": {"do", "da", "dos", "das"},
    "it": {"del", "della", "dei", "delle"},
}
_PREPOSITIONS = {
    "fr": {"de", "d'", "d’", "à", "en", "par"},
    "es": {"de", "por"},
    "pt": {"de", "por"},
    "it": {"di", "d'", "d’"},
}
# Guessed tags take some of these for adjectives, or do not tell them from other function words.
_DETERMINERS = {
    "de": re.compile(
        "d(?:e[mnrs]|ie|as)|[kms]?ein(?:e[mnrs]?)?"
        "|(?:dies|jen|jed|all|viel|wenig|mehrer|einig|ander|beid|solch|welch|ihr|unser)e[mnrs]?"
    ),
    "fr": re.compile(
        "l[ea'’]|les|une?|ce[ts]?|cette|s(?:on|a|es)|leurs?|[nv]otre|[nv]os|chaque|plusieurs"
        "|(?:quelque|autre|même)s?|(?:aucun|certain|tout)e?s?|tous|(?:tel|quel)(?:le)?s?"
    ),
}
_FRENCH_ADVERBS = re.compile(
    "ne|pas|plus|moins|trop|très|peu|déjà|encore|aussi|jamais|toujours|mal|ainsi|alors|puis|ici"
    "|lors|afin|hors|auprès|près|parce|tandis"
)
# With -ant alone, a participle may take an object.
_FRENCH_PARTICIPLE = re.compile(r".+(?:ée?s?|ant(?:es?|s))")
_FRENCH_IRREGULAR_PARTICIPLE = re.compile(r".+(?:[iu]e?s?|ises?|(?:ert|int|[ru]it)e?s?)")
_GERMAN_PARTICIPLE = re.compile(r".{3,}(?:t|en|nd)e[mnrs]?")
_CHINESE_CLASSIFIERS = frozenset("个個种種些条條件次")  # those that are hardly ever nouns
_CHINESE_PREFIXES = frozenset("非未不无無可已多")  # 非空约束, 可执行文件
# Nouns of time and place that follow their noun as a postposition would.
_KOREAN_RELATIONAL_NOUNS = {*"전후중내외시때안밖속위밑앞뒤옆", "경우", "동안", "다음", "해당"}


def classify(form: Form) -> WordClass:
    lang, _, key, _, upos, xpos = form
    if key in _HYPHENS:
        return WordClass.HYPHEN
    if key in _OF.get(lang, ()):
        return WordClass.OF
    if key in _PREPOSITIONS.get(lang, ()):
        return WordClass.PREPOSITION
    if xpos == "POS":
        return WordClass.POSSESSIVE
    if upos == "SYM" and any(map(str.isalnum, key)):
        return WordClass.MARKUP
    if not key.isalnum():
        if _MARKUP.search(key):
            return WordClass.MARKUP
        if not _WORD.fullmatch(_COMBINING.sub("a", key.rstrip("'’") if lang == "fr" else key)):
            return WordClass.PUNCTUATION
    if upos == "NUM" or key.isdigit():
        return WordClass.NUMBER
    if lang in _DETERMINERS and _DETERMINERS[lang].fullmatch(key):
        return WordClass.DETERMINER
    return _BY_LANGUAGE.get(lang, _by_tag)(form)


def _by_tag(form: Form) -> WordClass:
    if form.upos == "VERB" and form.xpos in ("VBN", "VBG"):
        return WordClass.PARTICIPLE
    if form.upos == "ADJ" and form.xpos not in ("JJR", "JJS"):  # no comparatives or superlatives
        return WordClass.ADJECTIVE
    if form.upos in NOUN_TAGS or (form.upos == "X" and form.is_untagged):
        return WordClass.NOUN
    return WordClass.DETERMINER if form.upos == "DET" else WordClass.OTHER


def _english(form: Form) -> WordClass:
    if form.key in _NAME_PARTICLES:
        return WordClass.NAME_PARTICLE
    if form.key in ("using", "including"):  # prepositions in all but their tag
        return WordClass.OTHER
    if form.key in _DAYS:
        return WordClass.ADVERBIAL_NOUN
    if form.key in ("next", "last") and form.upos == "ADJ":
        return WordClass.PREFIX  # after a noun it starts an adverb: New York next week
    return _by_tag(form)


def _japanese(form: Form) -> WordClass:
    key, upos, xpos = form.key, form.upos, form.xpos
    if xpos.isascii():
        return _by_tag(form)
    if upos == "VERB" and _VERB_STEM.fullmatch(key):
        return WordClass.PREFIX
    if xpos.startswith(("連体詞", "形容詞")) or upos not in (*NOUN_TAGS, "ADJ"):
        return WordClass.OTHER
    if "副詞可能" in xpos:
        # ため, とき and the 中 of 実行中 make clauses and adverbs, not compounds.
        in_hiragana = max(key) <= "ん"
        return WordClass.OTHER if "接尾" in xpos or in_hiragana else WordClass.ADVERBIAL_NOUN
    if xpos.startswith("接頭"):
        return WordClass.PREFIX
    if "接尾" in xpos:
        return WordClass.SUFFIX
    return WordClass.ADJECTIVE if upos == "ADJ" else WordClass.NOUN


def _chinese(form: Form) -> WordClass:
    if form.key in _CHINESE_CLASSIFIERS or form.key in ("有", "没有", "沒有"):
        return WordClass.OTHER
    if form.key in _CHINESE_PREFIXES:
        return WordClass.PREFIX
    return WordClass.VERBAL_NOUN if form.upos == "VERB" else _by_tag(form)


def _korean(form: Form) -> WordClass:
    """`xpos` has the Sejong tag of each morpheme."""
    if form.xpos.startswith("NNB") or form.key in _KOREAN_RELATIONAL_NOUNS:
        return WordClass.OTHER
    if form.xpos in ("XPN", "XSN"):
        return WordClass.PREFIX if form.xpos == "XPN" else WordClass.SUFFIX
    if form.upos in ("VERB", "ADJ") and not form.is_untagged:
        # Only those made from nouns name a kind: 고유한 and 구체화된, but not 없는 or 만든.
        if form.xpos.endswith("+XSA+ETM"):
            return WordClass.ADJECTIVE
        is_passive = form.xpos.startswith("NN") and form.key.endswith("된")
        return WordClass.PARTICIPLE if is_passive else WordClass.OTHER
    return _by_tag(form)


def _german(form: Form) -> WordClass:
    """A noun has a capital, and what modifies one has an ending."""
    key, lemma = form.key, form.lemma
    if form.upos in CLOSED_TAGS:
        return _by_tag(form)
    is_inflected = bool(GERMAN_ENDING.search(key))
    if form.upos == "ADJ" and is_inflected and lemma.islower():
        return WordClass.ADJECTIVE
    # A sentence's first word has a capital that its lemma lacks.
    if not form.text.islower() and (form.upos in NOUN_TAGS or not lemma.islower()):
        return WordClass.NOUN
    if lemma.endswith("n") and lemma.islower():  # a verb's infinitive
        is_participle = _GERMAN_PARTICIPLE.fullmatch(key) and lemma not in (key, key + "n")
        return WordClass.PARTICIPLE if is_participle else WordClass.OTHER
    is_adjective = is_inflected and lemma.lower() not in (key, key + "n")
    return WordClass.ADJECTIVE if is_adjective else WordClass.OTHER


def _french(form: Form) -> WordClass:
    if form.key.endswith(("'", "’")) or _FRENCH_ADVERBS.fullmatch(form.key):
        return WordClass.OTHER
    if form.key == "non":
        return WordClass.PREFIX
    if form.upos != "VERB":
        return _by_tag(form)
    endings = _FRENCH_PARTICIPLE if form.lemma.endswith("er") else _FRENCH_IRREGULAR_PARTICIPLE
    return WordClass.PARTICIPLE if endings.fullmatch(form.key) else WordClass.OTHER


_BY_LANGUAGE = {
    "en": _english,
    "ja": _japanese,
    "zh": _chinese,
    "yue": _chinese,
    "lzh": _chinese,
    "ko": _korean,
    "de": _german,
    "fr": _french,
}
