"""The lemma, part of speech and features of an English word, given its tag and relation.

spaCy's rules propose them. WordNet's headwords, which come with the model, and simplemma's
dictionary then check the lemma: each has faults, but seldom the same ones.
"""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

from lexdb.analysis.english.dictionary import OPEN_CLASSES, Dictionary, stems
from lexdb.analysis.english.spellings import Spellings
from lexdb.analysis.spelling import normalize

CACHED_WORDS = 200_000

Description = tuple[str, str, str]  # a lemma, a UD part of speech and features

# By form and the first two letters of the tag.
_CLOSED_CLASS = {
    ("an", "DT"): "a",
    ("'s", "PR"): "we",
    ("'em", "PR"): "they",
    ("em", "PR"): "they",
    ("'", "PO"): "'s",
    ("s", "PO"): "'s",
    ("'s", "VB"): "be",
    ("s", "VB"): "be",
    ("m", "VB"): "be",
    ("re", "VB"): "be",
    ("ai", "VB"): "be",
    ("ve", "VB"): "have",
    ("gon", "VB"): "go",
    ("na", "TO"): "to",
    ("ta", "TO"): "to",
    ("better", "JJ"): "good",
    ("best", "JJ"): "good",
    ("least", "JJ"): "least",
    ("least", "RB"): "least",
    ("y'", "PR"): "you",
}
_PRONOUNS = {"yours", "ours", "hers", "theirs", "yourselves", "ourselves", "themselves"}
_MODIFIERS = ("amod", "compound")
_BASE_TAGS = {"NOUN": "NN", "ADJ": "JJ", "VERB": "VB", "ADV": "RB"}
_INFLECTED = ("NNS", "VBD", "VBG", "VBN", "VBZ", "JJR", "JJS", "RBR", "RBS")
_ADJECTIVE = re.compile(r"(?:ble|al|ic|ive|ous|ful|less|ish|ed|ing|[lr]y|nt|wise|like|an|ese|ar)$")
_INNER_CAPITAL = re.compile(r"[A-Za-z]*(?:[a-z][A-Z]|[A-Z]{2}[a-rt-z])\w*")
_ACRONYM = re.compile(r"([A-Z][A-Z\d&.]+)s?")


class EnglishWords:
    """Stands in for a model's attribute ruler and lemmatiser, and asks them once for each word.

    `look_up` gives what one of the model's tables has for a key. `rules` gives the ruler's lemma,
    part of speech and features for a form, a tag and a relation.
    """

    def __init__(
        self,
        look_up: Callable[[str, str], Any],
        rules: Callable[[str, str, str], Description],
        legacy: bool = False,
    ) -> None:
        self._legacy, self._rules = legacy, rules
        index, self._exceptions, self._endings = (
            {upos: look_up(table, upos.lower()) or {} for upos in OPEN_CLASSES}
            for table in ("lemma_index", "lemma_exc", "lemma_rules")
        )
        self._headwords = {upos: frozenset(words) for upos, words in index.items()}
        self.dictionary = Dictionary(self._headwords)
        self._listed = self.dictionary.listed
        spellings = Spellings(self.dictionary, partial(look_up, "lexeme_norm"))
        self._lexeme = lru_cache(CACHED_WORDS)(spellings.lexeme)
        self.describe = lru_cache(CACHED_WORDS)(self._describe)
        self.correct = lru_cache(CACHED_WORDS)(self._correct)
        # A word comes in many relations, and few of them make a difference.
        self._tag = lru_cache(CACHED_WORDS)(self._possible_tag)
        self._checked = lru_cache(CACHED_WORDS)(self._check)

    def _correct(self, form: str, tag: str, relation: str) -> tuple[str, str, str, str, str]:
        """For a tag that is only the tagger's guess: the description, the tag and the lexeme."""
        tag = self._tag(_plain(form), tag, tag.startswith("NNP") and relation in _MODIFIERS)
        lemma, upos, feats = self._describe(form, tag, relation)
        return lemma, upos, feats, tag, self._lexeme(lemma) if upos in OPEN_CLASSES else ""

    def _possible_tag(self, form: str, tag: str, is_modifier: bool) -> str:
        """The tagger goes by endings and capitals, and the dictionaries may know better."""
        word, dictionary = form.lower(), self.dictionary
        if not tag.startswith(("NN", "VB", "JJ")) or (word, tag[:2]) in _CLOSED_CLASS:
            return tag
        if not dictionary.has(word):
            return self._unknown_tag(form, tag)
        own, lemma = dictionary.classes(word), self._listed(word) or word
        if tag.startswith("NNP"):
            if form != word or not (lemma.islower() or own):
                return tag
            if "ADJ" in own and is_modifier:
                return "JJ"
            if own and not (word.endswith("s") and lemma != word):
                return next(base for upos, base in _BASE_TAGS.items() if upos in own)
            tag = "NN"
        elif own:
            return tag
        if tag not in ("NN", "NNS", "VBZ") or word.endswith("ing") or len(word) < 4:
            return tag
        if tag == "NNS" and lemma in self._headwords["NOUN"]:
            return tag
        # What is left is no headword, and so an inflected form: `specifies`, `rang`, `milder`.
        possible = [upos for upos in ("NOUN", "VERB", "ADJ") if self._lemmas(word, upos)]
        if not possible or (tag == "VBZ" and "VERB" in possible):
            return tag
        if possible[0] == "ADJ":
            return "JJS" if word.endswith("st") else "JJR" if word.endswith("er") else tag
        return "NNS" if possible[0] == "NOUN" else "VBZ" if word.endswith("s") else "VBD"

    def _lemmas(self, word: str, upos: str) -> list[str]:
        """The headwords that the model's exceptions and endings lead to, in spaCy's order."""
        endings = (rule for rule in self._endings[upos] if word.endswith(rule[0]))
        regular = [lemma for old, new in endings if (lemma := word.removesuffix(old) + new)]
        irregular = [
            lemma for lemma in self._exceptions[upos].get(word, ()) if lemma not in regular
        ]
        proposed = [*reversed(dict.fromkeys(irregular)), *dict.fromkeys(regular)] or [word]
        return [lemma for lemma in proposed if lemma in self._headwords[upos]]

    def _unknown_tag(self, form: str, tag: str) -> str:
        """A word that no dictionary has is a noun, unless its shape says otherwise."""
        word = form.lower()
        if _INNER_CAPITAL.fullmatch(form):
            return "NNP" if form[0].isupper() else "NN"
        if not word.isalpha():
            return tag
        is_name = form.istitle() and not self.dictionary.is_ordinary(word)
        stem = self.dictionary.stem(word)
        if tag.startswith("NNP"):
            return tag if form != word else "NNS" if stem and word.endswith("s") else "NN"
        if is_name and tag.startswith(("VB", "NNS")):
            return "NNP"
        if tag == "VBZ" and not stem.endswith(("ize", "ise", "ify", "ate")):
            return tag if stem.startswith(("re", "un", "de")) else "NNS"
        if (tag == "VBG" and not stem) or (tag.startswith("JJ") and not _ADJECTIVE.search(word)):
            return "NNP" if is_name else "NN"
        return tag

    def _describe(self, form: str, tag: str, relation: str) -> Description:
        form = _plain(form)
        return self._checked(form, tag, self._rules(form, tag, relation))

    def _check(self, form: str, tag: str, proposed: Description) -> Description:
        word, (ruled, upos, feats) = form.lower(), proposed
        if upos in ("", "SPACE"):
            return form, "X", ""
        if word in _PRONOUNS:
            return word, "PRON", feats
        if tag == "WRB":
            upos = "ADV"
        elif upos == "PROPN" and form == word and word in self._headwords["NOUN"]:
            upos = "NOUN"
        if lemma := _CLOSED_CLASS.get((word, tag[:2])) or ruled:
            return lemma, upos, feats
        if upos == "PROPN":
            return self._name(form, tag), upos, feats
        if upos in ("NOUN", "X") and (acronym := self._acronym(form)):
            return acronym, upos, feats
        if _INNER_CAPITAL.fullmatch(form) and not (self._legacy or self.dictionary.has(word)):
            return form, upos, feats
        lemma = self._uninflect(word, "VERB" if tag.startswith("VB") else upos, tag)
        if upos in ("NOUN", "ADJ") and form.istitle() and self.dictionary.is_proper(lemma):
            lemma = lemma.capitalize()
        return lemma, upos, feats

    def _name(self, form: str, tag: str) -> str:
        """`Americans` is listed as `American`; `Wales` and `Airlines` stay as they are."""
        is_plural = tag == "NNPS" or form.endswith("days")
        return form[:-1] if is_plural and self._listed(form) == form[:-1] else form

    def _acronym(self, form: str) -> str:
        """`CDs` gives `CD`, and an ordinary word in capitals gives nothing."""
        found = _ACRONYM.fullmatch(form)
        if not found:
            return ""
        letters = found[1]
        is_word = len(letters) > 2 and self._listed(letters.lower()).islower()
        return "" if is_word and self._listed(letters) != letters else letters

    def _uninflect(self, word: str, upos: str, tag: str) -> str:
        headwords = self._headwords.get(upos)
        if headwords is None:
            return word
        is_inflected = tag in _INFLECTED
        # A verb that is tagged as a base form but is none, like `swam`, is mistagged.
        if not is_inflected and (upos != "VERB" or word in headwords):
            return word
        known = self._lemmas(word, upos)
        listed = self._listed(word)
        if len(listed) > len(word) + 1:
            listed = ""  # simplemma spells out abbreviations
        if upos == "NOUN" and word in headwords and (listed == word or word.endswith("ics")):
            return word
        if word.endswith("nging") and word[:-3] in known:
            return word[:-3]  # singe and swinge keep their e, as in singeing
        if listed in headwords and listed != word and (listed in known or known in ([], [word])):
            return listed
        if known:
            return known[0]
        if word in headwords or not is_inflected or word.endswith("men"):
            return word
        if listed:
            return listed if word.startswith(listed[:-1]) else word
        # A plural's ending comes off in one way. Whether a verb's leaves an e, only its stem tells.
        is_plural = tag == "NNS" and word.isalpha()
        return self.dictionary.stem(word) or (next(stems(word), word) if is_plural else word)


def _plain(form: str) -> str:
    return normalize(form).replace("\u00ad", "").strip() or form
