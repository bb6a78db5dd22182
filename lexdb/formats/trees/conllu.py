"""CoNLL-U as the conversions of trees need it: with empty nodes and enhanced arcs."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

from lexdb.formats.corpora.conllu_sentence import MalformedError, parse_sentence
from lexdb.formats.records import ReadReport
from lexdb.formats.trees.spacing import given_tokens, written_tokens
from lexdb.methods.trees.dependencies.sentence import Arc, Dependencies
from lexdb.methods.trees.tree import EmptyNode, Id, MultiwordToken, TreeError, Word

COPY_OF = re.compile(r"(?<![^|])CopyOf=([1-9][0-9]{0,8})(?![^|])")

_KNOWN = re.compile(r"(sent_id|text|lang)\s*=(.*)")
_ID = re.compile(r"([0-9]{1,9})(?:\.([0-9]{1,9}))?")
_BREAKS = re.compile(r"[\t\r\n]")


def parse_conllu(text: str) -> list[Dependencies]:
    """The location of a TreeError is its line in the text."""
    lines = enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1)
    sentences, block = [], list[tuple[int, str]]()
    for filled, run in groupby(lines, lambda line: bool(line[1].strip())):
        if filled:
            block += run
            if any(line[0] != "#" for _, line in block):
                try:
                    sentences.append(from_block([line for _, line in block]))
                except TreeError as error:
                    error.location = block[error.location[0] - 1 if error.location else 0][0], 1
                    raise
                block = []
    return sentences


def from_block(lines: Sequence[str]) -> Dependencies:
    """One sentence. The location of a TreeError is its line among those given, from 1."""
    lines = [line for line in lines if line.strip()]
    try:
        parsed = parse_sentence(lines, ReadReport())
    except MalformedError as malformed:
        error = TreeError(str(malformed))
        error.location = malformed.index + 1, 1
        raise error from None
    tokens = parsed.tokens or []
    sentence = Dependencies([], [t.head for t in tokens], [t.deprel for t in tokens])
    known: dict[str, str] = {}
    for line in lines:
        if line[0] != "#":
            _add_row(sentence, line.split("\t"))
        elif match := _KNOWN.fullmatch(line[1:].strip()):
            known[match[1]] = match[2].strip(" \t")
        else:
            sentence.comments += (line[1:].strip(),)
    sentence.id, sentence.lang = known.get("sent_id", ""), known.get("lang", "")
    sentence.text = known.get("text") or parsed.text
    return sentence


def _add_row(sentence: Dependencies, cells: list[str]) -> None:
    lemma, upos, xpos, feats, misc = ("" if c == "_" else c for c in (*cells[2:6], cells[9]))
    if not (own := parse_id(cells[0])):
        first, dash, last = cells[0].partition("-")
        if dash:
            token = MultiwordToken(int(first) - 1, int(last), cells[1], feats, misc)
            sentence.multiword_tokens += (token,)
        return
    word = Word(cells[1], upos, xpos, lemma, feats, misc)
    if "." not in cells[0]:
        sentence.words.append(word)
    elif own[1]:
        copy = COPY_OF.search(misc)
        sentence.empty_nodes.append(EmptyNode(own, word, int(copy[1]) if copy else 0))
    sentence.enhanced += (Arc(head, own, relation) for head, relation in parse_arcs(cells[8]))


def parse_id(name: str) -> Id | None:
    match = _ID.fullmatch(name)
    return (int(match[1]), int(match[2] or 0)) if match else None


def write_id(own: Id) -> str:
    return f"{own[0]}.{own[1]}" if own[1] else str(own[0])


def parse_arcs(deps: str) -> list[tuple[Id, str]]:
    """The heads and relations in the column DEPS."""
    parts = (arc.partition(":") for arc in deps.split("|"))
    return [
        (head, relation) for name, _, relation in parts if relation and (head := parse_id(name))
    ]


def write_arcs(arcs: Iterable[tuple[Id, str]]) -> str:
    return "|".join(f"{write_id(head)}:{relation}" for head, relation in sorted(set(arcs)))


def write_conllu(sentence: Dependencies) -> str:
    """A sentence's lines, and the blank line that ends it."""
    words, multiword = sentence.words, sentence.multiword_tokens
    space = "" if sentence.lang in ("ja", "zh") else " "
    text = sentence.text or space.join(token.form for token in given_tokens(words, multiword))
    known = {"sent_id": sentence.id, "lang": sentence.lang, "text": text}
    comments = [*sentence.comments, *(f"{key} = {value}" for key, value in known.items() if value)]
    arcs: dict[Id, list[tuple[Id, str]]] = defaultdict(list)
    for head, dependent, relation in sentence.enhanced:
        arcs[dependent].append((head, relation))

    def row(own: Id, word: Word, head: str, relation: str, misc: str) -> list[str]:
        tags = word.lemma, word.upos, word.xpos, word.feats
        return [write_id(own), word.form, *tags, head, relation, write_arcs(arcs[own]), misc]

    rows = {e.id: row(e.id, e.word, "", "", e.word.misc) for e in sentence.empty_nodes}
    ranges = {token.start for token in multiword}
    for start, stop, form, feats, misc in written_tokens(words, multiword, text):
        if is_range := stop - start > 1 or start in ranges:
            rows[start + 1, -1] = [f"{start + 1}-{stop}", form, *[""] * 3, feats, *[""] * 3, misc]
        for i in range(start, stop):
            governor = str(sentence.heads[i]) if sentence.heads[i] >= 0 else ""
            own = words[i].misc if is_range else misc
            rows[i + 1, 0] = row((i + 1, 0), words[i], governor, sentence.deprels[i], own)
    lines = [f"# {_BREAKS.sub(' ', comment)}" for comment in comments]
    lines += ["\t".join(_BREAKS.sub(" ", c) or "_" for c in rows[key]) for key in sorted(rows)]
    return "\n".join(lines) + "\n\n"
