"""What the dictionaries know of an English word: WordNet's headwords, and simplemma's forms."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from simplemma.strategies import DictionaryLookupStrategy

CACHED_FORMS = 100_000
OPEN_CLASSES = ("NOUN", "VERB", "ADJ", "ADV")

_PREFIX = re.compile(r"(?:anti|auto|co|de|meta|mis|multi|non|out|over|pre|re|sub|super|un)(?=.{4})")
_SUFFIX = re.compile(r"(?<=.{4})(?:er|or|able)$")
_ENDING = re.compile(r"(?<=..)(?:ing|ed|(?<![iosu])s)$")
_NATIONAL_ENDINGS = ("an", "ch", "eek", "ese", "i", "in", "ish")
# Shorter words make up too many names by chance.
_SHORTEST_PART = 4
LONGEST_WORD = 30


class Dictionary:
    def __init__(self, headwords: Mapping[str, frozenset[str]]) -> None:
        self.headwords = headwords
        self._any_class = frozenset[str]().union(*headwords.values())
        self._forms = DictionaryLookupStrategy()
        self.listed = lru_cache(CACHED_FORMS)(self._look_up)

    def _look_up(self, form: str) -> str:
        """simplemma's lemma. A form that it lacks is tried with its first letter's other case."""
        return self._forms.get_lemma(form, "en") or ""

    def classes(self, lemma: str) -> list[str]:
        return [upos for upos in OPEN_CLASSES if lemma in self.headwords[upos]]

    def has(self, word: str) -> bool:
        return word in self._any_class or bool(self.listed(word))

    def has_capitalized(self, word: str) -> bool:
        """True of `kyoto`, and also of `may`, `python` and `open`."""
        return self.listed(word.capitalize()).istitle()

    def is_proper(self, lemma: str) -> bool:
        """Whether a dictionary would write it with a capital.

        simplemma has both `nice` and `Nice`, and both `french` and `French`: the ending decides.
        """
        if not self.listed(lemma):
            # A capitalised word that no dictionary has is a name, like `Heian`.
            return not (self.classes(lemma) or self.is_ordinary(lemma))
        if self.listed(lemma.capitalize()) != lemma.capitalize():
            return False
        return self.listed(lemma) != lemma or lemma.endswith(_NATIONAL_ENDINGS)

    def is_ordinary(self, word: str) -> bool:
        """Whether it is written in lower case, or made from such words, as `subclasses` is."""
        if listed := self.listed(word):
            return listed.islower()
        return any(map(self._is_derived, (word, *stems(word))))

    def stem(self, word: str) -> str:
        """The known word that an unlisted one is a regular form of, if there is one."""
        return next((s for s in stems(word) if self.classes(s) or self._is_derived(s)), "")

    def _is_derived(self, word: str) -> bool:
        if len(word) > LONGEST_WORD:
            return False
        if (prefix := _PREFIX.match(word)) and self._is_common(word[prefix.end() :]):
            return True
        if suffix := _SUFFIX.search(word):
            root = word[: suffix.start()]
            if not self.headwords["VERB"].isdisjoint((root, root + "e", root + "ate")):
                return True
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
        return any(self._is_common(word[:i]) and self._is_common(word[i:]) for i in cuts)

    def _is_common(self, lemma: str) -> bool:
        return lemma in self._any_class and self.listed(lemma) == lemma


def stems(word: str) -> Iterator[str]:
    """What a word would be without a regular ending, the likeliest first."""
    ending = _ENDING.search(word)
    if not ending:
        return
    root = word[: ending.start()]
    if ending[0] == "s":
        if root.endswith("ie"):
            yield root[:-2] + "y"
        if root.endswith(("xe", "che", "she", "sse")):
            yield root[:-1]
        yield root
        return
    if ending[0] == "ed" and root.endswith("i"):
        yield root[:-1] + "y"
    yield from (root + "e", root)
    if root[-1] == root[-2]:
        yield root[:-1]
