"""Chinese words and tags against UD's GSDSimp, beside two baselines.

    python -m benchmarks.chinese_words DATA

A word is right if both its ends are. `tagged` is the F1 of words that also have the right part of
speech. The rules were tuned on the first half of the sentences only. GSDSimp cuts suffixes and
verbs' prepositions off (博物|馆, 位|于), which a dictionary does not, so no analyser reaches 100.
"""

import gzip
from collections.abc import Callable, Sequence
from pathlib import Path

import conllu
import rjieba

from benchmarks import harness
from lexdb.analysis import choose_analyzer, load_analyzer

Word = tuple[int, int, str]  # start, stop, part of speech
Sentence = tuple[str, list[Word]]

# jieba's tags by their first letter, as one would map them without looking at the neighbours.
UPOS = {
    tag: upos
    for upos, tags in {
        "PROPN": "nr nrt nrfg ns nt nz",
        "VERB": "v",
        "ADJ": "a b",
        "ADV": "d",
        "NUM": "m",
        "PRON": "r",
        "ADP": "p f",
        "CCONJ": "c",
        "PART": "u",
        "PUNCT": "x",
        "X": "eng",
    }.items()
    for tag in tags.split()
}


def located(text: str, words: Sequence[tuple[str, str]]) -> list[Word]:
    found, stop = [], 0
    for form, tag in words:
        start = text.index(form, stop)
        stop = start + len(form)
        found.append((start, stop, tag))
    return found


def read_gold(path: Path) -> list[Sentence]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        return [
            (text := s.metadata["text"], located(text, [(t["form"], t["upos"]) for t in s]))
            for s in conllu.parse_incr(file)
        ]


def bare_jieba(text: str) -> list[Word]:
    tagged = [(word, tag) for word, tag in rjieba.tag(text) if word.strip()]
    return located(text, [(word, UPOS.get(tag, UPOS.get(tag[0], "NOUN"))) for word, tag in tagged])


def analyzer(name: str) -> Callable[[str], list[Word]]:
    loaded = load_analyzer(choose_analyzer("zh", name))
    return lambda text: [(t.start, t.stop, t.upos) for t in loaded.analyze([text])[0]]


def f1(gold: Sequence[list[Word]], found: Sequence[list[Word]], fields: int) -> float:
    right = sum(
        len({word[:fields] for word in one} & {word[:fields] for word in other})
        for one, other in zip(gold, found, strict=True)
    )
    return 200 * right / (sum(map(len, gold)) + sum(map(len, found)))


def main() -> None:
    data = harness.argument_parser(__doc__).parse_args().data
    sentences = read_gold(data / "ud/zh_gsdsimp-dev.conllu.gz")
    middle = len(sentences) // 2
    systems = {"plain": analyzer("plain"), "bare rjieba": bare_jieba, "jieba": analyzer("jieba")}
    print(f"{'half':8}{'analyser':14}{'words':>7}{'tagged':>8}")
    for half, part in ("first", sentences[:middle]), ("second", sentences[middle:]):
        gold = [words for _, words in part]
        for name, analyze in systems.items():
            found = [analyze(text) for text, _ in part]
            print(f"{half:8}{name:14}{f1(gold, found, 2):7.1f}{f1(gold, found, 3):8.1f}")


if __name__ == "__main__":
    main()
