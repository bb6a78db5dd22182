"""Which spellings of an expression count as the same."""

import re

from lexdb.analysis.spelling import match_key

GAP = "…"
_GAPS = re.compile(r"\.{3,}|[~〜]")  # NFKC turns … into three full stops


def expression_key(expression: str) -> str:
    """Without spaces, and with one sign for a gap. A gap at either end says nothing."""
    return _GAPS.sub(GAP, "".join(match_key(expression).split())).strip(GAP)
