"""お…する: the humble form of a verb (お伝えする), or a word of its own (お願いする).

MeCab takes the stem for a noun or a verb almost at random, so the word list decides.
"""

from dataclasses import replace
from functools import lru_cache

from lexdb.analysis.japanese.dictionary import Entry, Morpheme, read_entry
from lexdb.analysis.japanese.ipadic import unidic
from lexdb.analysis.japanese.lemmas import as_headword
from lexdb.analysis.japanese.word_list import listings

_HUMBLE_VERBS = frozenset(["為る", "致す", "出来る"])
_VERBAL_NOUN = "名詞-普通名詞-サ変可能"


def read_humble_forms(morphemes: list[Morpheme]) -> list[Morpheme]:
    """With each such stem as a verbal noun if the list has it with its お, and else as a verb."""
    found = morphemes
    for i, (prefix, _, _) in enumerate(morphemes[:-2]):
        if prefix.lexeme == "御" and morphemes[i + 2][0].lexeme in _HUMBLE_VERBS:
            stem, start, stop = morphemes[i + 1]
            found = list(found) if found is morphemes else found
            found[i + 1] = (_stem(prefix.surface, stem), start, stop)
    return found


@lru_cache(maxsize=1 << 12)
def _stem(prefix: str, stem: Entry) -> Entry:
    if stem.users or stem.origin != "和":
        return stem
    if any(listing.tag == _VERBAL_NOUN for listing in listings(prefix + stem.surface)):
        word, reading = stem.surface, stem.surface_reading
        noun = Entry(
            word, _VERBAL_NOUN, "名詞", "", "", word, word, "和", reading, reading, reading
        )
        return noun if stem.pos == "動詞" else replace(stem, tag=_VERBAL_NOUN, pos="名詞")
    if stem.pos != "名詞":
        return stem
    surface, _, features = unidic()(f"を{stem.surface}ます").split("\n")[1].split("\t")
    verb = as_headword(read_entry(surface, features))
    return verb if verb.pos == "動詞" and surface == stem.surface else stem
