"""Moses' phrase table: `source ||| target ||| scores ||| links ||| counts`."""

from collections.abc import Iterable

# As Moses' tokeniser writes them. The ampersand must be replaced first.
ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}


def phrase_line(
    phrases: str, scores: Iterable[float], links: str, counts: Iterable[int], reverse: bool
) -> str:
    """`phrases` holds the first two fields. `reverse` turns the links round."""
    cells = [[int(position) for position in link.split("-")] for link in links.split()]
    # Moses lists links in the order of the target.
    ordered = sorted((i, j) if reverse else (j, i) for i, j in cells)
    fields = (
        " ".join(f"{score:g}" for score in scores),
        " ".join(f"{i}-{j}" for j, i in ordered),
        " ".join(map(str, counts)),
    )
    return phrases + " ||| ".join(fields)
