"""A term's citation form: its usual spelling, with its head in the singular."""

import unicodedata
from itertools import takewhile
from operator import eq, ne
from typing import NamedTuple

import numpy as np

from lexdb.methods.terms.candidates import hash_rows
from lexdb.methods.terms.places import Found
from lexdb.methods.terms.shapes import Shapes
from lexdb.methods.text import Offsets, Vocabulary


class Citation(NamedTuple):
    text: str
    lemmas: tuple[str, ...]
    pattern: str  # the kinds of its words


def cite(shapes: Shapes, vocabulary: Vocabulary, found: Found) -> tuple[list[Citation], Offsets]:
    """The citations, and each place's. Terms that differ only in their tokens become one."""
    _, examples, counts = np.unique(
        hash_rows(found.variants + 1), return_index=True, return_counts=True
    )
    inflected = _inflected(shapes, vocabulary)[found.variants[examples] // 2].sum(axis=1)
    terms = found.terms[examples]
    order = np.lexsort((examples, -counts / 10.0**inflected, terms))
    usual = examples[order[np.diff(terms[order], prepend=-1) > 0]]
    citations: list[Citation] = []
    numbers, known = np.zeros(found.terms.max(initial=0) + 1, np.int64), dict[str, int]()
    for term, row in zip(found.terms[usual], found.variants[usual].tolist(), strict=True):
        citation = _citation(shapes, vocabulary, [variant for variant in row if variant >= 0])
        numbers[term] = known.setdefault(citation.text.casefold(), len(known))
        if numbers[term] == len(citations):
            citations.append(citation)
    return citations, numbers[found.terms]


def _inflected(shapes: Shapes, vocabulary: Vocabulary) -> Offsets:
    return np.array([*map(ne, vocabulary.form_keys, shapes.singulars), False], np.int64)


def _citation(shapes: Shapes, vocabulary: Vocabulary, variants: list[int]) -> Citation:
    forms = [variant // 2 for variant in variants]
    pattern, words = shapes.pattern(forms), shapes.words[forms].tolist()
    texts = [unicodedata.normalize("NFKC", vocabulary.forms[form]) for form in forms]
    head = len(pattern.partition("o")[0]) - 1
    # Elsewhere an adjective would have to agree with the new head.
    if (len(forms) == 1 or vocabulary.langs[words[0]] == "en") and (
        vocabulary.upos[words[head]] != "PROPN" or texts[head].islower()
    ):
        texts[head] = _in_case_of(texts[head], shapes.singulars[forms[head]])
    spaces = ["", *(" " * (variant % 2) for variant in variants[1:])]
    text = "".join(space + form for space, form in zip(spaces, texts, strict=True))
    return Citation(text, tuple(vocabulary.keys[word] for word in words), pattern)


def _in_case_of(form: str, lemma: str) -> str:
    """URLs and url give URL."""
    shared = sum(takewhile(bool, map(eq, form.lower(), lemma.lower())))
    return form[:shared] + lemma[shared:]
