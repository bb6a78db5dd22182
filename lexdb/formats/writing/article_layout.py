"""An article as its reader sees it: a tree of elements, which Yomitan, Anki and StarDict render."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lexdb.formats.writing.articles import Article, Equivalent, Example, Relation, Sense
from lexdb.methods.tags import PARTS_OF_SPEECH, PUNCTUATION_TAGS

_KANJI = re.compile("[々〆\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
_CONTROLS = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029]+")


class Element(NamedTuple):
    tag: str  # HTML's: b, span, div, ol, ul, li, details or summary
    children: Sequence["Element | str"]
    lang: str = ""


def pos_label(upos: str) -> str:
    """One word, so that it can be a tag; "" if there is none."""
    if upos in PUNCTUATION_TAGS:
        return ""
    return "name" if upos == "PROPN" else PARTS_OF_SPEECH.get(upos, "")


def needed_reading(word: str, reading: str) -> str:
    """A word in kana is its own reading."""
    return reading if _KANJI.search(word) else ""


def one_line(text: str) -> str:
    return _CONTROLS.sub(" ", text)


def body(article: Article, target_lang: str) -> list[Element]:
    """All but the headword, its reading and its part of speech, which each program places."""
    langs = article.lang, target_lang
    senses = [[*_sense(sense, *langs)] for sense in article.senses]
    blocks = [block for sense in senses for block in sense]
    if len(senses) > 1:
        blocks = [Element("ol", [Element("li", sense) for sense in senses])]
    blocks += _examples(article.examples, *langs)
    for label, words in ("Also written", article.spellings), ("Synonyms", article.synonyms):
        if words:
            listed = Element("span", [", ".join(words)], article.lang)
            blocks.append(Element("div", [f"{label}: ", listed]))
    if article.collocations:
        relations = Element("ul", [_relation(each, article.lang) for each in article.collocations])
        blocks.append(Element("details", [Element("summary", ["Collocations"]), relations]))
    return blocks


def _sense(sense: Sense, lang: str, target_lang: str) -> Iterator[Element]:
    yield Element("div", ["; ".join(map(_equivalent, sense.translations))], target_lang)
    yield from _examples(sense.examples, lang, target_lang)


def _equivalent(each: Equivalent) -> str:
    reading = needed_reading(each.text, each.reading)
    return f"{each.text}【{reading}】" if reading else each.text


def _examples(examples: Iterable[Example], lang: str, target_lang: str) -> list[Element]:
    items = []
    for each in examples:
        text, start, end = each.text, each.start, each.end
        lines = [Element("div", [text[:start], Element("b", [text[start:end]]), text[end:]], lang)]
        lines += [Element("div", [each.translation], target_lang)] if each.translation else []
        items.append(Element("li", lines))
    return [Element("ul", items)] if items else []


def _relation(relation: Relation, lang: str) -> Element:
    phrases = (
        f"{each.phrase} ({', '.join(each.translations)})" if each.translations else each.phrase
        for each in relation.collocations
    )
    line: list[Element | str] = [Element("b", [relation.name]), ": ", "; ".join(phrases)]
    return Element("li", [Element("div", line, lang)])
