"""The translations among which a word must choose, with the spellings of each united.

Two spellings are one word if they have one lexeme and the kanji of one are among the other's:
子供 and 子ども, 分かる and わかる. 撮る and 取る stay apart, though UniDic gives them one lexeme.
A kana spelling joins the kanji of its reading.
One that could be either, like とる, goes to the one that has the same object or subject.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lexdb.methods.text import Mask, Offsets, Vocabulary, number_strings

MOST_CANDIDATES = 24
MIN_SHARE = 0.004  # of the word's translated occurrences
MINOR_SPELLING = 0.1  # a kanji spelling this rare beside another is a mere variant: 判る
_KANJI = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")


@dataclass(frozen=True)
class Candidates:
    """In order of word, then of rank. Rank 0 is the word's commonest translation."""

    words: Offsets
    ranks: Offsets
    translations: Offsets
    counts: Offsets

    def places(self, words: Offsets, ranks: Offsets) -> Offsets:
        return np.searchsorted(self.words, words) + ranks

    def between(self, first: int, stop: int) -> "Candidates":
        """Those of a range of words."""
        rows = slice(*np.searchsorted(self.words, [first, stop]))
        return Candidates(*(column[rows] for column in vars(self).values()))


def unite_spellings(cases: pd.DataFrame, vocabulary: Vocabulary) -> Offsets:
    """The usual spelling of each case's `translation`, given its `word` and its `argument`."""
    families = _families(cases, vocabulary)
    options = pd.DataFrame(
        [
            (word, spelling, usual)
            for word, family in families
            for spelling, usual in _readings(family, vocabulary)
        ],
        columns=["word", "translation", "usual"],
        dtype=np.int64,
    )
    rows = cases.reset_index(names="case").merge(options.reset_index(names="place"))
    sure = rows[~rows.duplicated("case", keep=False) & (rows["argument"] >= 0)]
    support = sure.groupby(["word", "usual", "argument"], as_index=False).size()
    rows = rows.merge(support, how="left").fillna(0)
    rows = rows.sort_values(["size", "place"], ascending=[False, True]).drop_duplicates("case")
    united = cases["translation"].to_numpy(np.int64, copy=True)
    united[rows["case"].to_numpy(np.int64)] = rows["usual"]
    return united


def _families(cases: pd.DataFrame, vocabulary: Vocabulary) -> list[tuple[int, dict[int, int]]]:
    """For each word, its translations that may be spellings of one another, with their counts."""
    sizes = cases.groupby(["word", "translation"]).size()
    sizes = sizes[_akin(sizes.reset_index(), vocabulary)]
    sizes = sizes.sort_values(ascending=False, kind="stable")
    pairs: list[tuple[int, int]] = sizes.index.tolist()
    names: dict[tuple[int, str], str] = {}
    # Kanji first, since an analyser can only guess a kana spelling's lexeme: ひく as 引く or 弾く.
    for word, other in sorted(pairs, key=lambda p: not _KANJI.search(vocabulary.keys[p[1]])):
        key = vocabulary.keys[other]
        name = names.setdefault((word, key), vocabulary.lexemes[other] or key)
        if _KANJI.search(key):
            names.setdefault((word, vocabulary.readings[other]), name)
    families: defaultdict[tuple[int, str], dict[int, int]] = defaultdict(dict)
    for (word, other), count in zip(pairs, sizes.tolist(), strict=True):
        families[word, names[word, vocabulary.keys[other]]][other] = count
    return [(word, family) for (word, _), family in families.items() if len(family) > 1]


def _akin(pairs: pd.DataFrame, vocabulary: Vocabulary) -> Mask:
    """Whether a translation shares a key, lexeme or reading with another of its word. Few do."""
    used, places = np.unique(pairs["translation"], return_inverse=True)
    columns = vocabulary.keys, vocabulary.lexemes, vocabulary.readings
    names = (column[n] or vocabulary.keys[n] for column in columns for n in used.tolist())
    numbers = number_strings(names)[0].reshape(len(columns), -1)[:, places]
    rows = np.tile(np.arange(len(pairs)), len(columns))
    keys = (pairs["word"].to_numpy(np.int64) << 32 | numbers).ravel()
    own = pd.DataFrame({"row": rows, "key": keys}).drop_duplicates()
    return np.bincount(own["row"], own.duplicated("key", keep=False), len(pairs)) > 0


def _readings(family: dict[int, int], vocabulary: Vocabulary) -> list[tuple[int, int]]:
    """Each spelling with each usual spelling that it may stand for. `family` is commonest first."""
    kanji = {s: frozenset(_KANJI.findall(vocabulary.keys[s])) for s in family}
    written = [s for s in family if kanji[s]]
    distinct: list[int] = []
    for s in written:
        akin = any(kanji[s] <= kanji[d] or kanji[d] <= kanji[s] for d in distinct)
        if not akin and family[s] >= MINOR_SPELLING * family[written[0]]:
            distinct.append(s)
    if len(distinct) < 2:
        return [(s, next(iter(family))) for s in family]
    return [
        (s, usual)
        for s in family
        for usual in [d for d in distinct if kanji[s] <= kanji[d] or kanji[d] <= kanji[s]]
        or distinct
    ]


def choose_candidates(
    words: Offsets, translations: Offsets, min_count: int
) -> tuple[Candidates, Offsets]:
    """The candidates of the ambiguous words, and each case's rank among them, or -1."""
    cases = pd.DataFrame({"word": words, "translation": translations})
    rows = cases.groupby(["word", "translation"], as_index=False).size()
    least = np.maximum(MIN_SHARE * rows.groupby("word")["size"].transform("sum"), min_count)
    rows = rows[rows["size"] >= least]
    rows = rows.sort_values(["word", "size", "translation"], ascending=[True, False, True])
    rows = rows[rows.duplicated("word", keep=False)]
    rows["rank"] = rows.groupby("word").cumcount()
    rows = rows[rows["rank"] < MOST_CANDIDATES]
    columns = (rows[name].to_numpy(np.int64) for name in ("word", "rank", "translation", "size"))
    ranks = cases.merge(rows, how="left")["rank"].fillna(-1).to_numpy(np.int64)
    return Candidates(*columns), ranks
