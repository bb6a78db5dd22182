"""Files that belong together by name, one for each language."""

import re
from collections.abc import Sequence

from lexdb.analysis.languages import language_code
from lexdb.errors import InputError
from lexdb.formats.text import TextFile

_NEUTRAL = {"txt", "text", "tok", "conllu", "conll"}


def named_language(text: TextFile) -> tuple[str | None, str]:
    """The language in a file's name, and the rest of the name, which its partners share.

    As in x.ja, x.ja.txt, x.ja-en.ja, x_ja.txt, ja.txt and ja/x.txt.
    """
    path = text.file.path
    parts = path.name.split(".")
    while len(parts) > 1 and parts[-1].lower() in _NEUTRAL:
        parts.pop()
    *stem, last = parts
    if lang := _language(last, text):
        return lang, str(path.parent / ".".join([*stem, "*"]))
    *words, word = re.split("[-_ ]", last)
    if words and (lang := _language(word, text)) and not language_code(words[-1]):
        return lang, str(path.parent / ".".join([*stem, *words, "*"]))
    if len(parts) == 1 and (lang := _language(path.parent.name, text)):
        return lang, str(path.parent.parent / "*" / last)
    return None, str(path)


def _language(name: str, text: TextFile) -> str | None:
    return name if name in text.options.langs else language_code(name)


def group_by_name(texts: Sequence[TextFile]) -> list[list[TextFile]]:
    groups: dict[str, dict[str | None, TextFile]] = {}
    for text in texts:
        lang, key = named_language(text)
        other = groups.setdefault(key, {}).setdefault(lang, text)
        if other.name != text.name:
            raise InputError(f"{other.name} and {text.name} are two forms of one file; give one")
        if text.file.given:  # named, and found in a folder as well
            groups[key][lang] = text
    return [list(group.values()) for group in groups.values()]


def group_name(texts: Sequence[TextFile]) -> str:
    return " + ".join(text.name for text in texts)


def unequal_lengths(texts: Sequence[TextFile], counts: Sequence[int], unit: str) -> InputError:
    others = " and ".join(f"{t.name} has {n:,}" for t, n in zip(texts[1:], counts[1:], strict=True))
    return InputError(
        f"{texts[0].name} has {counts[0]:,} {unit}{'s' * (counts[0] != 1)} and {others}; "
        "parallel files must be equally long (import unrelated files one at a time)"
    )
