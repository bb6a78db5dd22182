"""The entry that EDICT and JMdict share: spellings, readings and senses, with their tags."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from lexdb.formats.dictionaries.glosses import bare
from lexdb.formats.resources import Gloss

COMMON = "P"
MAX_GLOSSES = 1_000_000  # of one entry: spellings, readings and glosses multiply

# `vs` marks a noun that takes する, and `vt` and `vi` go with it as well as with verbs.
_VERB = re.compile(r"v[1245][a-z]*(?:-[a-z]+)?|vs-[cis]|v[knrz]|v-unspec|iv")
_UPOS = {
    tag: upos
    for upos, tags in {
        "NOUN": "n n-adv n-t n-pref n-suf ctr",
        "PROPN": "n-pr",
        "PRON": "pn",
        "NUM": "num",
        "ADJ": "adj adj-i adj-ix adj-na adj-t adj-f adj-ku adj-shiku adj-nari adj-kari",
        "DET": "adj-pn",
        "ADV": "adv adv-to",
        "AUX": "aux aux-v aux-adj cop cop-da",
        "CCONJ": "conj",
        "INTJ": "int",
        "ADP": "prt",
        "": "exp unc pref suf vs vt vi adj-no",
    }.items()
    for tag in tags.split()
}
_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_KANA = re.compile("[ぁ-ゖァ-ヶー・]+")


@dataclass(slots=True)
class Form:
    """A spelling or a reading."""

    text: str
    tags: Sequence[str] = ()
    only: Sequence[str] = ()  # the spellings that a reading is restricted to
    alone: bool = False  # a reading of none of the spellings


@dataclass(slots=True)
class Sense:
    number: int
    lang: str
    tags: list[str]
    name: bool = False
    spellings: Sequence[str] = ()  # those that it is restricted to
    readings: Sequence[str] = ()
    glosses: list[str] = field(default_factory=list)


def is_part_of_speech(tag: str) -> bool:
    return tag in _UPOS or bool(_VERB.fullmatch(tag))


def make_article(
    spellings: Sequence[Form], readings: Sequence[Form], senses: Sequence[Sense]
) -> list[Gloss]:
    """Every gloss of every spelling and reading that the restrictions allow."""
    if (
        max(len(spellings), 1)
        * max(len(readings), 1)
        * sum(len(sense.glosses) + 1 for sense in senses)
        > MAX_GLOSSES
    ):
        raise ValueError(f"an entry is larger than the limit of {MAX_GLOSSES:,} glosses")
    article = []
    for sense in senses:
        upos, verb = ("PROPN", False) if sense.name else _word_class(tuple(sense.tags))
        glosses = dict.fromkeys(bare(gloss, verb) for gloss in sense.glosses)
        for word, kana, own in _headwords(spellings, readings, sense):
            reading = unicodedata.normalize("NFKC", kana)
            reading = reading.translate(_HIRAGANA) if _KANA.fullmatch(reading) else ""
            tags = ",".join(dict.fromkeys((*sense.tags, *own)) if own else sense.tags)
            article += [
                Gloss("ja", word, sense.lang, translation, reading, sense.number, upos, tags, note)
                for translation, note in glosses
                if translation
            ]
    return article


@lru_cache(maxsize=4096)
def _word_class(tags: tuple[str, ...]) -> tuple[str, bool]:
    """The first tag that tells a part of speech, and whether glosses are infinitives."""
    classes = ["VERB" if _VERB.fullmatch(tag) else _UPOS.get(tag) for tag in tags]
    if "vs" in tags and not any(classes):
        return "VERB", True
    # Where `vs` comes first, the sense is that of the verb with する.
    return next(filter(None, classes), ""), "VERB" in classes or tags[:1] == ("vs",)


def _headwords(
    spellings: Sequence[Form], readings: Sequence[Form], sense: Sense
) -> Iterator[tuple[str, str, Sequence[str]]]:
    """Word, reading and their tags. A word usually written in kana (`uk`) is one in kana too."""
    allowed = [form for form in spellings if not sense.spellings or form.text in sense.spellings]
    if not readings:
        yield from ((form.text, form.text, form.tags) for form in allowed)
    for kana in readings:
        if sense.readings and kana.text not in sense.readings:
            continue
        own = [f for f in allowed if not kana.alone and (not kana.only or f.text in kana.only)]
        for form in own:
            tags = [*form.tags, *kana.tags]
            if COMMON in tags and not (COMMON in form.tags and COMMON in kana.tags):
                tags.remove(COMMON)
            yield form.text, kana.text, tags
        if (own and "uk" in sense.tags) or not spellings or (kana.alone and not sense.spellings):
            yield kana.text, kana.text, kana.tags
