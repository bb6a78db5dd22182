"""A table with a column for each language, found as a corpus's columns are."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from lexdb.errors import InputError
from lexdb.formats.columns import header_language
from lexdb.formats.dictionaries.glosses import bare
from lexdb.formats.records import ReadReport
from lexdb.formats.resources import Article, Gloss
from lexdb.formats.sheets import is_table, read_rows
from lexdb.formats.table import Row, read_table
from lexdb.formats.text import TextFile

NAME = "a table"

# A dictionary's headings, and those of a corpus that stand for them.
_HEADINGS = {
    "source": re.compile(r"(?:head ?)?word|(?:source )?term|lemma|source|見出し語?|単語|用語|原語"),
    "target": re.compile(r"translations?|target(?: term)?|meaning|gloss|equivalent|訳語?|意味"),
    "note": re.compile(r"reading|kana|pos|part of speech|notes?|comments?|id|読み|よみ|品詞|備考"),
}
_ALTERNATIVES = re.compile(r"(?:; |；)(?![^()（）]{0,200}[)）])")
_MAX_ALTERNATIVES = 100
_HEADER_WITHIN = 10


def recognizes(text: TextFile) -> bool:
    return is_table(text)


def read(texts: Sequence[TextFile], report: ReadReport) -> Iterator[Article]:
    (text,) = texts
    source = read_table(text, _with_known_headings(read_rows(text, report)), report)
    if len(source.langs) < 2:
        raise InputError(
            f"{text.name}: a dictionary needs two languages; give both, as in --langs ja,en"
        )
    lang, *others = source.langs
    for segment in source.segments:
        sides = {lang: _terms(sentence.text) for lang, sentence in segment.sentences.items()}
        article = [
            Gloss(lang, word, other, translation, note="; ".join(filter(None, (remark, note))))
            for word, remark in sides.get(lang, ())
            for other in others
            for translation, note in sides.get(other, ())
        ]
        if article:
            yield article
        else:
            report.count("entries without a translation left out")
    report.counts.pop("segments with an empty side", None)


def _with_known_headings(rows: Iterator[Row]) -> Iterator[Row]:
    top = list(islice(rows, _HEADER_WITHIN))
    for index, (line, cells) in enumerate(top):
        headings = [_heading(cell) for cell in cells if cell.strip()]
        if len(headings) > 1:
            if all(headings) and len(set(headings)) > 1:
                top[index] = line, [_heading(cell) for cell in cells]
            break
    return chain(top, rows)


def _heading(cell: str) -> str:
    label = cell.strip().lower()
    known = (name for name, pattern in _HEADINGS.items() if pattern.fullmatch(label))
    return next(known, cell if header_language(cell) else "")


def _terms(cell: str) -> list[tuple[str, str]]:
    terms = map(bare, _ALTERNATIVES.split(cell, _MAX_ALTERNATIVES))
    return [(term, note) for term, note in dict.fromkeys(terms) if term]
