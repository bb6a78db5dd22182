"""Verb-argument pairs of the Japanese analyser against UD Japanese GSD, from raw text.

    python -m benchmarks.japanese_arguments DATA [--analyzer mecab:ipadic]

A pair is a VERB and a NOUN, PROPN, PRON or NUM that depends on it as nsubj, obj, iobj or obl (with
any subtype). The same definition picks the pairs out of the gold trees and out of ours.

The treebank cuts words shorter than lexdb does (図書|館), so a word of ours matches a gold word
when it covers that word's first character. Each gold pair can be matched once. "Labelled" also
asks for the same relation, without its subtype, and the same first particle. Differences of
convention count as errors: the treebank heads 田中さん by さん, and tags a bare 今回 as an adverb.

The baseline has our tokens and tags, and gives each noun before が, を, に, は or another such
particle to the next verb. The rules were written against the first half of the sentences only.
"""

import argparse
import gzip
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import conllu

from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.analysis.tokens import Token

NOUNS = ("NOUN", "PROPN", "PRON", "NUM")
RELATIONS = ("nsubj", "obj", "iobj", "obl")
BASELINE_RELATIONS = {"が": "nsubj", "は": "nsubj", "も": "nsubj", "を": "obj"} | dict.fromkeys(
    ["に", "で", "と", "へ", "から", "より", "まで"], "obl"
)


@dataclass(frozen=True)
class Pair:
    verb: Token
    noun: Token
    relation: str
    particle: str


def read_gold(path: Path) -> Iterator[tuple[str, list[Token]]]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        for sentence in conllu.parse_incr(file):
            text, tokens, stop = sentence.metadata["text"], [], 0
            for word in sentence:
                start = text.index(word["form"], stop)
                stop = start + len(word["form"])
                tags = (word["form"], word["lemma"], word["upos"])
                tokens.append(Token(*tags, start, stop, word["head"], word["deprel"]))
            yield text, tokens


def tree_pairs(tokens: Sequence[Token]) -> list[Pair]:
    particles = {token.head: token.form for token in reversed(tokens) if token.deprel == "case"}
    # The treebank leaves a list's particle on its last member.
    for position, token in enumerate(tokens, 1):
        if token.deprel == "conj" and position in particles:
            particles[token.head] = particles[position]
    return [
        Pair(tokens[noun.head - 1], noun, relation, particles.get(position, ""))
        for position, noun in enumerate(tokens, 1)
        if (relation := noun.deprel.partition(":")[0]) in RELATIONS
        and noun.upos in NOUNS
        and tokens[noun.head - 1].upos == "VERB"
    ]


def nearest_verb_pairs(tokens: Sequence[Token]) -> list[Pair]:
    pairs = []
    for i, noun in enumerate(tokens[:-1]):
        particle = tokens[i + 1]
        verb = next((token for token in tokens[i:] if token.upos == "VERB"), None)
        relation = BASELINE_RELATIONS.get(particle.form)
        if verb and relation and noun.upos in NOUNS and particle.upos == "ADP":
            pairs.append(Pair(verb, noun, relation, particle.form))
    return pairs


def matches(found: Pair, gold: Pair, labelled: bool) -> bool:
    return (
        found.verb.start <= gold.verb.start < found.verb.stop
        and found.noun.start <= gold.noun.start < found.noun.stop
        and (not labelled or (found.relation, found.particle) == (gold.relation, gold.particle))
    )


def score(
    found: Sequence[list[Pair]], gold: Sequence[list[Pair]], labelled: bool
) -> tuple[float, float, float]:
    """Precision, recall and F1 over all the sentences' pairs."""
    correct = 0
    for ours, theirs in zip(found, gold, strict=True):
        unmatched = list(theirs)
        for pair in ours:
            if match := next(
                (other for other in unmatched if matches(pair, other, labelled)), None
            ):
                unmatched.remove(match)
                correct += 1
    proposed, expected = sum(map(len, found)), sum(map(len, gold))
    return correct / proposed, correct / expected, 2 * correct / (proposed + expected)


def main() -> None:
    parser = argparse.ArgumentParser(description="Score the Japanese verb-argument pairs.")
    parser.add_argument("data", type=Path, help="the folder that holds ud/")
    parser.add_argument("--analyzer", help="such as mecab:ipadic; by default, mecab")
    arguments = parser.parse_args()
    texts, trees = zip(*read_gold(arguments.data / "ud" / "ja_gsd-dev.conllu.gz"), strict=True)
    gold = [tree_pairs(tree) for tree in trees]
    analysed = load_analyzer(choose_analyzer("ja", arguments.analyzer)).analyze(texts)
    middle = len(texts) // 2
    parts = {"first half": slice(middle), "second half": slice(middle, None), "all": slice(None)}
    print("| System | Sentences | Gold pairs | Precision | Recall | F1 | Labelled F1 |")
    print("|---|---|---|---|---|---|---|")
    for system, extract in (("nearest verb", nearest_verb_pairs), ("lexdb", tree_pairs)):
        found = [extract(tokens) for tokens in analysed]
        for name, part in parts.items():
            figures = (
                *score(found[part], gold[part], False),
                score(found[part], gold[part], True)[2],
            )
            cells = " | ".join(f"{figure:.3f}" for figure in figures)
            print(f"| {system} | {name} | {sum(map(len, gold[part]))} | {cells} |")


if __name__ == "__main__":
    main()
