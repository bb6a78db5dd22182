"""`make kernels`: record which kernels the examples' builds call, for installing to compile."""

import inspect
import tempfile
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numba

import lexdb
from lexdb.methods.kernels import Kernel, signatures

EXAMPLES = Path(__file__).parents[1] / "examples"
BUILDS = {
    "everyday": ["everyday.tsv"],
    "recipes": ["recipes.txt"],
    "kettle": ["kettle.ja.md", "kettle.en.html"],
}


@contextmanager
def recording():
    """Gives a set, which gains a line of the record for each kernel that this process calls."""
    lines, call = set(), Kernel.__call__

    def recorded_call(kernel, *arguments, **keywords):
        signature = inspect.signature(kernel.py_func)
        given = signature.bind(*arguments, **keywords).arguments
        types = [
            numba.typeof(given[name]) if name in given else numba.types.Omitted(parameter.default)
            for name, parameter in signature.parameters.items()
        ]
        lines.add((signatures.name_of(kernel), signatures.to_text(types)))
        return call(kernel, *arguments, **keywords)

    with patch.object(Kernel, "__call__", recorded_call):
        yield lines


def main():
    with tempfile.TemporaryDirectory() as folder, lexdb.connect(folder) as lexicon:
        try:
            with recording() as lines:
                for corpus, names in BUILDS.items():
                    lexicon.build([EXAMPLES / name for name in names], corpus=corpus, workers=1)
        finally:
            lexicon.stop()
    text = "".join(f"{kernel}\t{types}\n" for kernel, types in sorted(lines))
    signatures.RECORD.write_text(text, "utf-8", newline="\n")
    print(f"{len(lines)} signatures are in {signatures.RECORD}")


if __name__ == "__main__":
    main()
