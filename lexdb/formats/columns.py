"""What a table's columns hold, from its header or else from its cells."""

import re
import unicodedata
from collections.abc import Sequence

from lexdb.analysis.languages import language_code
from lexdb.formats.sides import Side

_DOC = re.compile(r"(?:doc|document)(?: ?(?:id|name))?|文書(?:id|名)?")
_TEXT = (
    r"(?:source|src|target|tgt|trg|original|translation|translated|reference|text|sentence|segment)"
    r"s?\d?|原文|訳文|翻訳|対訳|本文|例文|テキスト"
)
_TEXT_LABEL = re.compile(rf"(?:(?:{_TEXT}) ?)+[12ab]?")
_OTHER_LABEL = re.compile(
    r"(?:\w+ )?(?:id|no|number)|#|index|key|line|notes?|comments?|score|url|date|author|credits?"
    r"|attribution|licen[cs]e|lang|language|domain|category|file|番号|備考|出典|メモ"
)
# Numbers, dates, addresses and identifiers: no letters at all, or no spaces and a telltale sign.
_CODE = re.compile(r"[\W\d_]+|(?=[!-~]*(?:[\d_]|\w[./:@]+\w))[!-~]+|[\d\-:/. TZ+]+")
_CREDIT = re.compile(r"CC[- ]BY|CC0|©|\(c\) |Copyright ")


def _label(cell: str) -> str:
    words = re.sub(r"[\s_\-.:()\[\]*]+", " ", unicodedata.normalize("NFKC", cell[:100]).casefold())
    return words.strip()


def header_language(cell: str, wanted: Sequence[str] = ()) -> str | None:
    """The language of a column headed `JA`, `ja_text`, `Source (Japanese)` or `日本語訳`."""
    if len(cell) > 100:
        return None
    if lang := language_code(cell):
        return lang
    rest = re.sub(rf"{_TEXT}|(?<=語)[訳文]$", "", _label(cell)).strip()
    if rest.endswith((" id", " no")):
        return None
    return rest if rest in wanted else language_code(rest.replace(" ", "-"))


def is_header(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    """Two languages, or mostly labels. A glossary's `猫 cat` and `英語 English` are neither."""
    filled = [cell for cell in cells if cell.strip()]
    langs = {lang for cell in filled if (lang := header_language(cell, wanted))}
    if len(langs) > 1:
        return True
    labels = [_label(cell) for cell in filled]
    known = len(langs) + sum(
        any(pattern.fullmatch(label) for pattern in (_TEXT_LABEL, _OTHER_LABEL, _DOC))
        for label in labels
    )
    return known > len(filled) / 2 and (known > 1 or len(cells) == 1)


def doc_column(header: Sequence[str]) -> int | None:
    return next((i for i, cell in enumerate(header) if _DOC.fullmatch(_label(cell))), None)


def text_columns(
    header: Sequence[str], columns: Sequence[Sequence[str]], wanted: Sequence[str]
) -> dict[int, Side]:
    """The columns that hold the corpus's text. `columns` has a sample of each one's full cells."""
    stated: dict[str, int] = {}
    for index, cell in enumerate(header):
        if lang := header_language(cell, wanted):
            stated.setdefault(lang, index)
    chosen = list(stated.values())
    needed = max(2, len(wanted))
    if not (all(lang in stated for lang in wanted) if wanted else len(stated) > 1):
        labels = [_label(cell) for cell in header] or [""] * len(columns)
        free = [
            index
            for index, label in enumerate(labels)
            if not (header and header_language(header[index], wanted))
            and not (_OTHER_LABEL.fullmatch(label) or _DOC.fullmatch(label))
        ]
        labelled = [index for index in free if _TEXT_LABEL.fullmatch(labels[index])]
        if len(chosen) + len(labelled) >= needed:
            free = labelled
        if len(columns) > len(wanted):
            free = [index for index in free if columns[index] and not _are_codes(columns[index])]
        chosen += _without_remarks(free, columns, needed - len(chosen))
    langs = {index: lang for lang, index in stated.items()}
    return {i: Side(f"column {i + 1}", columns[i], langs.get(i)) for i in sorted(chosen)}


def _are_codes(cells: Sequence[str]) -> bool:
    return sum(bool(_CODE.fullmatch(cell[:200])) for cell in cells) > 0.8 * len(cells)


def _without_remarks(free: list[int], columns: Sequence[Sequence[str]], needed: int) -> list[int]:
    """Drop what looks like credits, tags and notes, while enough columns remain."""
    rows = max(map(len, columns))
    spaced = {i for i in free if any(" " in cell or not cell.isascii() for cell in columns[i])}
    variety = max((len(set(columns[i])) for i in free), default=0)
    signs = (
        lambda i: all(_CREDIT.match(cell) or language_code(cell) for cell in columns[i]),
        lambda i: len(columns[i]) > 2 and len({cell[:13] for cell in columns[i]}) == 1,
        lambda i: 2 * len(set(columns[i])) <= variety or 2 * len(columns[i]) <= rows,
        lambda i: i not in spaced and any(columns[j][0].isascii() for j in spaced),
    )
    for is_remark in signs:
        kept = [index for index in free if not (columns[index] and is_remark(index))]
        if len(kept) >= needed:
            free = kept
    return free
