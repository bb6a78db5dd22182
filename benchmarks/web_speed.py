"""The time of an entry page over HTTP, for one client and for twenty at once on loopback.

    python -m benchmarks.web_speed DATA [--corpus NAME] [--db FOLDER] [--words N] [--built]

The words are nouns, verbs and adjectives of both languages, seen five times or more. They are drawn
by frequency, as a reader would meet them, and evenly. No entry is asked for twice. The stylesheet
shows what HTTP alone costs.
"""

import random
import re
import statistics
import subprocess
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import quote

import httpx

import lexdb
from benchmarks import harness

CLIENTS = 20
WORDS = """
    SELECT lemma, sum(w.count)::int AS count
    FROM lexdb_store.words w JOIN lexdb_store.corpora c ON c.id = w.corpus_id
    WHERE c.name = %s AND upos IN ('NOUN', 'VERB', 'ADJ') AND w.count >= 5 AND lemma !~ '^[.]+$'
    GROUP BY lemma ORDER BY lemma
"""

Timing = tuple[float, str, bool]  # milliseconds, the path, and whether it was answered


@contextmanager
def serving(db: str, corpus: str) -> Iterator[str]:
    command = [harness.LEXDB, "serve", "--db", db, "-c", corpus, "--port", "0", "--read-only"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            said = server.stderr.readline() if server.stderr else ""
            if not (url := re.search(r"http://\S+", said)):
                raise SystemExit(said)
            yield url[0]
        finally:
            server.terminate()


def fetch(url: str, paths: Sequence[str]) -> list[Timing]:
    timings = []
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
        for path in paths:
            began = time.perf_counter()
            try:
                answered = client.get(quote(path, safe="/?=")).status_code == 200
            except httpx.HTTPError:
                answered = False
            timings.append((1000 * (time.perf_counter() - began), path, answered))
    return timings


def report(name: str, timings: Sequence[Timing]) -> None:
    times, (slowest, path, _) = [each[0] for each in timings], max(timings)
    failed = [each[1] for each in timings if not each[2]]
    print(
        f"  {name:32} median {statistics.median(times):4.0f} ms, "
        f"95% {statistics.quantiles(times, n=20, method='inclusive')[-1]:4.0f} ms, "
        f"slowest {slowest:4.0f} ms ({path}); {len(failed)} errors in {len(times)}",
        *failed[:3],
    )


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", choices=harness.CORPORA, default="kyoto")
    parser.add_argument("--words", type=int, default=200, help="in each sample")
    parser.add_argument("--built", action="store_true", help="take the corpus as --db has it")
    arguments = parser.parse_args()
    corpus, size, draw = arguments.corpus, arguments.words, random.Random(0)
    print(harness.machine())
    with harness.database(arguments.db) as db:
        if not arguments.built:
            harness.build(db, arguments.data, corpus)
        with lexdb.connect(db) as lexicon:
            rows = lexicon.sql(WORDS, [corpus])
        # Sorting by these keys draws by frequency, without replacement.
        rows.sort(key=lambda row: draw.expovariate(row["count"]))
        paths = [f"/word/{row['lemma']}" for row in rows]
        met, crowd, rest = paths[: 2 * size : 2], paths[1 : 2 * size : 2], paths[2 * size :]
        typed = [f"/api/completions?q={row['lemma'][:2]}" for row in rows[:size]]
        with serving(db, corpus) as url, ThreadPoolExecutor(CLIENTS) as clients:
            fetch(url, rest[:3])
            print(f"{corpus}:")
            report("the stylesheet", fetch(url, ["/static/main.css"] * size))
            report("entries, by frequency", fetch(url, met))
            report("entries, evenly", fetch(url, draw.sample(rest[3:], size)))
            report("suggestions for two letters", fetch(url, typed))
            began = time.perf_counter()
            shares = clients.map(lambda n: fetch(url, crowd[n::CLIENTS]), range(CLIENTS))
            report(f"{CLIENTS} clients, by frequency", [each for one in shares for each in one])
            print(f"  together they got {size / (time.perf_counter() - began):.0f} pages a second")


if __name__ == "__main__":
    main()
