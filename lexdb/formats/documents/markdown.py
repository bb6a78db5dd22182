"""Markdown: CommonMark, with tables, footnotes and what site generators add to it."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from lexdb.formats.documents.body import Body
from lexdb.formats.documents.html import write_html
from lexdb.formats.documents.html_elements import Element
from lexdb.formats.documents.html_source import read_source
from lexdb.formats.documents.records import Block
from lexdb.formats.io.decoding import encoding_name
from lexdb.formats.io.encoding import is_binary
from lexdb.formats.io.packages import too_deep, too_large
from lexdb.formats.io.text import TextFile
from lexdb.formats.records import ReadReport

if TYPE_CHECKING:
    from markdown_it.rules_core import StateCore
    from markdown_it.token import Token

MAX_SIZE = 20_000_000  # characters
MAX_MARKS = 500_000  # lines and marks, each of which the parser makes up to five tokens of
MAX_NESTING = 100

_SUFFIXES = (".md", ".markdown", ".mdown", ".mkd")
_MARKS = "\n*_[`|<>"
_FRONT_MATTER = re.compile(
    r"\s*+(?:---[ \t]*\n(?:\s*+#.*\n)*+\s*+[\w\"'-][^\n:]*:(?s:.*?)\n(?:---|\.\.\.)"
    r"|\+\+\+[ \t]*\n(?s:.*?)\n\+\+\+)[ \t]*(?:\n|\Z)"
)
_CJK = "\u3000-\u9fff\uff01-\uff60"
_NOTATION = re.compile(
    r"\{\{[<%][^{}]*\}\}|\{%[^{}]*%\}|\{(?::| ?#[\w-])[^{}]*\}\Z"  # templates' tags, and {#anchor}
    r"|\A(?:\[(?:!(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION)|TOC)\]|\[\[_?(?:TOC|toc)_?\]\]|:::.*)\Z"
    # CommonMark does not see the emphasis in **「これ」**は, where no space follows a bracket.
    rf"|(?<=[{_CJK}])\*\*|\*\*(?=[{_CJK}])"
)
_CHECKBOX = re.compile(r"\A\[[ xX]\] ")
_RUBY = re.compile(r"\{([^{}|]+)\|[ぁ-ヿ|]+\}")
# Named in running text, these would swallow the rest of the page. GitHub shows them as text too.
_RAW_TAGS = frozenset(
    {"title", "textarea", "style", "xmp", "iframe", "noembed", "noframes", "script", "plaintext"}
)
_TAG = re.compile(r"<(/?[\w-]+)")
_NOTE_TAGS = {
    "footnote_reference_open": '<div class="footnote">',
    "footnote_reference_close": "</div>",
}


def recognizes(text: TextFile) -> bool:
    return text.file.suffix in _SUFFIXES and not is_binary(text.file)


def blocks(text: TextFile, report: ReadReport) -> Iterator[Block]:
    report.detected += ["Markdown", encoding_name(text.encoding)]
    source = read_source(text, report, MAX_SIZE).replace("\xa0", " ")  # as after a pasted `-`
    if sum(map(source.count, _MARKS)) > MAX_MARKS:
        raise too_large(text.name, MAX_MARKS, "lines and marks")
    if front := _FRONT_MATTER.match(source):
        source = source[front.end() :]
        report.count("blocks of front matter left out")
    body = Body(text, report)
    write_html(_as_html(source, text.name), body)
    yield from body.finish()


def _as_html(source: str, name: str) -> str:
    from markdown_it import MarkdownIt
    from mdit_py_plugins.admon import admon_plugin
    from mdit_py_plugins.deflist import deflist_plugin
    from mdit_py_plugins.footnote import footnote_plugin

    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING})
    parser.enable(["table", "strikethrough"])
    parser.use(footnote_plugin).use(deflist_plugin).use(admon_plugin)
    parser.core.ruler.before("footnote_tail", "keep_notes", _keep_notes)
    found: dict[str, object] = {}
    try:
        tokens = parser.parse(source, found)
    except RecursionError:
        raise too_deep(name, MAX_NESTING) from None
    if any(token.level >= MAX_NESTING - 1 for token in tokens):  # the parser drops what is deeper
        raise too_deep(name, MAX_NESTING)
    for token in tokens:
        _show_named_tags(token.children or [])
        for index, piece in enumerate(token.children or ()):
            _tidy(piece, first=not index)
    return str(parser.renderer.render(tokens, parser.options, found))


def _keep_notes(state: "StateCore") -> None:
    """The plugin would drop a note that is never cited, or whose label is used again."""
    for token in state.tokens:
        if token.type in _NOTE_TAGS:
            token.type, token.content = "html_block", _NOTE_TAGS[token.type]


def _show_named_tags(pieces: list["Token"]) -> None:
    """In `a List<Object>`, the tag would hide the rest of the page. Ruby's need no closing."""
    tags = [
        (piece, tag[1].lower())
        for piece in pieces
        if piece.type == "html_inline" and (tag := _TAG.match(piece.content))
    ]
    names = {name for _, name in tags}
    for piece, name in tags:
        is_open = f"/{name}" not in names and name not in ("rt", "rtc", "rp")
        hides = is_open and Element.of(name, {}).left_out_as is not None
        if hides or name.removeprefix("/") in _RAW_TAGS:
            piece.type = "text"


def _tidy(piece: "Token", first: bool) -> None:
    if piece.type == "text":
        content = _CHECKBOX.sub("", piece.content) if first else piece.content
        piece.content = _RUBY.sub(r"\1", _NOTATION.sub("", content))
    elif piece.type in ("link_open", "image"):
        # One long address may be referred to many times, and only its start says where it leads.
        piece.attrs = {"href": str(piece.attrs.get("href", ""))[:100]}
    elif piece.tag == "s":
        piece.tag = "del"
