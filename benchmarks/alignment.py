"""Alignment error rate, time and memory, beside eflomal and fast_align.

    python -m benchmarks.alignment DATA [--db FOLDER] [--peer-pairs N] [--kyoto [--kyoto-db FOLDER]]

All three align the same tokens (see `benchmarks.kftt`), with no gold links and no dictionary, and
are scored on the 653 gold sentences of KFTT. So lexdb runs with `--combine agreement`: its default
weights were learned from this gold, and `benchmarks.learn_links` cross-validates them. Its settings
were chosen on the odd lines, with the even ones in view as a check. lexdb also uses the lemmas,
tags and readings that its import gave those tokens.

Each time is that of a whole process: `lexdb run align` with its database reads and writes, and a
peer with both directions and its files. Memory is the peak of the largest process, PostgreSQL
aside. The peers' directions are combined by grow-diag-final-and. eflomal has its defaults and
samples at random; fast_align runs as with -d -o -v. The job `pairs`, which chooses the pairs that
lexdb aligns and has no counterpart in the peers, is timed apart.
"""

import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import lexdb
from benchmarks import harness, kftt
from benchmarks.kftt import Cells, as_cells, as_links
from lexdb.methods.alignment.measures import Scores, score_links
from lexdb.methods.alignment.symmetrization import symmetrize

# Each reads the files ja and en of its folder. fast_align combines its directions itself.
PEERS = {
    "eflomal": """
import eflomal
eflomal.Aligner().align(open("ja"), open("en"), "forward", "backward")
""",
    "fast_align": """
import systran_align
with open("both", "w") as both:
    both.writelines(f"{a.strip()} ||| {b}" for a, b in zip(open("ja"), open("en")))
systran_align.generate_alignment_probabilities(
    "both", "there", "back", favor_diagonal=True, optimize_tension=True, variational_bayes=True
)
aligner = systran_align.Aligner("there", "back")
with open("combined", "w") as out:
    for a, b in zip(open("ja"), open("en")):
        print(*(f"{i}-{j}" for i, j in aligner.align(a.split(), b.split())["alignments"]), file=out)
""",
}
# A child's peak starts from its parent's size, so a small process stands between them.
STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
GOLD_LINKS = """
SELECT segment, source_position, target_position FROM alignments
WHERE corpus = '{corpus}' AND segment > {before}
"""


def measure(command: Sequence[str], folder: str | None = None) -> tuple[float, float]:
    """Wall seconds and peak gigabytes."""
    timed = [sys.executable, "-c", STOPWATCH, *command]
    result = subprocess.run(timed, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(result.stderr)
    seconds, peak = map(float, result.stdout.split())
    return seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e9


def read_lines(path: Path) -> list[str]:
    return path.read_text("utf-8").removesuffix("\n").split("\n")


def read_cells(path: Path, last: int = 0) -> Cells:
    lines = [[link.split("-") for link in line.split()] for line in read_lines(path)[-last:]]
    return [[(int(i), int(j)) for i, j in line] for line in lines]


def align_command(db: str, corpus: str) -> list[str]:
    """The job `pairs` is run here, or the first `run align` would include it."""
    seconds, peak = measure([harness.LEXDB, "run", "pairs", "-c", corpus, "--db", db])
    print(f"scoring the pairs of {corpus} takes {seconds:.1f} s and {peak:.2f} GB")
    return [harness.LEXDB, "run", "align", "-c", corpus, "--db", db]


def run_lexdb(db: str, pairs: int, gold: int) -> tuple[Cells, float, float]:
    command = align_command(db, kftt.CORPUS)
    seconds, peak = measure(command)
    print(f"lexdb with its learned weights takes {seconds:.1f} s and {peak:.2f} GB")
    cost = measure([*command, "--combine", "agreement"])
    cells: Cells = [[] for _ in range(gold)]
    with lexdb.connect(db) as lexicon:
        for row in lexicon.sql(GOLD_LINKS.format(corpus=kftt.CORPUS, before=pairs - gold)):
            cell = row["source_position"] - 1, row["target_position"] - 1
            cells[row["segment"] - 1 - pairs].append(cell)
    return cells, *cost


def run_peer(name: str, pairs: Sequence[tuple[str, str]], gold: int) -> tuple[Cells, float, float]:
    with tempfile.TemporaryDirectory() as folder:
        for lang, lines in zip(("ja", "en"), zip(*pairs, strict=True), strict=True):
            # As numbers, because the peers would take the token U+3000 for a space.
            ids: dict[str, int] = {}
            with Path(folder, lang).open("w") as file:
                for line in lines:
                    tokens = filter(None, line.split(" "))
                    print(*(ids.setdefault(token, len(ids)) for token in tokens), file=file)
        cost = measure([sys.executable, "-c", PEERS[name]], folder)
        if Path(folder, "combined").exists():
            return read_cells(Path(folder, "combined"), gold), *cost
        ways = [as_links(read_cells(Path(folder, way), gold)) for way in ("forward", "backward")]
        return as_cells(symmetrize(ways[0], ways[1], "grow-diag-final-and")), *cost


def report(name: str, gold: Cells, cells: Cells, seconds: float, peak: float) -> None:
    def score(lines: slice) -> Scores:
        return score_links(as_links(cells[lines]), as_links(gold[lines]))

    whole, odd, even = score(slice(None)), score(slice(0, None, 2)), score(slice(1, None, 2))
    shares = whole.precision, whole.recall, whole.aer, odd.aer, even.aer
    figures = "".join(f"{100 * share:10.1f}" for share in shares)
    print(f"{name:12}{figures}{seconds:10.1f}{peak:10.2f}", flush=True)


def measure_kyoto(db: str, data: Path) -> None:
    with lexdb.connect(db) as lexicon:
        if all(each.corpus != "kyoto" for each in lexicon.status()):
            lexicon.import_corpus(
                [data / path for path in harness.CORPORA["kyoto"]], corpus="kyoto"
            )
    seconds, peak = measure(align_command(db, "kyoto"))
    print(f"lexdb on all of Kyoto: {seconds:.1f} s, {peak:.2f} GB")


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--peer-pairs", type=int, help="a trial: the peers get only N more pairs")
    parser.add_argument("--kyoto", action="store_true", help="also time lexdb on all of Kyoto")
    parser.add_argument("--kyoto-db", help="the database for --kyoto, if not that of --db")
    arguments = parser.parse_args()
    gold = read_cells(arguments.data / "kftt-align/dev.links")
    scored = kftt.gold_pairs(arguments.data)
    training = kftt.training_pairs(arguments.data)
    pairs = len(training) + len(gold)
    print(f"{pairs:,} pairs; {harness.machine()}")
    if arguments.peer_pairs is not None:
        training = training[: arguments.peer_pairs]
        print(f"the peers get only {len(training) + len(gold):,}, so their figures do not compare")
    heads = "precision", "recall", "AER", "odd", "even", "seconds", "GB"
    print(" " * 12 + "".join(f"{head:>10}" for head in heads))
    with harness.database(arguments.db) as db:
        kftt.import_corpus(db, arguments.data)
        report("agreement", gold, *run_lexdb(db, pairs, len(gold)))
        for name in PEERS:
            report(name, gold, *run_peer(name, training + scored, len(gold)))
        if arguments.kyoto:
            measure_kyoto(arguments.kyoto_db or db, arguments.data)


if __name__ == "__main__":
    main()
