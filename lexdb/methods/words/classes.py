"""The word classes that the patterns of multiword units are written in.

They are finer than Universal Dependencies' tags where grammar needs it: a participle, an article,
a negation. Words are compared by hashes of their spelling, which are the same in every corpus.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from hashlib import blake2b
from itertools import compress

import numpy as np

from lexdb.methods.arrays import Int8s, Int32s, Int64s, Mask, one_of
from lexdb.methods.chinese import GENERAL_CLASSIFIERS
from lexdb.methods.collocations.grammar import ADVERBIAL_PARTICLES, ROLES, Role
from lexdb.methods.tags import FUNCTION_TAGS, LEXICAL_TAGS, PUNCTUATION_TAGS, UPOS
from lexdb.methods.text import Text, Vocabulary


class WordClass(IntEnum):
    OTHER = 0
    NOUN = auto()
    NAME = auto()
    NUMBER = auto()
    PRONOUN = auto()
    VERB = auto()
    ADJECTIVE = auto()
    DERIVED = auto()  # an inflected adjective that may be a word of its own: latest, 深く
    ADVERB = auto()
    DETERMINER = auto()
    AUXILIARY = auto()
    NEGATION = auto()
    ADPOSITION = auto()
    OF = auto()
    HYPHEN = auto()
    UNTAGGED = auto()
    # English
    PARTICIPLE = auto()
    GERUND = auto()
    PARTICLE = auto()  # of a phrasal verb
    A = auto()
    THE = auto()
    POSSESSIVE = auto()
    REFLEXIVE = auto()
    GENITIVE = auto()
    BE = auto()
    TO = auto()
    AND = auto()
    # Japanese
    ADVERBIAL_NOUN = auto()
    ADJECTIVAL_NOUN = auto()
    PREFIX = auto()
    SUFFIX = auto()
    HONORIFIC = auto()  # an affix of politeness or number: お, さん, たち
    CASE = auto()  # が, を and は; also their Korean counterparts
    FOCUS = auto()  # も and か
    TE = auto()  # the conjunctive particle て
    VOICE = auto()  # a passive, causative or potential auxiliary
    POLITE = auto()  # ます
    DIRECTIONAL = auto()  # the くる of 持ってくる
    # Korean and Chinese
    BOUND_NOUN = auto()  # the 수 of 열 수 있다; a classifier


class Negation(IntEnum):
    NONE = 0
    IMPLIED = 1  # a word of its own that makes its clause negative: hardly, nothing, 無い
    PLAIN = 2  # a negator: not, never, the ない of 行かない


NOUN_RATIO = 0.8

_BY_TAG = {
    "NOUN": WordClass.NOUN,
    "PROPN": WordClass.NAME,
    "NUM": WordClass.NUMBER,
    "PRON": WordClass.PRONOUN,
    "VERB": WordClass.VERB,
    "ADJ": WordClass.ADJECTIVE,
    "ADV": WordClass.ADVERB,
    "DET": WordClass.DETERMINER,
    "AUX": WordClass.AUXILIARY,
    "ADP": WordClass.ADPOSITION,
    "CCONJ": WordClass.AND,
    "X": WordClass.UNTAGGED,
}
_OTHER_TAGS = _BY_TAG | {"PART": WordClass.OF, "SCONJ": WordClass.ADPOSITION}
_ENGLISH_WORDS = {
    "a": WordClass.A,
    "the": WordClass.THE,
    "be": WordClass.BE,
    "not": WordClass.NEGATION,
    "of": WordClass.OF,
}
_ENGLISH_TAGS = {
    "PRP$": WordClass.POSSESSIVE,
    "POS": WordClass.GENITIVE,
    "TO": WordClass.TO,
    "PRP": WordClass.OTHER,
}
_ENGLISH_VERBS = {"VBN": WordClass.PARTICIPLE, "VBG": WordClass.GERUND}
_JAPANESE_PARTICLES = {
    **dict.fromkeys("がをは", WordClass.CASE),
    **dict.fromkeys(("に", "で", "と", "から", "まで"), WordClass.ADPOSITION),
    **dict.fromkeys("もか", WordClass.FOCUS),
    "の": WordClass.OF,
}
_KOREAN_LOCALIZERS = frozenset("안밖속내전후앞뒤밑옆")  # nouns that serve as postpositions
_KOREAN_PARTICLES = {"JKB": WordClass.ADPOSITION, "JKG": WordClass.OF}
_NEGATIONS = {
    "en": {
        **dict.fromkeys(("not", "never"), Negation.PLAIN),
        **dict.fromkeys(("no", "none", "nothing", "nobody", "neither", "nor"), Negation.IMPLIED),
        **dict.fromkeys(("without", "hardly", "scarcely", "seldom", "rarely"), Negation.IMPLIED),
    },
    "ja": dict.fromkeys(("ない", "無い"), Negation.IMPLIED),
    "ko": dict.fromkeys(("없다", "아니다"), Negation.IMPLIED),
    **{
        lang: dict.fromkeys(words.split(), Negation.PLAIN)
        for lang, words in {
            "de": "nicht kein",
            "es": "no",
            "fr": "ne pas non",
            "it": "non",
            "nl": "niet geen",
            "pt": "não",
            "ru": "не",
        }.items()
    },
}
_MARKERS = {
    "en": ("a", "the", "'s", "of", "to", "that"),
    "ja": ("が", "を", "は", "に", "の", "た", "て", "ます", "だ", "です", "れる"),
    "ko": ("이", "을", "은", "의", "에"),
    "zh": ("的", "了", "地", "得", "被", "把"),
}
_COPULAS = (("en", "be"), ("ja", "だ"), ("ja", "です"))
_PARTICLES = {lang: set(listed.split()) for lang, listed in ADVERBIAL_PARTICLES.items()}
_GRAMMATICAL = {"not"}.union(*_PARTICLES.values(), *_MARKERS.values(), (k for _, k in _COPULAS))
_ALPHANUMERIC = re.compile(r"[^\W_]").search
_GERMAN_ENDING = re.compile("(?<=...)e[mnrs]?$")
_HYPHENS = ("-", "‐", "‑", "・")
# The analyser gives 泳げ and 利用でき the lemmas 泳ぐ and 利用する, which mean something else.
_POTENTIAL = re.compile(r".*[えけげせてねべめれ] .*[うくぐすつぬぶむ]|.*(でき|出来) .*する")


@dataclass(frozen=True)
class Classes:
    """The grammatical properties of a vocabulary's words, forms and dependency relations."""

    # By word
    lemmas: Int64s  # a hash of the folded lemma
    tags: Int8s  # indexes into UPOS
    lexical: Mask  # it has a letter or a digit, and is no markup
    content: Mask
    particle: Mask  # it may be the particle of a phrasal verb
    copula: Mask
    marker: Mask  # of case, tense or definiteness, which no content word or modal translates
    mostly_noun: Mask  # its lemma is a noun about as often as it has this word's tag, or more
    # By form
    words: Int32s  # -1 for a form that is left out
    forms: Int64s  # a hash of its normalised spelling (my, her → one's); 0 if it is ignored (ます)
    classes: Int8s  # a WordClass
    negations: Int8s  # a Negation
    # By dependency relation
    roles: Int8s  # a Role

    @classmethod
    def of(cls, vocabulary: Vocabulary, words: Int32s) -> "Classes":
        """`words` has each form's word."""
        numbers = {tag: number for number, tag in enumerate(UPOS)}
        tags = vocabulary.mapped("upos", lambda tag: numbers.get(tag, numbers["X"]), np.int8)
        used = np.flatnonzero(np.bincount(words[words >= 0], minlength=1))
        keys = [vocabulary.keys[word] for word in used.tolist()]
        lemmas = np.zeros(len(tags), np.int64)
        lemmas[used] = hashes_of(keys)
        lexical, particle, copula, marker, negator = np.zeros((5, len(tags)), np.bool_)
        lexical[used] = [bool(_ALPHANUMERIC(key)) for key in keys]
        lexical &= ~has_tag(tags, *PUNCTUATION_TAGS)
        for word in compress(used.tolist(), map(_GRAMMATICAL.__contains__, keys)):
            key, tag = vocabulary.keys[word], UPOS[tags[word]]
            lang = vocabulary.langs[word].partition("-")[0]
            particle[word] = tag in ("ADP", "ADV") and key in _PARTICLES.get(lang, ())
            copula[word], negator[word] = (lang, key) in _COPULAS, (lang, key) == ("en", "not")
            marker[word] = tag in FUNCTION_TAGS and key in _MARKERS.get(lang, ())
            marker[word] &= (lang, tag) != ("ko", "DET")  # 이 is also "this"
        content = lexical & has_tag(tags, *LEXICAL_TAGS) & ~(particle | copula | negator)
        roles = [ROLES.get(d, ROLES.get(d.split(":")[0], Role.NONE)) for d in vocabulary.deprels]
        by_form = words, *_describe_forms(vocabulary, words, lemmas)
        numbers_of_lemmas = np.unique(lemmas, return_inverse=True)[1]
        nouns = np.bincount(numbers_of_lemmas, vocabulary.counts * (tags == numbers["NOUN"]))
        mostly_noun = nouns[numbers_of_lemmas] >= NOUN_RATIO * vocabulary.counts
        by_word = lemmas, tags, lexical, content, particle, copula, marker, mostly_noun
        return cls(*by_word, *by_form, np.array(roles, np.int8))

    @classmethod
    def of_texts(cls, vocabulary: Vocabulary, texts: Iterable[Text]) -> "Classes":
        """For the forms that the texts have."""
        words = np.full(len(vocabulary.forms), -1, np.int32)
        for text in texts:
            words[text.forms] = text.words
        return cls.of(vocabulary, words)


def tag_codes(*tags: str) -> Int8s:
    return np.array([UPOS.index(tag) for tag in tags], np.int8)


def has_tag(codes: Int8s, *tags: str) -> Mask:
    """Whether each index into UPOS is that of one of the tags."""
    return one_of(codes, *map(UPOS.index, tags))


def hash_of(spelling: str) -> int:
    return int(hashes_of([spelling])[0])


def hashes_of(spellings: Iterable[str]) -> Int64s:
    digests = bytearray()
    for spelling in spellings:
        digests += blake2b(spelling.encode(), digest_size=8).digest()
    return np.frombuffer(digests, ">i8").astype(np.int64)


def _describe_forms(
    vocabulary: Vocabulary, words: Int32s, lemmas: Int64s
) -> tuple[Int64s, Int8s, Int8s]:
    """`forms`, `classes` and `negations` of `Classes`."""
    classes, negations = bytearray(len(words)), bytearray(len(words))
    respelt: dict[int, str] = {}  # the forms that are not spelt as their lemmas
    langs = {lang: lang.partition("-")[0] for lang in vocabulary.numbered("langs")[1]}
    for form, word in enumerate(words.tolist()):
        if word >= 0:
            lang = langs[vocabulary.langs[word]]
            classes[form], spelling, negations[form] = _classify(vocabulary, lang, word, form)
            if spelling != vocabulary.keys[word] or not spelling:
                respelt[form] = spelling
    forms = np.append(lemmas, 0)[words]
    forms[list(respelt)] = hashes_of(respelt.values()) * [bool(s) for s in respelt.values()]
    return forms, np.array(classes, np.int8), np.array(negations, np.int8)


def _classify(
    vocabulary: Vocabulary, lang: str, word: int, form: int
) -> tuple[WordClass, str, Negation]:
    """A form's class, its normalised spelling, and whether it negates."""
    lemma, tag = vocabulary.keys[word], vocabulary.upos[word]
    key, xpos, feats = vocabulary.form_keys[form], vocabulary.xpos[form], vocabulary.feats[form]
    negation = _NEGATIONS.get(lang, {}).get(lemma, Negation.NONE)
    if key in _HYPHENS:
        return WordClass.HYPHEN, "-", negation
    if tag in PUNCTUATION_TAGS or not _ALPHANUMERIC(key):
        return WordClass.OTHER, key, negation
    if lang == "ja":
        if "Polarity=Neg" in feats:
            negation = Negation.PLAIN
        elif tag != "ADJ":
            negation = Negation.NONE  # the ない of かもしれない negates nothing
        return *_japanese(key, lemma, tag, xpos, feats), negation
    if lang == "en":
        return *_english(key, lemma, tag, xpos), negation
    # Words agree with each other, so only lemmas unite clé étrangère and clés étrangères.
    if "Polarity=Neg" in feats:
        return WordClass.NEGATION, lemma, Negation.PLAIN
    if lang == "zh" and lemma in GENERAL_CLASSIFIERS:
        return WordClass.BOUND_NOUN, lemma, negation
    if lang == "ko":
        return *_korean(lemma, tag, xpos), negation
    if lang == "de" and vocabulary.lemmas[word].islower():
        lemma = _GERMAN_ENDING.sub("", lemma)  # the dictionary lacks many a declined participle
    return _OTHER_TAGS.get(tag, WordClass.OTHER), lemma, negation


def _korean(lemma: str, tag: str, xpos: str) -> tuple[WordClass, str]:
    if xpos.startswith("NNB") or (tag == "NOUN" and lemma in _KOREAN_LOCALIZERS):
        return WordClass.BOUND_NOUN, lemma
    if tag == "ADP":
        return _KOREAN_PARTICLES.get(xpos[:3], WordClass.CASE), lemma
    if xpos.startswith("VCP"):
        return WordClass.OTHER, lemma
    if tag in ("VERB", "ADJ") and xpos.endswith("ETM"):
        return WordClass.PARTICIPLE, lemma
    return _BY_TAG.get(tag, WordClass.OTHER), lemma


def _english(key: str, lemma: str, tag: str, xpos: str) -> tuple[WordClass, str]:
    if lemma in _ENGLISH_WORDS:
        return _ENGLISH_WORDS[lemma], lemma
    if tag == "PRON" and key.endswith(("self", "selves")):
        return WordClass.REFLEXIVE, "oneself"
    if xpos in _ENGLISH_TAGS:
        return _ENGLISH_TAGS[xpos], "one's" if xpos == "PRP$" else key
    if (lemma, tag) == ("do", "AUX"):
        return WordClass.OTHER, lemma  # it only carries a negation or a question
    if tag == "VERB":
        return _ENGLISH_VERBS.get(xpos, WordClass.VERB), key
    if xpos in ("JJR", "JJS", "RBR", "RBS") and key != lemma:
        return WordClass.DERIVED, key
    if tag == "SCONJ":
        return WordClass.OTHER if key == "that" else WordClass.ADPOSITION, key
    return _BY_TAG.get(tag, WordClass.OTHER), lemma if tag == "AUX" else key


def _japanese(key: str, lemma: str, tag: str, xpos: str, feats: str) -> tuple[WordClass, str]:
    if tag == "VERB":
        return WordClass.VERB, lemma + "できる" * bool(_POTENTIAL.fullmatch(f"{key} {lemma}"))
    if lemma == "ます":
        return WordClass.POLITE, ""
    if lemma in ("ない", "ず", "ぬ") and xpos.startswith("助動詞"):
        return WordClass.NEGATION if "Polarity=Neg" in feats else WordClass.OTHER, "ない"
    if tag == "AUX" and ("Voice" in feats or "Mood=Pot" in feats):
        return WordClass.VOICE, lemma
    if tag == "SCONJ" and key in ("て", "で"):
        return WordClass.TE, "て"
    if key in _JAPANESE_PARTICLES and tag in ("ADP", "AUX"):
        return _JAPANESE_PARTICLES[key], key
    if lemma in ("こと", "事"):
        return WordClass.OTHER, "こと"  # it only makes a noun of a clause
    if tag == "PART" and xpos.startswith(("接頭辞", "接尾辞-名詞")):
        return WordClass.HONORIFIC, lemma
    if "副詞可能" in xpos and tag == "NOUN":
        return WordClass.ADVERBIAL_NOUN, lemma
    if xpos.startswith(("接頭辞", "接尾辞-名詞")):
        return WordClass.PREFIX if xpos.startswith("接頭辞") else WordClass.SUFFIX, lemma
    if tag == "AUX" and xpos.startswith("動詞"):
        return WordClass.DIRECTIONAL if lemma in (
            "くる",
            "来る",
            "いく",
            "行く",
        ) else WordClass.AUXILIARY, lemma
    if tag == "ADJ" and xpos.startswith("形容詞") and key.endswith("く"):
        return WordClass.DERIVED, f"{lemma}く"
    if tag == "ADJ" and xpos.startswith(("形状詞", "名詞")):
        return WordClass.ADJECTIVAL_NOUN, lemma
    if tag in ("ADP", "AUX", "CCONJ"):
        return WordClass.OTHER, lemma if xpos.startswith("動詞") else key
    return _BY_TAG.get(tag, WordClass.OTHER), lemma
