"""The word classes in which noun-phrase patterns are written, and each form's class.

They are finer than parts of speech where a pattern needs it (a participle may modify a noun, and
other verbs may not), and the same for every language and analyser.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s
from lexdb.methods.tags import NOUN_TAGS
from lexdb.methods.text import Vocabulary, number_strings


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
    OF = auto()  # of, の, de, 的
    DETERMINER = auto()
    PUNCTUATION = auto()
    MARKUP = auto()  # or code
    NAME_PARTICLE = auto()  # von Neumann, Minamoto no Yoritomo


CONTENT_WORDS = (
    WordClass.NOUN,
    WordClass.ADVERBIAL_NOUN,
    WordClass.ADJECTIVE,
    WordClass.PARTICIPLE,
    WordClass.NUMBER,
    WordClass.PREFIX,
    WordClass.SUFFIX,
)
CONNECTIVES = (WordClass.HYPHEN, WordClass.POSSESSIVE, WordClass.OF, WordClass.DETERMINER)
NON_WORDS = (WordClass.PUNCTUATION, WordClass.MARKUP)  # in no term


_WORD = re.compile(r"[^\W_]+(?:[-'’・·][^\W_]+)*")
_COMBINING = re.compile("[\u0300-\u036f\u0900-\u0dff\u0e31-\u0e4e\u3099\u309a]")  # \w lacks them
_MARKUP = re.compile(r"[`*_{}<>=\\|$%@#^&]|\w[.:/(\[]+\w")
_VERB_STEM = re.compile("[\u3400-\u9fff].*[きぎしちびみりけげせてべめれえ]")  # as in 呼び出し可能
_HYPHENS = {"-", "‐", "‑", "・", "·"}
_DAYS = {"today", "tonight", "tomorrow", "yesterday"}  # adverbs after a noun: school today
_DATE_UNITS = {"年", "年度", "月", "日", "時", "分", "秒"}
_NAME_PARTICLES = {"no", "de", "da", "di", "van", "von"}
_OF = {
    "en": {"of"},
    "ja": {"の"},
    "zh": {"的"},
    "fr": {"de", "du", "d'", "à"},
    "es": {"de", "del"},
    "pt": {"de", "do", "da"},
    "it": {"di", "del", "della"},
}
_FUNCTION_SHARE = 0.004  # with no tags, a short word that makes up this much of a text is no noun


@dataclass(frozen=True)
class FormTable:
    """What term extraction knows of each form, by its id.

    `classes`, `types` and the masks have one more item at the end, for the padding -1.
    """

    classes: UInt8s
    types: Int32s  # from 1; equal where only case, width and a noun's inflection differ
    words: Int32s
    usual_forms: Int32s  # the commonest form that differs at most in case, width and tag
    singulars: Sequence[str]  # the lemma of a noun that is spelt so, or else the form's key
    capitalised: Mask
    proper: Mask  # a proper noun, or it may be one for lack of a tag
    counter: Mask  # a Japanese counter or suffix, which belongs to a number before it
    date_unit: Mask  # after a number, it makes a date or a time

    @classmethod
    def of(cls, vocabulary: Vocabulary, words: Int32s, counts: Int64s) -> "FormTable":
        """`words` and `counts` give each form's word and frequency."""
        tags, word_of = _tags(vocabulary), words.tolist()
        spellings = [
            (vocabulary.langs[word], key)
            for word, key in zip(word_of, vocabulary.form_keys, strict=True)
        ]
        classes = [
            _classify(*spellings[form], tags[word], vocabulary.xpos[form])
            for form, word in enumerate(word_of)
        ]
        rarest_first = np.argsort(counts, kind="stable").tolist()
        commonest = {spellings[form]: form for form in rarest_first}
        # A plural counts as its noun even where the tagger took it for a verb.
        noun_lemmas = {
            spellings[form]: vocabulary.keys[word_of[form]]
            for form in rarest_first
            if tags[word_of[form]] == "NOUN"
        }
        singulars = [noun_lemmas.get((lang, key), key) for lang, key in spellings]
        return cls(
            classes=np.array([*classes, WordClass.PADDING], np.uint8),
            types=np.append(number_strings(singulars)[0] + 1, np.int32(0)),
            words=words,
            usual_forms=np.array([commonest[spelling] for spelling in spellings], np.int32),
            singulars=singulars,
            capitalised=padded([form[:1].isupper() and form != "I" for form in vocabulary.forms]),
            proper=padded([vocabulary.upos[word] in ("PROPN", "X") for word in word_of]),
            counter=padded(["助数詞" in tag or tag.startswith("接尾") for tag in vocabulary.xpos]),
            date_unit=padded([key in _DATE_UNITS for key in vocabulary.form_keys]),
        )

    def in_class(self, *classes: WordClass) -> Mask:
        """For each form, whether it is in one of the classes."""
        return np.isin(self.classes, classes)


def padded(by_form: Sequence[bool]) -> Mask:
    """A mask by form that is false for the padding."""
    return np.array([*by_form, False], np.bool_)


def _tags(vocabulary: Vocabulary) -> list[str]:
    """Each word's part of speech. With no tagger, all but the short, common words are nouns."""
    tags = list(vocabulary.upos)
    langs, nouns = np.array(vocabulary.langs), vocabulary.tagged(NOUN_TAGS)
    nouns &= vocabulary.counts > 0
    for lang in set(vocabulary.langs) - set(langs[nouns]):
        limit = max(_FUNCTION_SHARE * vocabulary.counts[langs == lang].sum(), 3)
        for word in np.flatnonzero((langs == lang) & vocabulary.tagged(["X"])).tolist():
            function = vocabulary.counts[word] > limit and len(vocabulary.keys[word]) <= 4
            tags[word] = "X" if function else "NOUN"
    return tags


def _classify(lang: str, key: str, upos: str, xpos: str) -> WordClass:
    if key in _HYPHENS:
        return WordClass.HYPHEN
    if key in _OF.get(lang, ()):
        return WordClass.OF
    if lang == "en" and key in _NAME_PARTICLES:
        return WordClass.NAME_PARTICLE
    if lang == "en" and key in _DAYS:
        return WordClass.ADVERBIAL_NOUN
    if lang == "en" and key in ("next", "last") and upos == "ADJ":
        return WordClass.PREFIX  # after a noun it starts an adverb: New York next week
    if xpos == "POS":
        return WordClass.POSSESSIVE
    if _MARKUP.search(key) or (upos == "SYM" and any(map(str.isalnum, key))):
        return WordClass.MARKUP
    if not _WORD.fullmatch(_COMBINING.sub("", key)):
        return WordClass.PUNCTUATION
    if upos == "NUM" or key.isdigit():
        return WordClass.NUMBER
    if lang == "ja" and not xpos.isascii():
        return _classify_japanese(key, upos, xpos)
    if upos == "VERB" and xpos in ("VBN", "VBG"):
        return WordClass.PARTICIPLE
    if upos == "ADJ" and xpos not in ("JJR", "JJS"):  # no comparatives or superlatives
        return WordClass.ADJECTIVE
    if upos in NOUN_TAGS:
        return WordClass.NOUN
    return WordClass.DETERMINER if upos == "DET" else WordClass.OTHER


def _classify_japanese(key: str, upos: str, xpos: str) -> WordClass:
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
