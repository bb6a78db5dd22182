"""Held-out sentence pairs as test cases, made without any sense score.

A case is an ambiguous word that stands once in its sentence, while just one of its candidate
translations stands in the other. Candidates come from the job `dictionary`, or for comparable
corpora from the imported dictionary.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lexdb.analysis.spelling import match_key
from lexdb.analysis.tokens import Token
from lexdb.jobs.senses.comparable import Pairing
from lexdb.jobs.work import Work
from lexdb.methods.senses.comparable_evidence import CLASSES

TAGS = ("VERB", "NOUN", "ADJ")
LEAST_LINKS = 2
LEAST_SHARE = 0.02  # of the word's links
_KANJI = re.compile("[\u3400-\u9fff]")


class Spelling(NamedTuple):
    key: str
    lexeme: str

    def matches(self, other: "Spelling") -> bool:
        """わかる is 分かる, but 撮る is not 取る, though UniDic gives them one lexeme."""
        if self.key == other.key or not self.lexeme or self.lexeme != other.lexeme:
            return self.key == other.key
        own, theirs = set(_KANJI.findall(self.key)), set(_KANJI.findall(other.key))
        return own <= theirs or theirs <= own


# For a word's key and tag, its translations with their counts.
Candidates = Mapping[tuple[str, str], Counter[Spelling]]


@dataclass(frozen=True)
class Case:
    sentence: int  # its index
    token: Token
    gold: Spelling
    commonest: Spelling


def linked_candidates(work: Work, lang: str, other_lang: str) -> Candidates:
    words = work.vocabulary
    rows = work.columns("translations", "word_id", "translation_id", "count")
    found: dict[tuple[str, str], Counter[Spelling]] = defaultdict(Counter)
    for word, other, count in zip(*(column.tolist() for column in rows.values()), strict=True):
        wanted = (words.langs[word], words.langs[other]) == (lang, other_lang)
        if wanted and CLASSES.get(words.upos[other]) == words.upos[word]:
            spelling = Spelling(words.keys[other], words.lexemes[other])
            found[words.keys[word], words.upos[word]][spelling] += count
    for entry, counts in found.items():
        least = max(LEAST_LINKS, LEAST_SHARE * counts.total())
        found[entry] = Counter({spelling: n for spelling, n in counts.items() if n >= least})
    return found


def listed_candidates(pairing: Pairing) -> Candidates:
    """Each translation counts as often as the other corpus has it."""
    own, theirs = pairing.own.vocabulary, pairing.other.vocabulary
    found: dict[tuple[str, str], Counter[Spelling]] = defaultdict(Counter)
    for word, other in zip(*(ids.tolist() for ids in pairing.dictionary.nonzero()), strict=True):
        spelling = Spelling(theirs.keys[other], theirs.lexemes[other])
        found[own.keys[word], own.upos[word]][spelling] = int(theirs.counts[other])
    return found


def find_cases(
    sentences: Sequence[Sequence[Token]], others: Sequence[Sequence[Token]], candidates: Candidates
) -> Iterator[Case]:
    united = {word: _united(counts) for word, counts in candidates.items() if word[1] in TAGS}
    for index, (tokens, other) in enumerate(zip(sentences, others, strict=True)):
        times = Counter(match_key(token.lemma) for token in tokens)
        present = [
            (CLASSES[token.upos], Spelling(match_key(token.lemma), token.lexeme))
            for token in other
            if token.upos in CLASSES and token.deprel != "fixed"
        ]
        for token in tokens:
            key = match_key(token.lemma)
            options = united.get((key, token.upos), [])
            if len(options) < 2 or times[key] > 1 or token.deprel == "fixed":
                continue
            used = {
                spelling
                for tag, spelling in present
                if tag == token.upos and any(map(spelling.matches, options))
            }
            if len(used) == 1:
                yield Case(index, token, used.pop(), options[0])


def _united(counts: Counter[Spelling]) -> list[Spelling]:
    """The distinct translations, commonest first, each under its commonest spelling."""
    totals: Counter[Spelling] = Counter()
    for spelling, count in counts.most_common():
        totals[next(filter(spelling.matches, totals), spelling)] += count
    return [spelling for spelling, _ in totals.most_common()]
