"""A term's citation form: its usual spelling, with its head in the singular.

The usual spelling is the one with the highest weighted count. An occurrence counts a tenth in a
heading or at the start of a sentence, and a tenth again for each inflected noun in it.

Where adjectives agree with their noun, no word can be changed alone. There the term is cited as
the text has it: with its noun uninflected if possible, and in German in the nominative.
There a word in capitals counts a tenth, since usage messages write DATEI for any Datei.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile
from operator import eq, ne
from typing import NamedTuple

import numpy as np

from lexdb.methods.arrays import Int64s, Mask
from lexdb.methods.languages import has_agreement
from lexdb.methods.terms.candidates import hash_rows, is_head_initial
from lexdb.methods.terms.forms import FormTable, padded
from lexdb.methods.terms.occurrences import Occurrences
from lexdb.methods.terms.word_classes import WordClass
from lexdb.methods.text import Vocabulary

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
    false_capitals = _false_capitals(form_table, vocabulary, own, other, examples).tolist()
    citations: list[CitationForm] = []
    by_term, by_text = np.zeros(own.terms.max(initial=0) + 1, np.int64), dict[str, int]()
    for term, row, to_lower in zip(
        own.terms[examples], own.variants[examples].tolist(), false_capitals, strict=True
    ):
        variants = [variant for variant in row if variant >= 0]
        citation = _citation_form(form_table, vocabulary, variants, to_lower)
        by_term[term] = by_text.setdefault(_identity(citation.text), len(by_text))
        if by_term[term] == len(citations):
            citations.append(citation)
    return citations, by_term[terms]


def _identity(text: str) -> str:
    """Korean writes a compound with or without its spaces."""
    return _HANGUL_SPACE.sub("", text.casefold())


def _usual_spellings(form_table: FormTable, vocabulary: Vocabulary, own: Occurrences) -> Int64s:
    """For each term, an occurrence that has its usual spelling, in running text if possible."""
    unreliability = 2 * own.in_heading + own.sentence_initial
    best_first = np.argsort(unreliability, kind="stable")
    _, firsts, spellings = np.unique(
        hash_rows(own.variants + 1)[best_first], return_index=True, return_inverse=True
    )
    examples = best_first[firsts]
    counts = np.bincount(spellings, np.where(unreliability, 0.1, 1)[best_first])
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
        inflected = padded([*map(ne, vocabulary.form_keys, form_table.singulars)])
        inflections = inflected[own.variants[examples] // 2].sum(axis=1)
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
    lower_lemma = padded([vocabulary.lemmas[word].islower() for word in form_table.words])
    lang = _language(form_table, vocabulary, own)
    if lang == "de":
        lower_lemma = form_table.in_class(WordClass.ADJECTIVE, WordClass.PARTICIPLE)

    forms, initial = forms[examples], initial[examples]
    from_start = initial & lower_lemma[forms] & ~in_running_text[forms]
    if lang != "en":  # only English headings have capitals throughout
        return np.asarray(from_start)
    translates_name = form_table.proper[other.variants[examples] // 2].any(axis=1)
    from_heading = (own.in_heading[examples] & ~translates_name)[:, None]
    return np.asarray(from_heading & ~keeps_capital[form_table.types[forms]] | from_start)


def _citation_form(
    form_table: FormTable, vocabulary: Vocabulary, variants: list[int], to_lower: Sequence[bool]
) -> CitationForm:
    forms = [variant // 2 for variant in variants]
    classes, words = form_table.classes[forms].tolist(), form_table.words[forms].tolist()
    tokens = [unicodedata.normalize("NFKC", vocabulary.forms[form]) for form in forms]
    lang = vocabulary.langs[words[0]]
    if lang == "en" or has_agreement(lang):
        tokens = [
            token.lower() if lower and token.istitle() and len(token) > 1 else token
            for token, lower in zip(tokens, to_lower, strict=False)
        ]
    head = (classes.index(WordClass.OF) if WordClass.OF in classes else len(classes)) - 1
    is_name = vocabulary.upos[words[head]] == "PROPN" and not tokens[head].islower()
    if (lang in ("en", "ko") or len(forms) == 1) and not is_name:
        tokens[head] = _in_case_of(tokens[head], form_table.singulars[forms[head]])
    spaces = ["", *(" " * (variant % 2) for variant in variants[1:])]
    text = "".join(space + token for space, token in zip(spaces, tokens, strict=True))
    lemmas = tuple(vocabulary.keys[word] for word in words)
    return CitationForm(text, lemmas, classes, bool(form_table.compound[forms].any()))


def _in_case_of(form: str, lemma: str) -> str:
    """The lemma with the form's capitals: URLs and url give URL."""
    shared = sum(takewhile(bool, map(eq, form.lower(), lemma.lower())))
    return form[:shared] + lemma[shared:]
