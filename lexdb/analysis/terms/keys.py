"""The keys by which a word of a text meets a word of a term: its form, lemma, lexeme and stem.

A term's key is those of its words joined, so that e-mail, file name and ユーザー・ガイド are found
however they are divided. Loose keys are for a translation, which is expected to be there and may
have changed its part of speech.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lexdb.analysis import load_analyzer
from lexdb.analysis.spelling import match_key
from lexdb.analysis.stems import lemmatizer, stemmer
from lexdb.analysis.tokens import FORMATTING, AnalyzerSpec, Token
from lexdb.methods.characters import simplified

HYPHENS = "‐‑-"  # in this order for a character class
LEAST_STEM = 3

_SEPARATORS = re.compile(rf"[\s・{HYPHENS}]+")
_PART = re.compile(f"[^{HYPHENS}]+")
_GAP = re.compile("[…~〜]+|\\.{3}")
# What a dictionary's `take a photo` and `keep one's promise` have in place of a text's own words.
_STAND_INS = re.compile(
    r"^(?:to|an?|the) (?=\w)|(?<= )(?:an?|the|(?:some)?one['’]s|some(?:one|body|thing)|s[bt]h?) "
)
_ENGLISH_ENDING = re.compile(r"(?<=\w{3})(?:ing|ed|e?s)\Z")
_CONTINUATIVE = dict(zip("うくぐすつぬぶむる", "いきぎしちにびみり", strict=True))
_ACRONYMS = re.compile("[A-Z]{2,}s")
# Between a verb and the noun of its action, and the vowel change that Spanish stems keep.
_ALTERNATIONS = {
    "de": [
        (r"(?<=\w{3})(?:en|(?<=e[lr])n)\Z", "ung"),
        (r"(?<=\w{3})ung\Z", "en"),
        (r"(?<=\we[lr])ung\Z", "n"),
    ],
    "es": [
        (r"(?<=\w{3})ar\Z", "ación"),
        (r"(?<=\w{3})ación\Z", "ar"),
        (r"ue(?=[^aeiou]{2,3}\Z)", "o"),
        (r"ie(?=[^aeiou]{2,3}\Z)", "e"),
    ],
}
_SYLLABLES = re.compile("[\u3400-\u9fff]{3,12}|[가-힣]{3,12}")
_LIGHT_VERB = re.compile(r"(?<=..)(?:하|되|시키)다\Z")
_TOPIC_PARTICLES = ("は", "も")  # they take the place of が and を
_REMEMBERED = 1 << 16


class Word(NamedTuple):
    """A token, or a part of one."""

    start: int
    stop: int
    keys: frozenset[str]
    token: Token
    position: int  # the token's, from 1


def fold(text: str) -> str:
    return _SEPARATORS.sub("", match_key(text))


def without_stand_ins(term: str, lang: str) -> str:
    term = _GAP.sub(" ", term)
    return (_STAND_INS.sub("", term) if lang == "en" else term).strip()


class Keys:
    def __init__(self, spec: AnalyzerSpec, loose: bool) -> None:
        self._spec, self._lang, self._loose = spec, spec.lang, loose
        plain = spec.name == "plain" and spec.lang != "ja"
        self._lemma = lemmatizer(spec.lang) if plain else None
        self._stem = stemmer(spec.lang) if plain else None
        self._of_word = lru_cache(_REMEMBERED)(self._word_keys)
        self._parts = lru_cache(_REMEMBERED)(self._split)

    def words(self, tokens: Sequence[Token]) -> Iterator[Word]:
        """Formatting is no word. A placeholder or a piece of code has only its form."""
        for position, token in enumerate(tokens, 1):
            if token.xpos == FORMATTING or not (form := fold(token.form)):
                continue
            if token.upos in ("SYM", "PUNCT"):
                yield Word(token.start, token.stop, frozenset([form]), token, position)
                continue
            keys = self._of_word(token.form, token.lemma, token.lexeme, token.upos)
            yield Word(token.start, token.stop, keys, token, position)
            for start, stop, keys in self._parts(token.form):
                yield Word(token.start + start, token.start + stop, keys, token, position)

    def of_term(self, tokens: Sequence[Token]) -> set[str]:
        levels = [self._term_keys(token) for token in tokens if fold(token.form)]
        return {"".join(level) for level in zip(*levels, strict=True)} - {""}

    def _term_keys(self, token: Token) -> tuple[str, ...]:
        form = fold(token.form)
        if token.upos in ("SYM", "PUNCT"):
            return (form,) * 4
        base = fold(token.lexeme or token.lemma)
        if self._lang == "ja":
            noun = _shortened(base)
            return form, base, noun, _continuative(noun, token.upos) if self._loose else noun
        if self._spec.name == "kiwi":
            return form, base, _verbal_noun(base) if self._loose else base, base
        # The terms `setting` and `advanced` are not the verbs set and advance.
        if self._spec.name != "plain" and token.upos != "NOUN" and fold(token.lemma) != form:
            base = form
        lemma = fold(token.lemma) if self._loose else base
        return form, base, lemma, self._stemmed(token.form)

    def _word_keys(self, form: str, lemma: str, lexeme: str, upos: str) -> frozenset[str]:
        keys = {fold(each) for each in (form, lemma, lexeme)}
        if self._lang == "ja":
            keys |= set(map(_shortened, keys))
            if upos == "ADP" and form in _TOPIC_PARTICLES:
                keys |= {"が", "を"}
            if self._loose:
                keys.add(_continuative(fold(lexeme), upos))
        elif self._spec.name == "kiwi":
            keys |= set(map(_verbal_noun, keys))
        elif self._spec.name == "plain":
            lower = match_key(form)
            if self._lemma:  # a capital may only begin the sentence
                keys.add(fold(self._lemma(lower)))
            if self._loose or not self._is_known(form):
                keys.add(self._stemmed(form))
            if _ACRONYMS.fullmatch(form):
                keys.add(fold(form[:-1]))
            if self._loose:
                keys.add(self._stemmed(lemma))
                keys |= {
                    related
                    for pattern, replacement in _ALTERNATIONS.get(self._lang, ())
                    for key in keys
                    if (related := re.sub(pattern, replacement, key)) != key
                }
        elif self._lang == "en":
            if upos == "PROPN" and not form.islower():  # as the nouns of a heading are tagged
                (common,) = load_analyzer(self._spec).analyze([form.lower()])
                keys.update(fold(t.lexeme or t.lemma) for t in common if len(common) == 1)
            if self._loose or (upos == "PROPN" and form.endswith("s")):
                keys.update(_uninflected(fold(form)))
        return frozenset(keys - {""})

    def _stemmed(self, form: str) -> str:
        stem = fold(self._stem(match_key(form))) if self._stem else ""
        return stem if len(stem) >= LEAST_STEM else fold(form)

    def _is_known(self, form: str) -> bool:
        from simplemma import is_known

        return self._lemma is not None and is_known(form, self._lang)

    def _split(self, form: str) -> list[tuple[int, int, frozenset[str]]]:
        """The parts between hyphens, and for loose keys those of a CJK word."""
        spans = [found.span() for found in _PART.finditer(form)]
        if self._loose and self._spec.name == "mecab" and len(spans) == 1 < len(form):
            spans = _morphemes(form)
        if self._loose and self._spec.name in ("jieba", "kiwi") and _SYLLABLES.fullmatch(form):
            return _halves(form, simplified(form) if self._spec.name == "jieba" else form)
        if len(spans) < 2:
            return []
        parts = [form[start:stop] for start, stop in spans]
        found = []
        analysed = load_analyzer(self._spec).analyze(parts)
        for span, part, tokens in zip(spans, parts, analysed, strict=True):
            own = tokens[0] if len(tokens) == 1 else Token(part, part, "X", *span)
            found.append((*span, self._of_word(part, own.lemma, own.lexeme, own.upos)))
        return found


def _morphemes(word: str) -> list[tuple[int, int]]:
    """東京都 is 東京 and 都, so it does not hold 京都."""
    from lexdb.analysis.japanese.ipadic import unidic

    spans, stop = [], 0
    for line in unidic()(word).split("\n"):
        surface, tab, _ = line.partition("\t")
        if tab and surface and (start := word.find(surface, stop)) >= 0:
            spans.append((start, stop := start + len(surface)))
    return spans


def _halves(word: str, spelling: str) -> list[tuple[int, int, frozenset[str]]]:
    """The beginnings and ends of a compound: 管理器 holds 管理, and 기본값 holds 값.

    One syllable begins too many words to count: 表达式 holds no 表.
    """
    size = len(word)
    spans = [*((0, stop) for stop in range(2, size)), *((start, size) for start in range(1, size))]
    return [(a, b, frozenset([word[a:b], spelling[a:b]])) for a, b in spans]


def _verbal_noun(word: str) -> str:
    """삭제 of 삭제하다 and 삭제되다."""
    return _LIGHT_VERB.sub("", word)


def _shortened(word: str) -> str:
    """保存 of 保存する, and メモリ of メモリー."""
    return word.removesuffix("する").removesuffix("ー") if len(word) > 3 else word


def _continuative(verb: str, upos: str) -> str:
    """The form that is also a noun: 呼び出し of 呼び出す, and 切り替え of 切り替える."""
    if upos != "VERB" or len(verb) < 3 or verb[-1] not in _CONTINUATIVE or verb.endswith("する"):
        return verb
    if verb[-1] == "る" and verb[-2] in "いきぎじちびみりえけげせぜてでねべめれ":
        return verb[:-1]
    return verb[:-1] + _CONTINUATIVE[verb[-1]]


def _uninflected(word: str) -> list[str]:
    """For the `saving` that is tagged as a noun, and the `Files` that is taken for a name."""
    if not (ending := _ENGLISH_ENDING.search(word)):
        return []
    stem = word[: ending.start()]
    if ending[0] == "s":
        return [stem]
    return [stem, stem + "e", stem[:-1] if stem[-1] == stem[-2] else re.sub("i$", "y", stem)]
