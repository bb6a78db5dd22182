"""What the classifier knows about a cell.

A stage sees the probabilities that the stage before gave to the cells of the sentence pair; the
first sees the mean posteriors. A feature's name begins with its language, or with `both`, so the
same weights serve for either order of the two languages.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.cells import Cells
from lexdb.methods.alignment.model import Model
from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.tags import CLOSED_TAGS, PUNCTUATION_TAGS
from lexdb.methods.text import Vocabulary

BOTH = "both"
FUNCTION_WORDS = 300  # of a language, the commonest, may have weights of their own
UNTAGGED_WORDS = 60  # in their place, where it has no tags
INDICATOR = 0.5  # its value; below 1, so that the prior holds these many weights nearer to 0
MARGIN = 2  # empty cells around a sentence pair, as far as a feature looks

Feature = tuple[str, NDArray[Any]]  # a name, and a value for each cell


class Scored(NamedTuple):
    """Cells in order, by the tokens' indexes in their block."""

    source: Int64s
    target: Int64s
    probability: Float32s


class Inputs(NamedTuple):
    names: list[str]  # of the values
    values: Float32s  # features × cells
    indicators: sparse.csr_array  # cells × `Indicators.names`


@dataclass(frozen=True)
class Indicators:
    """A token's tag, its relation and, if it is a frequent function word, the word itself."""

    langs: tuple[str, str]
    names: list[str]
    tags: Int32s  # by word id, an index of `names`
    words: Int32s
    deprels: Int32s  # by side and deprel id

    @classmethod
    def of(
        cls, vocabulary: Vocabulary, langs: tuple[str, str], untagged: frozenset[str] = frozenset()
    ) -> "Indicators":
        ids: dict[str, int] = {}

        def number(lang: str, kind: str, value: str) -> int:
            return ids.setdefault(f"{lang} {kind}={value}", len(ids))

        tags, words = np.zeros((2, len(vocabulary.langs)), np.int32)
        relations = [deprel.partition(":")[0] for deprel in vocabulary.deprels]
        deprels = [[number(lang, "deprel", name) for name in relations] for lang in langs]
        for lang in langs:
            own = [w for w, each in enumerate(vocabulary.langs) if each == lang]
            by_tag = {tag: number(lang, "tag", tag) for tag in sorted({*vocabulary.upos})}
            tags[own] = [by_tag[vocabulary.upos[word]] for word in own]
            words[own] = number(lang, "word", "")
            for word in _function_words(vocabulary, own, lang in untagged):
                words[word] = number(lang, "word", vocabulary.keys[word])
        return cls(langs, list(ids), tags, words, np.array(deprels, np.int32))

    def by_token(self, side: Side, number: int) -> Int32s:
        columns = self.tags[side.words], self.words[side.words], self.deprels[number, side.deprels]
        return np.column_stack(columns)


def _function_words(vocabulary: Vocabulary, words: list[int], untagged: bool) -> list[int]:
    tags, counts = {*CLOSED_TAGS, *PUNCTUATION_TAGS}, Counter[str]()
    words = [word for word in words if untagged or vocabulary.upos[word] in tags]
    for word in words:
        counts[vocabulary.keys[word]] += int(vocabulary.counts[word])
    ranked = sorted(filter(str.isprintable, counts), key=lambda key: (-counts[key], key))
    common = set(ranked[: UNTAGGED_WORDS if untagged else FUNCTION_WORDS])
    return [word for word in words if vocabulary.keys[word] in common]


@dataclass(frozen=True)
class Tokens:
    """One side of a grid. Arrays are by token, and -1 stands for no token."""

    lang: str
    sentence: Int64s
    previous: Int64s
    next: Int64s
    head: Int64s
    offset: Int64s  # a cell's number is the sum of its two tokens' offsets
    step: Int64s  # by sentence: from a cell to that of the next token
    indicators: Int32s
    values: dict[str, Float32s]

    @classmethod
    def of(
        cls, side: Side, number: int, model: Model, names: Indicators, starts: Int64s, step: Int64s
    ) -> "Tokens":
        sentence = np.repeat(np.arange(len(side.lengths)), side.lengths)
        own, length = np.arange(len(sentence)), side.lengths[sentence]
        position = own - side.offsets[sentence]
        nulls = (model.backward, model.forward)[number].nulls
        values = {
            "position": (position + 0.5) / length,
            "length": np.log(length) / 2 - 1.5,
            "frequency": np.log(model.frequencies[number][side.types]) / 5,
            "null": np.log(nulls[side.types]) / 5 + 1.5,
        }
        return cls(
            names.langs[number],
            sentence,
            np.where(position > 0, own - 1, -1),
            np.where(position < length - 1, own + 1, -1),
            np.where(side.heads != 0, own + side.heads, -1),
            starts[sentence] + (position + MARGIN) * step[sentence],
            step,
            names.by_token(side, number),
            {name: value.astype(np.float32) for name, value in values.items()},
        )


class Grid:
    """All the cells of a block in one array, so that a cell's neighbours are simple offsets."""

    def __init__(self, block: Bitext, model: Model, cells: Cells, indicators: Indicators) -> None:
        self.block, self.indicators = block, indicators
        widths = block.target.lengths + 2 * MARGIN
        sizes = (block.source.lengths + 2 * MARGIN) * widths
        starts, ones = np.cumsum(sizes) - sizes, np.ones_like(sizes)
        self.size = int(sizes.sum())
        self.source = Tokens.of(block.source, 0, model, indicators, starts, widths)
        self.target = Tokens.of(block.target, 1, model, indicators, 0 * ones, ones)
        i = block.source.offsets[cells.sentence] + cells.source
        j = block.target.offsets[cells.sentence] + cells.target
        self.posteriors = Scored(i, j, (cells.forward + cells.backward) / 2)
        # By direction, for each likely cell from 1. The other cells have the zeros at index 0.
        known = np.vstack([cells.backward, cells.forward, model.emissions[cells.pair].T[::-1]])
        self._known = np.pad(known, [(0, 0), (1, 0)])
        self._indexes = np.zeros(self.size, np.int32)
        self._indexes[self.numbers(i, j)] = np.arange(1, len(i) + 1)

    def numbers(self, source: Int64s, target: Int64s) -> Int64s:
        return self.source.offset[source] + self.target.offset[target]

    def inputs(self, source: Int64s, target: Int64s, before: Scored) -> Inputs:
        """Those of some cells, given the probabilities of the stage before."""
        names, values = zip(*self._features(source, target, before), strict=True)
        columns = np.hstack(
            [self.source.indicators.take(source, 0), self.target.indicators.take(target, 0)]
        )
        rows = np.arange(0, columns.size + 1, columns.shape[1], np.int32)
        marks = np.full(columns.size, INDICATOR, np.float32)
        shape = len(source), len(self.indicators.names)
        indicators = sparse.csr_array((marks, columns.ravel(), rows), shape=shape)
        return Inputs(list(names), np.array(values, np.float32), indicators)

    def _features(self, i: Int64s, j: Int64s, before: Scored) -> Iterator[Feature]:
        sides, tokens, cells = (self.source, self.target), (i, j), self.numbers(i, j)
        earlier = self.numbers(before.source, before.target)
        grid = np.zeros(self.size, np.float32)
        grid[earlier] = before.probability
        own, down = grid[cells], self.source.step[self.source.sentence[i]]
        # From a cell to that of each token's head. A root leads back to the cell itself.
        ups = self.block.source.heads[i] * down, self.block.target.heads[j].astype(np.int64)
        headed = ups[0] != 0, ups[1] != 0
        reach = range(-MARGIN, MARGIN + 1)
        rows = {a: cells + a * down - MARGIN for a in reach}
        near = {(a, b): grid[b + MARGIN :].take(rows[a]) for a, b in product(reach, reach)}

        yield f"{BOTH} probability", own
        yield f"{BOTH} heads", grid[cells + ups[0] + ups[1]] * (headed[0] & headed[1])
        yield f"{BOTH} previous", near[-1, -1]
        yield f"{BOTH} next", near[1, 1]
        ring = [value for (a, b), value in near.items() if abs(a * b) > 1]
        yield f"{BOTH} window", np.sum(ring, axis=0) / 2
        apart = self.source.values["position"][i] - self.target.values["position"][j]
        yield f"{BOTH} distance", np.abs(apart)

        known = self._known.take(self._indexes[cells], 1)
        for n, side in enumerate(sides):
            token, up, lang = tokens[n], ups[n], side.lang
            yield f"{lang} posterior", known[n]
            yield f"{lang} root of posterior", np.sqrt(known[n])
            yield f"{lang} emission", np.log(known[2 + n] + np.float32(1e-4)) / 5 + 1
            yield f"{lang} root of emission", np.sqrt(known[2 + n])
            for name in "length", "frequency", "null":
                yield f"{lang} {name}", side.values[name][token]

            # The other token's cells with the tokens around this one, in the text and in the tree.
            for distance in filter(None, reach):
                yield f"{lang} at {distance:+}", near[(0, distance) if n else (distance, 0)]
            yield f"{lang} next with previous", near[(-1, 1) if n else (1, -1)]
            yield f"{lang} head", grid[cells + up] * headed[n]
            scored, below = before[n], np.zeros(self.size, np.float32)
            rise = (self.block.source, self.block.target)[n].heads[scored]
            above = earlier + rise * side.step[side.sentence[scored]]
            np.add.at(below, above, before.probability * (rise != 0))
            yield f"{lang} dependents", below[cells]
            yield f"{lang} siblings", (below[cells + up] - own) * headed[n]
            yield f"{lang} dependents with head", below[cells + ups[1 - n]] * headed[1 - n]

            # Whether this token and those around it have links anywhere.
            total, best = np.zeros((2, len(side.sentence) + 1), np.float32)
            np.add.at(total, scored, before.probability)
            np.maximum.at(best, scored, before.probability)
            yield f"{lang} other cells", total[token] - own
            yield f"{lang} best cell", best[token] - own
            yield f"{lang} best of previous", best[side.previous][token]
            yield f"{lang} best of next", best[side.next][token]
            yield f"{lang} best of head", best[side.head][token]
