"""The text that MeCab sees, and the way back from it to the text as it was given."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from lexdb.analysis.spelling import INVISIBLE, normalize

# MeCab makes a token of U+3000, stops at NUL, and cannot be handed a lone surrogate.
_BLANK = re.compile(r"[^\S ]|[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
# A character with the marks that may combine with it: ｶﾞ, or か and U+3099.
_CLUSTER = re.compile(r".[\u0300-\u036f\u3099\u309a\uff9e\uff9f]{0,4}", re.DOTALL)
_VARIATION_SELECTOR = re.compile(r"(?<=[\u3400-\u9fff])[\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_INVISIBLE = re.compile(f"[{INVISIBLE}]")
_RADICAL = re.compile("[\u2e80-\u2fdf]")
# Of the characters above, those that can be printed.
_UNUSUAL = re.compile(
    "[\u0300-\u036f\u3099\u309a\uff9e\uff9f\ufe00-\ufe0f\U000e0100-\U000e01ef\u2e80-\u2fdf]"
)
# NFKC gives the old forms of these Kangxi radicals, which Japanese fonts use for the new ones.
_NEW_FORMS = str.maketrans("\u2f3e\u2fad\u2fc8\u2fca", "戸青黄黒")


class Normalized(NamedTuple):
    """`text[i]` comes from the original's `starts[i]:stops[i]`; with no lists, from its `i`."""

    text: str
    starts: list[int] | None = None
    stops: list[int] | None = None


def normalize_with_offsets(original: str) -> Normalized:
    if original.isprintable() and not _UNUSUAL.search(original):
        if unicodedata.is_normalized("NFKC", original):
            return Normalized(original)
        if len(text := "".join(map(_fold, original))) == len(original):
            return Normalized(text)
    text = _BLANK.sub(" ", original)
    selectors = {match.start() for match in _VARIATION_SELECTOR.finditer(text)}
    dropped = bool(selectors or _INVISIBLE.search(text))
    if _RADICAL.search(text):
        text = text.translate(_NEW_FORMS)
    elif not dropped and unicodedata.is_normalized("NFKC", text):
        return Normalized(text)
    clusters = _CLUSTER.findall(text)
    folded = list(map(_fold, clusters))
    joined = "".join(folded)
    if not dropped and len(clusters) == len(text) == len(joined):
        return Normalized(joined)
    kept: list[str] = []
    starts: list[int] = []
    stops: list[int] = []
    start = 0
    for cluster, letters in zip(clusters, folded, strict=True):
        stop = start + len(cluster)
        if start in selectors or cluster[0] in INVISIBLE:
            if stops:  # with no gap between them, morphemes can still be joined into a word
                stops[-1] = stop
        else:
            kept.append(letters)
            starts += [start] * len(letters)
            stops += [stop] * len(letters)
        start = stop
    return Normalized("".join(kept), starts, stops)


@lru_cache(maxsize=1 << 14)
def _fold(cluster: str) -> str:
    """NFKC, except that a symbol such as … or ℃ is not spelt out: it would fall apart."""
    folded = normalize(cluster)
    return folded if len(folded) == 1 or folded.isalnum() else cluster
