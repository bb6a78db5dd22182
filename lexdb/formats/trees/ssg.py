"""The SSG notation, as docs/ssg.md describes it."""

import re

from lexdb.formats.trees.brackets import WRAPPERS, Bracketed, parse_all, with_comments
from lexdb.formats.trees.features import features_comment, read_features
from lexdb.formats.trees.layout import lay_out
from lexdb.methods.tags import UPOS
from lexdb.methods.trees.tree import Node, Tree, TreeError, Word

TOKENS = re.compile(r"[()]|(?:[^\s()\\]+|\\.?)+")
_LABEL = re.compile(r"([^\W_]+)(?:_([^\W_]+)_gap)?((?:-[^-*#|\\]+)*)(\*)?(?:#([0-9]{1,9}))?")
_PIECE = re.compile(r"\\(.)|(\|)|([^\\|]+|\\)")
_SPECIAL = re.compile(r"[\s()|\\]|^#")
_LINE_END = re.compile(r"[\r\n]")


def parse_ssg(text: str) -> list[Tree]:
    """Raises TreeError, with its location, at the first tree that cannot be read."""
    return parse_all(text, TOKENS, build)


def build(found: Bracketed) -> Tree:
    root = found.root
    if root.category in WRAPPERS and len(root.children) == 1 and isinstance(root.children[0], Node):
        root = root.children[0]
    for node in root.nodes():
        _read_label(node)
        node.children = [_word(c.form, node) if isinstance(c, Word) else c for c in node.children]
    tree = with_comments(root, found.comments)
    read_features(tree)
    return tree


def _read_label(node: Node) -> None:
    if not node.category:
        raise TreeError(r"a bracket without a label (a bracket that is a word is \( or \))", node)
    written = node.category[:40]
    if not (match := _LABEL.fullmatch(node.category)):
        raise TreeError(
            f"{written!r} is no label: a label is a category, then any of a gap, functions, * and "
            "an index, in that order, as in CL_On_gap-rel#2 or V*#1",
            node,
        )
    if match[4] and node.children:
        raise TreeError(f"{written} is marked as empty, but holds something", node)
    if not match[4] and not node.children:
        raise TreeError(f"({written}) holds no words; an empty node is ({match[1]}*)", node)
    node.category, node.gap = match[1], match[2] or ""
    node.functions = tuple(match[3].split("-")[1:])
    node.index = int(match[5]) if match[5] else None


def _word(written: str, parent: Node) -> Word:
    if not written.strip("|"):
        return Word(written)
    fields = written.split("|")
    if "\\" in written:
        fields = [""]
        for escaped, bar, plain in _PIECE.findall(written):
            if bar:
                fields.append("")
            else:
                fields[-1] += escaped or plain
    if len(fields) > 3 or not fields[0]:
        raise TreeError(
            rf"'{written[:40]}' is not form, form|TAG or form|TAG|lemma; a bar in a word is \|",
            parent,
        )
    form, tag, lemma = (*fields, "", "")[:3]
    upos, _, xpos = tag.partition(":")
    return Word(form, upos, xpos, lemma) if upos in UPOS else Word(form, "", tag, lemma)


def write_ssg(tree: Tree, tags: bool = True) -> str:
    """Its comments and brackets, with no final line end."""
    known = {"sent_id": tree.id, "lang": tree.lang, "text": tree.text}
    comments = [*tree.comments, *(f"{key} = {value}" for key, value in known.items() if value)]
    if tags and (features := features_comment(tree)):
        comments.append(features)
    lines = [f"# {_LINE_END.sub(' ', comment.strip(' '))}".rstrip(" ") for comment in comments]
    word = _tagged if tags else lambda word: _escaped(word.form)
    return "\n".join([*lines, lay_out(tree.root, label, word)])


def label(node: Node) -> str:
    gap = f"_{node.gap}_gap" if node.gap else ""
    index = "" if node.index is None else f"#{node.index}"
    return "-".join((node.category + gap, *node.functions)) + "*" * (not node.children) + index


def _tagged(word: Word) -> str:
    upos = word.upos if word.upos in UPOS else ""
    fields = [word.form, ":".join(filter(None, (upos, word.xpos))), word.lemma]
    while len(fields) > 1 and not fields[-1]:
        fields.pop()
    return "|".join(map(_escaped, fields))


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", _LINE_END.sub(" ", text))
