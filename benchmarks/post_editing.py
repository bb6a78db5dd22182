"""What post-editing gains on held-out lines: of Apertium's Spanish, and of a WMT22 system.

Needs Debian's postgresql-15, apertium, apertium-eng-spa, apertium-eng-cat, apertium-spa-cat,
apertium-en-gl and apertium-es-gl. Apertium translates PostgreSQL's messages directly, through
Catalan and through Galician. The published translations stand in for corrections, which makes the
task harder than real post-editing. No two lines have the same message, translation or MT output,
with case and spaces folded.
"""

import random
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import lexdb
from benchmarks.harness import argument_parser, database, machine
from lexdb.formats.corpora.sources import read_corpus
from lexdb.formats.records import ReadOptions

CATALOGUES = Path("/usr/share/locale/es/LC_MESSAGES")
# Fixed before any was measured. The first is the single system.
SYSTEMS = {
    "direct": ("eng-spa",),
    "catalan": ("eng-cat", "cat-spa"),
    "galician": ("en-gl", "gl-es"),
}
SIZES = (100, 300, 1000, 3000, 7000)
TEST_LINES = 1000
WMT_SYSTEM, WMT_TEST_LINES = "Online-A", 500
PARTS = ("curve", "consensus", "wmt")

Columns = Mapping[str, Sequence[str]]


def apertium(lines: Sequence[str], modes: Sequence[str]) -> list[str]:
    for mode in modes:
        # A blank line ends a sentence, so no rule reaches from one message into the next.
        given = "\n\n".join(lines) + "\n"
        done = subprocess.check_output(["apertium", "-u", mode], input=given, encoding="utf-8")
        translated = [line.strip() for line in done.removesuffix("\n").split("\n\n")]
        if len(translated) != len(lines):
            raise SystemExit(f"{mode} gave {len(translated)} lines for {len(lines)}")
        lines = translated
    return list(lines)


def messages() -> Columns:
    """The messages of one line, shuffled: `en`, `es` and each system's output."""
    files = read_corpus(sorted(CATALOGUES.glob("*-15.mo")), ReadOptions(("en", "es")))
    pairs = [
        (segment.sentences["en"].text, segment.sentences["es"].text)
        for file in files
        for segment in file.segments
        if len(segment.sentences) == 2
    ]
    pairs = sorted({en: es for en, es in pairs if "\n" not in en + es}.items())
    random.Random(0).shuffle(pairs)
    english, spanish = zip(*pairs, strict=True)
    outputs = [apertium(english, modes) for modes in SYSTEMS.values()]
    rows, seen = [], set[str]()
    for row in zip(english, spanish, *outputs, strict=True):
        folded = {"".join(text.casefold().split()) for text in row}
        if all(folded) and seen.isdisjoint(folded):
            rows.append(row)
            seen |= folded
    return dict(zip(("en", "es", *SYSTEMS), zip(*rows, strict=True), strict=True))


def held_out(columns: Columns, split: str) -> Columns:
    """The test is the last lines. Those between it and the training lines are for development."""
    part = slice(-TEST_LINES, None) if split == "test" else slice(max(SIZES), -TEST_LINES)
    return {name: lines[part] for name, lines in columns.items()}


def report(before: Sequence[str], after: Sequence[str], answers: Sequence[str], lang: str) -> None:
    right = [sum(map(str.__eq__, lines, answers)) for lines in (before, after)]
    changed = sum(map(str.__ne__, before, after))
    print(f"  {changed} of {len(before)} lines changed; exactly right {right[0]} → {right[1]}")
    systems = {"before": before, "after": after}
    for metric in ("bleu", "chrf"):
        rows = {r.system: r for r in lexdb.score_translations(systems, [answers], lang, metric)}
        old, new = rows["before"], rows["after"]
        change = f"{new.score - old.score:+.2f}, p = {new.p_value:.3f}"
        print(f"  {metric} {old.score:.2f} → {new.score:.2f} ({change})", flush=True)


def corrected(
    lexicon: lexdb.Lexicon,
    name: str,
    lang: str,
    taught: tuple[Sequence[str], Sequence[str]],
    outputs: Sequence[str],
) -> list[str]:
    with suppress(lexdb.NotFoundError):
        lexicon.drop(name)
    lexicon.learn_post_editing(*taught, lang, corpus=name)
    return [row.text for row in lexicon.post_edit(outputs, corpus=name)]


def rule_based(lexicon: lexdb.Lexicon, split: str, parts: Sequence[str]) -> None:
    columns = messages()
    held, (single, *others), most = held_out(columns, split), SYSTEMS, max(SIZES)
    runs = [(single, size) for size in (SIZES if "curve" in parts else [most])]
    runs += [(system, most) for system in others if "consensus" in parts]
    edited = {}
    for system, size in runs:
        taught = columns[system][:size], columns["es"][:size]
        edited[system] = corrected(lexicon, f"edit-{system}", "es", taught, held[system])
        print(f"Apertium, {system}, taught with {size} lines; {split}")
        report(held[system], edited[system], held["es"], "es")
    if "consensus" in parts:
        unedited = {system: held[system] for system in SYSTEMS}
        old, new = (lexdb.consensus(systems, "es").lines for systems in (unedited, edited))
        print("the consensus of the three, unedited and post-edited")
        report(old, new, held["es"], "es")
        print(f"{single} and the consensus, both post-edited")
        report(edited[single], new, held["es"], "es")


def wmt(lexicon: lexdb.Lexicon, folder: Path) -> None:
    def halves(path: Path) -> tuple[list[str], list[str]]:
        lines = path.read_text(encoding="utf-8").removesuffix("\n").split("\n")
        return lines[:-WMT_TEST_LINES], lines[-WMT_TEST_LINES:]

    corrections, answers = halves(folder / "reference.en")
    outputs, before = halves(folder / "systems" / f"{WMT_SYSTEM}.en")
    after = corrected(lexicon, "edit-wmt", "en", (outputs, corrections), before)
    print(f"WMT22 {WMT_SYSTEM}, taught with its first {len(outputs)} lines")
    report(before, after, answers, "en")


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--split", choices=("dev", "test"), default="dev")
    parser.add_argument("--part", choices=PARTS, action="append", help="by default all")
    arguments = parser.parse_args()
    parts = arguments.part or PARTS
    print(machine())
    with database(arguments.db) as db, lexdb.connect(db) as lexicon:
        if {"curve", "consensus"} & {*parts}:
            rule_based(lexicon, arguments.split, parts)
        if "wmt" in parts:
            wmt(lexicon, arguments.data / "wmt22-ja-en")


if __name__ == "__main__":
    main()
