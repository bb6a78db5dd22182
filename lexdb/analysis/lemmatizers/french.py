"""French lemmas: the genders and numbers of a word go under one."""

import re

from lexdb.analysis.lemmatizers.dictionary import Lemmatizer

# The dictionary puts all persons of a pronoun or a possessive under one of them.
_CLOSED_CLASSES = {
    form: forms.split()[0]
    for forms in (
        *("je j'", "me m'", "te t'", "il ils", "elle elles", "eux", "nous", "vous", "au aux"),
        *("mon ma mes", "ton ta tes", "notre nos", "votre vos", "leur leurs", "plusieurs"),
    )
    for form in forms.split()
}
_ENCLITIC = re.compile("(.+?)(?:-t)?-(?:je|tu|ils?|elles?|on|[nv]ous|ce|les?|la|lui|[mt]oi|y|en)")
_INFINITIVE = re.compile(".*(?:er|ir|re)")
_PARTICIPLE = re.compile("(.{3,}(?:[^t]|[^ié]t))ée?s?")  # -ité and -été make nouns
_PLURAL = re.compile("(.{3,}(?:eur|age|ant|ment|ion|ble|ique|ité|isme|ure|[ae]nce|if|aire))s")


class FrenchLemmatizer(Lemmatizer):
    def _ordinary(self, word: str) -> str:
        lower = word.lower()
        if lower in _CLOSED_CLASSES:
            return _CLOSED_CLASSES[lower]
        if self._listed.get(word, "")[:1].isupper():
            return self._listed[word]
        if lower == "rendez-vous":  # the one common noun that is spelt as a verb with its pronoun
            return lower
        if lower in self._listed:
            return self._known(lower)
        if (found := _ENCLITIC.fullmatch(lower)) and found[1] in self._listed:
            return self._known(found[1])
        if lower.endswith("s") and self._listed.get(lower[:-1]) == lower[:-1] and len(lower) > 4:
            return lower[:-1]
        if self._listed.get(lower + "s") == lower:
            return lower
        if word == lower and (found := _PARTICIPLE.fullmatch(word)):
            return found[1] + "er"
        if word == lower and (found := _PLURAL.fullmatch(word)):
            return found[1]
        return super()._ordinary(word)

    def _known(self, word: str) -> str:
        lemma, plural = self._listed[word], self._listed.get(word + "s")
        if word.endswith("es") and lemma == word[:-1] + "r" and word[:-1] in self._listed:
            return self._known(word[:-1])  # `tailles` is a plural far more often than `tu tailles`
        if word.endswith("e") and plural == word and _INFINITIVE.fullmatch(self._last(lemma)):
            return word  # a noun with a plural of its own: mise, donnée, vue
        if lemma == word and plural == word[:-1]:
            return plural  # maximale, as maximales
        if lemma != word and word.startswith(lemma) and lemma.endswith(tuple("éiue")):
            return self._known(lemma) if lemma in self._listed else lemma  # autorisées, autorisé
        return lemma

    def _last(self, lemma: str) -> str:
        return self._listed.get(lemma, lemma)
