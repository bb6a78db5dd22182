"""Kiwi's morphemes, joined into the words that a dictionary lists.

    morphemes  사용 자 들 이    파일 을    초기 화 하 었 다
    words      사용자들  이    파일 을    초기화했다
    lemmas     사용자    이    파일 을    초기화하다

A verb, an adjective or the copula keeps its endings, which become features. A particle is a word
of its own, unless it shares a syllable with the word before it (난 for 나는). Tags are the Sejong
corpus's.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexdb.analysis.spelling import normalize
from lexdb.methods.korean import AFTER_CONSONANT, COMPOUND, is_bound

_UPOS = {
    tag: upos
    for upos, tags in {
        # Kiwi lists all of Wikipedia's titles as proper nouns, even 문자열, "string".
        "NOUN": "NNG NNP NNB XR SL SH",
        "PRON": "NP",
        "NUM": "NR SN W_SERIAL",
        "VERB": "VV XSV",
        "ADJ": "VA VCN XSA",
        "AUX": "VX VCP",
        "DET": "MM",
        "ADV": "MAG XSM",
        "CCONJ": "MAJ JC",
        "INTJ": "IC",
        "ADP": "JKS JKC JKG JKO JKB JKV JKQ JX",
        "PART": "XPN XSN EP EF EC ETN ETM",
        "PUNCT": "SF SP SS SSO SSC SE SO",
        "SYM": "SW SB W_URL W_EMAIL W_EMOJI",
    }.items()
    for tag in tags.split()
}
# Kiwi tags these now one way and now another, which would give each two entries.
_FIXED_TAGS = {("있", "VV"): "VA", ("이", "VV"): "VCP"} | {
    (word, "MAG"): "MAJ" for word in ("또는", "및", "혹은")
}
_PREDICATES = ("VV", "VA", "VX", "VCP", "VCN", "XSV", "XSA")
_ROOTS = ("NNG", "NNP", "XR")
_LIGHT_VERBS = ("하", "되", "시키")
_PLURAL = "들"
# Suffixes and nouns of place and time that may follow any noun, and make no new word of it.
_PHRASAL = frozenset(
    {*"씩쯤별용당간상하께네여전후중내외시때안밖속위밑앞뒤옆", "끼리", "짜리", "어치"}
)
# The bound nouns that are no counters, and have only a grammatical use: 열 수 있다.
_GRAMMATICAL = frozenset({*"수것거줄데바뿐듯채등중지리적시", "때문", "만큼", "대로", "따름"})
_NEGATIONS = {("않", "VX"), ("못하", "VX"), ("말", "VX"), ("안", "MAG"), ("못", "MAG")}
# Sounds that no Sino-Korean word has, as jamo: a first ㄹ, ㅋ, the ㅡ of 스 and 블, 퍼, 테, 져.
_FOREIGN_SOUND = re.compile(
    "^\u1105|\u110f|\u1173(?![\u11a8-\u11ae\u11b0-\u11c2])"
    "|[\u1102\u1103\u1105-\u1107\u1110\u1111](\u1166|\u1165(?![\u11a8-\u11c2]))|\u110c\u1167"
)
_LONGEST_BY_CHANCE = 2  # syllables
_VERB_FORMS = {"EF": "Fin", "EC": "Conv", "ETM": "Part", "ETN": "Vnoun"}
_PAST = ("었", "았", "였", "었었", "았었")
_HONORIFIC = ("시", "으시")
_POLITE = ("요", "니다", "니까", "시오", "시다", "죠")


class Morpheme(NamedTuple):
    form: str  # before contraction: 하 and 었 for 했
    tag: str
    start: int
    stop: int


@dataclass
class Word:
    morphemes: list[Morpheme]
    stem: int  # how many of them make the lemma
    start: int
    stop: int
    solid: bool = False  # it is written against a word before it
    counted: bool = False  # it follows a number, as a counter does

    @property
    def tag(self) -> str:
        """That of the morpheme which decides the word's class."""
        form, tag = self.morphemes[self.stem - 1][:2]
        if self.stem > 1:
            first = self.morphemes[0].tag
            if tag in ("XSN", "NNB", "SN", *_ROOTS):
                return first if first in ("NNB", "NR", "NP", "SL") else "NNG"
            return tag
        return _FIXED_TAGS.get((form, tag), tag)

    @property
    def upos(self) -> str:
        upos = _UPOS.get(self.tag, "X")
        grammatical = self.tag == "NNB" and self.lemma in _GRAMMATICAL and not self.counted
        if grammatical or self.lemma == "때":
            return "PART"
        if self.tag in ("SW", "SB"):
            form = self.morphemes[0].form
            return "NUM" if form[0].isdigit() else "X" if form[0].isalpha() else upos
        return upos

    @property
    def lemma(self) -> str:
        stem = normalize("".join(morpheme.form for morpheme in self.morphemes[: self.stem]))
        if self.tag in _PREDICATES:
            return stem + "다"
        return AFTER_CONSONANT.get(stem, stem) if self.tag[0] == "J" else stem

    @property
    def xpos(self) -> str:
        return "+".join(morpheme.tag for morpheme in self.morphemes)

    @property
    def feats(self) -> str:
        feats = {}
        if self.morphemes[0][:2] in _NEGATIONS and self.stem == 1:
            feats["Polarity"] = "Neg"
        for form, tag, _, _ in self.morphemes[self.stem :]:
            if tag == "XSN" and form == _PLURAL:
                feats["Number"] = "Plur"
            if tag == "EP" and form in _PAST:
                feats["Tense"] = "Past"
            if tag == "EP" and form in _HONORIFIC:
                feats["Polite"] = "Elev"
            if tag == "EF" and form.endswith(_POLITE):
                feats.setdefault("Polite", "Form")
            if tag in _VERB_FORMS and self.tag in _PREDICATES:
                feats["VerbForm"] = _VERB_FORMS[tag]
        compound = [COMPOUND] * (self.solid and not is_bound(self.xpos, ""))
        return "|".join(compound + [f"{name}={value}" for name, value in sorted(feats.items())])


def join_morphemes(morphemes: Iterable[Morpheme]) -> list[Word]:
    """Words in order, none empty and none overlapping another."""
    words: list[Word] = []
    for morpheme in morphemes:
        last = words[-1] if words else None
        if last is None or morpheme.start > last.stop:
            counted = last is not None and last.tag == "NR"
            words.append(Word([morpheme], 1, morpheme.start, morpheme.stop, counted=counted))
            continue
        if last.stem == len(last.morphemes) and _derives(last, morpheme):
            last.stem += 1
        elif morpheme.start == last.stop and not _inflects(last, morpheme):
            solid = last.morphemes[-1].form[-1].isalnum() and morpheme.form[0].isalnum()
            counted = last.tag in ("SN", "NR")
            words.append(Word([morpheme], 1, morpheme.start, morpheme.stop, solid, counted))
            continue
        last.morphemes.append(morpheme)
        last.stop = max(last.stop, morpheme.stop)
    return [word for word in words if word.start < word.stop]


def head_word(words: Sequence[Word]) -> Word:
    """One word for a token that the user gave: its first word or compound, less any particles."""
    first = next((i for i, word in enumerate(words) if word.upos not in ("PUNCT", "SYM")), 0)
    stem, before = words[first].stem, words[first]
    for word in words[first + 1 :]:
        if not {before.tag, word.tag} <= {*_ROOTS} or before.stem < len(before.morphemes):
            break
        stem, before = stem + word.stem, word
    morphemes = [morpheme for word in words[first:] for morpheme in word.morphemes]
    return Word(morphemes, stem, words[0].start, words[-1].stop)


def _derives(word: Word, morpheme: Morpheme) -> bool:
    """Whether the morpheme makes a new lemma of the word that it touches."""
    form, tag, before = morpheme.form, morpheme.tag, word.tag
    if before == "XPN":
        return tag in _ROOTS
    if before == "SL":
        return tag in ("SL", "SN") and form.isalnum()
    if tag in ("XSV", "XSA", "XSM"):
        return before in (*_ROOTS, "MAG", "NNB")
    if tag == "VV":
        return form in _LIGHT_VERBS and before in _ROOTS
    if form in _PHRASAL or form == _PLURAL:
        return False
    if tag == "XSN":
        return before in (*_ROOTS, "NNB", "NR", "NP")
    if tag == "NNB":  # the 식 of 표현식, or the 거 that Kiwi finds in 트리거
        return before in _ROOTS and len(form) == 1 and form not in ("등", "뿐")
    if tag not in _ROOTS or before not in _ROOTS:
        return False
    # A noun of one syllable that is written against another is an affix in all but name: 정밀도.
    parts = "".join(each.form for each in word.morphemes), form
    if min(map(len, parts)) == 1:
        return True
    # Kiwi cuts loanwords that it does not know into some that it does: 프로 시져. But it finds no
    # long word by chance, so the 대통령 of 트럼프대통령 is one.
    native = [p for p in parts if not _FOREIGN_SOUND.search(unicodedata.normalize("NFD", p))]
    return len(native) < len(parts) and all(len(part) <= _LONGEST_BY_CHANCE for part in native)


def _inflects(word: Word, morpheme: Morpheme) -> bool:
    if morpheme.tag == "XSN":
        return morpheme.form == _PLURAL and word.tag in (*_ROOTS, "NNB", "NP")
    is_ending = morpheme.tag[0] in "EZ"
    return word.start == word.stop or (is_ending and word.morphemes[-1].tag[0] in "VXEZ")
