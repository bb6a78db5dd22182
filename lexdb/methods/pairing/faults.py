"""What the characters of a pair show to be wrong with it, whatever its words mean."""

import re
from dataclasses import dataclass
from functools import cache

import regex

_FOLLOWING = bytes(range(0x80, 0xC0))  # the bytes of UTF-8 that continue a character
_NEXT = f"[{_FOLLOWING.decode('latin-1')}{_FOLLOWING.decode('cp1252', 'ignore')}]"
_MOJIBAKE = re.compile(
    "\ufffd+|(?:锟斤拷)+|\\?{4,}"
    # UTF-8 read as Windows-1252. French has a letter, a no-break space and a guillemet in earnest.
    f"|[ÂÃ]{_NEXT}|(?:[Ä-ß]{_NEXT}){{2,}}|â€|[à-ï](?![\xa0«»…“”’–—šž]{{2}}){_NEXT}{{2}}"
    "|(?:[縺繧繝][^縺繧繝]{1,2}){2,}|(?:[銇銈銉][^銇銈銉]{1,2}){2,}"  # its kana, as CP932 and GBK
    "|(?:[‚ƒ][^ ]){3,}|(?:[¤¥][¡-ÿ]){2,}"  # the kana of CP932 and EUC-JP, as Windows-1252
)
_MAY_BE_MOJIBAKE = re.compile(f"[\ufffd锟縺繧繝銇銈銉{_NEXT[1:]}")
_CODE = re.compile(r"(?::[\w:]+:)?`+[^`]*`+|<[^<>]*>|\S+://\S+")
_PLAIN_WORD = regex.compile(r"[(\"“‘'¿¡]?(\p{L}[\p{Ll}\p{Lo}\p{M}'’-]*)[)\"”,.;:?!]*")
_UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")
_LETTER, _HAN = regex.compile(r"\p{L}"), regex.compile(r"\p{Han}")
_KANA, _HIRAGANA = re.compile("[ぁ-ヺｦ-ﾝ]"), re.compile("[ぁ-ゖ]")
_NOT_LETTERS = bytes(code for code in range(128) if not chr(code).isalpha())
_NO_LETTERS = re.compile(r"[\W_]+")
_STOP = r"[.!?。．！？؟।]"
# A Japanese sentence shows its end by its predicate, with a full stop or without.
_FINISHED = re.compile(
    r"(?:[.!?。．｡！？؟।:：;；…」』\"”»)）\]]|[まで]す|ません|[ぁ-ん][たる]|[ょろ]う|[なさ]い|[のん]?だ)"
    r"[\s'’*`]*\Z"
)
_FULL_STOP = re.compile(rf"{_STOP}[\s\"”’»」』)）]*\Z")
_BETWEEN_SENTENCES = re.compile(r"[。！？](?=\s*\w)|(?<=[^\W\d]{3})[.!?]\s+(?=[^\Wa-z\d])")
_BRACKETED = re.compile(r"\([^()]*\)|（[^（）]*）")
# Articles, pronouns, conjunctions and the like.
_FUNCTION_WORDS = {
    lang: frozenset(words.split())
    for lang, words in {
        "en": "the a an and or of to in on at by for from with is are was were be been has have it "
        "this that not you he she we they my your his her as if will can do does no what which",
        "fr": "le la les un une des du de et ou à au aux en dans sur pour par avec est sont a ne "
        "pas je tu il elle nous vous ils ce cette que qui se mon ma son sa on très",
        "de": "der die das den dem des ein eine einen einem und oder zu in im an auf für von mit "
        "ist sind war was hat habe wird nicht ich du er sie es wir sich kein keine bitte sehr",
        "es": "el la los las un una y o a al de del en por para con es son está no que se su sus "
        "mi me lo le yo tu este esta muy",
        "it": "il lo la i gli le un una e o a al di del della in per con da è sono ha non che si "
        "mi questo questa molto",
        "pt": "o a os as um uma e ou de do da dos em no na por para com é são está não que se eu "
        "ele ela seu sua este esta muito",
        "nl": "de het een en of van te in op aan voor met is zijn was heeft wordt niet ik je hij "
        "zij we dat dit die er geen",
    }.items()
}
# Those of the other languages' that are words of this one too, and so say nothing against it.
_HOMOGRAPHS = {
    lang: frozenset(words.split())
    for lang, words in {
        "en": "con den die em er hat ma me met non par per pour son um van war yo",
        "fr": "an as dit dos es eu for if me met mi non or os si su sus te van",
        **dict.fromkeys(("da", "no", "nb", "nn"), "and for have her"),
        "de": "da her je las los per um will",
        "es": "as da das den di dos ha has he les os par si sur te une van",
        "it": "ce de do han ma me ne no or qui sa se son su sua te tu",
        "pt": "das for la las lo los me par si te tu une",
        "nl": "al been das den der des la las los ma me na os pas per war",
    }.items()
}
_ANY_FUNCTION_WORD = frozenset[str]().union(*_FUNCTION_WORDS.values())

LONGEST = 4000  # characters of a text that are read
FEW_CHARACTERS = 4  # of a script without spaces; fewer may be a name or a symbol
CLAUSE = 8  # such characters
PLAIN_SHARE = 0.7  # of the words of running text
STRAY_SHARE = 0.1  # of a text's letters: so few in its own script do not make it that language
# How much too short a side is, in units of the usual scatter, if it is cut short:
UNFINISHED = 1.8  # where it lacks the full stop that its language's other sentences have
FINISHED = 3.0  # where it has fewer sentences, or such a lack is common
SHORTFALL = 0.67  # and it has at most this share of the expected length
SHORTEST_WHOLE = 15  # characters of the other side


@dataclass(frozen=True)
class Language:
    code: str
    script: str | None  # Unicode's name for it, if the language has just one; `han` includes kana


def garbled_share(text: str, other: str) -> float:
    """How much of the text is mojibake or replacement characters that the other does not quote."""
    if "??" not in text and (text.isascii() or not _MAY_BE_MOJIBAKE.search(text)):
        return 0.0
    found = [each for each in _MOJIBAKE.findall(text) if each not in other]
    if other.rstrip().endswith(("?", "？")) and _LETTER.search(text):
        found = [each for each in found if each.strip("?")]
    return sum(map(len, found)) / len(text)


def is_copy(source: str, target: str) -> bool:
    if not 0.8 * len(source) - 2 <= len(target) <= 1.25 * len(source) + 2:
        return False
    return _NO_LETTERS.sub("", source).casefold() == _NO_LETTERS.sub("", target).casefold()


def is_running_text(text: str) -> bool:
    """Rather than a name, a title, a formula or code, which a translation may keep as it is."""
    text = _CODE.sub(" ", text).strip()
    if unspaced := len(_UNSPACED.findall(text)):
        is_clause = bool(_HIRAGANA.search(text) or _FULL_STOP.search(text))
        return unspaced >= (FEW_CHARACTERS if is_clause else 2 * CLAUSE)
    tokens = text.split()
    words = [found[1] for token in tokens if (found := _PLAIN_WORD.fullmatch(token))]
    small = sum(not word[0].isupper() for word in words[1:])
    if len(words) < max(PLAIN_SHARE * len(tokens), 2) or 2 * small < len(words) - 1:
        return False
    return len(words) >= 5 - 2 * text[0].isupper() - bool(_FULL_STOP.search(text))


def is_other_script(text: str, other: str, language: Language) -> bool:
    if language.script is None or (language.script == "latin" and text.isascii()):
        return False
    if language.code == "ja" and _KANA.search(text):
        return False
    if language.script == "latin" and _has_many_latin_letters(text):
        return False
    own = len(_letters_of(language.script).findall(text))
    if not own or (language.script == "latin" and own < STRAY_SHARE * len(_LETTER.findall(text))):
        # What is kept from the other side, with a remark or without, is a quotation.
        return is_running_text(text) and (own == 0 or text[:CLAUSE] not in other)
    if language.code == "ja":  # Chinese has characters that Japanese has not
        han = "".join(_HAN.findall(text))
        foreign = len(han) - len(han.encode("cp932", "ignore").decode("cp932"))
        return foreign >= max(2, 0.15 * len(han)) and len(han) >= FEW_CHARACTERS + 1
    return language.script == "han" and len(_HIRAGANA.findall(text)) >= max(3, own / 4)


def _has_many_latin_letters(text: str) -> bool:
    """A quick test that settles most texts."""
    letters = text.encode("ascii", "ignore").translate(None, _NOT_LETTERS)
    return len(letters) > STRAY_SHARE * len(text)


def has_foreign_grammar(text: str, language: Language) -> bool:
    """Whether its function words are of another of the commonest languages in Latin letters."""
    if language.script != "latin":
        return False
    words = text.split()
    found = _ANY_FUNCTION_WORD.intersection([*words[1:], *map(str.lower, words[:1])])
    own = _FUNCTION_WORDS.get(language.code, frozenset())
    foreign = found - own - _HOMOGRAPHS.get(language.code, frozenset())
    if len(foreign) < 2:
        return False
    # A language that is not listed shares short words with its neighbours, so only English is told.
    others = _FUNCTION_WORDS.values() if own else [{w for w in _FUNCTION_WORDS["en"] if len(w) > 2}]
    return is_running_text(text) and any(
        sum(len(word) > 1 for word in foreign & other) >= 2 + (not own) and not found & own - other
        for other in others
    )


def stops_early(text: str, other: str) -> bool:
    return bool(_FULL_STOP.search(other[-CLAUSE:])) and not _FINISHED.search(text[-CLAUSE:])


def is_cut_short(short: str, long: str, deviation: float, ratio: float, has_stops: bool) -> bool:
    """`deviation` is how much too short the one is, and `ratio` the usual one of their lengths.

    `has_stops` says that the short side's language seldom `stops_early` in this corpus.
    """
    if len(long) < SHORTEST_WHOLE or len(short) > SHORTFALL * ratio * len(long):
        return False
    if stops_early(short, long):
        return deviation >= (UNFINISHED if has_stops else FINISHED)
    breaks = [len(_BETWEEN_SENTENCES.findall(text)) for text in (short, long)]
    return deviation >= FINISHED and breaks[0] < breaks[1]


def without_glosses(text: str) -> str:
    """Without what stands in brackets, which a translator adds or drops freely."""
    if "(" not in text and "（" not in text:
        return text
    rest = _BRACKETED.sub("", text)
    return rest if _LETTER.search(rest) else text


@cache
def _letters_of(script: str) -> regex.Pattern[str]:
    return regex.compile(rf"[\p{{{script}}}{'ぁ-ヺｦ-ﾝ' * (script == 'han')}]")
