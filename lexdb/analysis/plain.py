"""The `plain` analyser: words and dictionary lemmas for any language, with no trees."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib import metadata
from itertools import groupby

from lexdb.analysis.lemmatizers import load_lemmatizer
from lexdb.analysis.spelling import INVISIBLE, normalize
from lexdb.analysis.tokens import AnalyzerSpec, Token
from lexdb.errors import AnalyzerError

CACHED_FORMS = 200_000
LONGEST_WORD = 100

_HAN = "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
_HIRAGANA = "\u3041-\u3096\u309d\u309e"
_KATAKANA = "\u30a1-\u30fa\u30fc-\u30ff\uff66-\uff9f"
_LETTER = rf"[^\W_{_HAN}{_HIRAGANA}{_KATAKANA}]"
# The soft hyphen and the two joiners lie inside words, as in Persian and Sinhala.
_JOINERS = "\u00ad\u200c\u200d"
# Thai, Khmer and the like part their words with a zero-width space. Scripts with spaces do not.
_SPACED = "0-9A-Za-z\u00c0-\u052f\u1e00-\u1fff\uac00-\ud7a3"
_GIVEN_TOKEN = re.compile("[^ ]+")
_NUMBER = re.compile(r"\d+(?:[.,:/⁄\u066b\u066c]\d+)*")
_SYMBOLS = "#%&*/@§‰"  # punctuation to Unicode, symbols to UD

# Languages that simplemma lists under another code.
_DICTIONARIES = {"no": "nb", "bs": "hbs", "hr": "hbs", "sr": "hbs", "fil": "tl"}
# Languages whose apostrophe ends a word, as in l'homme.
_ELIDING = {"ca", "fr", "it"}
# No elided word is longer than lorsqu', which leaves aujourd'hui whole.
_ELIDED = rf"{_LETTER}{{1,6}}+['’](?={_LETTER})|"
# These are elided before a quotation or a number too, unless they are quoted themselves: 'd'.
_ELIDED_IN_FRENCH = r"(?<![^\s(«“])(?i:[cdjlmnst]|(?:jus|lors|puis)?qu)['’]|"
# Raise this whenever the rules come to analyse some text differently.
_RULES = 3


def version(spec: AnalyzerSpec) -> str:
    _refuse_model(spec)
    lemmas = f"simplemma {metadata.version('simplemma')}"
    return f"{lemmas}, Unicode {unicodedata.unidata_version}, rules {_RULES}"


def load(spec: AnalyzerSpec) -> "PlainAnalyzer":
    _refuse_model(spec)
    return PlainAnalyzer(spec.lang, spec.tokenized, spec.legacy)


def dictionary_code(lang: str) -> str:
    return _DICTIONARIES.get(lang, lang)


def _refuse_model(spec: AnalyzerSpec) -> None:
    if spec.model:
        raise AnalyzerError(f"the plain analyser takes no model; write plain, not {spec}")


class PlainAnalyzer:
    def __init__(self, lang: str, tokenized: bool, legacy: bool = False) -> None:
        lang = lang.lower().partition("-")[0]
        self._lemmatizer = load_lemmatizer(dictionary_code(lang), legacy)
        elided = _ELIDED if lang in _ELIDING else ""
        if lang == "fr" and not legacy:
            elided += _ELIDED_IN_FRENCH
        self._pattern = _GIVEN_TOKEN if tokenized else _token_pattern(elided)
        self._describe = lru_cache(CACHED_FORMS)(self._fields)

    def analyze(self, texts: Sequence[str]) -> list[list[Token]]:
        # Token's own constructor is a Python function, and would take a third of the time.
        new, describe = tuple.__new__, self._describe
        results = [
            [
                new(Token, (fields := describe(found[0]))[0] + found.span() + fields[1])
                for found in self._pattern.finditer(text)
            ]
            for text in texts
        ]
        return list(map(self._lemmatizer.revise, texts, results)) if self._lemmatizer else results

    def _fields(self, form: str) -> tuple[tuple[object, ...], tuple[object, ...]]:
        """Those of a token before its offsets, and those after."""
        word = normalize(form).replace("’", "'").strip() or form
        token = Token(form, word, _upos(word), 0, 0)
        if token.upos == "X" and self._lemmatizer and len(word) <= LONGEST_WORD:
            lemma = self._lemmatizer.lemma(word)
            token = token._replace(lemma=lemma, lexeme=self._lemmatizer.lexeme(lemma))
        elif token.upos == "X":
            token = token._replace(lemma=word.lower())
        return token[:3], token[5:]


def _upos(word: str) -> str:
    if _NUMBER.fullmatch(word):
        return "NUM"
    classes = {"S" if char in _SYMBOLS else unicodedata.category(char)[0] for char in word}
    if classes & {"L", "N"}:
        return "X"
    return "SYM" if "S" in classes else "PUNCT"


@cache
def _token_pattern(elided: str) -> re.Pattern[str]:
    marks, letter = _combining_marks(), _LETTER
    hidden = rf"(?<=[{_SPACED}])[{INVISIBLE}]++(?=[{_SPACED}]){letter}++"
    run = rf"{letter}++(?:(?=[^ -~])(?:{hidden}|[{marks}{_JOINERS}]++{letter}*+))*+"
    return re.compile(
        # The first choice only saves time: most words of most texts end here.
        r"[A-Za-z]++(?![^ ,.?!])"
        rf"|{elided}\d++(?:[.,:/．，\u066b\u066c]\d++)++"
        rf"|{run}(?:[-‐‑'’·״]{run})*+"
        rf"|[{_HAN}][{marks}]*+"
        rf"|[{_HIRAGANA}][{_HIRAGANA}{marks}]*+|[{_KATAKANA}][{_KATAKANA}{marks}]*+"
        r"|\.{2,}|-{2,}|[\U0001f1e6-\U0001f1ff]{2}"
        # Any other sign, with what makes one emoji of several code points.
        rf"|[^\s\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\u00ad]"
        rf"(?:(?=[^ -~])[{marks}\U0001f3fb-\U0001f3ff]|\u200d[^\w\s])*+"
    )


def _combining_marks() -> str:
    """Ranges for a character class: `re` has no name for marks, and `\\w` leaves them out."""
    ranges = ["\U000e0100-\U000e01ef"]
    chars = map(chr, range(0x300, 0x1F000))
    for category, group in groupby(chars, unicodedata.category):
        if category[0] == "M":
            run = list(group)
            ranges.append(f"{run[0]}-{run[-1]}")
    return "".join(ranges)
