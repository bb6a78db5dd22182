"""The time of an import beside the bare analysers', and of the jobs after it.

    python -m benchmarks.build_speed DATA [--corpus tanaka] [--db FOLDER]

The bare analysers are lexdb's own, on as many processes and over the same shards, with the text
already in memory and the tokens thrown away. The import and the jobs are whole `lexdb` processes,
against a running server. Numba's kernels are compiled beforehand, as they are after a first build.
"""

import time
from collections.abc import Sequence
from pathlib import Path

import lexdb
from benchmarks import harness
from lexdb.analysis import choose_analyzer, load_analyzer
from lexdb.formats.records import ReadOptions, Segment
from lexdb.jobs.importing.reading import read_sources
from lexdb.jobs.workers import count_workers, map_in_processes


def analyze(shard: Sequence[Segment]) -> int:
    tokens = 0
    for lang in ("ja", "en"):
        texts = [s.sentences[lang].text for s in shard if lang in s.sentences]
        tokens += sum(map(len, load_analyzer(choose_analyzer(lang)).analyze(texts)))
    return tokens


def main() -> None:
    parser = harness.argument_parser(__doc__)
    parser.add_argument("--corpus", choices=harness.CORPORA, default="tanaka")
    arguments = parser.parse_args()
    files = [arguments.data / path for path in harness.CORPORA[arguments.corpus]]
    shards = list(read_sources(files, ReadOptions(), {}, lexdb.Progress()).shards)

    began = time.perf_counter()
    # Named through its module, since the workers do not run this one as their main script.
    from benchmarks.build_speed import analyze as step

    tokens = sum(map_in_processes(step, shards, count_workers(None)))
    bare = time.perf_counter() - began

    with harness.database(arguments.db) as db, lexdb.connect(db) as lexicon:
        if lexicon.sql("SELECT FROM corpora WHERE corpus = %s", [arguments.corpus]):
            parser.error(f"{db} already has a corpus {arguments.corpus}")
        lexicon.build(Path(__file__).parent.parent / "examples/everyday.tsv", corpus="warm-up")
        lexicon.drop("warm-up")
        place = ["-c", arguments.corpus, "--db", db]
        imported = harness.seconds([harness.LEXDB, "import", "corpus", *files, *place])
        jobs = harness.seconds([harness.LEXDB, "build", *place])
        runs = lexicon.sql(
            "SELECT job, extract(epoch FROM finished - started) AS seconds FROM runs"
            " WHERE corpus = %s AND job <> 'import' ORDER BY started",
            [arguments.corpus],
        )
    print(f"{arguments.corpus}: {tokens:,} tokens; {harness.machine()}")
    print(f"bare analysers  {bare:6.1f} s")
    print(f"import          {imported:6.1f} s  {imported / bare:.2f} × the analysers")
    print(f"all jobs        {jobs:6.1f} s  {jobs / imported:.2f} × the import")
    for run in runs:
        print(f"  {run['job']:14}{run['seconds']:6.1f} s")


if __name__ == "__main__":
    main()
