"""Kiwi's morphemes, joined into the words that a dictionary lists.

    morphemes  사용 자 들 이    파일 을    초기 화 하 었 다
    words      사용자들  이    파일 을    초기화했다
    lemmas     사용자    이    파일 을    초기화하다

A verb, an adjective or the copula keeps its endings, which become features. A particle is a word
of its own, unless it shares a syllable with the word before it (난 for 나는). Tags are the Sejong
corpus's.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexdb.analysis.korean.normalizing import ALLOMORPHS
from lexdb.analysis.spelling import normalize

_UPOS = {
    tag: upos
    for upos, tags in {
        "NOUN": "NNG NNB XR SL SH",
        "PROPN": "NNP",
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
    "씩 쯤 끼리 별 용 당 간 상 하 짜리 어치 께 네 여 전 후 중 내 외 시 때 안 밖 속 위 밑 앞 뒤 옆".split()  # noqa: SIM905
)
_PARTICLE_LEMMAS = {after_vowel: lemma for lemma, after_vowel in ALLOMORPHS.items()}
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

    @property
    def tag(self) -> str:
        """That of the morpheme which decides the word's class."""
        form, tag = self.morphemes[self.stem - 1][:2]
        if self.stem > 1:
            first = self.morphemes[0].tag
            if tag in ("XSN", "SN", *_ROOTS):
                return first if first in ("NNB", "NR", "NP", "SL") else "NNG"
            return tag
        return _FIXED_TAGS.get((form, tag), tag)

    @property
    def upos(self) -> str:
        upos = _UPOS.get(self.tag, "X")
        if upos == "SYM" and self.tag in ("SW", "SB"):
            form = self.morphemes[0].form
            return "NUM" if form[0].isdigit() else "X" if form[0].isalpha() else upos
        return upos

    @property
    def lemma(self) -> str:
        stem = normalize("".join(morpheme.form for morpheme in self.morphemes[: self.stem]))
        if self.tag in _PREDICATES:
            return stem + "다"
        return _PARTICLE_LEMMAS.get(stem, stem) if self.tag[0] == "J" else stem

    @property
    def xpos(self) -> str:
        return "+".join(morpheme.tag for morpheme in self.morphemes)

    @property
    def feats(self) -> str:
        feats = {}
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
        return "|".join(f"{name}={value}" for name, value in sorted(feats.items()))


def join_morphemes(morphemes: Iterable[Morpheme]) -> list[Word]:
    """Words in order, none empty and none overlapping another."""
    words: list[Word] = []
    for morpheme in morphemes:
        last = words[-1] if words else None
        if last is None or morpheme.start > last.stop:
            words.append(Word([morpheme], 1, morpheme.start, morpheme.stop))
            continue
        if last.stem == len(last.morphemes) and _derives(last, morpheme):
            last.stem += 1
        elif morpheme.start == last.stop and not _inflects(last, morpheme):
            words.append(Word([morpheme], 1, morpheme.start, morpheme.stop))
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
    # A noun of one syllable that is written against another is an affix in all but name: 정밀도.
    is_short = len(form) == 1 or word.stop - word.start == 1
    return is_short and tag in _ROOTS and before in _ROOTS


def _inflects(word: Word, morpheme: Morpheme) -> bool:
    if morpheme.tag == "XSN":
        return morpheme.form == _PLURAL and word.tag in (*_ROOTS, "NNB", "NP")
    is_ending = morpheme.tag[0] in "EZ"
    return word.start == word.stop or (is_ending and word.morphemes[-1].tag[0] in "VXEZ")
