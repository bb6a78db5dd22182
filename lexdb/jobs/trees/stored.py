"""A corpus's sentence as an SSG tree: the one imported with it, or else one from its parse."""

from collections import Counter
from collections.abc import Sequence

from lexdb.analysis.tokens import NO_HEAD, ROOT, Token
from lexdb.formats.trees.conllu import from_block
from lexdb.formats.trees.features import KEY
from lexdb.formats.trees.ssg import parse_ssg
from lexdb.formats.writing.conllu import conllu_block
from lexdb.methods.trees.dependencies.from_dependencies import from_dependencies
from lexdb.methods.trees.tree import Node, Tables, Tree, TreeError, Word
from lexdb.queries.exports import StoredSentence


def stored_tree(
    segment: int, lang: str, sentence: StoredSentence, tables: Tables, counts: Counter[str]
) -> Tree:
    """`sentence` has the fields of its tokens."""
    if sentence.ssg:
        (tree,) = parse_ssg(sentence.ssg)
        tree.lang = lang
        return tree if f"# {KEY} =" in sentence.ssg else _with_features(tree, sentence.conllu)
    tokens = [Token(*fields) for fields in sentence.detail or ()]
    try:
        if any(token.head == NO_HEAD for token in tokens):
            raise TreeError("no parse")
        joined = _with_one_root(tokens)
        block = sentence.conllu if joined == tokens else None
        block = block or conllu_block(segment, sentence.text, joined, None, counts)
        parse = from_block(
            [x for x in block.split("\n") if not x.startswith("# parallel_id = lex")]
        )
        parse.lang = lang
        tree = from_dependencies(parse, tables)
        return tree if joined == tokens else _with_features(tree, sentence.conllu)
    except TreeError:
        counts["sentences with no usable parse, written as a flat FRAG"] += 1
        words = [Word(t.form, t.upos, t.xpos, t.lemma, t.feats) for t in tokens]
        tree = Tree(Node("FRAG", [*words]), lang, str(segment), sentence.text)
        return _with_features(tree, sentence.conllu)


def _with_features(tree: Tree, conllu: str | None) -> Tree:
    """With the FEATS, MISC and multiword tokens of the CoNLL-U that its sentence came with."""
    if conllu and "\n\n" not in conllu:
        parse, words = from_block(conllu.split("\n")), tree.root.words()
        if [word.form for word in parse.words] == [word.form for word in words]:
            for word, given in zip(words, parse.words, strict=True):
                word.feats, word.misc = given.feats, given.misc
            tree.multiword_tokens = parse.multiword_tokens
    return tree


def _with_one_root(tokens: Sequence[Token]) -> list[Token]:
    """A segment of several sentences stays one tree, so that the languages' files stay in step."""
    first = next((n for n, token in enumerate(tokens, 1) if token.head == ROOT), 0)
    return [
        token._replace(head=first, deprel="parataxis")
        if token.head == ROOT and n > first
        else token
        for n, token in enumerate(tokens, 1)
    ]
