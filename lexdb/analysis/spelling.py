"""Which spellings count as the same. Text is stored as given; this is for lemmas and matching."""

import unicodedata

# CP932 and the JIS encodings decode one wave dash as U+FF5E and U+301C. NFKC would turn the
# first into an ASCII tilde and keep the second, so they are united before it.
_BEFORE_NFKC = str.maketrans({"\uff5e": "\u301c"})
_QUOTES = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"'})


def normalize(text: str) -> str:
    """NFKC, with one wave dash."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_BEFORE_NFKC))


def match_key(text: str) -> str:
    """What is left of a spelling when width, case and the shape of quotes are ignored."""
    return text.lower() if text.isascii() else normalize(text).casefold().translate(_QUOTES)
