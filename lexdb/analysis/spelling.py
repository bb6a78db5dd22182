"""Which spellings count as the same. Text is stored as given; this is for lemmas and matching."""

import re
import unicodedata

# Soft hyphen, zero-width space, word joiner and its older form. They only govern line breaks.
INVISIBLE = "\u00ad\u200b\u2060\ufeff"
# Text from PDFs has radicals for the kanji that look like them. NFKC folds the Kangxi radicals, but
# not those from U+2E80 on. These are their values of Unicode's Equivalent_Unified_Ideograph.
_RADICALS = (
    "⺀厂乛乚乙亻冂𠘨刀刂卜㔾小小兀尣尢𡯂巳幺彑彐忄心扌攵⺚旡日月歺母民氵氺灬爫爫丬牛"
    "犭王𤴔目示礻𥫗糹纟罓罒㓁冗𦉫羊𦍌𦍋耂肀聿肉𦥑艹艹艹虎衤覀西见角𧢲讠贝𧾷车辶辶辶邑"
    "钅長镸长门𨸏阝雨青韦页风飞食𩙿飠饣𩠐马骨鬼鱼鸟卤麦黄黾斉齐歯齿竜龙龜亀龟"
)
# CP932 and the JIS encodings decode one wave dash as U+FF5E and U+301C. NFKC would turn the
# first into an ASCII tilde and keep the second, so they are united before it.
_BEFORE_NFKC = (
    {0xFF5E: "\u301c"} | dict(enumerate(_RADICALS, 0x2E80)) | dict.fromkeys(map(ord, INVISIBLE), "")
)
_NEEDS_MORE = re.compile(f"[{''.join(map(chr, _BEFORE_NFKC))}]")
_QUOTES = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"'})


def normalize(text: str) -> str:
    """NFKC, with one wave dash, kanji for radicals, and nothing invisible unless that is all."""
    if text.isascii():
        return text
    prepared = text.translate(_BEFORE_NFKC) if _NEEDS_MORE.search(text) else text
    return unicodedata.normalize("NFKC", prepared) or text


def match_key(text: str) -> str:
    """What is left of a spelling when width, case and the shape of quotes are ignored."""
    return text.lower() if text.isascii() else normalize(text).casefold().translate(_QUOTES)
