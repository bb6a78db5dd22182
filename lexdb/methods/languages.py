"""Sets of languages, by how they are written."""

UNSPACED_LANGS = frozenset({"ja", "zh", "yue", "lzh", "th", "lo", "km", "my", "bo"})
