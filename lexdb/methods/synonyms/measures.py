"""How well ranked lists of synonyms agree with a thesaurus."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from statistics import fmean


def gold_synonyms(groups: Iterable[Iterable[str]], words: Set[str]) -> dict[str, set[str]]:
    """For each of `words` that shares a group with others of them, those others."""
    gold: dict[str, set[str]] = defaultdict(set)
    for group in groups:
        members = {word for word in group if word in words}
        for word in members:
            gold[word] |= members - {word}
    return {word: others for word, others in gold.items() if others}


def ranking_measures(cases: Sequence[tuple[Sequence[str], Set[str]]]) -> Mapping[str, float]:
    """A case is a word's ranked list and its right answers.

    A right answer that is not listed counts against MAP. It has no rank, so RKL is the mean rank
    of the last one listed, over the lists that have one; it is left out if none has.
    """
    ranks = [[i for i, word in enumerate(listed, 1) if word in right] for listed, right in cases]
    precisions = (
        sum(n / rank for n, rank in enumerate(hits, 1)) / len(right)
        for hits, (_, right) in zip(ranks, cases, strict=True)
    )
    last = [hits[-1] for hits in ranks if hits]
    return {
        "map": fmean(precisions),
        **({"rkl": fmean(last)} if last else {}),
        "accuracy@1": fmean(1 in hits for hits in ranks),
        "accuracy@10": fmean(bool(hits) and hits[0] <= 10 for hits in ranks),
        "coverage": fmean(bool(listed) for listed, _ in cases),
        "words": len(cases),
    }
