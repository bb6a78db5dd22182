"""Names that the corpus cannot translate, between Latin letters and katakana."""

import re
from functools import cache, cached_property, lru_cache

from lexdb.analysis.languages import main_script, script_of
from lexdb.analysis.spelling import normalize
from lexdb.analysis.tokens import Token
from lexdb.jobs.mt.translating.direction import Direction
from lexdb.methods.names.generation import Generator
from lexdb.queries.mt.vocabulary import keeps_latin_names

KATAKANA = re.compile("[ァ-ヺ][ァ-ヺー・＝=]*")
_WORDS = re.compile(r"[^\W\d_]+(?:['’-][^\W\d_]+)*")
_PATRONYMIC = re.compile("^Ma?c(?=[A-Z])")


class Names:
    def __init__(self, direction: Direction) -> None:
        self._direction = direction

    def spelling(self, token: Token) -> str | None:
        """None for any other word, and for acronyms, initials and words such as iPhone."""
        direction, form = self._direction, normalize(token.form)
        if token.upos != "PROPN":
            return None
        if direction.target == "ja":
            return _written(form) if _is_latin_name(form) and not self._keeps_latin else None
        to_latin = direction.source == "ja" and script_of(direction.target) == "latin"
        return _written(form) if to_latin and KATAKANA.fullmatch(form) else None

    @cached_property
    def _keeps_latin(self) -> bool:
        own = self._direction
        return keeps_latin_names(own.connection, own.corpus, own.source, own.target)


def _is_latin_name(form: str) -> bool:
    is_word = len(form) > 1 and _WORDS.fullmatch(form) and main_script([form]) == "latin"
    return bool(is_word) and _PATRONYMIC.sub("", form).istitle()


@lru_cache(maxsize=4096)
def _written(name: str) -> str | None:
    return _generator().write(name)


@cache
def _generator() -> Generator:
    from lexdb.formats.names.grammar import default_grammar

    return Generator(default_grammar())
