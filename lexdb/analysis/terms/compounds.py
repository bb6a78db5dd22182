"""Words that German and its relatives write together, and verbs that German writes apart."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from lexdb.analysis.tokens import Token

LEAST_PART = 3  # letters
LONGEST_COMPOUND = 80

_SURELY_WORDS = 8  # letters: so long a remainder is a compound that no word list has
_LINKS = ("", "s", "es", "n", "en", "e", "er")
_ENDINGS = frozenset([*_LINKS, "em", "ern", "ens", "nen", "se", "sen", "ses"])
_PARTICLE = re.compile(
    "ab|an|auf|aus|bei|bereit|dar|durch|ein|fest|fort|frei|heim|hoch|los|mit|nach|nieder|sicher"
    "|statt|teil|über|um|unter|vor|voraus|weg|weiter|wieder|zu|zurück|zusammen|überein"
    "|(?:wieder)?(?:her|hin)(?:ab|an|auf|aus|bei|ein|über|unter|vor|zu)?"
)
_CONJUNCTIONS = ("und", "oder", "bzw", "sowie", "aber")


def is_constituent(word: str, start: int, stop: int, lang: str) -> bool:
    """Whether words are left on both sides: typ is one in datentyp, but ort is none in antwort."""
    before, after = word[:start], word[stop:]
    modifiers = (before.removesuffix(link) for link in _LINKS)
    if before and not any(_is_word(each, lang, modifies=True) for each in modifiers):
        return False
    heads = (after.removeprefix(link) for link in _LINKS)
    return after in _ENDINGS or any(_is_word(each, lang, modifies=False) for each in heads)


@lru_cache(1 << 16)
def _is_word(part: str, lang: str, modifies: bool) -> bool:
    from simplemma import is_known

    if len(part) < LEAST_PART or (len(part) == LEAST_PART and _PARTICLE.fullmatch(part)):
        return False
    # A modifier may have lost its ending: the Such of Suchfeld.
    forms = (part, part + "e", part + "en") if modifies and len(part) > LEAST_PART else (part,)
    return len(part) >= _SURELY_WORDS or any(
        is_known(each, lang) for form in forms for each in (form, form.title())
    )


def separable_verbs(tokens: Sequence[Token]) -> Iterator[tuple[Token, Token]]:
    """Each particle that ends a German clause, after each word that may be its verb."""
    start = 0
    for index, token in enumerate(tokens):
        if token.form in (".", "!", "?", ";"):
            start = index + 1
        elif _PARTICLE.fullmatch(token.form):
            after = tokens[index + 1 : index + 2]
            if not after or after[0].upos == "PUNCT" or after[0].form in _CONJUNCTIONS:
                yield from ((verb, token) for verb in tokens[start:index] if verb.upos == "X")
                start = index + 1
