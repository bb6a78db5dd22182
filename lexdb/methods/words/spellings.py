"""The spellings of one word make one unit: 分かる, わかる and 解る; colour and color."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from lexdb.methods.arrays import Int32s
from lexdb.methods.tags import LEXICAL_TAGS, MAJOR_TAGS
from lexdb.methods.text import Vocabulary
from lexdb.methods.words.citation import Citation

KANJI = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")


def usual_spellings(
    vocabulary: Vocabulary, langs: Collection[str], order: Int32s | None = None
) -> Int32s:
    """For each word of `langs`, the commonest with its lexeme and tag. Any other keeps its id.

    A Chinese word is noun, verb or adjective as its place in the sentence has it, so there those
    tags count as one. A tie goes to the first in `order`, which by default is that of the ids.
    """
    usual = np.arange(len(vocabulary.lemmas), dtype=np.int32)
    commonest: dict[tuple[str, str, str], int] = {}
    words = usual if order is None else order
    words = words[(vocabulary.tagged([*LEXICAL_TAGS, "PRON"]) & (vocabulary.counts > 0))[words]]
    for word in words[np.argsort(-vocabulary.counts[words], kind="stable")].tolist():
        if (lexeme := vocabulary.lexemes[word]) and (lang := vocabulary.langs[word]) in langs:
            tag = vocabulary.upos[word]
            name = lang, lexeme, "" if lang == "zh" and tag in MAJOR_TAGS else tag
            usual[word] = commonest.setdefault(name, word)
    return usual


def usual_multiword_spellings(citations: Sequence[Citation]) -> list[int]:
    """For each multiword unit, the commonest one of which it is a spelling.

    Two units are spellings of each other if they differ only in spaces and hyphens, or if they are
    read alike and the kanji of one are among the other's: 気をつける and 気を付ける.
    """
    usual = list(range(len(citations)))
    by_spelling: dict[tuple[str, str], int] = {}
    by_reading: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    ranks = [(-sum(each.spellings.values()), each.text) for each in citations]
    for number in sorted(usual, key=ranks.__getitem__):
        text, upos, reading, _, _ = citations[number]
        upos = upos.replace("PROPN", "NOUN")
        others = by_reading[reading, upos] if reading else []
        alike = [n for n in others if _nested(text, citations[n].text)]
        key = text.casefold().replace(" ", "").replace("-", "").replace("・", ""), upos
        usual[number] = by_spelling.setdefault(key, alike[0] if alike else number)
        if usual[number] == number:
            others.append(number)
    return usual


def _nested(*texts: str) -> bool:
    one, other = (set(KANJI.findall(text)) for text in texts)
    return one <= other or other <= one
