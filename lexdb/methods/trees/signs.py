"""An SSG tree as a sign."""

from dataclasses import asdict
from typing import Any

from .predicates import predicates
from .tree import Tables, Tree


def to_sign(tree: Tree, tables: Tables) -> dict[str, Any]:
    return {
        "id": tree.id,
        "lang": tree.lang,
        "text": tree.text,
        "predicates": [asdict(predicate) for predicate in predicates(tree, tables)],
    }
