"""German lemmas: a capital marks a noun, and a compound inflects as its last part does."""

import re

from lexdb.analysis.lemmatizers.dictionary import Lemmatizer
from lexdb.analysis.tokens import Token

SHORTEST_MODIFIER = 3
SHORTEST_HEAD = 4

_DECLINED = re.compile("(.{3,}?)e[mnrs]?")
_ADJECTIVE = re.compile("(.{2,}(?:ig|lich|isch|bar|los|sam|haft|iv|[inu]ell|iert))e[mnrs]?")
_SUBJUNCTIVE = re.compile(".*[^dtmn]et")  # ihr socket: too rare to be meant
_PLURAL_ONLY = {"Daten", "Eltern", "Ferien", "Kosten", "Leute"}
_WEAK_LOANWORD = re.compile("(?i)(.*(?:typ|graf|graph|krat|soph))en")
_POLITE = {"Sie", "Ihnen", "Ihr", "Ihre", "Ihrem", "Ihren", "Ihrer", "Ihres"}
_AUXILIARIES = {
    "sein",
    "haben",
    "werden",
    "dürfen",
    "können",
    "mögen",
    "müssen",
    "sollen",
    "wollen",
}
_PERFECT_AUXILIARIES = {"sein", "haben", "werden"}
_NEUTER_ARTICLES = {"das", "beim", "zum", "vom", "fürs"}  # these make a noun of an infinitive
_OPENINGS = {*".!?:;•–—-([„“»«\"'", "..."}  # after these, any word may have a capital
_CLAUSE_ENDS = {*".!?:;,", "..."}
_AFTER_PARTICLE = {*_CLAUSE_ENDS, "(", ")", "und", "oder"}


class GermanLemmatizer(Lemmatizer):
    def revise(self, text: str, tokens: list[Token]) -> list[Token]:
        tokens, before = super().revise(text, tokens), ""
        for position, token in enumerate(tokens):
            if token.upos == "X" and token.form.istitle() and token.form.isalpha():
                lower, lemma = token.form.lower(), token.lemma
                if not before or before in _OPENINGS:
                    after = tokens[position + 1].form if position + 1 < len(tokens) else ""
                    lemma = self._initial(lower, lemma, after)
                elif before.lower() in _NEUTER_ARTICLES and self._is_infinitive(lower):
                    lemma = token.form
                if lemma != token.lemma:
                    tokens[position] = self._with(token, lemma)
            before = token.form if token.upos != "NUM" or before else ""
        self._keep_prefixes(tokens)
        self._join_particles(tokens)
        return tokens

    def _keep_prefixes(self, tokens: list[Token]) -> None:
        """With no auxiliary in the text, gehört is a form of gehören, and not of hören."""
        if any(token.lemma in _PERFECT_AUXILIARIES for token in tokens):
            return
        for position, token in enumerate(tokens):
            whole = "ge" + token.lemma
            if token.form == whole.removesuffix("en") + "t" and self._listed.get(whole + "d"):
                tokens[position] = self._with(token, whole)

    def _join_particles(self, tokens: list[Token]) -> None:
        """A clause's verb takes the particle that ends the clause: stimmt … überein."""
        verb = None
        for position, token in enumerate(tokens):
            if token.form in _CLAUSE_ENDS:
                verb = None
            elif verb is None:
                is_verb = token.lemma.islower() and self._is_infinitive(token.lemma)
                verb = position if is_verb else None
            elif position + 1 == len(tokens) or tokens[position + 1].form in _AFTER_PARTICLE:
                simple = tokens[verb].lemma
                whole = token.form + simple
                if token.form.islower() and simple not in _AUXILIARIES and whole in self._listed:
                    tokens[verb] = self._with(tokens[verb], whole)

    def _initial(self, lower: str, noun: str, after: str) -> str:
        """The lemma of a word whose capital may only begin the sentence."""
        if lower not in self._listed and not _ADJECTIVE.fullmatch(lower):
            return noun
        lemma, declined = self._ordinary(lower), _DECLINED.fullmatch(lower)
        is_attribute = declined and self._is_adjective(declined[1]) and after.istitle()
        # `Löschen` is the verb, and `Spalten` the plural of a noun.
        is_verb = lemma in _AUXILIARIES or (self._is_infinitive(lower) and self._is_gerund(noun))
        is_noun = bool(self._listed_noun(lower.capitalize()))
        if lemma == lower and not self._is_infinitive(lower):  # Falls, Oder
            is_noun &= noun.lower() == lower and self._inflects(noun)
        return lemma if after == "Sie" or is_attribute or is_verb or not is_noun else noun

    def _ordinary(self, word: str) -> str:
        modifier, hyphen, head = word.rpartition("-")
        if modifier and head:
            return modifier + hyphen + (head if head.isupper() else self.lemma(head))
        if word in _POLITE:
            return super()._ordinary(word)
        if word[0].isupper():
            return self._noun(word)
        lemma = self._other(word)
        if self._is_infinitive(lemma):  # ausschalten is also a past tense, of ausschelten
            return word if self._is_infinitive(word) else lemma
        verb = self._listed.get(lemma, lemma)  # gelöschte goes where gelöscht does
        return verb if lemma != word and self._is_infinitive(verb) else lemma

    def _noun(self, word: str) -> str:
        if lemma := self._listed_noun(word):
            return lemma
        splits = range(SHORTEST_MODIFIER, len(word) - SHORTEST_HEAD + 1)
        # Sortier-folgen, not Sorti-erfolgen.
        for split in sorted(splits, key=lambda at: not self._is_modifier(word[:at])):
            if head := self._listed_noun(word[split:].capitalize()):
                return word[:split] + head.lower()
        if word.endswith("s") and self._listed_noun(word[:-1]) == word[:-1]:
            return word[:-1]
        guess = super()._ordinary(word)
        return guess if guess[0].isupper() else word

    def _listed_noun(self, word: str) -> str:
        lemma = word if word in _PLURAL_ONLY else self._listed.get(word, "")
        if lemma and (found := _WEAK_LOANWORD.fullmatch(word)):
            return found[1]
        # The dictionary takes `Spalte` for a case of `Spalt`, but knows it by its plural.
        if lemma and word in (self._listed.get(word + "n"), self._listed.get(word + "en")):
            return word
        if not lemma[:1].isupper():
            return ""
        return lemma if "ß" in word else lemma.replace("ß", "ss")  # it has the Prozeß of old

    def _other(self, word: str) -> str:
        if _SUBJUNCTIVE.fullmatch(word) and self._listed.get(word) == word[:-1] + "n":
            return word
        if word in self._listed:
            lemma = self._listed[word]
            if lemma == word + "en" and lemma not in _AUXILIARIES:  # null is no imperative
                return word if self._listed_noun(word.capitalize()) else lemma
            others = map(self._listed.get, (word + "m", word + "r"))
            if lemma in (word, word + "r") and word.endswith("e") and word[:-1] in others:
                return word[:-1]  # temporäre, as temporärem
            return lemma.lower()
        if found := _ADJECTIVE.fullmatch(word):
            infinitive = re.sub("iert$", "ieren", found[1])
            return infinitive if infinitive in self._listed else found[1]
        declined = _DECLINED.fullmatch(word)
        for split in range(len(declined[1]) - SHORTEST_HEAD + 1) if declined else ():
            if declined and self._is_adjective(declined[1][split:]):
                return self._listed.get(declined[1], declined[1])
        return super()._ordinary(word).lower()

    def _uncapitalized(self, word: str) -> str:
        return self._initial(word.lower(), self._noun(word.capitalize()), after="")

    def _is_modifier(self, part: str) -> bool:
        return any(map(self._knows, (part, part + "en", part.removesuffix("s"))))

    def _is_gerund(self, noun: str) -> bool:
        return noun not in _PLURAL_ONLY and self._is_infinitive(noun.lower())

    def _is_adjective(self, stem: str) -> bool:
        return stem + "em" in self._listed or bool(_ADJECTIVE.fullmatch(stem + "em"))

    def _is_infinitive(self, word: str) -> bool:
        stem = word.removesuffix("n").removesuffix("e")
        return word.endswith("n") and word in map(self._listed.get, (stem + "t", stem + "et"))

    def _inflects(self, noun: str) -> bool:
        return noun in (self._listed.get(noun + ending) for ending in ("e", "en", "n", "es"))
