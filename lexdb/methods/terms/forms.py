"""What term extraction knows of each form: its class, and the forms that count as the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s
from lexdb.methods.languages import COMPOUNDING_LANGS, has_agreement
from lexdb.methods.terms.word_classes import GERMAN_ENDING, Form, WordClass, classify
from lexdb.methods.text import Vocabulary, number_strings

LEAST_CONSTITUENT = 4  # letters; most prefixes are shorter, as in Verbindung
LONGEST_COMPOUND = 80

_DATE_UNITS = {"年", "年度", "月", "日", "時", "时", "分", "秒", "년", "월", "일"}
_INFINITIVES = {"fr": ("er", "ir", "re"), "es": ("ar", "er", "ir"), "pt": ("ar", "er", "ir")}
_NOUN_ENDINGS = {"de": ("n", "s", "e", "en", "es"), "fr": ("s",), "es": ("s", "es")}
_UMLAUTS = str.maketrans("äöü", "aou")

Spelling = tuple[str, str]  # a language and a key


@dataclass(frozen=True)
class FormTable:
    """Each sequence is indexed by form id.

    `classes`, `types` and the masks have one more item at the end, for the padding -1.
    """

    classes: UInt8s
    types: Int32s  # from 1; equal where only case, width, a noun's inflection or agreement differ
    words: Int32s
    usual_forms: Int32s  # the commonest form that differs at most in case, width and tag
    singulars: Sequence[str]  # the lemma of a noun that is spelt so, or else the form, folded
    capitalised: Mask
    upper_case: Mask  # two letters or more, all capitals
    lower_case: Mask
    proper: Mask  # a proper noun, or it may be one for lack of a tag
    present_participle: Mask  # an English one, which may take an object
    compound: Mask  # a noun that is written as one word, and ends in another noun
    counter: Mask  # a Japanese counter or suffix, which belongs to a number before it
    date_unit: Mask  # after a number, it makes a date or a time

    @classmethod
    def of(cls, vocabulary: Vocabulary, words: Int32s, counts: Int64s) -> "FormTable":
        """`words` and `counts` give each form's word and frequency.

        Where the analyser gives no tags, `vocabulary` should have the guessed ones.
        """
        v, word_of = vocabulary, words.tolist()
        forms = [
            Form(v.langs[word], text, key, v.lemmas[word], v.upos[word], xpos)
            for word, text, key, xpos in zip(word_of, v.forms, v.form_keys, v.xpos, strict=True)
        ]
        verbs = {word for word, form in zip(word_of, forms, strict=True) if _is_conjugated(form)}
        forms = [
            form._replace(upos="VERB") if word in verbs else form
            for word, form in zip(word_of, forms, strict=True)
        ]
        classes = list(map(classify, forms))
        spellings = [(form.lang, form.key) for form in forms]
        rarest_first = np.argsort(counts, kind="stable").tolist()
        commonest = {spellings[n]: n for n in rarest_first}
        # A plural counts as its noun even where the tagger took it for a verb.
        lemmas = {
            spellings[n]: _base(forms[n], classes[n], v.keys[word_of[n]])
            for n in rarest_first
            if _counts_as_lemma(forms[n], classes[n])
        }
        nouns = {spellings[n] for n in rarest_first if classes[n] == WordClass.NOUN}
        lemmas |= _unknown_plurals(lemmas, nouns)
        frequencies = {spelling: counts[n] for spelling, n in commonest.items()}
        lemmas |= {noun: noun[1] for noun in nouns if _is_own_word(noun, lemmas, frequencies)}
        bases = [lemmas.get((lang, key), key) for lang, key in spellings]
        return cls(
            classes=np.array([*classes, WordClass.PADDING], np.uint8),
            types=np.append(number_strings(bases)[0] + 1, np.int32(0)),
            words=words,
            usual_forms=np.array([commonest[spelling] for spelling in spellings], np.int32),
            singulars=[
                _attested(v, commonest, form, base) if has_agreement(form.lang) else base
                for form, base in zip(forms, bases, strict=True)
            ],
            capitalised=padded([text[:1].isupper() and text != "I" for text in v.forms]),
            upper_case=padded([len(text) > 1 and text.isupper() for text in v.forms]),
            lower_case=padded([text.islower() for text in v.forms]),
            proper=padded([form.upos in ("PROPN", "X") for form in forms]),
            present_participle=padded([xpos == "VBG" for xpos in v.xpos]),
            compound=padded([_is_compound(spelling, nouns) for spelling in spellings]),
            counter=padded(["助数詞" in tag or tag.startswith("接尾") for tag in v.xpos]),
            date_unit=padded([key in _DATE_UNITS for key in v.form_keys]),
        )

    def in_class(self, *classes: WordClass) -> Mask:
        """For each form, whether it is in one of the classes."""
        return np.isin(self.classes, classes)


def padded(by_form: Sequence[bool]) -> Mask:
    """A mask by form that is false for the padding."""
    return np.array([*by_form, False], np.bool_)


def _attested(vocabulary: Vocabulary, forms: dict[Spelling, int], form: Form, lemma: str) -> str:
    """The lemma as the text spells it (a key has ss for ß), or else the form itself.

    A lemma that was found without context may be another word, or none.
    """
    known = forms.get((form.lang, lemma))
    return normalize("NFKC", form.text if known is None else vocabulary.forms[known]).lower()


def _is_conjugated(form: Form) -> bool:
    """With no tag, a Romance word is a verb if a form loses its infinitive's ending: créé."""
    lemma = form.lemma.lower()
    if form.upos != "X" or not lemma.endswith(_INFINITIVES.get(form.lang, ())):
        return False
    return not form.key.replace("ère", "er").startswith(lemma)


def _base(form: Form, word_class: WordClass, lemma: str) -> str:
    """A German modifier's stem is surer than its lemma, and keeps a verb's participles apart."""
    is_modifier = form.lang == "de" and word_class != WordClass.NOUN
    return GERMAN_ENDING.sub("-", form.key) if is_modifier else lemma


def _unknown_plurals(lemmas: dict[Spelling, str], nouns: set[Spelling]) -> dict[Spelling, str]:
    """A compound that no dictionary has is its own lemma, but the text may have its singular."""
    return {
        (lang, key): lemmas.get((lang, singular), singular)
        for lang, key in nouns
        if len(key) > 2 * LEAST_CONSTITUENT and lemmas.get((lang, key)) == key
        for ending in _NOUN_ENDINGS.get(lang, ())
        if key.endswith(ending) and (lang, singular := key.removesuffix(ending)) in nouns
    }


def _is_own_word(noun: Spelling, lemmas: dict[Spelling, str], counts: dict[Spelling, int]) -> bool:
    """An irregular German plural that is commoner than its singular: Daten are no Datum."""
    lang, key = noun
    if lang != "de" or key.translate(_UMLAUTS).startswith(lemmas[noun].translate(_UMLAUTS)):
        return False
    return counts[noun] > counts.get((lang, lemmas[noun]), counts[noun])


def _counts_as_lemma(form: Form, word_class: WordClass) -> bool:
    if not has_agreement(form.lang):
        return form.upos == "NOUN" or (form.upos == "X" and form.is_untagged)
    return word_class in (WordClass.NOUN, WordClass.ADJECTIVE, WordClass.PARTICIPLE)


def _is_compound(spelling: Spelling, nouns: set[Spelling]) -> bool:
    lang, key = spelling
    if lang not in COMPOUNDING_LANGS or len(key) > LONGEST_COMPOUND:
        return False
    starts = range(LEAST_CONSTITUENT, len(key) - LEAST_CONSTITUENT + 2)
    return "-" in key or any((lang, key[start:]) in nouns for start in starts)
