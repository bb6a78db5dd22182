"""Detokenising: spaces, quotation marks, capitals, and English's `a` or `an`.

The corpus's usage decides where it has evidence, and rules decide elsewhere.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from lexdb.methods.korean import agreeing, is_hangul

# Thai, Lao, kana, Han and their punctuation, but no full-width letter or digit.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u3000-\u30ff\u3400-\u9fff\uff01-\uff0f\uff1a-\uff1f\uff5b-\uff9f"
    "\U00020000-\U0003ffff]"
)
_ATTACHES_LEFT = re.compile(r"[.,;:!?%…°)\]}»/-]+|n't|'(?:s|m|d|re|ve|ll|t)?")
_ATTACHES_RIGHT = re.compile(r"[(\[{«¿¡$£€¥#/-]")
_VOWEL_SOUND = re.compile(r"(?!uni[^nm]|u[b-df-hj-mp-t][aeiou]|eu|one\b|once)[aeiou8]|1[18]\b")
# What the tokeniser leaves of can't, won't and shan't.
_CONTRACTED = {"ca": "can", "wo": "will", "sha": "shall"}
_BOUND_SHARE = 0.4  # a Korean word that has a space before it less often than this gets none
_STOPS = frozenset(".!?。")
_COMMAS = frozenset(",、")
CLOSERS = dict(zip('"([「『【〈《«', '")]」』】〉》»', strict=True))


class TargetToken(NamedTuple):
    form: str
    key: str
    spaced: bool | None = None  # whether a space precedes it; None at the start of a phrase
    copied: bool = False  # from the source, and so to be left as it is


class Usage(NamedTuple):
    """How the corpus writes a token, as shares of its occurrences; None with no evidence."""

    space_before: float | None = None
    space_after: float | None = None
    an: float | None = None  # `an` before it, as a share of `a` and `an`


def is_unspaced(text: str) -> bool:
    """Whether it has a character of a script that is written without spaces."""
    return bool(_UNSPACED.search(text))


def keys_needing_usage(tokens: Sequence[TargetToken]) -> Iterator[str]:
    """The keys whose usage `detokenise` would consult."""
    for i, token in enumerate(tokens):
        after_article = i > 0 and tokens[i - 1].key in ("a", "an") and token.spaced is None
        if after_article or not (_stands_alone(token.key) or is_unspaced(token.form)):
            yield token.key


def needs_space(
    before: TargetToken, after: TargetToken, usage: Mapping[str, Usage], unspaced: bool
) -> bool:
    if unspaced:
        return _is_latin(before.form[-1:]) and _is_latin(after.form[:1])
    first, second = (_attaches(each.key, usage.get(each.key, Usage())) for each in (before, after))
    return not (first[1] or second[0])


def detokenise_unspaced(tokens: Sequence[TargetToken]) -> str:
    """Only two Latin words, or two numbers, have a space between them."""
    parts, tokens = [], _without_stray_marks(tokens)
    for before, token in zip([TargetToken("", ""), *tokens], tokens, strict=False):
        spaced = needs_space(before, token, {}, True) if token.spaced is None else token.spaced
        parts.append(" " * spaced + token.form)
    return "".join(parts).strip()


def detokenise(
    tokens: Sequence[TargetToken], usage: Mapping[str, Usage], lang: str, capital: bool
) -> str:
    tokens = _without_stray_marks(tokens)
    if lang == "en":
        pairs = zip(tokens, [*tokens[1:], None], strict=False)
        tokens = [_english_form(token, after, usage) for token, after in pairs]
    parts: list[str] = []
    quoted, attached, opening = False, True, capital
    for token in tokens:
        left, right = _attaches(token.key, usage.get(token.key, Usage()))
        spaced = not (attached or left) if token.spaced is None else token.spaced
        if token.key == '"':
            spaced, right = not (quoted or attached), not quoted
            quoted = not quoted
            opening |= capital and quoted and parts[-1:] == [","]
        elif parts and parts[-1][-1:] in '"“”' and token.spaced is not None:
            spaced = not (attached or left)
        form = token.form
        if parts and left and not spaced and token.spaced is None and not token.copied:
            form = agreeing(parts[-1][-1:], form)
        if form[:1].isalnum():
            if opening and form.islower() and (form.isalpha() or not token.copied):
                form = form[0].title() + form[1:]
            opening = False
        elif token.key in _STOPS and not quoted:
            opening = capital
        parts.append(" " * (spaced and bool(parts)) + form)
        attached = right
    return "".join(parts)


def _is_latin(char: str) -> bool:
    return char.isalnum() and not is_unspaced(char)


def _stands_alone(key: str) -> bool:
    """A Korean word may be a particle."""
    return key.isalnum() and not is_hangul(key[0])


def _attaches(key: str, usage: Usage) -> tuple[bool, bool]:
    """Whether a token touches the one before it, and the one after."""
    if _stands_alone(key):
        return False, False
    before, after = usage.space_before, usage.space_after
    if is_hangul(key[:1]):  # a noun is mostly followed by a particle, which says nothing of words
        return before is not None and before < _BOUND_SHARE, False
    left = bool(_ATTACHES_LEFT.fullmatch(key)) if before is None else before < 0.5
    right = bool(_ATTACHES_RIGHT.fullmatch(key)) if after is None else after < 0.5
    # A full stop is followed by little but a closing quotation mark, which says nothing of words.
    return left, right and key[-1:] not in ".,;!?" and unicodedata.category(key[-1]) != "Pe"


def _without_stray_marks(tokens: Sequence[TargetToken]) -> list[TargetToken]:
    """Drop the unpaired brackets and stray commas that phrases bring from their own sentences."""
    dropped = {i for i in (*_unpaired(tokens), *_stray_commas(tokens)) if not tokens[i].copied}
    kept = [
        token._replace(spaced=None) if i - 1 in dropped else token
        for i, token in enumerate(tokens)
        if i not in dropped
    ]
    return kept or list(tokens)


def _stray_commas(tokens: Sequence[TargetToken]) -> Iterator[int]:
    keys = [".", *(token.key for token in tokens), ""]
    for i, token in enumerate(tokens):
        follows = token.spaced is None and (keys[i] in _STOPS or keys[i] in _COMMAS)
        if token.key in _COMMAS and (follows or keys[i + 2] in _STOPS):
            yield i


def _unpaired(tokens: Sequence[TargetToken]) -> list[int]:
    """The brackets and quotes that have no partner, or enclose nothing."""
    open_marks: list[int] = []
    stray: list[int] = []
    for i, token in enumerate(tokens):
        if open_marks and token.key == CLOSERS[tokens[open_marks[-1]].key]:
            stray += [i - 1, i] * (open_marks.pop() == i - 1)
        elif token.key in CLOSERS:
            open_marks.append(i)
        elif token.key in CLOSERS.values():
            stray.append(i)
    return stray + open_marks


def _english_form(
    token: TargetToken, after: TargetToken | None, usage: Mapping[str, Usage]
) -> TargetToken:
    if token.copied:
        return token
    if token.form == "i":
        return token._replace(form="I")
    if token.key in _CONTRACTED and token.form.islower() and not (after and after.key == "n't"):
        return token._replace(form=_CONTRACTED[token.key])
    if after and after.key == "n't" and token.key in ("can", "will"):
        return token._replace(form=token.form[0] + ("a" if token.key == "can" else "o"))
    if token.form in ("a", "an") and after and after.spaced is None and after.key[:1].isalnum():
        share = usage.get(after.key, Usage()).an
        vowel = bool(_VOWEL_SOUND.match(after.key)) if share is None else share > 0.5
        return token._replace(form="an" if vowel else "a")
    return token
