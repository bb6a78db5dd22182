"""A term's citation form: its usual spelling, with its head in the singular.

The usual spelling is the one with the highest weighted count. An occurrence counts a tenth in a
heading or at the start of a sentence, and a tenth again for each inflected noun in it.

Where adjectives agree with their noun, no word can be changed alone. There the term is cited as
the text has it: with its noun uninflected if possible, and in German in the nominative.
There a word in capitals counts a tenth, since usage messages write DATEI for any Datei.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise, takewhile
from operator import eq, ne
from typing import Any, NamedTuple

import numpy as np

from lexdb.methods.arrays import Int32s, Int64s, Mask
from lexdb.methods.keys import hash_rows
from lexdb.methods.languages import has_agreement
from lexdb.methods.phrases.writing import joined
from lexdb.methods.terms.candidates import MAX_LENGTH, is_head_initial
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import Occurrences
from lexdb.methods.terms.word_classes import WordClass
from lexdb.methods.text import Vocabulary, number_strings

_HANGUL_SPACE = re.compile("(?<=[가-힣]) | (?=[가-힣])")


class CitationForm(NamedTuple):
    text: str
    lemmas: tuple[str, ...]
    classes: Sequence[int]  # each token's WordClass
    is_compound: bool = False  # though it may be written as one word


def citation_forms(
    form_table: FormTable,
    vocabulary: Vocabulary,
    own: Occurrences,
    other: Occurrences,
    elsewhere: Sequence[Occurrences] = (),
) -> tuple[list[CitationForm], Int64s]:
    """The citation forms of the side `own`, and for each occurrence the index of its form.

    Terms that differ only in how they were tokenised become one. `elsewhere` has further
    spellings, for a language with agreement.
    """
    terms = own.terms
    if elsewhere:
        own = Occurrences.join(
            [own, *(each.take(np.isin(each.terms, terms)) for each in elsewhere)]
        )
    examples = _usual_spellings(form_table, vocabulary, own)
    to_lower = _false_capitals(form_table, vocabulary, own, other, examples)
    citations = _cited(form_table, vocabulary, own.take(examples), to_lower)
    numbers = number_strings(_identity(citation.text) for citation in citations)[0]
    by_term = np.zeros(own.terms.max(initial=0) + 1, np.int64)
    by_term[own.terms[examples]] = numbers
    firsts = np.unique(numbers, return_index=True)[1]
    return [citations[first] for first in firsts.tolist()], by_term[terms]


def _identity(text: str) -> str:
    """Korean writes a compound with or without its spaces."""
    return text.lower() if text.isascii() else _HANGUL_SPACE.sub("", text.casefold())


def _usual_spellings(form_table: FormTable, vocabulary: Vocabulary, own: Occurrences) -> Int64s:
    """For each term, an occurrence that has its usual spelling, in running text if possible."""
    unreliability = 2 * own.in_heading + own.sentence_initial
    best_first = np.argsort(unreliability, kind="stable")
    _, firsts, spellings = np.unique(
        hash_rows(own.variants + 1)[best_first], return_index=True, return_inverse=True
    )
    examples = best_first[firsts]
    counts = np.bincount(spellings, (own.counts * np.where(unreliability, 1, 10))[best_first])
    terms, lang = own.terms[examples], _language(form_table, vocabulary, own)
    if has_agreement(lang):
        distances = _distances(form_table, vocabulary, own.take(examples), lang)
        if lang == "de":
            cases = _german_cases(form_table, vocabulary, own, best_first, spellings, examples)
            # A nominative plural is a better citation than a dative singular.
            distances = [cases, *distances, cases // 2]
        counts = counts / 10.0 ** form_table.upper_case[own.variants[examples] // 2].sum(axis=1)
        order = np.lexsort((examples, -counts, *distances, terms))
    else:
        keys, singulars = vocabulary.form_keys, form_table.singulars
        forms = own.variants[examples] // 2
        inflections = _of_forms(lambda form: keys[form] != singulars[form], forms).sum(axis=1)
        order = np.lexsort((examples, -counts / 10.0**inflections, terms))
    return examples[order[np.diff(terms[order], prepend=-1) > 0]]


def _language(form_table: FormTable, vocabulary: Vocabulary, own: Occurrences) -> str:
    return vocabulary.langs[form_table.words[own.variants[0, 0] // 2]] if len(own.terms) else ""


def _distances(
    form_table: FormTable, vocabulary: Vocabulary, spellings: Occurrences, lang: str
) -> list[Int64s]:
    """How far each spelling's head is from the dictionary's form, the weightiest measure last.

    Where the lemma is in no spelling, the shortest head is likely to have no ending.
    """
    forms = spellings.variants // 2
    first_noun = form_table.in_class(WordClass.NOUN)[forms].argmax(axis=1)
    heads = forms[
        np.arange(len(forms)), first_noun if is_head_initial(lang) else spellings.sizes - 1
    ]
    keys = [vocabulary.form_keys[head] for head in heads.tolist()]
    inflected = map(ne, keys, (form_table.singulars[head].casefold() for head in heads.tolist()))
    return [np.fromiter(map(len, keys), np.int64), np.fromiter(inflected, np.int64)]


def _german_cases(
    form_table: FormTable,
    vocabulary: Vocabulary,
    own: Occurrences,
    rows: Int64s,
    spellings: Int64s,
    examples: Int64s,
) -> Int64s:
    """For each spelling: 1 if its first adjective ends in -e, 2 if it is oblique, or else 0.

    -er is also the feminine's after a preposition or a noun, as in mit temporärer Tabelle.
    """
    ungoverned = np.bincount(spellings, (own.sentence_initial | own.after_determiner)[rows]) > 0
    firsts = own.variants[examples, 0] // 2
    keys = [vocabulary.form_keys[form] for form in firsts.tolist()]
    ranks = [
        0 if key.endswith("es") or (key.endswith("er") and free) else 1 if key[-1] == "e" else 2
        for key, free in zip(keys, ungoverned.tolist(), strict=True)
    ]
    return np.where(form_table.in_class(WordClass.NOUN)[firsts], 0, ranks)


def _false_capitals(
    form_table: FormTable,
    vocabulary: Vocabulary,
    own: Occurrences,
    other: Occurrences,
    examples: Int64s,
) -> Mask:
    """For each token of the examples, whether a capital is due to a heading or a sentence's start.

    A tagger takes the words of a heading for names. So there a capital stays only if the
    translation has a name too, or if running text capitalises the word.
    """
    forms = own.variants // 2
    initial = own.sentence_initial[:, None] & (np.arange(forms.shape[1]) == 0)
    in_running_text = np.zeros(len(form_table.classes), np.bool_)  # by form
    in_running_text[forms[~initial & ~own.in_heading[:, None]]] = True
    keeps_capital = np.zeros(form_table.types.max() + 1, np.bool_)  # by type
    keeps_capital[form_table.types[in_running_text & form_table.capitalised]] = True
    lang = _language(form_table, vocabulary, own)

    forms, initial = forms[examples], initial[examples]
    from_start = initial & ~in_running_text[forms]
    if lang == "de":
        from_start &= form_table.in_class(WordClass.ADJECTIVE, WordClass.PARTICIPLE)[forms]
    else:
        words = form_table.words[forms[from_start]].tolist()
        from_start[from_start] = [vocabulary.lemmas[word].islower() for word in words]
    if lang != "en":  # only English headings have capitals throughout
        return np.asarray(from_start)
    translates_name = form_table.proper[other.variants[examples] // 2].any(axis=1)
    from_heading = (own.in_heading[examples] & ~translates_name)[:, None]
    return np.asarray(from_heading & ~keeps_capital[form_table.types[forms]] | from_start)


def _of_forms(test: Callable[[int], bool], forms: Int32s) -> Mask:
    """Each distinct form is tested once. The padding fails."""
    distinct, numbers = np.unique(forms[forms >= 0], return_inverse=True)
    passed = np.zeros(forms.shape, np.bool_)
    passed[forms >= 0] = np.fromiter(map(test, distinct.tolist()), np.bool_)[numbers]
    return passed


def _cited(
    form_table: FormTable, vocabulary: Vocabulary, examples: Occurrences, to_lower: Mask
) -> list[CitationForm]:
    lang, sizes = _language(form_table, vocabulary, examples), examples.sizes
    forms, steps = examples.variants // 2, np.arange(MAX_LENGTH)
    classes = form_table.classes[forms]
    is_of = classes == WordClass.OF
    heads = (np.where(is_of.any(axis=1), is_of.argmax(axis=1), sizes) - 1) % sizes
    to_singular = (steps == heads[:, None]) & ((sizes == 1) | (lang in ("en", "ko")))[:, None]
    to_lower = to_lower & (lang == "en" or has_agreement(lang))
    # Each form is written once for each way in which it is changed.
    inside = forms >= 0
    codes, numbers = np.unique(
        (4 * forms + 2 * to_lower + to_singular)[inside], return_inverse=True
    )
    words = form_table.words[codes // 4].tolist()
    tokens = list(map(partial(_token, form_table, vocabulary), codes.tolist(), words))
    texts = joined(tokens, numbers, sizes, examples.variants[inside] % 2)
    keys = np.array([vocabulary.keys[word] for word in words], object)
    lemmas, stops = tuple(keys[numbers]), np.cumsum(sizes).tolist()
    columns: tuple[Any, ...] = (
        texts,
        [lemmas[start:stop] for start, stop in pairwise([0, *stops])],
        np.ascontiguousarray(classes).view(f"S{MAX_LENGTH}").ravel().tolist(),
        form_table.compound[forms].any(axis=1).tolist(),
    )
    return list(map(CitationForm._make, zip(*columns, strict=True)))


def _token(form_table: FormTable, vocabulary: Vocabulary, code: int, word: int) -> str:
    """`code` is four times the form, plus 2 for lower case, plus 1 for the singular."""
    token = unicodedata.normalize("NFKC", vocabulary.forms[code // 4])
    if code & 2 and token.istitle() and len(token) > 1:
        token = token.lower()
    if code & 1 and (token.islower() or vocabulary.upos[word] != "PROPN"):
        return _in_case_of(token, form_table.singulars[code // 4])
    return token


def _in_case_of(form: str, lemma: str) -> str:
    """The lemma with the form's capitals: URLs and url give URL."""
    if form == lemma:
        return form
    shared = sum(takewhile(bool, map(eq, form.lower(), lemma.lower())))
    return form[:shared] + lemma[shared:]
