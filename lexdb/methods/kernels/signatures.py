"""The types of a kernel's arguments, as text.

`signatures.tsv` has a line for each kernel that building the examples calls, with its types.
`make kernels` writes it.
"""

from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from numba import types

RECORD = Path(__file__).with_suffix(".tsv")


def recorded() -> list[tuple[str, str]]:
    lines = (line.partition("\t") for line in RECORD.read_text("utf-8").splitlines())
    return [(kernel, signature) for kernel, _, signature in lines]


def name_of(definition: Any) -> str:
    return f"{definition.__module__}:{definition.__qualname__}"


def to_text(arguments: Iterable[Any]) -> str:
    return ", ".join(map(_text, arguments))


def from_text(text: str) -> tuple[Any, ...]:
    names = {**vars(types), "bool": types.boolean, "named": _named, "plain": _plain}
    return tuple(eval(f"[{text}]", names))


def _text(kind: Any) -> str:
    if isinstance(kind, types.Array) and kind.mutable and kind.aligned and kind.ndim:
        axes = [":"] * kind.ndim
        if kind.layout != "A":
            axes[-1 if kind.layout == "C" else 0] = "::1"
        return f"{kind.dtype}[{', '.join(axes)}]"
    if isinstance(kind, types.NamedTuple | types.NamedUniTuple):
        fields = (
            f"{name}={_text(each)}" for name, each in zip(kind.fields, kind.types, strict=True)
        )
        return f"named({name_of(kind.instance_class)!r}, {', '.join(fields)})"
    if isinstance(kind, types.Tuple | types.UniTuple):
        return f"plain({to_text(kind.types)})"
    if isinstance(kind, types.Omitted):
        return f"Omitted({kind.value!r})"
    return repr(kind)


def _named(name: str, /, **fields: Any) -> Any:
    kind = resolve_name(name)
    return types.BaseTuple.from_types([fields[field] for field in kind._fields], kind)


def _plain(*items: Any) -> Any:
    return types.BaseTuple.from_types(items)
