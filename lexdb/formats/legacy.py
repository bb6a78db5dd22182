"""Which legacy encoding some bytes are in.

Each is charged for the characters it yields that text seldom has, and the cheapest must win
clearly: general detectors always name a winner, even on a few ambiguous bytes.
"""

import re
from collections import Counter
from functools import lru_cache

from lexdb.errors import InputError
from lexdb.formats.decoding import MARK_ERRORS, UNDECODED, encoding_name
from lexdb.formats.files import InputFile

_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_SURELY_UTF8 = re.compile(rb"(?:[\xe3-\xe9][\x80-\xbf]{2}){5}|[a-z]\xe2\x80\x99[a-z]")
UTF8_AMONG_WESTERN = re.compile(
    rb"\xc3[\xa0-\xbf]|\xe2\x80[\x93-\xa6]|(?:[\xe3-\xe9][\x80-\xbf]{2}){2}"
)
_EUC_KATAKANA = re.compile(rb"(?:\x8e[\xa1-\xdf]){3,}")
_KANA = re.compile("[ぁ-ヶ]")
# In Western text read as an Asian encoding, an accent swallows the letter after it: don稚.
_STRANDED = re.compile(r"(?<=[A-Za-z])[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f](?=[a-z])")
_UNLIKE_KATAKANA = re.compile("(?<![ｳｶ-ﾄﾊ-ﾎ])ﾞ|(?<![ﾊ-ﾎ])ﾟ|(?<![ｱ-ﾟ])[ｧ-ｮ]|[､･](?![ｱ-ﾝ]{2})")
_UNLIKE_WESTERN = re.compile(
    r"[À-ÿ]{3,}|[^\0-\x7f]{4,}|(?<=[a-z])[À-ÖØ-ÞŠŽŒ]|[”»©®°±·•§µ](?=[^\W\d]{2})|”\w"
    r"|(?<![A-Z])[ÒÕÐ]"  # Mac Roman's quotes and dash
    r"|[^\0-\x7fÀ-ÿŠšŽžŒœ‘’“”„–—…•€£¥©®™°±§«»¡¿·½¼²µºª\xa0]"
)


def guess_legacy(file: InputFile, sample: bytes) -> str:
    texts = {
        encoding: sample.decode(encoding, MARK_ERRORS)
        for encoding in ("cp932", "euc_jp", "gb18030", "cp1252")
    }
    costs = {encoding: oddness(text, encoding) for encoding, text in texts.items()}
    # EUC-JP's half-width katakana would be common kanji in CP932, but all from one row.
    costs["cp932"] += 2 * sum(map(len, _EUC_KATAKANA.findall(sample))) / len(sample)
    # These two put kana at the same codes, and Japanese is far more often in the first.
    if is_japanese(texts["euc_jp"]):
        del costs["gb18030" if costs["euc_jp"] <= costs["gb18030"] + 0.02 else "euc_jp"]
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    if costs[best] <= 0.25 and costs[second] - costs[best] >= 0.1:
        return best
    likely = [encoding for encoding, cost in costs.items() if cost <= min(0.3, costs[best] + 0.1)]
    choices = " or ".join(f"--encoding {name.replace('_', '-')}" for name in likely)
    raise InputError(
        f"{file.name}, line {_line_of(file, _NOT_ASCII)}: the text is not UTF-8 and "
        f"does not show what it is; give {choices or 'its encoding with --encoding'}"
    )


def is_japanese(text: str) -> bool:
    return len(_KANA.findall(text)) * 20 >= len(text) - len(text.encode("ascii", "ignore"))


def oddness(text: str, encoding: str) -> float:
    """Roughly, the share of the non-ASCII characters that are out of place."""
    counts = Counter(re.findall(r"[^\0-\x7f]", text))
    cost: float = 2 * counts[UNDECODED]
    if encoding == "cp1252":
        cost += sum(map(len, _UNLIKE_WESTERN.findall(text)))
    else:
        chinese = encoding == "gb18030" and not is_japanese(text)
        cost += sum(n * _rarity(character, chinese) for character, n in counts.items())
        cost += len(_STRANDED.findall(text)) + len(_UNLIKE_KATAKANA.findall(text))
    return cost / max(counts.total(), 1)


@lru_cache(maxsize=1 << 15)
def _rarity(character: str, chinese: bool) -> float:
    """The national standards put punctuation and the common characters in rows of their own."""
    if "｡" <= character <= "ﾟ":
        return 0.15
    if character in "～－—–①②③":
        return 0
    row = character.encode("gb2312" if chinese else "euc_jp", "ignore")[:1]
    if row in (b"\xa1", b"\xa2", b"\xa3") or (row in (b"\xa4", b"\xa5") and not chinese):
        return 0
    return 0 if b"\xb0" <= row <= (b"\xd7" if chinese else b"\xcf") else 1


def refuse_mixture(file: InputFile, encoding: str) -> None:
    """A legacy decoder would turn UTF-8 lines further on into nonsense, without an error."""
    if line := _line_of(file, UTF8_AMONG_WESTERN if encoding == "cp1252" else _SURELY_UTF8):
        raise InputError(
            f"{file.name}, line {line}: this line is UTF-8 but others are "
            f"{encoding_name(encoding)}; convert them to one encoding, or keep one kind with "
            "--encoding utf-8 --skip-bad"
        )


def _line_of(file: InputFile, pattern: re.Pattern[bytes]) -> int | None:
    feeds = returns = 0
    for chunk in file.chunks():
        match = pattern.search(chunk)
        end = match.start() if match else len(chunk)
        feeds += chunk.count(b"\n", 0, end)
        returns += chunk.count(b"\r", 0, end)
        if match:
            return (feeds or returns) + 1
    return None
