"""CoNLL-U's FEATS and MISC, multiword tokens and empty nodes, as a comment above an SSG tree.

The comment holds JSON: a row for each line of the CoNLL-U. The brackets above which it stands may
have been edited, so its rows are matched with their words by form.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import accumulate

from lexdb.formats.trees.conllu import COPY_OF, parse_arcs, parse_id, write_arcs, write_id
from lexdb.formats.trees.spacing import written_tokens
from lexdb.methods.trees.tree import EmptyNode, MultiwordToken, Tree, TreeError, Word

KEY = "lexdb_features"

_COMMENT = re.compile(rf"{KEY}\s*=(.*)", re.DOTALL)
_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_COLUMNS = 8  # ID, FORM, FEATS and MISC; for an empty node also LEMMA, UPOS, XPOS and DEPS


def features_comment(tree: Tree) -> str:
    """Without its `#`. It is empty if the tree's text tells all that it would."""
    words = tree.root.words()
    if not (tree.multiword_tokens or tree.empty_nodes or _has_features(words, tree.text)):
        return ""
    rows = {(n, 0): [str(n), w.form, w.feats, w.misc] for n, w in enumerate(words, 1)}
    for start, stop, form, feats, misc in tree.multiword_tokens:
        rows[start + 1, -1] = [f"{start + 1}-{stop}", form, feats, misc]
    for node in tree.empty_nodes:
        word, arcs = node.word, "" if node.arcs is None else write_arcs(node.arcs) or "_"
        tags = word.lemma, word.upos, word.xpos
        rows[node.id] = [write_id(node.id), word.form, word.feats, word.misc, *tags, arcs]
    for row in rows.values():
        while len(row) > 2 and not row[-1]:
            row.pop()
    return f"{KEY} = {json.dumps([rows[id] for id in sorted(rows)], ensure_ascii=False)}"


def _has_features(words: Sequence[Word], text: str) -> bool:
    if any(word.feats for word in words):
        return True
    if not any(word.misc for word in words):
        return False
    tokens = written_tokens([Word(word.form) for word in words], (), text)
    return [token.misc for token in tokens] != [word.misc for word in words]


def read_features(tree: Tree) -> None:
    """Move what the tree's comment says to its words. A word that was changed gets nothing."""
    found = [match[1] for comment in tree.comments if (match := _COMMENT.fullmatch(comment))]
    if not found:
        return
    tree.comments = tuple(c for c in tree.comments if not _COMMENT.fullmatch(c))
    rows, words = _rows(found[-1], tree), tree.root.words()
    listed = [row for row in rows if (id := parse_id(row[0])) and not id[1]]
    positions = _positions([row[1] for row in listed], [word.form for word in words])
    for number, (name, _, feats, misc, *_) in enumerate(listed, 1):
        if name != str(number):
            raise _malformed(f"word {name} stands where {number} is due", tree)
        if number in positions:
            words[positions[number] - 1].feats, words[positions[number] - 1].misc = feats, misc
    tree.multiword_tokens = _multiword_tokens(rows, positions)
    tree.empty_nodes = _empty_nodes(rows, positions, len(listed))


def _rows(written: str, tree: Tree) -> list[list[str]]:
    try:
        rows = json.loads(written)
        json.dumps(rows, ensure_ascii=False).encode()  # JSON can spell half a surrogate pair
    except (ValueError, RecursionError):
        raise _malformed("it is not JSON", tree) from None
    if not isinstance(rows, list):
        raise _malformed("it is no list of rows", tree)
    for number, row in enumerate(rows, 1):
        if not (
            isinstance(row, list)
            and 2 <= len(row) <= _COLUMNS
            and all(isinstance(cell, str) and "\0" not in cell for cell in row)
            and (parse_id(row[0]) or _RANGE.fullmatch(row[0]))
        ):
            raise _malformed(f'row {number} is not ["ID", "FORM", "FEATS", "MISC"]', tree)
    return [row + [""] * (_COLUMNS - len(row)) for row in rows]


def _malformed(cause: str, tree: Tree) -> TreeError:
    return TreeError(f"in `# {KEY}` above this tree, {cause}; mend or delete that line", tree.root)


def _positions(listed: Sequence[str], forms: Sequence[str]) -> dict[int, int]:
    """From each listed word that the tree still has to its position there. The root is 0."""
    blocks: Sequence[tuple[int, int, int]] = [(0, 0, len(forms))]
    if listed != forms:
        blocks = SequenceMatcher(None, listed, forms).get_matching_blocks()
    return {0: 0} | {old + n: new + n for old, new, size in blocks for n in range(1, size + 1)}


def _multiword_tokens(
    rows: Sequence[list[str]], positions: Mapping[int, int]
) -> tuple[MultiwordToken, ...]:
    """Those whose words are all there, and still side by side."""
    tokens, covered = [], 0
    for name, form, feats, misc, *_ in rows:
        if match := _RANGE.fullmatch(name):
            first, last = int(match[1]), int(match[2])
            start = positions.get(first, 0) - 1
            own = enumerate(range(first, last + 1), start + 1)
            if covered <= start and first <= last and all(positions.get(o) == n for n, o in own):
                covered = positions[last]
                tokens.append(MultiwordToken(start, covered, form, feats, misc))
    return tuple(tokens)


def _empty_nodes(
    rows: Sequence[list[str]], positions: Mapping[int, int], words: int
) -> tuple[EmptyNode, ...]:
    """Each follows the last word that is left of those before it."""
    after = list(accumulate((positions.get(n, 0) for n in range(words + 1)), max))
    nodes = {}
    for name, form, feats, misc, lemma, upos, xpos, deps in rows:
        if (id := parse_id(name)) and id[1]:
            copy = COPY_OF.search(misc)
            source = positions.get(int(copy[1]), 0) if copy else 0
            misc = COPY_OF.sub(f"CopyOf={source or -1}", misc)
            id = after[min(id[0], words)], id[1]
            nodes[id] = EmptyNode(id, Word(form, upos, xpos, lemma, feats, misc), source)
            if deps:
                arcs = parse_arcs(deps)
                moved = [((positions[n], k), name) for (n, k), name in arcs if n in positions]
                nodes[id] = replace(nodes[id], arcs=tuple(moved))
    return tuple(nodes[id] for id in sorted(nodes))
