"""The lemma and reading that a dictionary would print, where UniDic's own differ from them."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from lexdb.analysis.japanese.dictionary import Entry

_E_TO_U = dict(zip("えけげせてねべめれ", "うくぐすつぬぶむる", strict=True))
# UniDic has both readings of these, and its costs favour the formal or the bound one.
_EVERYDAY = {
    ("私", "わたくし"): "わたし",
    ("日本", "にっぽん"): "にほん",
    ("明日", "あす"): "あした",
    ("何", "なん"): "なに",
}
_KIN_BEFORE_TITLE = {"母": "かあ", "父": "とう", "兄": "にい", "姉": "ねえ"}
_VOICEABLE = frozenset("かきくけこさしすせそたちつてとはひふへほ")
_VOICED = frozenset("がぎぐげござじずぜぞだぢづでどばびぶべぼ")


def as_headword(entry: Entry) -> Entry:
    base, reading = entry.base, entry.base_reading
    if _is_potential(entry):
        base, reading = base[:-2] + _E_TO_U[base[-2]], entry.lexeme_reading
        if entry.lexeme == base + "る":
            base = entry.lexeme
    elif entry.conjugation == "サ行変格" and base.endswith("ずる"):
        base, reading = base[:-2] + "じる", reading[:-2] + "じる"
    elif entry.pos in ("動詞", "形容詞") and _is_older_form(entry):
        base, reading = entry.lexeme, entry.lexeme_reading
    elif entry.lexeme_reading and (base == entry.lexeme or entry.lexeme == "言う"):
        # The base reading keeps the sound changes of its context: 本 as ぽん, 言う as ゆう.
        reading = entry.lexeme_reading if base[0] != "ゆ" else reading
    everyday = _EVERYDAY.get((base, reading))
    if everyday and base != "何":
        entry = replace(entry, surface_reading=everyday)
    if (base, everyday or reading) == (entry.base, entry.base_reading):
        return entry
    return replace(entry, base=base, base_reading=everyday or reading)


def _is_potential(entry: Entry) -> bool:
    """UniDic conjugates 泳げる as a verb of its own, and files it under 泳ぐ."""
    return (
        entry.conjugation.startswith("下一段")
        and entry.base != "いける"  # nearly always the いけない of prohibition
        and entry.base[-2:-1] in _E_TO_U
        and entry.lexeme_reading.endswith((_E_TO_U[entry.base[-2]], "する"))
        and (len(entry.base_reading) > len(entry.lexeme_reading) or entry.lexeme.endswith("する"))
    )


def _is_older_form(entry: Entry) -> bool:
    """Classical 高し is listed as 高い, and the 愛す of 愛さない as 愛する."""
    if entry.conjugation.startswith("文語"):
        return entry.base[0] == entry.lexeme[0]
    return entry.conjugation == "五段-サ行" and entry.lexeme == entry.base + "る"


def is_voiced(entry: Entry) -> bool:
    """Whether the word shows sequential voicing, as only the second part of a compound does."""
    return entry.surface_reading[:1] in _VOICED and entry.lexeme_reading[:1] in _VOICEABLE


def compound(parts: Sequence[Entry], tag: str) -> Entry:
    """The morphemes as one word, which inflects as the last of them does."""
    first = parts[0] if len(parts) == 2 else compound(parts[:-1], "名詞")
    second = parts[-1]
    written, listed = _joined_readings(first, second)
    stem = first.surface if first.inflection or first.tag == "名詞-数詞" else first.lexeme
    ending = second.lexeme if second.pos != "接尾辞" and tag != "名詞-数詞" else second.base
    return Entry(
        surface=first.surface + second.surface,
        tag=tag,
        pos=tag.partition("-")[0],
        conjugation=second.conjugation,
        inflection=second.inflection,
        base=first.surface + (second.base if second.inflection else second.surface),
        lexeme=stem + ending.replace("為る", "する"),
        origin=first.origin if first.origin == second.origin else "混",
        surface_reading=written,
        base_reading=listed,
        lexeme_reading=listed,
        parts=tuple(parts),
    )


def _joined_readings(first: Entry, second: Entry) -> tuple[str, str]:
    """The readings of a compound as written and as listed; none if a part has none."""
    start, written = first.surface_reading, second.surface_reading
    if not start or not written:
        return "", ""
    listed = second.base_reading if second.inflection else written
    if second.lexeme in ("さん", "ちゃん", "様") and first.surface[-1] in _KIN_BEFORE_TITLE:
        start = ("お" if len(first.surface) > 1 else "") + _KIN_BEFORE_TITLE[first.surface[-1]]
    elif second.surface == "人" and _names_a_people(first):
        written = listed = "じん"
    elif _takes_voicing(first, second):
        written = listed = unicodedata.normalize("NFC", written[0] + "\u3099") + written[1:]
    elif second.lexeme == "深い" and first.pos == "名詞":
        written, listed = "ぶ" + written[1:], "ぶ" + listed[1:]
    elif is_voiced(second) and second.inflection:
        listed = written[0] + listed[1:]
    return start + written, start + listed


def _names_a_people(first: Entry) -> bool:
    """人 is にん after an act (使用人), and じん after a place or a kind (日本人, 社会人)."""
    return first.origin != "和" and "サ変" not in first.tag


def _takes_voicing(first: Entry, second: Entry) -> bool:
    """A native noun voices after a noun (誕生日), unless it has a voiced sound (Lyman's law)."""
    return (
        first.pos == second.pos == "名詞"
        and second.origin == "和"
        and second.surface_reading[0] in _VOICEABLE
        and _VOICED.isdisjoint(second.surface_reading)
    )
