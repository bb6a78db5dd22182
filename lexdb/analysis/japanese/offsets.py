"""The text that MeCab sees, and the way back from it to the text as it was given."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from lexdb.analysis.spelling import normalize

# MeCab makes a token of U+3000, stops at NUL, and cannot be handed a lone surrogate.
_BLANK = re.compile(r"[^\S ]|[\x00-\x1f\x7f-\x9f\u200b\u2060\ufeff\ud800-\udfff]")
# A character with the marks that may combine with it: ｶﾞ, or か and U+3099.
_CLUSTER = re.compile(r".[\u0300-\u036f\u3099\u309a\uff9e\uff9f]{0,4}", re.DOTALL)
_VARIATION_SELECTOR = re.compile(r"(?<=[\u3400-\u9fff])[\ufe00-\ufe0f\U000e0100-\U000e01ef]")


@dataclass(frozen=True, slots=True)
class Normalized:
    """`text[i]` comes from the original's `starts[i]:stops[i]`; with no lists, from its `i`."""

    text: str
    starts: list[int] | None = None
    stops: list[int] | None = None


def normalize_with_offsets(original: str) -> Normalized:
    text = _BLANK.sub(" ", original)
    selectors = {match.start() for match in _VARIATION_SELECTOR.finditer(text)}
    if not selectors and unicodedata.is_normalized("NFKC", text):
        return Normalized(text)
    clusters = _CLUSTER.findall(text)
    folded = list(map(_fold, clusters))
    joined = "".join(folded)
    if not selectors and len(clusters) == len(text) == len(joined):
        return Normalized(joined)
    kept: list[str] = []
    starts: list[int] = []
    stops: list[int] = []
    start = 0
    for cluster, letters in zip(clusters, folded, strict=True):
        stop = start + len(cluster)
        if start in selectors:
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
