"""One row for one expression: its singular and plural, its polite negative and its fragments."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from lexdb.methods.expressions.candidates import Candidate
from lexdb.methods.expressions.citation import Citation, head_noun
from lexdb.methods.expressions.forest import Lexis
from lexdb.methods.expressions.growth import SEQUENCE, sequence_keys
from lexdb.methods.text import Vocabulary

FRAGMENT = 0.8  # the share of its occurrences that a fragment has inside one longer expression


@dataclass(frozen=True)
class Pattern:
    expression: str
    kind: str
    count: int
    score: float
    c_value: float
    words: tuple[int, ...]  # as in its usual form
    keys: tuple[int, ...]  # of the candidates that it grew through, its own last
    folded: tuple[tuple[int, ...], ...] = ()  # the keys of the others that count as this one


def fold_numbers(
    lexis: Lexis, vocabulary: Vocabulary, ranked: Sequence[Candidate]
) -> list[Candidate]:
    """English candidates with their head noun in either number. Of two such, the first stays."""
    numbers = defaultdict[str, set[int]](set)
    for form in np.flatnonzero(lexis.usable).tolist():
        if vocabulary.upos[lexis.words[form]] == "NOUN":
            numbers[vocabulary.keys[lexis.words[form]]].add(int(lexis.symbols[form]))
    kept, taken = [], set[int]()
    for one in ranked:
        if one.keys[-1] in taken:
            continue
        head = head_noun(one.tokens) if (one.lang, one.kind) == ("en", SEQUENCE) else None
        others = []
        if head is not None:
            for symbol in sorted(numbers[vocabulary.keys[one.words[head]]] - {one.symbols[head]}):
                keys = sequence_keys([*one.symbols[:head], symbol, *one.symbols[head + 1 :]])
                others += [keys] if keys[-1] not in taken else []
        taken.update(keys[-1] for keys in (one.keys, *others))
        kept.append(replace(one, folded=(*others,)))
    return kept


def fold(cited: Sequence[tuple[Pattern, Citation]]) -> list[Pattern]:
    """Patterns that are cited alike become one, and fragments go."""
    groups = defaultdict[tuple[str, ...], list[tuple[Pattern, Citation]]](list)
    for pattern, citation in cited:
        groups[citation.words].append((pattern, citation))
    merged = {words: _merged(group) for words, group in groups.items()}
    inside: dict[tuple[str, ...], int] = {}
    for words, pattern in merged.items():
        for start, stop in combinations(range(len(words) + 1), 2):
            if (part := words[start:stop]) != words and part in merged:
                inside[part] = max(inside.get(part, 0), pattern.count)
    return [one for words, one in merged.items() if inside.get(words, 0) < FRAGMENT * one.count]


def _merged(group: Sequence[tuple[Pattern, Citation]]) -> Pattern:
    """One that had to be completed shares its occurrences with the whole, and adds none."""
    whole = [pattern for pattern, citation in group if not citation.completed]
    best = max(whole or [pattern for pattern, _ in group], key=lambda pattern: pattern.count)
    others = [one for one in whole if one is not best and one.kind == best.kind]
    return replace(
        best,
        count=best.count + sum(one.count for one in others),
        score=max(pattern.score for pattern, _ in group),
        folded=best.folded + tuple(keys for one in others for keys in (one.keys, *one.folded)),
    )
