"""What each kind of worker costs: threads, local processes and a Dask cluster on loopback.

Each job is computed, and not published, in a process of its own. CPU time and memory (the peak
of the summed proportional set sizes) cover that process and all that it starts.
"""

import hashlib
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib import import_module
from typing import Any

import psutil

import lexdb
from benchmarks import harness
from benchmarks.sampling import memory
from lexdb.jobs import job_named
from lexdb.jobs.engine.context import JobContext
from lexdb.store.connection import Database
from lexdb.store.corpora import choose_corpus, list_corpora

JOBS = ("align", "collocations", "vectors", "synonyms", "expressions")
KINDS = ("threads", "processes", "cluster")


class Forced(JobContext):
    """Spreads every step in one way, whatever the job would choose."""

    kind = "threads"

    def spread(self, step: Any, shards: Any) -> Iterator[Any]:
        return (self.map if self.kind == "threads" else self.pool.spread)(step, shards)


@contextmanager
def scheduler(kind: str, workers: int) -> Iterator[str | None]:
    if kind != "cluster":
        yield None
        return
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as cluster:
        yield cluster.scheduler_address


def compute(db: str, corpus: str, job: str, kind: str, workers: int) -> None:
    """Prints the seconds that the job took, and a digest of its rows."""
    module, digest = import_module(f"lexdb.jobs.{job_named(job).module}"), hashlib.md5()
    with Database.locate(db).connect(False) as connection, scheduler(kind, workers) as address:
        found = choose_corpus(list_corpora(connection), corpus)
        with closing(Forced(connection, found, workers, lexdb.Progress(), address)) as ctx:
            ctx.kind, began = kind, time.perf_counter()
            for batches in module.run(ctx, module.Options()).values():
                for batch in batches:
                    for column in batch.values():
                        for part in getattr(column, "__dict__", {"": column}).values():
                            digest.update(
                                part.tobytes() if hasattr(part, "tobytes") else repr(part).encode()
                            )
            print(f"{time.perf_counter() - began:.1f} {digest.hexdigest()[:8]}")


def measure(command: list[str]) -> str:
    before, peak = resource.getrusage(resource.RUSAGE_CHILDREN), 0
    with psutil.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, memory([process, *process.children(recursive=True)]))
            time.sleep(1)  # reading the sizes is costly
        seconds, digest = process.stdout.read().split()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return f"{seconds:>8}{cpu:8.1f}{peak / 1e9:8.2f}  {digest}"


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--built", metavar="NAME", help="a built corpus, instead of kyoto-1")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--jobs", nargs="+", default=JOBS)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--one", nargs=2, metavar=("JOB", "KIND"), help="compute only this")
    arguments = parser.parse_args()
    corpus = arguments.built or "kyoto-1"
    if arguments.one:
        job, kind = arguments.one
        return compute(arguments.db, corpus, job, kind, arguments.workers)
    with harness.database(arguments.db) as db:
        if not arguments.built:
            harness.build(db, arguments.data, corpus)
        print(f"{harness.machine()}\n{'':24}{'seconds':>8}{'CPU':>8}{'GB':>8}  rows")
        for job in arguments.jobs:
            for kind in arguments.kinds:
                again = [sys.executable, "-m", "benchmarks.workers", *sys.argv[1:], "--db", db]
                print(f"{job:13}{kind:11}{measure([*again, '--one', job, kind])}", flush=True)


if __name__ == "__main__":
    main()
