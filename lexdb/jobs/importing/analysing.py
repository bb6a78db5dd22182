"""The second pass of an import, on the workers: segments to arrays of tokens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lexdb.analysis import load_analyzer
from lexdb.analysis.tokens import NO_HEAD, AnalyzerSpec, Token
from lexdb.formats.records import ArgumentRow, Segment

# form, lemma, upos, xpos, feats, reading, lexeme
FormEntry = tuple[str, str, str, str, str, str, str]

TOKEN = np.dtype([(name, np.int32) for name in ("form", "deprel", "head", "start", "stop")])


@dataclass(frozen=True)
class AnalysedSide:
    """One language of a shard. Tokens number their forms and deprels within it."""

    lang: str
    indices: list[int]  # of its sentences' segments in the shard
    texts: list[str]
    docs: list[str | None]
    conllu: list[str | None]
    offsets: NDArray[np.int64]
    tokens: NDArray[np.void]  # of TOKEN
    forms: list[FormEntry]
    deprels: list[str]
    unparsed: int
    trees: dict[int, tuple[str, Sequence[ArgumentRow]]]  # by the sentence's place in this side


@dataclass(frozen=True)
class AnalysedShard:
    segments: int
    sides: list[AnalysedSide]


def analyze_shard(specs: Mapping[str, AnalyzerSpec], shard: Sequence[Segment]) -> AnalysedShard:
    langs = sorted({lang for segment in shard for lang in segment.sentences})
    return AnalysedShard(len(shard), [_analyze(lang, specs.get(lang), shard) for lang in langs])


def _analyze(lang: str, spec: AnalyzerSpec | None, shard: Sequence[Segment]) -> AnalysedSide:
    indices = [index for index, segment in enumerate(shard) if lang in segment.sentences]
    sentences = [shard[index].sentences[lang] for index in indices]
    raw = list(dict.fromkeys(s.text for s in sentences if s.tokens is None))
    found: dict[str, list[Token]] = {}
    if spec and raw:
        found = dict(zip(raw, load_analyzer(spec).analyze(raw), strict=True))
    analyses = [found[s.text] if s.tokens is None else s.tokens for s in sentences]

    forms: dict[FormEntry, int] = {}
    deprels: dict[str, int] = {}
    rows = [
        (
            forms.setdefault((form, lemma, upos, xpos, feats, reading, lexeme), len(forms)),
            deprels.setdefault(deprel, len(deprels)),
            head,
            start,
            stop,
        )
        for analysis in analyses
        for form, lemma, upos, start, stop, head, deprel, xpos, feats, reading, lexeme in analysis
    ]
    unparsed = 0
    if spec and spec.name != "plain":
        unparsed = sum(any(t.head == NO_HEAD for t in tokens) for tokens in found.values())
    return AnalysedSide(
        lang,
        indices,
        [sentence.text for sentence in sentences],
        [shard[index].doc for index in indices],
        [sentence.conllu for sentence in sentences],
        np.cumsum([0, *map(len, analyses)]),
        np.array(rows, TOKEN),
        list(forms),
        list(deprels),
        unparsed,
        {n: (s.ssg, s.arguments) for n, s in enumerate(sentences) if s.ssg},
    )
