"""Languages: their codes from the names people write, and a guess from the text itself."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from lexdb.errors import UsageError

# The code, then its other names: ISO 639-2 and 639-3, English, the language's own, Japanese.
_LANGUAGES = """
ja jpn jp japanese japonais japanisch 日本語 日本文 和文 和訳 日文 日语 日語 日 和
en eng english anglais englisch 英語 英文 英訳 英语 英
zh zho chi cmn cn chinese mandarin 中文 汉语 漢語 简体中文 繁體中文 中国語 簡体字 繁体字
ko kor korean 한국어 韓国語 朝鮮語; fr fra fre french français フランス語 仏語
de deu ger german deutsch ドイツ語 独語; es spa spanish español スペイン語
it ita italian italiano イタリア語; pt por portuguese português ポルトガル語
ru rus russian русский ロシア語; nl nld dut dutch nederlands オランダ語
ar ara arabic العربية アラビア語; th tha thai ไทย タイ語; vi vie vietnamese ベトナム語
id ind indonesian インドネシア語; no nor norwegian norsk ノルウェー語; nb nob; nn nno
sv swe swedish svenska スウェーデン語; da dan danish dansk; fi fin finnish suomi
pl pol polish polski ポーランド語; cs ces cze czech čeština; sk slk slovak; sl slv slovenian
hu hun hungarian magyar; ro ron romanian; bg bul bulgarian; uk ukr ukrainian українська
el ell greek ギリシャ語; tr tur turkish türkçe トルコ語; he heb hebrew; fa fas pes persian
hi hin hindi ヒンディー語; bn ben bengali; ta tam tamil; te telugu; ur urd urdu; ne nep nepali
ms msa zsm malay マレー語; tl tgl fil tagalog filipino タガログ語; my mya burmese; km khm khmer
lo lao; mn mon mongolian モンゴル語; ca cat catalan; eu eus basque; gl glg galician; cy cym welsh
ga gle irish; is isl icelandic; et est estonian; lv lav latvian; lt lit lithuanian
hr hrv croatian; sr srp serbian; bs bos bosnian; mk mkd macedonian; sq sqi albanian
hy hye armenian; ka kat georgian; kk kaz kazakh; az aze azerbaijani; uz uzb uzbek; be belarusian
sw swa swahili; af afr afrikaans; am amh amharic; la lat latin ラテン語; eo epo esperanto
si sin sinhala; mr marathi; gu guj gujarati; kn kan kannada; bo bod tibetan; sa san sanskrit
yue cantonese 広東語; ain ainu アイヌ語; lzh 漢文
"""
_CODES = {name: row.split()[0] for row in re.split("[;\n]", _LANGUAGES) for name in row.split()}
_NUMBERING = {"id", "no"}
# No country is en, ja, ko or zh: `ja-en` is a pair of languages.
_TAG = re.compile(
    r"([a-z]{2,3})(?:[-_](?:han[st]|latn|cyrl|jpan|arab|(?!en|ja|ko|zh)[a-z]{2}|\d{3}))+"
)
_SUBTAGS = re.compile(r"[a-z]{2,3}(?:-[a-z]{3})?(?:-([a-z]{4}))?(?:-([a-z]{2}|\d{3}))?(?:-.*)?")
_CHINESE_SCRIPTS = {"CN": "Hans", "SG": "Hans", "TW": "Hant", "HK": "Hant", "MO": "Hant"}
_QUALIFIED = re.compile(r"(.+?) ?\(.*\)")

_SCRIPTS = {
    "latin": "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f\u1e00-\u1eff",
    "kana": "\u3041-\u3096\u30a1-\u30fa",
    "han": "\u3005\u3400-\u4dbf\u4e00-\u9fff\U00020000-\U0003ffff",
    "hangul": "\uac00-\ud7a3",
    "cyrillic": "\u0400-\u04ff",
    "greek": "\u0370-\u03ff",
    "hebrew": "\u05d0-\u05ea",
    "arabic": "\u0620-\u06d3",
    "devanagari": "\u0900-\u097f",
    "thai": "\u0e01-\u0e5b",
}
_WRITTEN_IN = {
    language: script
    for script, languages in {
        "han": "ja zh yue lzh",
        "hangul": "ko",
        "cyrillic": "ru uk bg be mk",
        "greek": "el",
        "hebrew": "he",
        "arabic": "ar fa ur",
        "devanagari": "hi mr ne",
        "thai": "th",
        "latin": "en fr de es it pt nl vi id no nb nn sv da fi pl cs sk sl hu ro tr ms tl ca la",
    }.items()
    for language in languages.split()
}
_SOLE_LANGUAGE = {"hangul": "ko", "greek": "el", "hebrew": "he", "thai": "th"}
_CANDIDATES = {"latin": ("en", "fr", "de", "es", "it", "pt", "nl"), "cyrillic": ("ru", "uk", "bg")}
# Function words that are no common word in a neighbouring language. They settle running English
# without the second or so that loading a dictionary takes.
_ENGLISH = re.compile(
    r"\b(?:the|and|that|this|with|from|you|your|she|his|they|it|are|were|have|not|which|what)\b"
)
# Articles, conjunctions and the like, which say what dictionary to try first.
_FUNCTION_WORDS = {
    "fr": "le les des du et est une je nous vous pas dans au",
    "de": "der das und ist ich nicht ein eine mit zu sie",
    "es": "el los las y es una por del está",
    "it": "il di che è gli della non sono per",
    "pt": "os não uma é um em com da",
    "nl": "het een van ik niet zijn op",
}
_SAMPLE = 50_000
_HAN_FOR_CHINESE = 20
_WORDS_TO_COMPARE = 5  # fewer do not repay the seconds that all the dictionaries take to load


def language_code(name: str) -> str | None:
    """`ja` for JA, ja-JP, jpn, Japanese or 日本語; None for what names no language.

    A bare `id` or `no` heads a column of numbers far more often than it names a language.
    """
    key = unicodedata.normalize("NFKC", name).strip().casefold()
    if key in _NUMBERING:
        return None
    match = _TAG.fullmatch(key) or _QUALIFIED.fullmatch(key)
    return _CODES.get(match[1] if match else key)


def given_language(name: str) -> str:
    """The code for what a user or a file states to be a language: any code will do."""
    code = language_code(name) or re.split("[-_]", name.strip().lower())[0]
    if not re.fullmatch("[a-z]{2,3}", code):
        raise UsageError(f"{name!r} is not a language; give a code such as ja or en")
    return code


def given_languages(names: Iterable[str]) -> tuple[str, ...]:
    """The codes for the names in --langs, which must differ."""
    codes = tuple(map(given_language, names))
    if len(set(codes)) < len(codes):
        raise UsageError(f"--langs names a language twice: {','.join(codes)}")
    return codes


def language_tag(name: str) -> str:
    """As `given_language`, with any script and region: `zh-TW` for zh_tw, `ja` for Japanese."""
    key = name.strip().lower().replace("_", "-")
    key = {"zh-chs": "zh-hans", "zh-cht": "zh-hant"}.get(key, key)  # .NET's older names
    found = _SUBTAGS.fullmatch(key)
    script, region = found.groups("") if found else ("", "")
    return "-".join(filter(None, (given_language(name), script.title(), region.upper())))


def tag_language(tag: str) -> str:
    return tag.partition("-")[0]


def is_variant(tag: str, asked: str) -> bool:
    """Whether text under one tag of a language will do for another: zh-Hant will for zh-TW."""
    pairs = zip(script_and_region(tag), script_and_region(asked), strict=True)
    return all(one == other for one, other in pairs if one and other)


def script_and_region(tag: str) -> tuple[str, str]:
    lang, *subtags = tag.split("-")
    script = next((subtag for subtag in subtags if len(subtag) == 4), "")
    region = next((subtag for subtag in subtags if len(subtag) < 4), "")
    return script or (_CHINESE_SCRIPTS.get(region, "") if lang == "zh" else ""), region


def main_script(texts: Iterable[str]) -> str | None:
    """The script that the texts are written in. Kana counts as `han`."""
    return _main_script(_count_scripts(_sample(texts)))


def script_of(lang: str) -> str | None:
    """The `main_script` of a language's texts, where it has just one."""
    return _WRITTEN_IN.get(lang)


def guess_language(texts: Iterable[str]) -> str | None:
    """The language of the texts, or None if they do not show it."""
    text = _sample(texts)
    counts = _count_scripts(text)
    script = _main_script(counts)
    if script == "han":
        return _japanese_or_chinese(text, counts)
    if script in _CANDIDATES:
        return _by_vocabulary(text, _CANDIDATES[script])
    return _SOLE_LANGUAGE.get(script or "")


def _sample(texts: Iterable[str]) -> str:
    taken, size = [], 0
    for text in texts:
        taken.append(text[:_SAMPLE])
        size += len(text) + 1
        if size >= _SAMPLE:
            break
    return unicodedata.normalize("NFKC", "\n".join(taken))


def _count_scripts(text: str) -> Counter[str]:
    if text.isascii():
        return Counter(latin=sum(map(str.isalpha, text)))
    return Counter(
        {name: sum(map(len, re.findall(f"[{span}]+", text))) for name, span in _SCRIPTS.items()}
    )


def _main_script(counts: Counter[str]) -> str | None:
    # One character of these scripts says as much as several letters, and technical Japanese is
    # full of Latin ones.
    weights = counts.copy()
    weights["han"] = 5 * (counts["han"] + weights.pop("kana", 0))
    weights["hangul"] *= 5
    script, weight = weights.most_common(1)[0]
    return script if weight else None


def _japanese_or_chinese(text: str, counts: Counter[str]) -> str | None:
    if counts["kana"] * 30 >= counts["han"]:
        return "ja"
    # A list of Japanese terms has no kana either. Chinese shows itself by characters that
    # Japanese does not use, or by its own function words.
    han = "".join(re.findall(f"[{_SCRIPTS['han']}]+", text))
    foreign = len(han) - len(han.encode("cp932", "ignore").decode("cp932"))
    grammatical = sum(map(han.count, "這們嗎沒很"))
    if len(han) >= _HAN_FOR_CHINESE and (foreign * 20 >= len(han) or grammatical * 200 >= len(han)):
        return "zh"
    return "ja" if counts["kana"] else None


def _by_vocabulary(text: str, candidates: tuple[str, ...]) -> str | None:
    words = re.findall(r"[^\W\d_]+", text.lower())
    if "en" in candidates and len(_ENGLISH.findall(text.lower())) * 16 >= len(words):
        return "en"
    from simplemma import is_known

    words = [word for word in words if len(word) > 1]
    words = words[:: len(words) // 400 + 1]
    if not words:
        return None
    if len(words) < _WORDS_TO_COMPARE:
        known = "en" in candidates and all(is_known(word, "en") for word in words)
        return "en" if known else None
    shares = {}
    counts = Counter(words)
    hits = {lang: sum(counts[w] for w in own.split()) for lang, own in _FUNCTION_WORDS.items()}
    for lang in sorted(candidates, key=lambda lang: -(20 * hits.get(lang, 0) // len(words))):
        shares[lang] = sum(is_known(word, lang) for word in words) / len(words)
        # Each further dictionary takes time to load, so a good enough answer ends the search.
        if shares[lang] >= (0.7 if 8 * hits.get(lang, 0) >= len(words) else 0.85):
            return lang
    first, second = sorted(shares, key=shares.__getitem__, reverse=True)[:2]
    return first if shares[first] >= max(0.7, shares[second] + 0.08) else None
