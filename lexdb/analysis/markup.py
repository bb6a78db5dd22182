"""Where a text has markup, placeholders, addresses and code.

Every pattern starts only at the edge of a word or at its own delimiter, and none runs past another
such delimiter or a fixed length. So finding takes linear time.
"""

import html
import re
from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

# Raise this whenever the rules here or in `masking` come to analyse some text differently.
RULES = 4
# Only in a text as short as a menu item is `E_xit` a word with an accelerator.
LONGEST_MENU_ITEM = 40


class Kind(Enum):
    NOUN = auto()  # a literal, a placeholder, an address
    NUMBER = auto()  # a placeholder for one: %d
    FORMATTING = auto()  # a tag, the stars of emphasis, the brackets of a link
    ACCELERATOR = auto()  # the & of E&xit, which may lie inside a word
    ENTITY = auto()  # &eacute;, which may too


class Span(NamedTuple):
    start: int
    stop: int
    kind: Kind


Reader = Callable[[re.Match[str]], Iterator[Span]]

_PROSE_ROLES = {"abbr", "dfn", "emphasis", "guilabel", "index", "menuselection", "strong", "term"}
# These hold prose only where they have a title: otherwise they hold a label.
_TITLED_ROLES = {"doc", "numref", "ref"}
_TARGET = re.compile(r"<[^<>]+>\Z")
_PROSE_TITLE = re.compile(r"[A-Za-z'-]+(?: [A-Za-z'-]+)+ ?|.*[^\x00-\x7f].*")
_HTML_ELEMENT = re.compile(
    r"[a-z]{1,3}\d+|(?i:[abipqsu]|[bht]r|em|[dou]l|li|t[dh]|div|span|strong)"
)
# An English ending on a piece of markup, as in ``int``\ s.
_ENDING = re.compile(r"(?<=[`*])(?:\\ )?(?:e?s|ed|ing|th)\b")
_CLOSING_TAG = re.compile(r"</([\w:.-]{1,40})>", re.ASCII)


def _whole(kind: Kind) -> Reader:
    def read(found: re.Match[str]) -> Iterator[Span]:
        yield Span(*found.span(), kind)

    return read


def _around(found: re.Match[str], start: int, stop: int) -> Iterator[Span]:
    """The match is formatting, but for the prose from `start` to `stop`."""
    prose = found.string[start:stop].rstrip()
    yield Span(found.start(), start, Kind.FORMATTING)
    yield from _find(found.string, start, start + len(prose))
    yield Span(stop, found.end(), Kind.FORMATTING)


def _emphasis(found: re.Match[str]) -> Iterator[Span]:
    width = len(found[0]) - len(found[0].lstrip(found[0][0]))
    return _around(found, found.start() + width, found.end() - width)


def _markdown_link(found: re.Match[str]) -> Iterator[Span]:
    return _around(found, *found.span("label"))


def _interpreted(found: re.Match[str]) -> Iterator[Span]:
    """What stands in single backticks: a role or a link of reST, or Markdown's code."""
    role = (found["role"] or "").strip(":").rpartition(":")[2]
    start, stop = found.span("content")
    target = _TARGET.search(found.string, start, stop)
    if target:
        stop = target.start()
    is_link = found[0][0] == "_" or found[0][-1] == "_"
    is_titled = target and (
        role in _TITLED_ROLES or (role and _PROSE_TITLE.fullmatch(found.string, start, stop))
    )
    if start < stop and (is_link or is_titled or role in _PROSE_ROLES):
        yield from _around(found, start, stop)
    else:
        yield Span(*found.span(), Kind.NOUN)


def _bare_tag(found: re.Match[str]) -> Iterator[Span]:
    """`<b>` is a tag, `<filename>` a placeholder, and `<Note>` a word in brackets."""
    name = found[0][1:-1]
    closed = _CLOSING_TAG.findall(found.string, found.end(), found.end() + 500)
    if name in closed or _HTML_ELEMENT.fullmatch(name):
        yield Span(*found.span(), Kind.FORMATTING)
    elif not (name.istitle() or name.isdigit()):
        yield Span(*found.span(), Kind.NOUN)


def _entity(found: re.Match[str]) -> Iterator[Span]:
    if len(html.unescape(found[0])) == 1:
        yield Span(*found.span(), Kind.ENTITY)


def _printf(found: re.Match[str]) -> Iterator[Span]:
    yield Span(*found.span(), Kind.NUMBER if found[0][-1] in "diuf" else Kind.NOUN)


def _inner_accelerator(found: re.Match[str]) -> Iterator[Span]:
    if len(found.string) <= LONGEST_MENU_ITEM:
        yield Span(*found.span("mark"), Kind.ACCELERATOR)
    elif found["mark"] == "_":
        yield Span(*found.span(), Kind.NOUN)


_NOUN, _FORMATTING = _whole(Kind.NOUN), _whole(Kind.FORMATTING)
_ATTRIBUTE = r"""\s++[\w:-]++=(?:"[^"<>]*+"|'[^'<>]*+'|[^\s"'<>]++)"""
_URL_CHARACTER = r"[\w#$%&+/=@~-]"
_URL_REST = rf"(?:[.,:;!?*']{{0,3}}+{_URL_CHARACTER}|\({_URL_CHARACTER}*+\))++"
_ARGUMENTS = r"(?:\([ -'*-~]{0,80}+\))?"
# The patterns are ASCII, so that markup ends where Japanese begins. These alphabets make words too.
_UPPER = "A-Z" + "".join(filter(str.isupper, map(chr, range(0xC0, 0x530))))
_LOWER = "a-z" + "".join(filter(str.islower, map(chr, range(0xC0, 0x530))))
_LETTER = "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u052f"
_FILE = r"[\w.~+-]*[\w~+]"

# Patterns that begin with a sign. Of those that match at one place, the first counts.
_SIGNED: list[tuple[str, Reader]] = [
    # reST and Markdown
    (r"(?<!`)```[^`]{1,2000}+```|(?<!`)``(?!\s)(?:[^`\n]|`(?!`)){1,500}+(?<!\s)``", _NOUN),
    (
        r"(?:(?P<role>(?::[a-z][\w+-]{0,30}+){1,3}+:)|(?<![\w`])_?)"
        r"`(?!\s)(?P<content>[^`\n]{1,500}+)(?<!\s)`(?![A-Za-z`])_{0,2}",
        _interpreted,
    ),
    (r"(?<![\w\]])\[(?:#[\w-]*+|\*|[\w.-]++)\]_(?!\w)|\[\^\w++\]", _FORMATTING),
    (r"(?<!\S)\.\. (?:_[^:\n]{1,80}+:|[a-z][\w-]*+(?::[\w-]++)?::)", _FORMATTING),
    (r"(?<![\w|])\|[A-Za-z][\w-]*+\|_{0,2}(?![\w|])", _NOUN),
    (
        r"(?<![\w\]])!?\[(?!\s)(?P<label>[^\[\]\n]{1,500}+)\]"
        r"""(?:\((?=[\w-]*+[./#:])[!-'*-~]{1,500}+(?: "[^"\n]{0,200}+")?\)|\[[A-Za-z][\w-]*+\])""",
        _markdown_link,
    ),
    (r"(?<!\w)__[a-z][a-z\d_]{0,60}__(?![\w(]|\.\w)", _NOUN),
    (
        r"(?<![\w*\\])(?P<stars>\*{1,3}+)(?![\s,.)、。])(?:[^*`\n]|`[^`\n]{0,100}+`){1,500}+"
        r"(?<![\s\\(])(?P=stars)(?![\w*])"
        r"|(?<!(?u:\w))(?P<bars>_{1,2}+)(?!\s)[^_`\n]{1,500}+(?<!\s)(?P=bars)(?!\w)"
        r"|(?<!~)~~(?!\s)[^~\n]{1,500}+(?<!\s)~~(?!~)",
        _emphasis,
    ),
    (r"\\(?=[\s*`|_.'-])|\\[nrt](?![a-z])", _FORMATTING),
    (r"\\[A-Za-z]\w*+|(?<![\w*])\*{1,2}(?:kw)?args\b", _NOUN),
    # HTML, XML and the inline codes of translation tools
    (r"<(?P<element>code|kbd|samp|tt|var)>[^<>]{1,500}+</(?P=element)>", _NOUN),
    (r"<(?:[a-z]{2,10}+://|mailto:|[\w.+-]++@)[^\s<>]++>", _NOUN),
    (r"<\w[\w:.-]{0,40}+>", _bare_tag),
    (
        rf"</\w[\w:.-]*+>|<\w[\w:.-]*+(?:{_ATTRIBUTE})*+\s*+/?>|<!--[^<>]*+>|<[?!][A-Za-z][^<>]*+>",
        _FORMATTING,
    ),
    (r"&(?:[A-Za-z]\w{1,30}+|#\d{1,7}+|#[xX][\dA-Fa-f]{1,6}+);|&(?:amp|quot)(?![a-z])", _entity),
    # Placeholders
    (r"%[A-Z][A-Z_\d]++%|\{\{[^{}\n]{1,100}+\}\}|\{%[^{}\n]{1,100}+\}", _NOUN),
    (
        r"(?<![\d%])%(?:\(\w++\)|\d{1,2}+\$)?[-+#0]?(?:\d{1,3}+|\*)?(?:\.(?:\d{1,3}+|\*))?"
        r"(?:hh?|ll?|z)?[A-Za-z@](?![a-z]{2})(?!(?<=%o)f)",
        _printf,
    ),
    (
        r"(?<![\d%])%\d(?![\d.,]?\d)|[$%#]?\{(?:\w[\w.\[\]]*+)?(?:![rsa])?(?::[!-z]{1,20}+)?\}",
        _NOUN,
    ),
    (r"(?<![\w$])\$(?:[a-z_]\w++|[A-Z][A-Z_]{3,}+|\([A-Za-z_]\w*+\))", _NOUN),
    # Menu accelerators
    (r"[(（][&_~][A-Za-z\d][)）]", _FORMATTING),
    (
        rf"(?<![\w{_LETTER}&])&(?=[{_LETTER}]{{2}})"
        rf"|(?<![\w{_LETTER}])_(?=(?:[{_UPPER}][{_LOWER}]++|OK)(?![\w{_LETTER}]))",
        _whole(Kind.ACCELERATOR),
    ),
    # Paths and flags
    (rf"(?<![\w./~<])(?:(?:~|\.\.?)/{_FILE}|/[a-z.][\w.-]*+/{_FILE})(?:/{_FILE})*+/?", _NOUN),
    (
        r"(?<![\w.,;!?)\"'-])(?:--[A-Za-z][\w-]*+=[\w/:-]*+|--[a-z]\w++(?:-\w++)*+|-[A-Za-z])(?![\w'-])",
        _NOUN,
    ),
    (r"(?<![^\s(])\.[a-z][a-z\d]{1,9}+(?![\w.(])|(?<![\w@])@[A-Za-z_]\w++(?:\.\w++)*+", _NOUN),
]
# Patterns that begin with a word.
_WORDS: list[tuple[str, Reader]] = [
    (rf"(?:[A-Za-z]{{2,10}}+://|www\.|mailto:){_URL_REST}", _NOUN),
    (r"\w[\w.+-]{0,63}+@[\w-]++(?:\.[\w-]++)++", _NOUN),
    (rf"[A-Za-z]:(?:\\(?:Program Files|{_FILE}))++\\?", _NOUN),
    (r"(?<![/-])(?:[\w.-]{1,60}+/){1,10}+[\w-]++\.[a-z][a-z\d]{0,4}+\b", _NOUN),
    (
        rf"[{_UPPER}][{_LOWER}]*+(?P<mark>[&_])[{_LOWER}]++(?![\w{_LETTER}(;]|\.\w)",
        _inner_accelerator,
    ),
    (
        # A call, a name with an underscore, or one with dots that is no abbreviation.
        r"[A-Za-z_]\w*+(?:\.[A-Za-z_]\w*+)*+\(\)"
        rf"|(?=[\w{_LETTER}.]{{0,80}}?(?:[{_LETTER}\d]_|_[{_LETTER}]))[{_LETTER}_][\w{_LETTER}]*+"
        rf"(?:\.[\w{_LETTER}]++)*+{_ARGUMENTS}"
        r"|(?!(?:Mrs?|Ms|Dr|Mt|St|No|etc|vs)\.)[A-Za-z]\w++"
        rf"(?:\.(?:[a-z]\w++|[A-Z][a-z]++[A-Z]\w*+|[A-Z]{{5,}}+))++"
        rf"(?:\.[A-Za-z]\w++)*+{_ARGUMENTS}",
        _NOUN,
    ),
]


def _choice(rules: list[tuple[str, Reader]], first: int) -> str:
    return "|".join(f"(?P<_{n}>{pattern})" for n, (pattern, _) in enumerate(rules, first))


_READERS = {f"_{n}": read for n, (_, read) in enumerate(_SIGNED + _WORDS)}
_MARKUP = re.compile(
    rf"(?=[!#$%&(（*./:<@\[\\_`{{|~-])(?:{_choice(_SIGNED, 0)})"
    # The look-ahead only saves time: most words are followed by a space.
    rf"|(?<![\w{_LETTER}])(?<![\w{_LETTER}]\.)(?=[\w{_LETTER}]++[-.:/@&(+]|[{_LETTER}\d]*+_)"
    rf"(?:{_choice(_WORDS, len(_SIGNED))})",
    re.ASCII,
)
_QUOTED_CODE = re.compile(
    r"(?P<ticks>`{1,3}+)(?P<literal>.+)(?P=ticks)|(?::[\w+-]++)++:`(?P<target>.+)`"
    r"|<(?P<element>code|kbd|samp|tt|var)>(?P<content>.+)</(?P=element)>",
    re.DOTALL,
)
# All markup has one of these, and most prose has none.
_SIGN = re.compile(r"[$%&*/<@\[\\_`{|~]|\(\)|\.[\w.]|-(?<!\w-)[A-Za-z]", re.ASCII)


def find_markup(text: str) -> list[Span]:
    """The spans in order. None overlaps another, and none begins or ends with white space."""
    return list(_find(text, 0, len(text))) if _SIGN.search(text) else []


def code_in(markup: str) -> str:
    """What a literal or role holds: `open` for ``open()`` and :func:`~open`. Else the markup."""
    if found := _QUOTED_CODE.fullmatch(markup):
        code = found[str(found.lastgroup)].strip()
        if found.lastgroup == "target":
            code = _TARGET.sub("", code).strip().lstrip("~!.")
    else:
        code = markup
    # Punctuation alone would be found in the place of the text's own.
    return code.removesuffix("()") if any(map(str.isalnum, code)) else markup


def _find(text: str, start: int, stop: int) -> Iterator[Span]:
    while found := _MARKUP.search(text, start, stop):
        yield from _READERS[str(found.lastgroup)](found)
        start = found.end()
        if ending := _ENDING.match(text, start, stop):
            yield Span(*ending.span(), Kind.FORMATTING)
            start = ending.end()
