"""The weights of the linking classifier, as TSV.

The first row is `langs` and the two languages. Each other row has a stage, a feature and a weight
for each hidden unit. A stage ends with the rows `bias`, `output` and `intercept`.
"""

import os
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from lexdb.errors import InputError
from lexdb.formats.io.text import TextFile, open_texts
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.methods.alignment.classifier import STAGES, Network, Weights
from lexdb.methods.alignment.features import BOTH
from lexdb.methods.arrays import Float32s

DEFAULT_PATH = Path(__file__).with_name("ja-en.tsv")
MAX_WEIGHT = 1000
MAX_UNITS = 256
_MEND = "`lexdb links learn` writes a file of weights"


@cache
def default_weights() -> Weights:
    return read_weights(DEFAULT_PATH)


def weight_lines(weights: Weights, comments: Sequence[str] = ()) -> Iterator[str]:
    yield from (f"# {line}\n" for comment in comments for line in comment.splitlines())
    yield "\t".join(["langs", *weights.langs]) + "\n"
    for stage, network in enumerate(weights.stages, 1):
        intercept = np.array([network.intercept], np.float32)
        last = {"bias": network.bias, "output": network.output, "intercept": intercept}
        for name, values in {**network.hidden, **last}.items():
            numbers = (f"{round(float(value), 3) + 0:g}" for value in values)
            yield "\t".join([str(stage), name, *numbers]) + "\n"


def read_weights(path: str | os.PathLike[str]) -> Weights:
    with open_texts([path], ReadOptions(encoding="utf-8")) as texts:
        if len(texts) != 1:
            raise InputError(f"{path} holds {len(texts)} files; name the one with the weights")
        return _weights(texts[0])


def _weights(text: TextFile) -> Weights:
    rows = (
        (number, line.rstrip("\t").split("\t"))
        for number, line in enumerate(text.lines(ReadReport()), 1)
        if line and line.strip() and not line.startswith("#")
    )
    _, first = next(rows, (0, [""]))
    if first[0] != "langs" or len({*first[1:]}) != 2 or len(first) != 3:
        raise InputError(f"{text.name} does not begin with `langs` and two languages; {_MEND}")
    langs, stages = (first[1], first[2]), list[Network]()
    found: dict[str, Float32s] = {}
    for number, cells in rows:
        try:
            name, values = _row(cells, len(stages) + 1, langs)
            if name in found:
                raise ValueError(f"the stage has {name[:40]!r} twice")
            units = len(next(iter(found.values()), values))
            if len(values) != (expected := 1 if name == "intercept" else units):
                raise ValueError(f"the row has {len(values)} weights, not {expected}")
            if name == "intercept" and not {"bias", "output"} < {*found}:
                raise ValueError("the stage lacks its features, its `bias` or its `output`")
        except ValueError as error:
            raise text.error(number, f"{error}; {_MEND}") from None
        if name == "intercept":
            bias, output = found.pop("bias"), found.pop("output")
            stages.append(Network(found, bias, output, float(values[0])))
            found = {}
        else:
            found[name] = values
    if found or len(stages) != STAGES:
        raise InputError(f"{text.name} does not hold exactly {STAGES} whole stages; {_MEND}")
    return Weights(langs, stages)


def _row(cells: list[str], stage: int, langs: tuple[str, str]) -> tuple[str, Float32s]:
    if not 2 < len(cells) <= 2 + MAX_UNITS or cells[0] != str(stage):
        raise ValueError(f"expected the stage {stage}, a feature and up to {MAX_UNITS} weights")
    name = cells[1]
    if name.partition(" ")[0] not in (*langs, BOTH, "bias", "output", "intercept"):
        raise ValueError(f"{name[:40]!r} is no feature of {langs[0]} or {langs[1]}")
    try:
        values = np.array(cells[2:], np.float64)
    except ValueError:
        values = np.array([np.nan])
    if not (np.abs(values) <= MAX_WEIGHT).all():
        raise ValueError(f"a weight must be a number from -{MAX_WEIGHT} to {MAX_WEIGHT}")
    return name, values.astype(np.float32)
