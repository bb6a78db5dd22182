"""Whether two texts state different numbers, however each writes them.

A number has several readings: 1,500 is 1500 or 1.5, 3万 is 30000, and 平成5年 is 5 or 1993. Two
texts differ if each states a number of which the other has no reading. A number on one side alone
is no fault, since translators add dates and drop counts.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

_KANJI = "〇零 一壱 二弐两 三参 四 五 六 七 八 九"
_KANJI_DIGITS = {kanji: n for n, forms in enumerate(_KANJI.split()) for kanji in forms}
_SMALL = {"十": 10, "廿": 20, "百": 100, "千": 1000, "백": 100, "천": 1000}
_LARGE = {"万": 1e4, "萬": 1e4, "만": 1e4, "億": 1e8, "亿": 1e8, "억": 1e8, "兆": 1e12}
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911}
_CARDINALS = """zero one two three four five six seven eight nine ten eleven twelve thirteen
fourteen fifteen sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty
ninety"""
_ORDINALS = """zeroth first second third fourth fifth sixth seventh eighth ninth tenth eleventh
twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
thirtieth fortieth fiftieth sixtieth seventieth eightieth ninetieth"""
_MONTHS = "january february march april may june july august september october november december"
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
_VALUES = [*range(20), *range(20, 100, 10)]
_COUNTS = dict(zip(_CARDINALS.split(), _VALUES, strict=True))
_NUMERALS = _COUNTS | dict(zip(_ORDINALS.split(), _VALUES, strict=True))
_MONTH_NUMBERS = {name[:size]: n for n, name in enumerate(_MONTHS.split(), 1) for size in (3, 9)}
# Words that a translation may give as digits.
_IMPLIED = {
    **_MONTH_NUMBERS,
    **{name: n for n, name in enumerate(_ROMAN.split(), 1)},
    **{"a": 1, "an": 1, "once": 1, "single": 1, "twice": 2, "both": 2, "double": 2, "half": 30},
    **{"quarter": 15, "noon": 12, "midnight": 12, "decade": 10, "century": 100, "dozen": 12},
}
_SCALES = {"hundred": 100, "thousand": 1e3, "million": 1e6, "billion": 1e9, "trillion": 1e12}
_NUMBER_WORDS = {*_NUMERALS, *_SCALES, *(f"{scale}s" for scale in _SCALES)}
# What follows digits and multiplies them, also in the languages that borrow these words.
_FACTORS: dict[str, list[float]] = {
    "hundred": [100],
    "thousand|tausend|mille\\b|mil\\b|тыс|k\\b": [1e3],
    "mill?i[oó]|mill[oó]n|milh|mio\\b|млн|миллион|m\\b": [1e6],
    "bill?i?[oó]n|mill?iard|mrd|млрд|миллиард|bn?\\b": [1e9, 1e12],
    "trillion": [1e12],
    "割": [10],
    "dozen|ダース": [12],
    "hours?\\b|時間": [60],
}
_FACTOR = re.compile("[ -]?(?:" + "|".join(f"({each})" for each in _FACTORS) + ")")
_POWERS = "".join([*_SMALL, *_LARGE])
_DIGITS = r"\d\d*(?:[.,]\d+|[ '、]\d{3}(?!\d))*"
_NUMERAL = f"[{''.join(_KANJI_DIGITS)}{_POWERS}]"
# After a numeral, a date's digits start a new number, except in 1万2000年. Korean adds a space.
_REST = rf"(?:(?<=[만억]) )?{_DIGITS}(?![\d年月日])|(?<=[万億])\d+(?=年)"
_NUMBER = re.compile(rf"(?:{_DIGITS})?(?:{_NUMERAL}+(?:{_REST})?)+|{_DIGITS}")
_IN_DIGITS, _HAS_NUMERAL = re.compile(_DIGITS), re.compile(_NUMERAL).search
_PIECE = re.compile(r"\d+(?:\.\d+)?|\D")
_DIGIT = re.compile(r"\d")
_WORD = re.compile("[a-z]+")
_COUNTER = re.compile("[人個年月日時分秒円回歳冊本枚台匹つ]")
_FINAL_KANJI = re.compile(r"[\u4e00-\u9fff] ?\Z")
_PLACEHOLDER = re.compile(r"%\d+\$?|\{\d+\}")
_YEAR = re.compile(r"(?<![\d,.])(\d{3}(?=年)|1\d{3}(?!\d))|\bin (\d{3})\b")
_DATE = re.compile(r"(?<!\d)(\d\d?)月(\d\d?)日")
_OF_A_DATE = re.compile(r"(?:[〜~、-]\d+)?[年月日]")
_OLD_UNITS = tuple("尺寸丈里町坪斗升石貫匁")  # which translators convert
_STATED = re.compile(r"[1-9](?<![\d.,'、].)(?<!\d .)\d{0,8}[.,]?(?: [a-z(]|\)|\Z)")
GREGORIAN = 1873  # Japan's earlier dates are lunar, and translators convert them
LONGEST = 30  # characters of a number


class Number(NamedTuple):
    readings: frozenset[float]
    parts: frozenset[float] = frozenset()  # of what may be a date, a version or a list
    in_digits: bool = False
    is_stated: bool = False  # surely a number, which a translation should have


def numbers_differ(source: str, target: str) -> bool:
    if not (_DIGIT.search(source) or _DIGIT.search(target)):
        return False
    texts = [unicodedata.normalize("NFKC", text).lower() for text in (source, target)]
    if _all_agree(*texts) or _all_agree(*texts[::-1]):
        return False
    is_lunar = _is_lunar(*texts) or _is_lunar(*texts[::-1])
    ours, theirs = ([*_numbers(text, is_lunar)] for text in texts)
    lone = _unmatched(ours, theirs), _unmatched(theirs, ours)
    if all(any(number.in_digits for number in side) for side in lone):
        return True
    # A word is held against digits only where there is nothing else that either could stand for.
    stated = [sum(number.is_stated for number in side) for side in (ours, theirs)]
    return all(lone) and stated == [1, 1]


def _all_agree(text: str, other: str) -> bool:
    """A quick test that settles most pairs, by a side that has no kanji numerals.

    It has no digits and no number words. Or the other has all its numbers written just so, and one
    of them is stated, so that a number word cannot be held against it.
    """
    if "%" in text + other or "{" in text + other or (not text.isascii() and _HAS_NUMERAL(text)):
        return False
    written = _IN_DIGITS.findall(text)
    if not written:
        return _COUNTS.keys().isdisjoint(_WORD.findall(text))
    if not _STATED.search(text) or max(map(len, written)) > LONGEST:
        return False
    return {*written} <= {*_NUMBER.findall(other)}


def _is_lunar(text: str, other: str) -> bool:
    """By an early year, or by a date that the other text has on another day of a later month."""
    if "旧暦" in text or any(int(a or b) < GREGORIAN for a, b in _YEAR.findall(text)):
        return True
    return any(
        not re.search(rf"\b{int(day)}(?!\d)", other)
        and any(
            (_MONTH_NUMBERS.get(w, -1) - 1) in (int(month) % 12, (int(month) + 1) % 12)
            for w in _WORD.findall(other)
        )
        for month, day in _DATE.findall(text)
    )


def _unmatched(numbers: list[Number], others: list[Number]) -> list[Number]:
    known = {value for other in others for value in other.readings | other.parts}
    return [
        number
        for number in numbers
        if number.is_stated
        and known.isdisjoint(number.readings)
        and not (number.parts and number.parts <= known)
    ]


def _numbers(text: str, is_lunar: bool) -> Iterator[Number]:
    text = _PLACEHOLDER.sub(" ", text)
    for found in _NUMBER.finditer(text):
        if len(found[0]) <= LONGEST:
            before, after = text[max(found.start() - 4, 0) : found.start()], text[found.end() :]
            number = _number(found[0], before, after[:12])
            if is_lunar and _OF_A_DATE.match(after):
                year = max(number.readings)
                if year < 100:
                    number = number._replace(is_stated=False)
                elif "月" in after[:12]:  # the last months of a lunar year lie in the next
                    number = number._replace(readings=number.readings | {year + 1})
            yield number
    yield from _in_words(_WORD.findall(text))


def _number(written: str, before: str, after: str) -> Number:
    value, other, groups = _values(written)
    in_digits, values = bool(groups), {value, other}
    is_stated = in_digits or (value > 1 and bool(_COUNTER.match(after)) and not _is_kanji(before))
    if factor := _FACTOR.match(after):
        factors = list(_FACTORS.values())[(factor.lastindex or 1) - 1]
        values |= {each * times for each in values for times in factors}
    if after.startswith("年") and value < 100 and _is_kanji(before):
        era = _ERAS.get(before.rstrip()[-2:])
        values.add((era or 0) + value)
        # An older era's first year is not known here, and an era's decade straddles two.
        is_stated = is_stated and era is not None and not after.startswith("年代")
    if 1000 <= value < 2100:
        values.add(value % 100)  # the '80s, 1914–18
        if after.startswith(("年代", "s")):
            values.add(value // 100 + 1)  # as a century
    if 12 <= (hour := float(groups[0]) if groups else value) <= 24 and re.match(
        r"\d*(?:[時时点시:h]| uhr|\.\d\d\b)", written + after
    ):
        values.add(hour - 12)
    if 1 <= value < 12 and re.match(r"(?::\d\d)? ?p\.?m\b", after):
        values.add(value + 12)
    is_zero = value == 0 and before.endswith(":")  # the minutes of a full hour
    parts = frozenset(map(float, groups if len(groups) > 1 else ()))
    if not in_digits and len(written) == 2:  # 二三日 is two or three days
        parts = frozenset(_KANJI_DIGITS.get(each, value) for each in written)
    readings = frozenset(round(each, 6) for each in values)
    return Number(
        readings, parts, in_digits, is_stated and not (is_zero or after.startswith(_OLD_UNITS))
    )


def _is_kanji(before: str) -> bool:
    return bool(_FINAL_KANJI.search(before))


@lru_cache(1 << 14)
def _values(written: str) -> tuple[float, float, tuple[str, ...]]:
    """With a decimal point and with a decimal comma, and its groups of digits."""
    plain = re.sub("[ '、]", "", written)
    readings = plain.replace(",", ""), plain.replace(".", "").replace(",", ".")
    return _value(readings[0]), _value(readings[1]), tuple(re.findall(r"\d+", written))


def _value(written: str) -> float:
    """Of digits, kanji or both: 3万5000, 二〇二一, 二千二十一."""
    total = group = digits = 0.0
    for piece in _PIECE.findall(written):
        if piece in _LARGE:
            total, group, digits = total + (group + digits or 1) * _LARGE[piece], 0, 0
        elif piece in _SMALL:
            group, digits = group + (digits or 1) * _SMALL[piece], 0
        elif piece in _KANJI_DIGITS:
            digits = 10 * digits + _KANJI_DIGITS[piece]
        elif piece[0].isdecimal():
            digits = 1000 * digits + float(piece)
    return total + group + digits


def _in_words(words: list[str]) -> Iterator[Number]:
    """English numbers, each with the values of its words and of its beginnings as readings."""
    readings: set[float] = set()
    total = group = 0.0
    is_stated = False
    yield Number(frozenset(_IMPLIED[word] for word in _IMPLIED.keys() & words))
    if _NUMERALS.keys().isdisjoint(words) and _SCALES.keys().isdisjoint(words):
        return
    for word in [*words, ""]:
        if not readings and word not in _NUMBER_WORDS:
            continue
        if scale := _SCALES.get(word.removesuffix("s")):
            group = (group or 1) * scale
            if scale > 100:
                total, group = total + group, 0
        elif word in _NUMERALS:
            group += _NUMERALS[word]
            readings.add(_NUMERALS[word])
            is_stated |= _COUNTS.get(word, 0) > 1
        elif readings and word != "and":
            yield Number(frozenset(readings), is_stated=is_stated)
            readings, total, group, is_stated = set(), 0, 0, False
        if total + group:
            readings.add(total + group)
