"""From occurrences to ranked term pairs. A pair of a source s and a target t has

    score = log₂(1 + independent) · √(weight(s) · weight(t)) · √(p(t | s) · p(s | t)) · cohesion

`independent` counts the occurrences in which neither term is nested in a longer compound or name,
which is the C-value's idea. A term's weight is 1 for a compound, and less if it looks like general
vocabulary. The probabilities are relative frequencies among the term pairs. `cohesion` is the
greater of the two terms', and is low where an adjective goes with any noun, as "invalid" does.

A pair that occurs once is tentative, and ranks after all others, unless it is a whole segment or
is compositional: every content word of each side is translated on the other.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np

from lexdb.methods.arrays import Float32s, Float64s, Int32s, Int64s, Mask
from lexdb.methods.characters import HAN_LANGS
from lexdb.methods.terms.candidates import is_head_initial
from lexdb.methods.terms.citation import CitationForm, citation_forms
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import Occurrences
from lexdb.methods.terms.partial_pairs import is_partial
from lexdb.methods.terms.word_classes import CONTENT_WORDS, WordClass
from lexdb.methods.text import Vocabulary

OF_PHRASE_WEIGHT = 0.5  # two noun phrases around "of" or の
ONE_WORD_WEIGHT = 0.4
SHORT_WEIGHT = 0.1  # one character, only hiragana, or several words in capitals
COHESIVE_SHARE = 0.1  # of an adjective's terms, from which a noun is one of its usual ones
LEAST_COHESION = 0.4  # so that a free phrase weighs as one word does

Dictionary = Set[tuple[str, str]]  # each entry's source and target, by `dictionary_key`

_HIRAGANA = re.compile("[ぁ-ゖ]+")
_HAN_COMPOUND = re.compile("[\u3400-\u9fff]{3,}")
_KANA_OR_HAN = re.compile("[\u3040-\u30ff\u3400-\u9fff]")
_SCRIPTS = dict.fromkeys(HAN_LANGS, _KANA_OR_HAN) | {"ko": re.compile("[가-힣\u3400-\u9fff]")}
# English determiners that taggers call adjectives.
_QUANTIFIERS = {"many", "much", "few", "several", "other", "such", "own"}
_MODIFIERS = (WordClass.ADJECTIVE, WordClass.PARTICIPLE)


@dataclass(frozen=True)
class TermPairs:
    """The term pairs of two languages, best first. Each sequence is indexed by pair."""

    source_lang: str
    target_lang: str
    sources: Sequence[str]  # citation forms; one term is always spelt the same
    targets: Sequence[str]
    source_lemmas: Sequence[tuple[str, ...]]  # the words' keys, as in Vocabulary.keys
    target_lemmas: Sequence[tuple[str, ...]]
    counts: Int32s
    scores: Float32s
    forward: Float32s  # p(target | source)
    backward: Float32s
    tentative: Mask

    def __len__(self) -> int:
        return len(self.sources)

    def take(self, rows: Int64s) -> "TermPairs":
        def taken(column: Any) -> Any:
            if isinstance(column, list):
                return [column[row] for row in rows.tolist()]
            return column if isinstance(column, str) else column[rows]

        return TermPairs(*map(taken, vars(self).values()))


def rank_pairs(
    form_table: FormTable,
    vocabulary: Vocabulary,
    langs: tuple[str, str],
    occurrences: tuple[Occurrences, Occurrences],
    min_count: int,
    dictionary: Dictionary,
    spellings: Sequence[Sequence[Occurrences]] = ((), ()),
) -> tuple[TermPairs, Int64s]:
    """The pairs, and for each row of the occurrences its pair's index, or -1 if that was dropped.

    `spellings` has, for each side, other places from which its terms may be cited.
    """
    source, target = occurrences
    source_terms, source_of = citation_forms(form_table, vocabulary, source, target, spellings[0])
    target_terms, target_of = citation_forms(form_table, vocabulary, target, source, spellings[1])
    keys, pair_of = np.unique(source_of << 32 | target_of, return_inverse=True)
    s, t = keys >> 32, keys & 0xFFFFFFFF
    terms = [
        (source_terms[i], target_terms[j]) for i, j in zip(s.tolist(), t.tolist(), strict=True)
    ]

    def count(rows: Mask | bool) -> Int64s:
        return np.bincount(pair_of, source.counts * rows, len(keys)).astype(np.int64)

    counts, independent = count(True), count(~source.nested & ~target.nested)
    fully_linked = count(source.fully_linked & target.fully_linked)
    whole_segments = count(source.whole_segment & target.whole_segment)

    lemmas = [(one.lemmas, other.lemmas) for one, other in terms]
    counts = np.where(is_partial(lemmas, counts.tolist(), fully_linked / counts > 0.5), 0, counts)
    forward, backward = (counts / np.bincount(side, counts)[side].clip(1) for side in (s, t))
    source_weights = np.array([term_weight(term, langs[0]) for term in source_terms])[s]
    target_weights = np.array([term_weight(term, langs[1]) for term in target_terms])[t]
    scores = np.log2(1 + independent) * np.sqrt(
        source_weights * target_weights * forward * backward
    )
    scores *= np.maximum(
        cohesions(source_terms, np.bincount(source_of, source.counts), langs[0])[s],
        cohesions(target_terms, np.bincount(target_of, target.counts), langs[1])[t],
    )
    scores *= [one.text.casefold() != other.text.casefold() for one, other in terms]

    kept = np.flatnonzero((scores > 0) & (counts >= min_count))
    tentative = (counts < 2) & (whole_segments == 0)
    for pair in kept[tentative[kept]].tolist():
        tentative[pair] = not _is_compositional(terms[pair][0], terms[pair][1], dictionary)
    kept = kept[np.lexsort((-counts[kept], -scores[kept], tentative[kept]))]
    ranks = np.full(len(keys), -1)
    ranks[kept] = np.arange(len(kept))
    ranked = [terms[pair] for pair in kept.tolist()]
    pairs = TermPairs(
        *langs,
        sources=[one.text for one, _ in ranked],
        targets=[other.text for _, other in ranked],
        source_lemmas=[one.lemmas for one, _ in ranked],
        target_lemmas=[other.lemmas for _, other in ranked],
        counts=counts[kept].astype(np.int32),
        scores=scores[kept].astype(np.float32),
        forward=forward[kept].astype(np.float32),
        backward=backward[kept].astype(np.float32),
        tentative=tentative[kept],
    )
    return pairs, ranks[pair_of]


def term_weight(term: CitationForm, lang: str) -> float:
    if lang in _SCRIPTS and not _SCRIPTS[lang].search(term.text):
        return 0.0  # Latin letters alone were left untranslated
    if lang == "en" and term.text.partition(" ")[0] in _QUANTIFIERS:
        return 0.0
    if len(term.text) == 1 or _HIRAGANA.fullmatch(term.text):
        return SHORT_WEIGHT
    if lang not in _SCRIPTS and " " in term.text and term.text.isupper():
        return SHORT_WEIGHT  # a command's keywords or arguments: ALTER TABLE, SOURCE DIRECTORY
    if WordClass.OF in term.classes or (
        is_head_initial(lang) and WordClass.DETERMINER in term.classes
    ):
        return OF_PHRASE_WEIGHT
    # The analyser joins some compounds, such as 文字列, into one word.
    is_compound = len(term.classes) > 1 or term.is_compound or _HAN_COMPOUND.search(term.text)
    return 1.0 if is_compound else ONE_WORD_WEIGHT


def cohesions(terms: Sequence[CitationForm], counts: Int64s | Float64s, lang: str) -> Float64s:
    """For a term whose outermost word is an adjective or participle a, next to a word w,

        cohesion = count(terms with a and w) / count(terms with a) / COHESIVE_SHARE

    between LEAST_COHESION and 1. It is 1 for other terms, and for names.
    """
    step = -1 if is_head_initial(lang) else 1
    modified = [
        (number, term.lemmas[::step][:2])
        for number, term in enumerate(terms)
        if term.classes[::step][0] in _MODIFIERS and not term.text[0].isupper()
        if WordClass.HYPHEN not in term.classes[::step][1:2]
    ]
    totals = Counter[tuple[str, ...]]()
    for number, words in modified:
        totals.update(dict.fromkeys([words, words[:1]], int(counts[number])))
    shares = np.ones(len(terms))
    for number, words in modified:
        shares[number] = totals[words] / totals[words[:1]]
    return np.clip(shares / COHESIVE_SHARE, LEAST_COHESION, 1)


def dictionary_key(text: str) -> str:
    return text.replace(" ", "")


def _is_compositional(source: CitationForm, target: CitationForm, dictionary: Dictionary) -> bool:
    """Whether each content word stands on the other side too, or is translated there."""
    untranslated = [
        {i for i, word_class in enumerate(term.classes) if word_class in CONTENT_WORDS}
        for term in (source, target)
    ]
    for (key, span), (other_key, other_span) in product(_ngrams(source), _ngrams(target)):
        if key == other_key or (key, other_key) in dictionary:
            untranslated[0].difference_update(span)
            untranslated[1].difference_update(other_span)
    return not any(untranslated)


def _ngrams(term: CitationForm) -> Iterator[tuple[str, range]]:
    """The key and the positions of each run of words, since an entry may have several."""
    for start, stop in combinations(range(len(term.lemmas) + 1), 2):
        yield dictionary_key("".join(term.lemmas[start:stop])), range(start, stop)
