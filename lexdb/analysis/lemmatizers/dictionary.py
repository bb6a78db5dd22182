"""What holds in every language of simplemma's, whose dictionaries give each form one lemma."""

import re
import unicodedata
from collections.abc import Mapping
from functools import cached_property

from lexdb.analysis.tokens import Token

LONGEST_ACRONYM = 4  # a longer word in capitals may be an ordinary one: FICHIER
_ACRONYM_PLURAL = re.compile("[A-Z]{2,}s")
_PLURAL_IN_S = {"ca", "de", "es", "fr", "nl", "pt"}  # at least of loanwords


class Lemmatizer:
    def __init__(self, code: str) -> None:
        self._code = code

    @cached_property
    def _listed(self) -> Mapping[str, str]:
        from simplemma.strategies.dictionaries.dictionary_factory import DEFAULT_DICTIONARY_FACTORY

        return DEFAULT_DICTIONARY_FACTORY.get_dictionary(self._code)

    def lemma(self, word: str) -> str:
        """Out of context. Acronyms, names like `PostgreSQL` and lone consonants are their own."""
        word = word.replace("‐", "-")
        if len(word) == 1:
            lemma = self._ordinary(word.lower())
            is_vowel = unicodedata.normalize("NFD", word)[0] in "aeiou"
            return lemma if is_vowel or lemma == word.lower() else word
        if _ACRONYM_PLURAL.fullmatch(word):
            return self.lemma(word[:-1])
        if word.isupper() and "'" not in word:
            lemma = self._ordinary(self._uncapitalized(word))
            is_word = self._knows(word) and word.lower().startswith(lemma.lower())
            return lemma if is_word and len(word) > LONGEST_ACRONYM else word
        if word.isalnum() and word[1:] != word[1:].lower():
            return self._listed.get(word, word)
        return self._ordinary(word)

    def lexeme(self, lemma: str) -> str:
        """What an unknown word shares with its capitalised and plural forms.

        Only the corpus can tell whether `Triggers` has a `trigger` beside it, or is a name.
        """
        if self._code not in _PLURAL_IN_S or lemma[1:] != lemma[1:].lower() or self._knows(lemma):
            return ""
        return re.sub(r"(?<=\w\w\w[^s])s$", "", lemma.lower()) if lemma[1:].isalpha() else ""

    def revise(self, text: str, tokens: list[Token]) -> list[Token]:
        """With the lemmas that depend on a word's place. Shouted words are no acronyms."""
        if not text.isupper() or sum(self._knows(token.form) for token in tokens) < 2:
            return tokens
        return [
            self._with(token, self._ordinary(self._uncapitalized(token.lemma)))
            if token.upos == "X" and token.lemma.isupper() and self._knows(token.lemma)
            else token
            for token in tokens
        ]

    def _with(self, token: Token, lemma: str) -> Token:
        return token._replace(lemma=lemma, lexeme=self.lexeme(lemma))

    def _knows(self, word: str) -> bool:
        return word.lower() in self._listed or word.capitalize() in self._listed

    def _uncapitalized(self, word: str) -> str:
        return word.lower() if word.lower() in self._listed else word.capitalize()

    def _ordinary(self, word: str) -> str:
        import simplemma

        lemma = simplemma.lemmatize(word, self._code)
        # An irregular form has a real lemma. This is a stray piece of a phrase: блок → питания.
        if lemma[:1].lower() != word[:1].lower() and self._listed.get(lemma, lemma) != lemma:
            return self._listed[lemma] if self._listed[lemma][0] == word[0].lower() else word
        return lemma


class LegacyLemmatizer(Lemmatizer):
    """Uncorrected lemmas, for new text that must match a corpus of lexdb's first release."""

    def lemma(self, word: str) -> str:
        import simplemma

        return simplemma.lemmatize(word, self._code)

    def lexeme(self, lemma: str) -> str:
        return ""

    def revise(self, text: str, tokens: list[Token]) -> list[Token]:
        return tokens
