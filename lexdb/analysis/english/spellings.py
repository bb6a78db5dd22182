"""The lexeme that a British and an American spelling share: `color` for both colour and color.

Two words are related if they differ in a regular way, and the model's table of normal spellings
relates them too. Neither test is enough alone: the first would relate four and for, and the
second cheque and check.
"""

import re
from collections.abc import Callable, Iterator

from lexdb.analysis.english.dictionary import LONGEST_WORD, Dictionary

# British, American
_DIFFERENCES = [
    *[("ou", "o"), ("re", "er"), ("red", "ered"), ("is", "iz"), ("ys", "yz"), ("osy", "ozy")],
    *[("ll", "l"), ("l", "ll"), ("pp", "p"), ("ence", "ense"), ("ise", "ice"), ("ogue", "og")],
    *[("ae", "e"), ("oe", "e"), ("mme", "m"), ("ey", "ay"), ("ough", "ow"), ("sc", "sk")],
    *[("ph", "f"), ("eable", "able"), ("geing", "ging"), ("gement", "gment"), ("ium", "um")],
]
_REVERSED = [(american, british) for british, american in _DIFFERENCES]
# The table lacks many words with -ise or -dgement. A short stem is none: prise, prize.
_PRODUCTIVE = re.compile(r"(?<=[a-z]{4})is(?=(?:e|ed|er|ing|able|ation)$)|(?<=dg)e(?=ment)")


class Spellings:
    def __init__(self, dictionary: Dictionary, normal: Callable[[str], str | None]) -> None:
        self._dictionary, self._normal = dictionary, normal

    def lexeme(self, lemma: str) -> str:
        """The American spelling, or nothing for a word that has only one."""
        if not (lemma.islower() and lemma.isalpha()) or len(lemma) > LONGEST_WORD:
            return ""
        if (american := self._american(lemma)) != lemma:
            return self._american(american)  # colourise differs in two ways
        others = _respell(lemma, _REVERSED)
        return lemma if any(self._is_british(other, lemma) for other in others) else ""

    def _american(self, word: str) -> str:
        others = _respell(word, _DIFFERENCES)
        return next((other for other in others if self._is_pair(word, other)), word)

    def _is_british(self, word: str, american: str) -> bool:
        return self._is_pair(word, american) and bool(
            self._normal(word) or self._dictionary.has(word)
        )

    def _is_pair(self, british: str, american: str) -> bool:
        if self._normal(british) == american:
            return True
        return bool(_PRODUCTIVE.search(british) and self._dictionary.classes(american)) and (
            american == _PRODUCTIVE.sub(lambda found: "iz" if found[0] == "is" else "", british)
        )


def _respell(word: str, differences: list[tuple[str, str]]) -> Iterator[str]:
    for old, new in differences:
        at = word.find(old)
        while at >= 0:
            yield word[:at] + new + word[at + len(old) :]
            at = word.find(old, at + 1)
