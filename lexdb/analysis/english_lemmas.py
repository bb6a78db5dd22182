"""The lemma, part of speech and features of an English word, given its tag and relation.

spaCy's rules propose them. WordNet's headwords, which come with the model, and simplemma's
dictionary then check the lemma: each has faults, but seldom the same ones.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, cast

from simplemma.strategies import DictionaryLookupStrategy
from spacy.language import Language
from spacy.pipeline import AttributeRuler, Lemmatizer
from spacy.tokens import Doc

from lexdb.analysis.spelling import normalize

CACHED_WORDS = 200_000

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
_NATIONAL_ENDINGS = ("an", "ch", "eek", "ese", "i", "in", "ish")
_ACRONYM = re.compile(r"([A-Z][A-Z\d&.]+)s?")


class EnglishWords:
    """Stands in for a model's attribute ruler and lemmatiser, and asks them once for each word.

    Run on every token, the two take nearly as long as the neural network.
    """

    COMPONENTS = ("attribute_ruler", "lemmatizer")

    def __init__(self, nlp: Language) -> None:
        self._vocab = nlp.vocab
        self._ruler = cast(AttributeRuler, nlp.get_pipe("attribute_ruler"))
        self._is_named = _named_words(self._ruler)
        self._lemmatizer = cast(Lemmatizer, nlp.get_pipe("lemmatizer"))
        index = self._lemmatizer.lookups.get_table("lemma_index")
        self._headwords = {
            upos: frozenset(index[upos.lower()]) for upos in ("NOUN", "VERB", "ADJ", "ADV")
        }
        for upos, headwords in self._headwords.items():
            index[upos.lower()] = headwords  # the lemmatiser would search a list
        self._dictionary = DictionaryLookupStrategy()
        self.describe = lru_cache(CACHED_WORDS)(self._describe)
        self._ruled = lru_cache(CACHED_WORDS)(self._apply_rules)

    def _apply_rules(self, form: str, tag: str, relation: str) -> tuple[str, str, str]:
        doc = Doc(self._vocab, [form])
        doc[0].tag_, doc[0].dep_ = tag, relation
        token = self._ruler(doc)[0]
        return token.lemma_, token.pos_, str(token.morph)

    def _describe(self, form: str, tag: str, relation: str) -> tuple[str, str, str]:
        """The lemma, the UD part of speech and the features."""
        form = normalize(form).replace("\u00ad", "").strip() or form
        word = form.lower()
        # The rules treat alike all the words that they do not name.
        ruled, upos, feats = self._ruled(form if self._is_named(word) else "word", tag, relation)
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
        lemma = self._uninflect(word, "VERB" if tag.startswith("VB") else upos, tag)
        if upos in ("NOUN", "ADJ") and form.istitle() and self._is_proper(lemma):
            lemma = lemma.capitalize()
        return lemma, upos, feats

    def _listed(self, form: str) -> str:
        return self._dictionary.get_lemma(form, "en") or ""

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

    def _is_proper(self, lemma: str) -> bool:
        """Whether a dictionary would write it with a capital.

        simplemma has both `nice` and `Nice`, and both `french` and `French`: the ending decides.
        """
        if not self._listed(lemma):
            # A capitalised word that no dictionary has is a name, like `Heian`.
            return not any(lemma in headwords for headwords in self._headwords.values())
        if self._listed(lemma.capitalize()) != lemma.capitalize():
            return False
        return self._listed(lemma) != lemma or lemma.endswith(_NATIONAL_ENDINGS)

    def _uninflect(self, word: str, upos: str, tag: str) -> str:
        headwords = self._headwords.get(upos)
        if headwords is None:
            return word
        is_inflected = tag in ("NNS", "VBD", "VBG", "VBN", "VBZ", "JJR", "JJS", "RBR", "RBS")
        # A verb that is tagged as a base form but is none, like `swam`, is mistagged.
        if not is_inflected and (upos != "VERB" or word in headwords):
            return word
        doc = Doc(self._vocab, [word], pos=[upos])
        proposed = [lemma for lemma in self._lemmatizer.rule_lemmatize(doc[0]) if "_" not in lemma]
        known = [lemma for lemma in proposed if lemma in headwords]
        listed = self._listed(word)
        if len(listed) > len(word) + 1:
            listed = ""  # simplemma spells out abbreviations
        if upos == "NOUN" and word in headwords and (listed == word or word.endswith("ics")):
            return word
        if listed in headwords and listed != word and (listed in known or known in ([], [word])):
            return listed
        if known:
            return known[0]
        if word in headwords or not is_inflected or word.endswith("men") or not proposed:
            return word
        return listed if listed and word.startswith(listed) else proposed[0]


def _named_words(ruler: AttributeRuler) -> Callable[[str], object]:
    """A test for the words, in lower case, that some rule may tell from other words."""
    words, expressions = set(), [r"^\s+$"]
    rules: Any = ruler.patterns
    for token in (token for rule in rules for pattern in rule["patterns"] for token in pattern):
        match token.get("LOWER", ""):
            case _ if set(token) - {"LOWER", "TAG", "DEP", "IS_SPACE"}:
                return lambda word: True
            case str(word):
                words.add(word)
            case {"IN": listed, **rest} | {"NOT_IN": listed, **rest} if not rest:
                words.update(listed)
            case {"REGEX": str(expression), **rest} if not rest:
                expressions.append(expression)
            case _:
                return lambda word: True
    search = re.compile("|".join(expressions)).search
    if "word" in words or search("word"):
        return lambda word: True
    return lambda word: word in words or search(word)
