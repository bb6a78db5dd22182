"""`lexdb build` of a large corpus: each step's time and memory, and the database's size.

    python -m benchmarks.scale DATA [--corpus tanaka] [--release FOLDER | --tenth] [--pairs N]

`--release` first builds the same text with an earlier release, and `--tenth` first builds every
tenth document. The ratios are to that build. `--pairs` makes so many pairs from the corpus, as
`benchmarks/variation.py` describes.

Each build is one real command, with a new database whose server is running and an empty cache.
Numba's kernels are compiled beforehand, by a small build.

The import lasts until the first job begins. Jobs may run side by side, so their times need not add
up, and a job's other figures are of all that ran meanwhile.

`cores` is the CPU time of the command, its workers and the server, over the wall time. It is
sampled four times a second. An interval is `serial` if they kept under 1.5 cores busy, and so were
nearer to one than to two; waiting for the disk counts. The machine must be otherwise idle.

Memory is the highest sampled sum over the command and its workers, with shared pages counted once
(Linux's PSS). PostgreSQL's processes are summed apart. A GB is 10⁹ bytes.
"""

import gzip
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import psutil

from benchmarks import harness
from benchmarks.release import Release
from benchmarks.sampling import Sample, watch
from benchmarks.variation import Row, varied
from lexdb.store.connection import Database

WARM_UP_LINES = 2000
SERIAL_CORES = 1.5
ALL = "all"

_RUNS = """
    SELECT job, extract(epoch FROM started)::float8, extract(epoch FROM finished)::float8, rows
    FROM lexdb_store.runs WHERE job <> 'import' ORDER BY started
"""
_TABLES = """
    SELECT split_part(coalesce(pg_partition_root(oid), oid)::regclass::text, '.', 2),
           sum(pg_total_relation_size(oid))::int8, sum(pg_indexes_size(oid))::int8
    FROM pg_class WHERE relnamespace = 'lexdb_store'::regnamespace AND relkind = 'r'
    GROUP BY 1 ORDER BY 2 DESC
"""
_TOTALS = """
    SELECT (SELECT segments FROM lexdb_store.corpora), count(*), sum(count)::int8,
           pg_database_size(current_database())
    FROM lexdb_store.words WHERE count > 0
"""


@dataclass(frozen=True)
class Step:
    seconds: float
    cores: float
    serial: float
    memory: int
    server_memory: int
    rows: int

    @classmethod
    def of(cls, began: float, ended: float, rows: int, samples: Sequence[Sample]) -> "Step":
        within = [s for s in samples if s.ended > began and s.began < ended]
        shares = [min(s.ended, ended) - max(s.began, began) for s in within]
        cores = [s.cpu / (s.ended - s.began) for s in within]
        cpu = sum(share * busy for share, busy in zip(shares, cores, strict=True))
        serial = sum(s for s, busy in zip(shares, cores, strict=True) if busy < SERIAL_CORES)
        peaks = max(s.memory for s in within), max(s.server_memory for s in within)
        return cls(ended - began, cpu / sum(shares), serial / sum(shares), *peaks, rows)


@dataclass(frozen=True)
class Build:
    steps: dict[str, Step]
    tables: dict[str, tuple[int, int]]  # the bytes in all, and those of the indexes
    summary: str


def read_rows(files: Sequence[Path]) -> Iterator[Row]:
    for file in files:
        with gzip.open(file, "rt", encoding="utf-8", newline="\n") as lines:
            yield from (line.rstrip("\n").split("\t") for line in islice(lines, 1, None))


def write_rows(path: Path, like: Path, rows: Iterable[Row]) -> Path:
    """With the header of the file `like`."""
    with gzip.open(like, "rt", encoding="utf-8") as original:
        header = original.readline()
    sentences, pairs = (set[int](), set[int]()), 0
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(header)
        for row in rows:
            file.write("\t".join(row) + "\n")
            pairs += 1
            for seen, sentence in zip(sentences, row, strict=False):
                seen.add(hash(sentence))
    distinct = " and ".join(f"{len(seen):,}" for seen in sentences)
    print(f"{path.name}: {pairs:,} pairs, with {distinct} distinct sentences", flush=True)
    return path


def a_tenth(rows: Iterable[Row]) -> Iterator[Row]:
    """Where there are no documents, every tenth different sentence."""
    numbers: dict[str, int] = {}
    return (row for row in rows if numbers.setdefault(row[-1], len(numbers)) % 10 == 0)


def build(program: Release, file: Path, options: Sequence[str]) -> Build:
    program.run("db", "start")
    server = psutil.Process(int(Path(program.db, "pgdata/postmaster.pid").read_text().split()[0]))
    command = program.command("build", file, "-c", "scale", *options)
    with tempfile.TemporaryDirectory() as cache:
        environment = program.environment | {"LEXDB_CACHE": cache}
        with psutil.Popen(command, stdout=sys.stderr, env=environment) as process:
            samples = list(watch(process, server))
    if process.returncode:
        raise SystemExit(f"the build failed with status {process.returncode}")
    with Database.locate(program.db).connect() as connection:
        jobs = connection.execute(_RUNS).fetchall()
        tables = {name: (size, indexes) for name, size, indexes in connection.execute(_TABLES)}
        pairs, words, tokens, size = connection.execute(_TOTALS).fetchall()[0]
    began = samples[0].began
    whole = ALL, began, samples[-1].ended, sum(rows for *_, rows in jobs)
    spans = ("import", began, jobs[0][1], tokens), *jobs, whole
    steps = {name: Step.of(start, stop, rows, samples) for name, start, stop, rows in spans}
    tables[ALL] = size, sum(indexes for _, indexes in tables.values())
    summary = (
        f"{pairs:,} pairs, {tokens:,} tokens and {words:,} words; {size / tokens:.0f} bytes a "
        f"token; at most {max(s.temporary for s in samples) / 1e9:.2f} GB of temporary files"
    )
    return Build(steps, tables, summary)


def show(title: str, built: Build, earlier: Build | None) -> None:
    print(f"\n{title}: {built.summary}")
    heads = f"{'seconds':>9}{'cores':>7}{'serial':>8}{'GB':>7}{'server GB':>11}{'rows':>13}"
    print(f"{'step':22}{heads}" + (f"{'× time':>9}{'× memory':>10}" if earlier else ""))
    for name, s in built.steps.items():
        line = f"{name:22}{s.seconds:9.1f}{s.cores:7.2f}{s.serial:8.0%}{s.memory / 1e9:7.2f}"
        line += f"{s.server_memory / 1e9:11.2f}{s.rows:13,}"
        if earlier and (old := earlier.steps.get(name)):
            line += f"{s.seconds / old.seconds:9.2f}{s.memory / max(old.memory, 1):10.2f}"
        print(line)
    print(f"{'table':22}{'MB':>9}{'of which indexes':>18}" + (f"{'× size':>9}" if earlier else ""))
    for name, (size, indexes) in built.tables.items():
        if size >= built.tables[ALL][0] / 500:
            line = f"{name:22}{size / 1e6:9.1f}{indexes / 1e6:18.1f}"
            if earlier and name in earlier.tables:
                line += f"{size / earlier.tables[name][0]:9.2f}"
            print(line, flush=True)


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", choices=("tanaka", "kyoto-1", "kyoto"), default="kyoto")
    baseline = parser.add_mutually_exclusive_group()
    baseline.add_argument("--release", type=Path, help="the folder in which it is installed")
    baseline.add_argument("--tenth", action="store_true", help="compare with a tenth of the text")
    parser.add_argument("--pairs", type=int, help="make so many pairs from the corpus")
    parser.add_argument("--lines", type=int, help="a trial on the corpus's first so many pairs")
    parser.add_argument("--workers", help="for `lexdb build`; with 1, the jobs run in turn")
    arguments = parser.parse_args()
    if arguments.db and ("://" in arguments.db or any(Path(arguments.db).glob("*"))):
        parser.error("--db takes a new or empty folder, which keeps the last database")
    files = [arguments.data / path for path in harness.CORPORA[arguments.corpus]]
    options = ["--workers", arguments.workers] if arguments.workers else []

    def rows() -> Iterator[Row]:
        real = islice(read_rows(files), arguments.lines)
        return islice(varied(list(real)), arguments.pairs) if arguments.pairs else real

    print(f"{harness.machine()}, {psutil.virtual_memory().total / 1e9:.0f} GB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        text = write_rows(Path(folder, "all.tsv"), files[0], rows())
        builds = [("today's code", None, text, arguments.db)]
        if arguments.release:
            builds.insert(0, ("the release", arguments.release, text, None))
        if arguments.tenth:
            tenth = write_rows(Path(folder, "tenth.tsv"), files[0], a_tenth(rows()))
            builds.insert(0, ("a tenth", None, tenth, None))
        few = islice(read_rows(files), min(WARM_UP_LINES, arguments.lines or WARM_UP_LINES))
        warm_up = write_rows(Path(folder, "warm-up.tsv"), files[0], few)
        for code in {code for _, code, _, _ in builds}:
            with harness.database(None) as db:
                Release(code, db).run("build", warm_up, "-c", "warm-up")
        earlier = None
        for title, code, file, kept in builds:
            with harness.database(kept) as db:
                built = build(Release(code, db), file, options)
            show(title, built, earlier)
            earlier = built


if __name__ == "__main__":
    main()
