"""Sets of languages, by how they are written."""

UNSPACED_LANGS = frozenset({"ja", "zh", "yue", "lzh", "th", "lo", "km", "my", "bo"})
# These write a compound as one word: Datenbankverbindung.
COMPOUNDING_LANGS = frozenset({"da", "de", "et", "fi", "hu", "is", "nb", "nl", "nn", "sv"})


def has_agreement(lang: str) -> bool:
    """Whether an adjective may change with its noun."""
    return lang not in ("en", "ko") and lang not in UNSPACED_LANGS
