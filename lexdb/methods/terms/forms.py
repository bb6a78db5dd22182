"""What term extraction knows of each form: its class, and the forms that count as the same."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, repeat
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lexdb.methods.arrays import Int32s, Int64s, Mask, UInt8s, one_of
from lexdb.methods.executors import Executor
from lexdb.methods.languages import COMPOUNDING_LANGS, has_agreement
from lexdb.methods.terms.word_classes import GERMAN_ENDING, Form, WordClass, classify
from lexdb.methods.text import Vocabulary, number_strings

LEAST_CONSTITUENT = 4  # letters; most prefixes are shorter, as in Verbindung
LONGEST_COMPOUND = 80

_DATE_UNITS = {"年", "年度", "月", "日", "時", "时", "分", "秒", "년", "월", "일"}
_INFINITIVES = {"fr": ("er", "ir", "re"), "es": ("ar", "er", "ir"), "pt": ("ar", "er", "ir")}
_NOUN_ENDINGS = {"de": ("n", "s", "e", "en", "es"), "fr": ("s",), "es": ("s", "es")}
_NOMINAL = (WordClass.NOUN, WordClass.ADJECTIVE, WordClass.PARTICIPLE)
_UMLAUTS = str.maketrans("äöü", "aou")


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
    def of(
        cls,
        vocabulary: Vocabulary,
        words: Int32s,
        counts: Int64s,
        spread: Executor = map,
    ) -> "FormTable":
        """`words` and `counts` give each form's word and frequency.

        Where the analyser gives no tags, `vocabulary` should have the guessed ones.
        """
        langs, rarest_first = vocabulary.numbered("langs")[0], np.argsort(counts, kind="stable")
        by_lang = [rarest_first[langs[words[rarest_first]] == n] for n in np.unique(langs[words])]
        parts = list(spread(partial(_describe, vocabulary, words, counts), by_lang or [words]))
        order = np.argsort(np.concatenate(by_lang or [words]))
        found = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
        types = number_strings(found.pop("bases").tolist())[0] + 1
        return cls(
            types=np.append(types, np.int32(0)),
            words=words,
            usual_forms=found.pop("usual_forms"),
            singulars=tuple(found.pop("singulars")),
            **{name: np.pad(column, (0, 1)) for name, column in found.items()},
        )

    def in_class(self, *classes: WordClass) -> Mask:
        """For each form, whether it is in one of the classes."""
        return one_of(self.classes, *classes)


def _describe(
    vocabulary: Vocabulary, words: Int32s, counts: Int64s, ids: Int64s
) -> dict[str, NDArray[Any]]:
    """The table's columns for the forms of one language, which come rarest first.

    Forms have the same `bases` where they are of one type.
    """
    v, own, word_of = vocabulary, ids.tolist(), words[ids].tolist()
    lang = v.langs[word_of[0]] if own else ""
    texts, keys, xpos = ([column[n] for n in own] for column in (v.forms, v.form_keys, v.xpos))
    lemmas, lemma_keys, upos = ([each[n] for n in word_of] for each in (v.lemmas, v.keys, v.upos))

    def forms() -> Iterator[Form]:
        return map(Form._make, zip(repeat(lang), texts, keys, lemmas, upos, xpos))

    if lang in _INFINITIVES:
        verbs = set(compress(word_of, map(_is_conjugated, forms())))
        upos = ["VERB" if word in verbs else tag for word, tag in zip(word_of, upos, strict=True)]
    classes = np.fromiter(map(classify, forms()), np.uint8, len(own))
    commonest = dict(zip(keys, own, strict=True))
    # A plural counts as its noun even where the tagger took it for a verb.
    if has_agreement(lang):
        is_noun, nominal = (classes == WordClass.NOUN).tolist(), one_of(classes, *_NOMINAL).tolist()
        stems = map(partial(_base, lang), keys, is_noun, lemma_keys)
        base_of = dict(compress(zip(keys, stems, strict=True), nominal))
    else:
        nominal = [a == "NOUN" or (a == "X" and not b) for a, b in zip(upos, xpos, strict=True)]
        base_of = dict(compress(zip(keys, lemma_keys, strict=True), nominal))
    nouns = set[str]()
    if lang in _NOUN_ENDINGS or lang in COMPOUNDING_LANGS:
        nouns = set(compress(keys, classes == WordClass.NOUN))
        base_of |= _unknown_plurals(lang, base_of, nouns)
    if lang == "de":
        frequencies = {key: int(counts[n]) for key, n in commonest.items()}
        base_of |= {noun: noun for noun in nouns if _is_own_word(noun, base_of, frequencies)}
    singulars = bases = list(map(base_of.get, keys, keys))
    if has_agreement(lang):
        singulars = list(map(partial(_attested, v, commonest), texts, bases))
    counters = {tag for tag in set(xpos) if "助数詞" in tag or tag.startswith("接尾")}
    masks = {
        "capitalised": (text[:1].isupper() and text != "I" for text in texts),
        "upper_case": (text.isupper() and len(text) > 1 for text in texts),
        "lower_case": map(str.islower, texts),
        "proper": map({"PROPN", "X"}.__contains__, upos),
        "present_participle": map("VBG".__eq__, xpos),
        "compound": map(partial(_is_compound, nouns), keys)
        if lang in COMPOUNDING_LANGS
        else repeat(False),
        "counter": map(counters.__contains__, xpos),
        "date_unit": map(_DATE_UNITS.__contains__, keys),
    }
    return {
        "classes": classes,
        "bases": np.array(bases, object),
        "singulars": np.array(singulars, object),
        "usual_forms": np.fromiter(map(commonest.__getitem__, keys), np.int32, len(own)),
        **{name: np.fromiter(mask, np.bool_, len(own)) for name, mask in masks.items()},
    }


def _attested(vocabulary: Vocabulary, forms: dict[str, int], text: str, lemma: str) -> str:
    """The lemma as the text spells it (a key has ss for ß), or else the form itself.

    A lemma that was found without context may be another word, or none.
    """
    known = forms.get(lemma)
    return normalize("NFKC", text if known is None else vocabulary.forms[known]).lower()


def _is_conjugated(form: Form) -> bool:
    """With no tag, a Romance word is a verb if a form loses its infinitive's ending: créé."""
    lemma = form.lemma.lower()
    if form.upos != "X" or not lemma.endswith(_INFINITIVES.get(form.lang, ())):
        return False
    return not form.key.replace("ère", "er").startswith(lemma)


def _base(lang: str, key: str, is_noun: bool, lemma: str) -> str:
    """A German modifier's stem is surer than its lemma, and keeps a verb's participles apart."""
    return GERMAN_ENDING.sub("-", key) if lang == "de" and not is_noun else lemma


def _unknown_plurals(lang: str, lemmas: dict[str, str], nouns: set[str]) -> dict[str, str]:
    """A compound that no dictionary has is its own lemma, but the text may have its singular."""
    return {
        key: lemmas.get(singular, singular)
        for key in nouns
        if len(key) > 2 * LEAST_CONSTITUENT and lemmas.get(key) == key
        for ending in _NOUN_ENDINGS.get(lang, ())
        if key.endswith(ending) and (singular := key.removesuffix(ending)) in nouns
    }


def _is_own_word(noun: str, lemmas: dict[str, str], counts: dict[str, int]) -> bool:
    """An irregular German plural that is commoner than its singular: Daten are no Datum."""
    if noun.translate(_UMLAUTS).startswith(lemmas[noun].translate(_UMLAUTS)):
        return False
    return counts[noun] > counts.get(lemmas[noun], counts[noun])


def _is_compound(nouns: set[str], key: str) -> bool:
    if len(key) > LONGEST_COMPOUND:
        return False
    starts = range(LEAST_CONSTITUENT, len(key) - LEAST_CONSTITUENT + 2)
    return "-" in key or any(key[start:] in nouns for start in starts)
