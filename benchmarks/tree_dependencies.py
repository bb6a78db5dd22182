"""Attachment scores of CoNLL-U → SSG text → CoNLL-U on the treebanks of ud/, with punctuation.

LAS compares universal relations, as the CoNLL 2018 shared task does, and `subtypes` whole ones. The
rules were written on the first half of each file. The baseline reads the same SSG with no rules: a
node's head is its first verb or else its first or last content word, whichever scores better, and a
label or tag gets the relation that it most often has in the first half.

It also counts the lines of words, multiword tokens and empty nodes that come back with their ID,
FORM, FEATS and MISC unchanged.
"""

import gzip
from collections import Counter, defaultdict
from collections.abc import Sequence

from benchmarks.harness import argument_parser
from lexdb.formats.trees.conllu import parse_conllu, write_conllu
from lexdb.formats.trees.rules import load_rules
from lexdb.formats.trees.ssg import parse_ssg, write_ssg
from lexdb.methods.trees.dependencies.from_dependencies import from_dependencies
from lexdb.methods.trees.dependencies.sentence import Dependencies
from lexdb.methods.trees.dependencies.to_dependencies import to_dependencies
from lexdb.methods.trees.tree import Node, Tree, Word
from lexdb.methods.trees.validation import problems

CONTENT = ("NOUN", "PROPN", "PRON", "NUM", "VERB", "ADJ", "ADV")


def scores(gold: Sequence[Dependencies], found: Sequence[Dependencies]) -> list[float]:
    rows = [
        (head == other, name.partition(":")[0] == given.partition(":")[0], name == given)
        for a, b in zip(gold, found, strict=True)
        for head, other, name, given in zip(a.heads, b.heads, a.deprels, b.deprels, strict=True)
    ]
    return [100 * sum(row[0] and row[i] for row in rows) / len(rows) for i in range(3)]


def features(conllu: str) -> Counter[tuple[int, str, str, str, str]]:
    """Each line's sentence, ID, FORM, FEATS and MISC."""
    return Counter(
        (number, cells[0], cells[1], cells[5], cells[9])
        for number, block in enumerate(conllu.split("\n\n"))
        for cells in (line.split("\t") for line in block.split("\n") if line[:1].isdigit())
    )


def report_features(name: str, source: str, written: str) -> None:
    given, back = features(source), features(written)
    for kind, mark in ("words", ""), ("multiword tokens", "-"), ("empty nodes", "."):
        own = [row for row in given if row[1].strip("0123456789") == mark]
        kept = sum(row in back for row in own)
        print(f"{name:16}{kept} of {len(own)} {kind} keep FEATS and MISC")
    print(f"{name:16}{(back - given).total()} lines are new or changed")


def by_position(tree: Tree, side: int) -> Dependencies:
    """Each word's relation is the label of the highest node that it heads, or its tag."""
    words = tree.root.words()
    arcs = dict.fromkeys(words, (0, "root"))
    places = {word: place for place, word in enumerate(words, 1)}

    def head(item: Node | Word) -> Word | None:
        if isinstance(item, Word):
            return item
        found = [(word, child) for child in item.children if (word := head(child))]
        if not found:
            return None
        verbs = [word for word, child in found if isinstance(child, Node) and child.category == "V"]
        content = [word for word, _ in found if word.upos in CONTENT]
        top = (verbs[:1] or content or [found[0][0]])[side]
        for word, child in found:
            if word is not top:
                arcs[word] = places[top], child.category if isinstance(child, Node) else word.upos
        return top

    head(tree.root)
    return Dependencies(words, [h for h, _ in arcs.values()], [r for _, r in arcs.values()])


def baseline(gold: list[Dependencies], trees: list[Tree]) -> list[Dependencies]:
    half = len(gold) // 2
    both = [[by_position(tree, side) for tree in trees] for side in (0, -1)]
    found = max(both, key=lambda parses: scores(gold[:half], parses[:half])[0])
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for right, parse in zip(gold[:half], found, strict=False):
        for relation, label in zip(right.deprels, parse.deprels, strict=True):
            counts[label][relation] += 1
    usual = {label: relations.most_common(1)[0][0] for label, relations in counts.items()}
    for parse in found:
        parse.deprels = [usual.get(label, "dep") for label in parse.deprels]
    return found


def main() -> None:
    data = argument_parser(__doc__).parse_args().data
    tables = load_rules()
    print(f"{'treebank':16}{'part':13}{'method':10}{'UAS':>7}{'LAS':>7}{'subtypes':>10}")
    for path in sorted((data / "ud").glob("*.conllu.gz")):
        name = path.name.partition(".")[0]
        source = gzip.decompress(path.read_bytes()).decode()
        gold = parse_conllu(source)
        for sentence in gold:
            sentence.lang = name[:2]
        trees = parse_ssg("\n".join(write_ssg(from_dependencies(s, tables)) for s in gold))
        written = "".join(write_conllu(to_dependencies(tree, tables)) for tree in trees)
        back = parse_conllu(written)
        methods = {"lexdb": back, "baseline": baseline(gold, trees)}
        for part, start in (("whole", 0), ("second half", len(gold) // 2)):
            for method, found in methods.items():
                uas, las, full = scores(gold[start:], found[start:])
                print(f"{name:16}{part:13}{method:10}{uas:7.2f}{las:7.2f}{full:10.2f}")
        valid = sum(not problems(tree, tables) for tree in trees)
        ordered = sum(
            [word.form for word in a.words] == [word.form for word in b.words]
            and b.heads.count(0) == 1
            for a, b in zip(gold, back, strict=True)
        )
        print(f"{name:16}{len(gold)} trees: {valid} valid SSG, {ordered} in order with one root")
        report_features(name, source, written)


if __name__ == "__main__":
    main()
