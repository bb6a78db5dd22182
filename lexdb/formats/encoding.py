"""Which encoding a file is in.

A byte-order mark settles it, and so does an XML declaration that the bytes bear out. Otherwise the
lines that are not ASCII decide, however far in they come.

Each legacy encoding is charged for the characters it yields that text seldom has, and the
cheapest must win clearly: general detectors always name a winner, even on a few ambiguous bytes.
"""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from lexdb.errors import InputError, UsageError
from lexdb.formats.files import InputFile

UNDECODED = "\udfff"  # stands for bytes that are not in the encoding; no decoder yields it
MARK_ERRORS = "lexdb.mark"
NAMES = {"cp1252": "Windows-1252", "euc_jp": "EUC-JP", "iso2022_jp_ext": "ISO-2022-JP"}

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"\x84\x31\x95\x33": "gb18030",
}
_ALIASES = {"windows-31j": "cp932", "utf-8-sig": "utf-8", "iso2022_jp": "iso2022_jp_ext"}
# Windows adds characters such as ① to these encodings, and calls the result by the same name.
_SUPERSETS = {"euc_jp": "euc_jis_2004", "shift_jis": "cp932"}
_BINARY = (b"%PDF-", b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\x89PNG", b"\xff\xd8\xff", b"(\xb5/\xfd")
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^<>]*encoding\s*=\s*["']([\w.:-]+)["']""")
# What Windows writes under these names.
_AS_WRITTEN = {
    "shift_jis": "cp932",
    "iso8859-1": "cp1252",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc_kr": "cp949",
    "big5": "cp950",
}
_EVIDENCE = 1 << 16
_ENDLESS = 32 << 20  # bytes without a line end: far past the limit on a line, so look no further
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_JIS_ESCAPE = re.compile(rb"\x1b(?:\$[@B]|\(I)")
_SURELY_UTF8 = re.compile(rb"(?:[\xe3-\xe9][\x80-\xbf]{2}){5}|[a-z]\xe2\x80\x99[a-z]")
_UTF8_AMONG_WESTERN = re.compile(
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


def _mark(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    if superset := _SUPERSETS.get(error.encoding):
        with suppress(UnicodeError):
            character = error.object[error.start : error.start + 2].decode(superset)
            if superset == "cp932" or error.object[error.start] == 0xAD:
                return character, min(error.start + 2, len(error.object))
    if error.encoding.startswith(("utf-16", "utf-32")):
        return UNDECODED, error.end
    return UNDECODED, error.start + 1  # a broken character must not swallow the line end after it


codecs.register_error(MARK_ERRORS, _mark)


def encoding_name(encoding: str) -> str:
    return NAMES.get(encoding, re.sub("-[LB]E$", "", encoding.upper()))


def is_binary(file: InputFile) -> bool:
    start = file.start(4096)
    if start.startswith(_BINARY):
        return True
    controls = len(re.findall(rb"[\0-\x08\x0e-\x1a]", start))
    return controls > 16 + len(start) // 12 and not (_marked(start) or _wide(start))


def find_encoding(file: InputFile, given: str | None = None) -> str:
    """The name of the codec to read a file with. `given` is the user's --encoding."""
    start = file.start(4096)
    marked = _marked(start)
    if given:
        codec = _codec(given)
        if marked or codec in ("utf-16", "utf-32"):
            # One --encoding serves several files, and a file's own mark cannot be wrong.
            return marked or _wide(start) or f"{codec}-le"
        return codec
    if encoding := marked or _wide(start):
        return encoding
    lines = list(_telling_lines(file))
    if 2 * sum(bool(_JIS_ESCAPE.search(line)) for line in lines) > len(lines):
        return "iso2022_jp_ext"
    if declared := _declared(start, lines):
        return declared
    if _mostly_utf8(lines):
        return "utf-8"
    encoding = _legacy(file, b"\n".join(lines))
    _refuse_mixture(file, encoding)
    return encoding


def _codec(given: str) -> str:
    try:
        codec = codecs.lookup(_ALIASES.get(given.lower(), given)).name
        b"a".decode(codec, MARK_ERRORS)  # base64 and the like are codecs too
    except (LookupError, ValueError):
        raise UsageError(
            f"there is no encoding {given!r}; --encoding takes a name such as utf-8 or cp932"
        ) from None
    return _ALIASES.get(codec, codec)


def _declared(start: bytes, lines: list[bytes]) -> str | None:
    """Editors convert a file and leave its declaration as it was, so the bytes must agree."""
    if not (found := _DECLARATION.match(start)):
        return None
    sample = b"\n".join(lines)
    try:
        codec = _codec(found[1].decode().lower().removeprefix("x-"))
        codec = _AS_WRITTEN.get(codec, codec)
        if codec.startswith("utf") or found[0].decode(codec) != found[0].decode():
            return None
        text = sample.decode(codec, MARK_ERRORS)
    except (UsageError, UnicodeError):
        return None
    if _mostly_utf8(lines) and (len(text) == len(sample) or _UTF8_AMONG_WESTERN.search(sample)):
        return None
    if 20 * text.count(UNDECODED) > len(text) - len(text.encode("ascii", "ignore")):
        return None
    if codec in ("cp932", "cp1252") and _cost(text, codec) > 0.25:
        for other in ("cp932", "euc_jp"):
            reading = sample.decode(other, MARK_ERRORS)
            if _is_japanese(reading) and _cost(reading, other) < 0.1:
                return other
    return codec


def _marked(start: bytes) -> str | None:
    return next((encoding for bom, encoding in _BOMS.items() if start.startswith(bom)), None)


def _wide(start: bytes) -> str | None:
    """UTF-16 without a mark, told from 8-bit text with a stray NUL by the text it yields."""
    if b"\0" not in start:
        return None
    shares = {}
    for encoding in ("utf-16-le", "utf-16-be"):
        text = start.decode(encoding, "replace")
        if text.count("\ufffd") <= 1 and text.count("\0") * 10 <= len(text):
            ordinary = len(re.findall("[\t\n\r -\u04ff\u3000-\u30ff]", text))
            whole_lines = text.count("\n") > max(1, start.count(b"\n") / 2)
            shares[encoding] = ordinary / len(text) + whole_lines
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] > 0.4 else None


def _telling_lines(file: InputFile) -> Iterator[bytes]:
    """The first lines that are not plain ASCII."""
    size, unbroken, rest = 0, 0, b""
    for chunk in file.chunks():
        chunk = rest + chunk
        end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1
        unbroken = 0 if end else unbroken + len(chunk) - len(rest)
        if unbroken > _ENDLESS:
            return
        if len(chunk) - end > _EVIDENCE:
            end = len(chunk)
        chunk, rest = chunk[:end], chunk[end:]
        if chunk.isascii() and b"\x1b" not in chunk:
            continue
        for line in chunk.splitlines():
            if not line.isascii() or _JIS_ESCAPE.search(line):
                yield line
                size += len(line)
                if size > _EVIDENCE:
                    return
    if not rest.isascii() or _JIS_ESCAPE.search(rest):
        yield rest


def _mostly_utf8(lines: list[bytes]) -> bool:
    """Legacy text is seldom valid UTF-8 for a whole line, or for most of its characters."""
    texts = [line.decode("utf-8", "replace") for line in lines]
    whole = [text for text in texts if "\ufffd" not in text]
    text = "".join(texts)
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= 2 * bad or 2 * len(whole) >= len(texts)


def _legacy(file: InputFile, sample: bytes) -> str:
    texts = {
        encoding: sample.decode(encoding, MARK_ERRORS)
        for encoding in ("cp932", "euc_jp", "gb18030", "cp1252")
    }
    costs = {encoding: _cost(text, encoding) for encoding, text in texts.items()}
    # EUC-JP's half-width katakana would be common kanji in CP932, but all from one row.
    costs["cp932"] += 2 * sum(map(len, _EUC_KATAKANA.findall(sample))) / len(sample)
    # These two put kana at the same codes, and Japanese is far more often in the first.
    if _is_japanese(texts["euc_jp"]):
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


def _is_japanese(text: str) -> bool:
    return len(_KANA.findall(text)) * 20 >= len(text) - len(text.encode("ascii", "ignore"))


def _cost(text: str, encoding: str) -> float:
    """Roughly, the share of the non-ASCII characters that are out of place."""
    counts = Counter(re.findall(r"[^\0-\x7f]", text))
    cost: float = 2 * counts[UNDECODED]
    if encoding == "cp1252":
        cost += sum(map(len, _UNLIKE_WESTERN.findall(text)))
    else:
        chinese = encoding == "gb18030" and not _is_japanese(text)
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


def _refuse_mixture(file: InputFile, encoding: str) -> None:
    """A legacy decoder would turn UTF-8 lines further on into nonsense, without an error."""
    if line := _line_of(file, _UTF8_AMONG_WESTERN if encoding == "cp1252" else _SURELY_UTF8):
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
