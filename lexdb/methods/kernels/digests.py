"""A digest of all that goes into a kernel's code: its bytecode, its constants and its callees."""

import dis
import hashlib
from collections.abc import Iterator
from enum import EnumType
from types import CodeType, ModuleType

import numpy as np

from lexdb.methods.kernels import Kernel


def digest(*values: object) -> str:
    parts = "\n".join(_parts(values, (), set()))
    return hashlib.sha256(parts.encode()).hexdigest()[:16]


def _parts(value: object, attributes: tuple[str, ...], seen: set[object]) -> Iterator[str]:
    """`attributes` are those that the kernel may take from a module."""
    inner: tuple[object, ...] = ()
    if isinstance(value, Kernel):
        function = value.py_func
        yield f"{function.__module__}.{function.__qualname__} {value.targetoptions}"
        if value not in seen:
            seen.add(value)
            codes = list(_nested(function.__code__))
            steps = (step for code in codes for step in dis.get_instructions(code))
            names = sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})
            cells = (cell.cell_contents for cell in function.__closure__ or ())
            attributes = tuple(name for code in codes for name in code.co_names)
            inner = function.__code__, function.__defaults__, *cells
            inner += tuple(map(function.__globals__.get, names))
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names} {value.co_varnames}"
        inner = value.co_consts
    elif isinstance(value, ModuleType):
        yield value.__name__
        if value.__name__.startswith("lexdb.") and (value, attributes) not in seen:
            seen.add((value, attributes))
            inner = tuple(vars(value)[name] for name in attributes if name in vars(value))
    elif isinstance(value, tuple):
        yield f"{len(value)} {getattr(value, '_fields', '')}"
        inner = value
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, frozenset | EnumType):
        yield str(sorted(map(repr, value)))
    elif isinstance(value, type):
        yield f"{value!r} {getattr(value, '_fields', '')} {getattr(value, '_field_defaults', '')}"
    else:  # a function's repr has its address
        yield getattr(value, "__name__", None) or repr(value)
    for each in inner:
        yield from _parts(each, attributes, seen)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
