"""An earlier release, installed in a folder of its own and run beside today's code.

git archive 39290de | tar -x -C SOURCE && pip install --no-deps --target FOLDER SOURCE
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.harness import CORPORA


@dataclass(frozen=True)
class Release:
    folder: Path | None  # None for today's code
    db: str

    @property
    def environment(self) -> dict[str, str]:
        return {**os.environ} | ({"PYTHONPATH": str(self.folder.absolute())} if self.folder else {})

    def command(self, *arguments: object) -> list[str]:
        return [sys.executable, "-P", "-m", "lexdb.cli", *map(str, arguments), "--db", self.db]

    def run(self, *arguments: object) -> str:
        command = self.command(*arguments)
        return subprocess.check_output(command, env=self.environment, encoding="utf-8")

    def build(self, data: Path, corpus: str, job: str | None = None) -> None:
        """Everything, or only as far as one job."""
        files = [data / path for path in CORPORA[corpus]]
        self.run(*(("import", "corpus") if job else ("build",)), *files, "-c", corpus)
        done = f"SELECT job FROM runs WHERE corpus = '{corpus}' AND status = 'done'"
        if job and {"job": job} not in self.sql(done):
            self.run("run", job, "-c", corpus)

    def sql(self, query: str) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = json.loads(self.run("sql", query, "--format", "json"))
        return rows


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--release", type=Path, required=True, help="where it is installed")
    parser.add_argument("--release-db", help="its database, to use and keep")


@contextmanager
def opened(arguments: argparse.Namespace) -> Iterator[Release]:
    if arguments.release_db:
        yield Release(arguments.release, arguments.release_db)
        return
    with tempfile.TemporaryDirectory() as folder:
        release = Release(arguments.release, folder)
        try:
            yield release
        finally:
            release.run("db", "stop")
