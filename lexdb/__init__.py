"""lexdb: from parallel text to a lexicon in PostgreSQL.

import lexdb

with lexdb.connect() as lexicon:
    lexicon.build("corpus.tsv", corpus="mine")
    print(lexicon.translations("撮る").to_pandas())
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# Worker processes import this package for one method, and the command line must be ready for
# Ctrl-C before it loads the rest.
if TYPE_CHECKING:
    from lexdb.public import *  # noqa: F403
else:

    def _load() -> dict[str, object]:
        public = import_module("lexdb.public")
        globals().update({name: getattr(public, name) for name in [*public.__all__, "__all__"]})
        return globals()

    def __getattr__(name: str) -> object:
        if (name == "__all__" or not name.startswith("_")) and name in _load():
            return globals()[name]
        raise AttributeError(f"module 'lexdb' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*_load()["__all__"], "__version__"]
