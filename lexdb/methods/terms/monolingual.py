"""The terms of one language alone. A noun phrase t has

    score = log₂(1 + independent) · weight(t) · cohesion(t)

which is a pair's score without its translation probabilities. `independent` counts the occurrences
that are not nested in a longer compound or name.
"""

from dataclasses import dataclass

import numpy as np

from lexdb.methods.arrays import Int64s
from lexdb.methods.terms.citation import CitationForm, citation_forms
from lexdb.methods.terms.forms import FormTable
from lexdb.methods.terms.occurrences import Occurrences
from lexdb.methods.terms.ranking import cohesions, term_weight
from lexdb.methods.text import Vocabulary


@dataclass(frozen=True)
class RankedTerm:
    citation: CitationForm
    score: float
    occurrences: Int64s  # rows of the noun phrases


def rank_terms(
    form_table: FormTable, vocabulary: Vocabulary, lang: str, phrases: Occurrences, min_count: int
) -> list[RankedTerm]:
    """The terms among the noun phrases, best first. Those seen once follow all others."""
    _, numbers, counts = np.unique(phrases.terms, return_inverse=True, return_counts=True)
    stands_alone = np.bincount(numbers, ~phrases.nested, len(counts)) > 0
    rows = np.flatnonzero((stands_alone & (counts >= min_count))[numbers])
    if not len(rows):
        return []
    kept = phrases._replace(terms=numbers).take(rows)
    citations, term_of = citation_forms(form_table, vocabulary, kept, kept)
    weights = np.array([term_weight(citation, lang) for citation in citations])
    weights *= cohesions(citations, np.bincount(term_of), lang)
    scores = np.log2(1 + np.bincount(term_of, ~kept.nested)) * weights
    groups = np.split(rows[np.argsort(term_of, kind="stable")], np.bincount(term_of).cumsum()[:-1])
    terms = [RankedTerm(*term) for term in zip(citations, scores.tolist(), groups, strict=True)]
    terms.sort(key=lambda t: (len(t.occurrences) < 2, -t.score, -len(t.occurrences), t.citation))
    return [term for term in terms if term.score > 0]
