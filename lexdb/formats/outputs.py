"""Systems' outputs and their references: a segment a line, with none dropped."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath

from lexdb.analysis.languages import language_code
from lexdb.errors import InputError, UsageError
from lexdb.formats.records import ReadOptions, ReadReport
from lexdb.formats.text import drop_controls, open_texts

File = str | os.PathLike[str]
# A string is a path, except in an inner list, which holds lines.
Texts = File | Sequence[File | Sequence[str]] | Mapping[str, File | Sequence[str]]

_ENDINGS = ("txt", "out", "hyp", "mt", "detok", "tok")


@dataclass(frozen=True)
class Output:
    name: str
    file: str  # as messages show it
    lines: Sequence[str]


def read_outputs(
    systems: Texts, references: Texts, lang: str, encoding: str | None, report: ReadReport
) -> tuple[list[Output], list[Output]]:
    """All have the same number of lines, and each system a name of its own."""
    outputs = _read(systems, "system", lang, encoding, report)
    answers = _read(references, "reference", lang, encoding, report)
    if not outputs:
        raise UsageError("give at least one system's output")
    first, *others = *answers, *outputs
    for other in others:
        if len(other.lines) != len(first.lines):
            raise InputError(
                f"{other.file} has {_count(other)} and {first.file} has {_count(first)}; "
                "give every segment one line in each, even if it is empty"
            )
    if not first.lines:
        raise InputError(f"{first.file} has no lines")
    return _named_apart(outputs), answers


def _count(output: Output) -> str:
    return f"{len(output.lines):,} line{'s' * (len(output.lines) != 1)}"


def _read(
    texts: Texts, kind: str, lang: str, encoding: str | None, report: ReadReport
) -> list[Output]:
    given = [texts] if isinstance(texts, str | os.PathLike) else texts
    named = given.items() if isinstance(given, Mapping) else [("", each) for each in given]
    outputs: list[Output] = []
    for name, source in named:
        if isinstance(source, str | os.PathLike):
            with open_texts([source], ReadOptions((lang,), encoding)) as files:
                for text in files:
                    lines = [line or "" for line in text.lines(report)]
                    outputs.append(Output(name or _name(text.file.path, lang), text.name, lines))
        else:
            label = name or f"{kind} {len(outputs) + 1}"
            lines = [drop_controls(line, report).rstrip("\r\n") for line in source]
            outputs.append(Output(label, label, lines))
    return outputs


def _name(path: PurePosixPath, lang: str) -> str:
    """Without `.en` or `.txt`, but with an ending that may tell systems apart, such as `.2`."""
    while (ending := path.suffix[1:].lower()) in (*_ENDINGS, lang) or language_code(ending) == lang:
        path = path.with_suffix("")
    return path.name


def _named_apart(outputs: list[Output]) -> list[Output]:
    names = [output.name for output in outputs]
    names = [each.file if names.count(each.name) > 1 else each.name for each in outputs]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise UsageError(f"{twice} is given twice; give each system once")
    return [Output(name, each.file, each.lines) for name, each in zip(names, outputs, strict=True)]
