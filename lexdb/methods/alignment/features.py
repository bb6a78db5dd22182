"""What the classifier knows about a cell.

A stage sees the probabilities that the stage before gave to the cells of the sentence pair; the
first sees the mean posteriors. A feature's name begins with its language, or with `both`, so the
same weights serve for either order of the two languages.
"""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lexdb.methods.alignment.bitext import Bitext, Side
from lexdb.methods.alignment.cells import Cells
from lexdb.methods.alignment.model import Model
from lexdb.methods.alignment.neighbours import ONE_SIDED, SYMMETRIC, look_around
from lexdb.methods.arrays import Float32s, Int32s, Int64s
from lexdb.methods.kernels import kernel
from lexdb.methods.tags import CLOSED_TAGS, PUNCTUATION_TAGS
from lexdb.methods.text import Vocabulary

BOTH = "both"
FUNCTION_WORDS = 300  # of a language, the commonest, may have weights of their own
UNTAGGED_WORDS = 60  # in their place, where it has no tags
INDICATOR = 0.5  # its value; below 1, so that the prior holds these many weights nearer to 0

# Of the direction that generates the language's token. An emission is p(its word | the other).
_OF_DIRECTION = "posterior", "root of posterior", "emission", "root of emission"
_OF_TOKEN = "length", "frequency", "null"  # logarithms, scaled to lie around 0


class Scored(NamedTuple):
    """Cells in order, by the tokens' indexes in their block."""

    source: Int64s
    target: Int64s
    probability: Float32s


class Inputs(NamedTuple):
    names: list[str]  # of the values
    values: Float32s  # cells × features
    indicators: Int32s  # for each cell, six indexes of `Indicators.names`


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
        tag_of, tag_ids = vocabulary.numbered("upos")
        closed = vocabulary.tagged([*CLOSED_TAGS, *PUNCTUATION_TAGS])
        for lang in langs:
            own = vocabulary.in_langs([lang])
            by_tag = {tag: number(lang, "tag", tag) for tag in sorted(tag_ids)}
            tags[own] = np.array([by_tag[tag] for tag in tag_ids])[tag_of[own]]
            words[own] = number(lang, "word", "")
            possible = np.flatnonzero(own & (closed | (lang in untagged))).tolist()
            for word in _function_words(vocabulary, possible, lang in untagged):
                words[word] = number(lang, "word", vocabulary.keys[word])
        return cls(langs, list(ids), tags, words, np.array(deprels, np.int32))

    def by_token(self, side: Side, number: int) -> Int32s:
        """Rows with zeros in the other side's place, so that a cell's is the sum of two."""
        rows = np.zeros((len(side.words), 2, 3), np.int32)
        rows[:, number, 0], rows[:, number, 1] = self.tags[side.words], self.words[side.words]
        rows[:, number, 2] = self.deprels[number][side.deprels]
        return rows.reshape(-1, 6)


def _function_words(vocabulary: Vocabulary, words: list[int], untagged: bool) -> list[int]:
    counts = Counter[str]()
    for word in words:
        counts[vocabulary.keys[word]] += int(vocabulary.counts[word])
    ranked = sorted(filter(str.isprintable, counts), key=lambda key: (-counts[key], key))
    common = set(ranked[: UNTAGGED_WORDS if untagged else FUNCTION_WORDS])
    return [word for word in words if vocabulary.keys[word] in common]


@dataclass(frozen=True)
class Tokens:
    """One side of a grid. Arrays are by token, and -1 stands for no token."""

    sentence: Int64s
    previous: Int64s
    next: Int64s
    head: Int64s
    position: Float32s  # from 0 to 1
    values: Float32s  # a column for each of `_OF_TOKEN`
    indicators: Int32s

    @classmethod
    def of(cls, side: Side, number: int, model: Model, indicators: Indicators) -> "Tokens":
        sentence = np.repeat(np.arange(len(side.lengths)), side.lengths)
        own, length = np.arange(len(sentence)), side.lengths[sentence]
        position = own - side.offsets[sentence]
        frequency = model.frequencies[number][side.types]
        null = (model.backward, model.forward)[number].nulls[side.types]
        length_log, frequency_log, null_log = np.log(
            np.array([length, frequency, null], np.float32)
        )
        return cls(
            sentence,
            np.where(position > 0, own - 1, -1),
            np.where(position < length - 1, own + 1, -1),
            np.where(side.heads != 0, own + side.heads, -1),
            ((position + 0.5) / length).astype(np.float32),
            np.column_stack([length_log / 2 - 1.5, frequency_log / 5, null_log / 5 + 1.5]),
            indicators.by_token(side, number),
        )


class Grid:
    """The cells of a block of sentence pairs, with all that no stage changes."""

    def __init__(self, block: Bitext, model: Model, cells: Cells, indicators: Indicators) -> None:
        self.block, self.indicators = block, indicators
        self.source = Tokens.of(block.source, 0, model, indicators)
        self.target = Tokens.of(block.target, 1, model, indicators)
        i = block.source.offsets[cells.sentence] + cells.source
        j = block.target.offsets[cells.sentence] + cells.target
        self.posteriors = Scored(i, j, (cells.forward + cells.backward) / 2)
        # A last cell with no posterior and no emission stands for all the unlikely ones.
        self._numbers = np.append(cell_numbers(i, j), -1)
        forward, backward = model.emissions.take(cells.pair, 0).T
        found = np.array([[cells.backward, backward], [cells.forward, forward]])
        self._directions = [
            np.column_stack([p, np.sqrt(p), np.log(emission + 1e-4) / 5 + 1, np.sqrt(emission)])
            for p, emission in np.pad(found, [(0, 0), (0, 0), (0, 1)])
        ]

    def inputs(self, source: Int64s, target: Int64s, before: Scored) -> Inputs:
        """Those of some cells, in order, given the probabilities of the stage before."""
        own = [*_OF_DIRECTION, *_OF_TOKEN, *ONE_SIDED]
        names = [f"{BOTH} {name}" for name in ("distance", *SYMMETRIC)]
        names += [f"{lang} {name}" for lang in self.indicators.langs for name in own]
        values = np.empty((len(source), len(names)), np.float32)
        values[:, 0] = np.abs(self.source.position[source] - self.target.position[target])

        numbers = cell_numbers(source, target)
        likely = np.searchsorted(self._numbers[:-1], numbers)
        likely[self._numbers[likely] != numbers] = -1
        cells = self.source.sentence[source], source, target
        earlier = self.source.sentence[before.source], before.source, before.target
        sides = [(side.offsets, side.heads) for side in (self.block.source, self.block.target)]
        for n, tokens in enumerate((self.source, self.target)):
            first = 1 + len(SYMMETRIC) + n * len(own)
            _copy_rows(self._directions[n], likely, values, first)
            _copy_rows(tokens.values, cells[1 + n], values, first + len(_OF_DIRECTION))
            look_around(
                (cells[0], cells[1 + n], cells[2 - n]),
                (earlier[0], earlier[1 + n], earlier[2 - n]),
                before.probability,
                sides[n],
                sides[1 - n],
                values,
                (first + len(own) - len(ONE_SIDED), -1 if n else 1),
            )
        indicators = self.source.indicators.take(source, 0) + self.target.indicators.take(target, 0)
        return Inputs(names, values, indicators)


@kernel
def _copy_rows(table: Float32s, rows: Int64s, out: Float32s, column: int) -> None:
    """Some rows of a table into those of `out`, from a column on. NumPy is slow on short rows."""
    for k in range(len(rows)):
        for n in range(table.shape[1]):
            out[k, column + n] = table[rows[k], n]


def cell_numbers(source: Int64s, target: Int64s) -> Int64s:
    """They rise with the source token, and then with the target token."""
    return source << 32 | target
