"""An import's work on the workers: sentences to arrays of tokens."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lexdb.analysis import load_analyzer
from lexdb.analysis.tokens import AnalyzerSpec, Token

# A B-tree takes keys of up to 2,704 bytes. Forms are kept whole.
LONGEST_LEMMA = 500
# One string has all that tells a form from others, as it is quick to send and to look up.
FORM_FIELDS = ("lemma", "upos", "form", "xpos", "feats", "reading", "lexeme")
SEPARATOR = "\0"  # which is in no stored text

TOKEN = np.dtype([(name, "<i4") for name in ("form", "deprel", "head", "start", "stop")])

# By language: texts, or the tokens of those that came with their own analysis.
Request = dict[str, list[str | Sequence[Token]]]


@dataclass(frozen=True)
class Analysis:
    """One language of a request. Tokens number their forms and deprels within it."""

    lengths: list[int]
    tokens: NDArray[np.void]  # of TOKEN
    forms: list[str]  # each one's FORM_FIELDS, joined
    deprels: list[str]


def analyze_request(specs: Mapping[str, AnalyzerSpec], request: Request) -> dict[str, Analysis]:
    return {lang: _analyze(specs.get(lang), sentences) for lang, sentences in request.items()}


def _analyze(spec: AnalyzerSpec | None, sentences: Sequence[str | Sequence[Token]]) -> Analysis:
    raw = [sentence for sentence in sentences if isinstance(sentence, str)]
    found = iter(load_analyzer(spec).analyze(raw) if spec and raw else ())
    analyses = [next(found) if isinstance(s, str) else s for s in sentences]

    tokens = list(chain.from_iterable(analyses))
    forms: defaultdict[tuple[str, ...], int] = defaultdict(count().__next__)
    deprels: defaultdict[str, int] = defaultdict(count().__next__)
    columns = {
        "form": map(forms.__getitem__, map(_fields(*FORM_FIELDS), tokens)),
        "deprel": map(deprels.__getitem__, map(_fields("deprel"), tokens)),
        **{name: map(_fields(name), tokens) for name in ("head", "start", "stop")},
    }
    rows = np.empty(len(tokens), TOKEN)
    for name, column in columns.items():
        rows[name] = np.fromiter(column, np.int32, len(tokens))
    return Analysis(list(map(len, analyses)), rows, list(map(_joined, forms)), list(deprels))


def _joined(fields: tuple[str, ...]) -> str:
    if len(joined := SEPARATOR.join(fields)) <= LONGEST_LEMMA:
        return joined
    lemma, *whole, reading, lexeme = fields
    cut = LONGEST_LEMMA
    return SEPARATOR.join([lemma[:cut], *whole, reading[:cut], lexeme[:cut]])


def _fields(*names: str) -> Callable[[Token], Any]:
    return itemgetter(*map(Token._fields.index, names))
