"""`lexdb build` on a tenth of Kyoto and on all of it: time, memory and the database's size.

    python -m benchmarks.scale DATA [--db FOLDER] [--lines N]

The tenth is every tenth document. Each build is one real command, with a new database whose server
is running and an empty cache. Numba's kernels are compiled beforehand, as after a first build.

A step lasts until the next begins, so the times add up to the command's. Memory is the highest
sampled sum over the command and its workers, with shared pages counted once (Linux's PSS).
PostgreSQL's processes are summed apart. A GB is 10⁹ bytes.
"""

import gzip
import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import psutil

import lexdb
from benchmarks import harness

CORPUS = "kyoto"
WARM_UP_LINES = 2000
# Reading a process's memory takes time in proportion to it, so the pauses grow too.
LEAST_PAUSE, SAMPLING_SHARE = 0.25, 0.03

_RUNS = """
    SELECT job, extract(epoch FROM started)::float8, rows FROM runs
    WHERE job <> 'import' ORDER BY started
"""
_TABLES = """
    SELECT coalesce(pg_partition_root(oid), oid)::regclass::text, sum(pg_table_size(oid))::float8,
           sum(pg_indexes_size(oid))::float8
    FROM pg_class WHERE relnamespace = 'lexdb_store'::regnamespace AND relkind = 'r'
    GROUP BY 1 HAVING sum(pg_total_relation_size(oid)) >= 1e6
    ORDER BY sum(pg_total_relation_size(oid)) DESC
"""


@dataclass(frozen=True)
class Sample:
    time: float
    own: int
    server: int


@dataclass(frozen=True)
class Step:
    name: str
    seconds: float
    peak: int
    server_peak: int
    rows: int


def read_lines(files: Sequence[Path]) -> Iterator[bytes]:
    for file in files:
        with gzip.open(file) as lines:
            yield from islice(lines, 1, None)


def write_part(path: Path, files: Sequence[Path], lines: int | None, every: int = 1) -> Path:
    """Every so many documents of the first `lines` pairs."""
    numbers: dict[bytes, int] = {}
    with path.open("wb") as part:
        part.write(b"ja\ten\tdoc\n")
        for line in islice(read_lines(files), lines):
            if numbers.setdefault(line.rpartition(b"\t")[2], len(numbers)) % every == 0:
                part.write(line)
    return path


def memory(process: psutil.Process) -> int:
    """Of a process and all its descendants."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += member.memory_full_info().pss
    return total


def step(name: str, began: float, ended: float, samples: Sequence[Sample], rows: int) -> Step:
    # A step between two samples has the last one before it.
    within = [s for s in samples if began <= s.time <= ended]
    within = within or [s for s in samples if s.time < began][-1:]
    peaks = max(s.own for s in within), max(s.server for s in within)
    return Step(name, ended - began, *peaks, rows)


def build(lexicon: lexdb.Lexicon, db: str, files: Sequence[Path]) -> Iterator[Step]:
    """Each step as it ends, and then the whole."""
    server = psutil.Process(int(Path(db, "pgdata/postmaster.pid").read_text().split()[0]))
    command = [harness.LEXDB, "build", *map(str, files), "-c", CORPUS, "--db", db]
    samples: list[Sample] = []
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryFile("w+") as log:
        began, shown = time.time(), 0
        environment = os.environ | {"LEXDB_CACHE": cache}
        process = psutil.Popen(command, stdout=log, stderr=log, env=environment)
        try:
            while True:
                ended, now, cpu = process.poll() is not None, time.time(), time.process_time()
                if process.returncode:
                    log.seek(0)
                    raise SystemExit(f"the build failed ({process.returncode}):\n{log.read()}")
                samples.append(Sample(now, memory(process), memory(server)))
                runs = [("import", began, 0), *lexicon.sql(_RUNS).tuples()]
                stops = [start for _, start, _ in runs[1:]] + [now] * ended
                for (name, start, rows), stop in list(zip(runs, stops, strict=False))[shown:]:
                    if name == "import":
                        rows = lexicon.sql("SELECT sum(tokens)::int8 FROM corpora").tuples()[0][0]
                    yield step(name, start, stop, samples, rows)
                shown = len(stops)
                if ended:
                    break
                with suppress(psutil.TimeoutExpired):
                    process.wait(max(LEAST_PAUSE, (time.process_time() - cpu) / SAMPLING_SHARE))
        finally:
            if process.poll() is None:
                process.terminate()
                process.wait()
    rows = sum(rows for _, _, rows in runs)
    yield step("all", began, now, samples, rows)


def measure(title: str, db: str, files: Sequence[Path], earlier: Sequence[Step] = ()) -> list[Step]:
    """Print a build's figures, and their ratios to an earlier one's."""
    ratios = f"{'× time':>9}{'× memory':>10}{'× rows':>8}" if earlier else ""
    print(f"\n{title:14}{'seconds':>9}{'GB':>7}{'server GB':>11}{'rows':>13}{ratios}", flush=True)
    before, steps = {s.name: s for s in earlier}, []
    with lexdb.connect(db) as lexicon:
        for s in build(lexicon, db, files):
            steps.append(s)
            line = f"{s.name:14}{s.seconds:9.1f}{s.peak / 1e9:7.2f}{s.server_peak / 1e9:11.2f}"
            line += f"{s.rows:13,}"
            if old := before.get(s.name):
                line += f"{s.seconds / old.seconds:9.1f}{s.peak / max(old.peak, 1):10.1f}"
                line += f"{s.rows / max(old.rows, 1):8.1f}"
            print(line, flush=True)
        ((pairs, size),) = lexicon.sql(
            "SELECT max(segments), pg_database_size(current_database()) FROM corpora"
        ).tuples()
        print("The import's rows are tokens; those of all are the jobs'.")
        print(f"{pairs:,} pairs make a database of {size / 1e9:.2f} GB:")
        print(f"  {'table':20}{'MB':>8}{'indexes MB':>12}")
        for name, own, indexes in lexicon.sql(_TABLES).tuples():
            print(
                f"  {name.rpartition('.')[2]:20}{own / 1e6:8.0f}{indexes / 1e6:12.0f}", flush=True
            )
    return steps


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--lines", type=int, help="a trial on the first so many pairs")
    arguments = parser.parse_args()
    if arguments.db and ("://" in arguments.db or any(Path(arguments.db).glob("*"))):
        parser.error("--db takes a new or empty folder, which keeps the larger database")
    files = [arguments.data / path for path in harness.CORPORA[CORPUS]]
    print(f"{harness.machine()}, {psutil.virtual_memory().total / 1e9:.0f} GB", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        lines = min(WARM_UP_LINES, arguments.lines or WARM_UP_LINES)
        warm_up = write_part(Path(folder, "warm-up.tsv"), files, lines)
        tenth = write_part(Path(folder, "tenth.tsv"), files, arguments.lines, every=10)
        if arguments.lines:
            files = [write_part(Path(folder, "all.tsv"), files, arguments.lines)]
        with harness.database(None) as db:
            harness.seconds([harness.LEXDB, "build", warm_up, "-c", CORPUS, "--db", db])
        with harness.database(None) as db:
            earlier = measure("a tenth", db, [tenth])
        with harness.database(arguments.db) as db:
            measure("all", db, files, earlier)


if __name__ == "__main__":
    main()
