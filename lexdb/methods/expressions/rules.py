"""Each language's grammar of expressions: which words count as one, and what is well formed."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lexdb.methods.chinese import GENERAL_CLASSIFIERS
from lexdb.methods.expressions.tag_patterns import matches_pattern
from lexdb.methods.korean import POSTPOSITIONAL, is_bound
from lexdb.methods.languages import UNSPACED_LANGS
from lexdb.methods.tags import MAJOR_TAGS, MARKER_TAGS, NOUN_TAGS, PUNCTUATION_TAGS
from lexdb.methods.text import Vocabulary

GAP = "…"

_ARTICLES = frozenset({"a", "an", "the"})
_PRONOUNS = frozenset({"i", "me", "you", "he", "him", "she", "her", "we", "us", "they", "them"})
_POSSESSIVES = frozenset({"my", "your", "his", "its", "our", "their"})
_DEICTICS = frozenset({"this", "that", "these", "those"})
_WH_WORDS = frozenset({"what", "who", "when", "where", "why", "how", "which", "if", "whether"})

# Tense, politeness, voice and the copula inflect a Japanese predicate and add nothing to it.
_INFLECTIONS = frozenset({"た", "ます", "です", "だ", "れる", "られる", "て", "う"})
_HONORIFICS = ("お", "ご", "御")
_HUMBLE = re.compile(
    "[おご御][\u3400-\u9fff].*する|ござる|御座る|いたす|致す|申す|存じる|申し上げる|おる"
)
_FORMAL_NOUN = re.compile("[ぁ-ん]+|[方事所後上為物時]")  # as in たことがある
# The formal nouns of compound particles and conjunctions (ために), and of modals (はずがない).
_ADVERBIAL_NOUN = re.compile(
    "ため|為|せい|おかげ|お[陰蔭]|かわり|代わ?り|まま|うち|たび|とたん|途端|あげく|くせ|際"
)
_MODAL_NOUN = re.compile("こと|事|はず|筈|わけ|訳|ほう|方|つもり")
_LIGHT_PREDICATE = re.compile("ある|ない|無い|いい|よい|良い|なる|する|できる|出来る")
_KOREAN_TAGS = {"NNB": "BOUND", "VCP": "COPULA", "JKG": "GENITIVE"}
_KOREAN_WORDS = {
    **dict.fromkeys(POSTPOSITIONAL.split(), "POSTPOSITION"),
    # These say nothing without the word before them.
    **dict.fromkeys(("있다", "없다", "하다", "되다", "같다", "아니다"), "LIGHT"),
}
_MARKUP = re.compile(r"[`*_{}<>=\\|$%@#^/\[\]()]|:\w")
_CONTRACTED = {"ca": "can", "wo": "will", "sha": "shall"}  # before n't


class Token(NamedTuple):
    form: str
    lemma: str
    upos: str
    symbol: str  # what it is counted as; "" for punctuation
    usable: bool  # it may be part of an expression
    xpos: str = ""
    bound: bool = False  # it is written against the word before


def describe_token(vocabulary: Vocabulary, word: int, form: int) -> Token:
    xpos = vocabulary.xpos[form]
    bound = vocabulary.langs[word] == "ko" and is_bound(xpos, vocabulary.feats[form])
    return Token(*_described(vocabulary, word, form), xpos, bound)


def is_auxiliary(lang: str, token: Token) -> bool:
    """Whether it may negate or complete a predicate beside it."""
    if lang == "ja":
        dependent = "非自立" in token.xpos or token.xpos.startswith("助動詞")
        return token.upos == "AUX" or dependent or token.lemma in ("て", "ば")
    return lang == "en" and (token.upos == "AUX" or token.lemma in ("not", "never"))


def is_grammatical(tokens: Sequence[Token]) -> bool:
    """Whether it has only function words, formal nouns and the light predicates after them."""

    def is_function_word(i: int, token: Token) -> bool:
        if token.upos == "NOUN":
            return any(nouns.fullmatch(token.form) for nouns in (_ADVERBIAL_NOUN, _MODAL_NOUN))
        light = i > 0 and bool(_LIGHT_PREDICATE.fullmatch(token.lemma))
        return light or token.upos not in (*MAJOR_TAGS, "PRON", "X", "")

    return all(is_function_word(i, token) for i, token in enumerate(tokens))


def _described(vocabulary: Vocabulary, word: int, form: int) -> tuple[str, str, str, str, bool]:
    """Verbs count by lemma. Other English words are frozen: at least, shake hands.

    Elsewhere nouns and adjectives agree, or change with their case, and so count by lemma too.
    """
    lang, upos, lemma = vocabulary.langs[word], vocabulary.upos[word], vocabulary.lemmas[word]
    spelt, key = vocabulary.forms[form], vocabulary.form_keys[form]
    if upos in PUNCTUATION_TAGS or not any(map(str.isalnum, key)) or _MARKUP.search(key):
        return spelt, lemma, upos, "", False
    if any(map(str.isdigit, key)) or (upos == "NUM" and key != "one"):
        return spelt, lemma, upos, "0", False
    if lang == "ja":
        symbol = key if lemma == "だ" else lemma
        return spelt, lemma, upos, symbol, upos not in ("PRON", "DET")
    if lang == "en":
        if key in _POSSESSIVES or vocabulary.xpos[form] == "PRP$":
            return "one's", "one's", "DET", "one's", True
        if upos == "PRON" and key.endswith(("self", "selves")):
            return "oneself", "oneself", upos, "oneself", True
        if lemma in ("be", "not"):
            return key if lemma == "be" else lemma, lemma, upos, lemma, True
        if upos == "AUX" and key in _CONTRACTED:
            return _CONTRACTED[key], _CONTRACTED[key], upos, _CONTRACTED[key], True
    usable = lang != "en" or key not in _PRONOUNS
    inflects = upos == "VERB" or lang == "ko" or (lang != "en" and upos in ("NOUN", "ADJ"))
    symbol = vocabulary.keys[word] if inflects else key
    return spelt if lemma[:1].isupper() else spelt.lower(), lemma, upos, symbol, usable


def well_formed(
    lang: str, tokens: Sequence[Token], relations: Sequence[str], gaps: Sequence[bool]
) -> bool:
    """`gaps[i]` says whether other words stand between tokens i and i + 1."""
    if sum(gaps) > 1:
        return False
    if (lang in UNSPACED_LANGS or lang == "ko") and all(
        token.lemma.isascii() or token.form.isascii() for token in tokens
    ):
        return False  # it was left untranslated
    if all(token.upos in ("X", "") for token in tokens):
        return lang != "en" or (tokens[-1].symbol not in {*_ARTICLES, "one's", "be"})
    if not any(relations) and (lang not in ("en", "ja") or not tokens[0].xpos):
        is_one_word = all(token.bound for token in tokens[1:])
        return not is_one_word and matches_pattern(lang, [_tag(lang, token) for token in tokens])
    if len({token.upos == "PROPN" for token in tokens}) > 1 and tokens[0].upos != "PROPN":
        return False  # a name that fills a slot: in Japan
    if lang == "ja":
        return _japanese(tokens, relations, gaps)
    if lang == "en":
        return _english(tokens, relations, gaps)
    if tokens[0].upos == "CCONJ" or tokens[-1].upos in ("DET", "CCONJ"):
        return any(gaps)
    return all(t.upos != "PRON" for t in tokens) and any(t.upos in MAJOR_TAGS for t in tokens)


def _tag(lang: str, token: Token) -> str:
    """Its part of speech, or one of the finer classes that `tag_patterns` name."""
    if lang == "zh" and token.form.isascii():
        return "LATIN"
    if lang == "zh" and token.lemma in GENERAL_CLASSIFIERS:
        return "BOUND"
    if lang != "ko":
        inflected = token.upos == "VERB" and token.form.lower() != token.lemma.lower()
        return "INFLECTED" if inflected else token.upos
    if finer := _KOREAN_TAGS.get(token.xpos[:3]) or _KOREAN_WORDS.get(token.lemma):
        return "AUX" if token.upos == "AUX" and finer == "LIGHT" else finer
    return (
        "MODIFIER" if token.upos in ("VERB", "ADJ") and token.xpos.endswith("ETM") else token.upos
    )


def is_negated(tokens: Sequence[Token]) -> bool:
    """Whether it is "not" before a verb phrase."""
    return len(tokens) > 2 and tokens[0].symbol == "not" and tokens[1].upos == "VERB"


def _english(tokens: Sequence[Token], relations: Sequence[str], gaps: Sequence[bool]) -> bool:
    first, last = tokens[0], tokens[-1]
    if is_negated(tokens):
        return not any(gaps) and _english(tokens[1:], relations[1:], gaps[1:])
    if any(gaps):
        before, after = tokens[gaps.index(True)], tokens[gaps.index(True) + 1]
        if "preconj" in relations[0]:
            return last.upos == "CCONJ"
        if first.upos not in ("VERB", "ADV") or before.upos not in ("VERB", "ADV"):
            return False
        infinitive = any(t.upos == "VERB" and t.form == t.lemma for t in tokens[2:])
        if after.upos not in MARKER_TAGS or infinitive:
            return False
        if first.upos == "ADV" and len(tokens) > 2:
            return False
    noun_phrase = all(relation in ("amod", "compound") for relation in relations[:-1])
    subject = any(relation.startswith(("nsubj", "expl")) for relation in relations)
    if subject and not noun_phrase and len(tokens) < 4:
        return False  # the start of a clause
    if any(t.symbol in _DEICTICS and t.upos in ("DET", "PRON") for t in tokens):
        return False
    if last.upos in ("DET", "CCONJ", "AUX") or last.symbol in ("not", "'s", "it"):
        return last.symbol == "other"
    if first.upos == "CCONJ" or (first.symbol in ("'s", "one's", "to") and len(tokens) < 4):
        return False
    if first.upos == "AUX" and (first.lemma not in ("be", "have") or tokens[1].symbol == "be"):
        return False
    if first.upos == "AUX" and len(tokens) == 2:
        return first.lemma == "have" and last.upos == "ADV"
    if first.symbol in ("not", "of") and len(tokens) > 1 and tokens[1].upos in ("VERB", "DET"):
        return False
    if first.symbol in _ARTICLES:  # a quantifier, not just any noun phrase
        return first.symbol != "the" and (last.upos == "ADJ" or last.symbol == "of")
    if tokens[-2].upos == "VERB" and (last.symbol == "that" or last.symbol in _WH_WORDS):
        return False  # the start of a complement
    if last.upos == "ADP" and len(tokens) > 2 and all(t.upos == "PROPN" for t in tokens[:-1]):
        return False  # a name selects no preposition
    if last.symbol == "oneself" and tokens[-2].upos in NOUN_TAGS:
        return False  # an emphasis: the module itself
    if first.upos == "PRON" or (last.upos == "VERB" and tokens[-2].symbol == "to"):
        return False
    return any(t.upos in MAJOR_TAGS for t in tokens) or all(t.upos in MARKER_TAGS for t in tokens)


def is_only_polite(tokens: Sequence[Token]) -> bool:
    """Whether the last word is a verb that needs a polite ending: お願いする, おかける, ござる."""
    prefixed = tokens[-1].upos == "VERB" and tokens[-2].form in _HONORIFICS
    return prefixed or bool(_HUMBLE.fullmatch(tokens[-1].lemma))


def _japanese(tokens: Sequence[Token], relations: Sequence[str], gaps: Sequence[bool]) -> bool:
    first, last = tokens[0], tokens[-1]
    polite = last.lemma == "ます" and tokens[-2].upos == "VERB"
    if polite and len(tokens) > 2 and not any(gaps) and is_only_polite(tokens[:-1]):
        return _japanese(tokens[:-1], relations[:-1], gaps[:-1])
    if any(gaps):
        return len(tokens) == 2 and first.upos == "ADV" and last.upos in ("AUX", "SCONJ")
    if relations[0] == "fixed" or first.lemma in ("ます", "です", "れる", "られる"):
        return False
    if first.xpos.startswith("接尾辞") or (first.lemma, first.form) == ("だ", "な"):
        return False  # it ends the word before
    if (
        first.lemma == "た"
        and tokens[1].upos in NOUN_TAGS
        and not _FORMAL_NOUN.fullmatch(tokens[1].form)
    ):
        return False
    if _is_compound_particle(tokens, relations) or _is_advice(tokens):
        return True
    if first.form in ("の", "こと", "事") and tokens[1].lemma == "を":
        return False  # the end of a complement
    if last.form in ("こと", "事", "もの", "ため") and tokens[-2].upos == "VERB":
        return False  # any verb can be made a noun
    if last.lemma in ("が", "を") or (last.lemma in _INFLECTIONS and relations[-1] != "fixed"):
        return False
    content = [token.upos in MAJOR_TAGS for token in tokens]
    if not any(content):  # a compound particle or auxiliary
        if len(tokens) == 2 and _MODAL_NOUN.fullmatch(first.form):
            return False  # it lacks its predicate: ことも
        if "fixed" in relations:
            # Few include the inflection before them: たことがある, なくてもよい, but not たという.
            inflected = first.lemma == "た" and tokens[1].form in ("こと", "事")
            inflected |= first.lemma == "ない" and tokens[1].lemma == "て"
            inflected |= first.lemma in ("だ", "べし") and tokens[1].upos == "AUX"
            return relations[-1] == "fixed" and "fixed" in relations[1 : 2 + inflected]
        return first.upos == "SCONJ" and last.upos == "AUX" and len(tokens) == 2
    if not content[0]:  # a particle belongs to the word before it
        return len(tokens) > 2 and first.upos != "ADP" and last.upos in ("VERB", "ADJ")
    if last.upos in NOUN_TAGS:
        return all(content)
    if content[-1]:
        return True
    return last.lemma in ("ない", "ぬ") and sum(content) > 1


def _is_compound_particle(tokens: Sequence[Token], relations: Sequence[str]) -> bool:
    """Whether it has the shape of one, whatever the parse: につれて, ために, たとたんに."""
    first, last = tokens[0], tokens[-1]
    if len(tokens) == 3 and (first.form, relations[0]) == ("に", "case"):
        return (tokens[1].upos, relations[1], last.lemma) == ("VERB", "advcl", "て")
    alone = [token.lemma for token in tokens[:-2]] in ([], ["た"])
    return alone and last.form in ("に", "で") and bool(_ADVERBIAL_NOUN.fullmatch(tokens[-2].form))


def _is_advice(tokens: Sequence[Token]) -> bool:
    """Whether it is a condition and "good": ばいい, たらよい."""
    good = tokens[-1].upos == "ADJ" and "非自立" in tokens[-1].xpos
    return len(tokens) == 2 and tokens[0].form in ("ば", "たら") and good
