"""The first and later runs of a newly installed wheel, on the example corpus.

    python -m benchmarks.first_run [--release FOLDER] [--wheel FILE] [--rounds 3] [--no-mt]

The wheel is built from the files that git tracks, and uses this environment's libraries. The first
build also makes the database. A later one builds the same file as another corpus, and the two
installations take turns. CPU time leaves out the server's. `benchmarks/release.py` says how to
install a release; what it has compiled is not used.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from benchmarks import harness
from lexdb.methods.kernels import COMPILING

ROOT = Path(__file__).parents[1]
EVERYDAY = ROOT / "examples/everyday.tsv"
PIP = (sys.executable, "-m", "pip", "--quiet")
CHOOSE = ("choose", "play", "--in", "She plays the piano.")
TRANSLATE = ("mt", "translate", "She takes a photo.", "--from", "en", "--to", "ja")


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu: float
    compiled: bool  # by its own word

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.cpu:6.1f} CPU s{'  says it compiles' * self.compiled}"


def timed(*command: object, **variables: object) -> Timing:
    environment = {name: str(value) for name, value in (os.environ | variables).items()}
    for name in "NUMBA_CACHE_DIR", "LEXDB_COMPILE_NOTE":
        environment.pop(name, None)
    began, before = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run([*map(str, command)], env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return Timing(time.perf_counter() - began, cpu, COMPILING in done.stderr)


def run(place: Path, *arguments: object) -> Timing:
    folders = {"PYTHONPATH": "packages", "LEXDB_DB": "db", "LEXDB_CACHE": "cache"}
    variables = {name: place / folder for name, folder in folders.items()}
    return timed(sys.executable, "-P", "-m", "lexdb.cli", *arguments, **variables)


def show(place: Path, what: str, timing: Timing) -> Timing:
    print(f"{place.name:9}{what:20}{timing}", flush=True)
    return timing


def install(place: Path, wheel: Path | None) -> None:
    if wheel is None:
        source = place / "source"
        tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True)
        for name in filter(None, tracked.split("\0")):
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, source / name)
        building = timed(*PIP, "wheel", "--no-deps", "--wheel-dir", place, source, PYTHONPATH="")
        show(place, "building the wheel", building)
        (wheel,) = place.glob("*.whl")
    timed(*PIP, "install", "--no-deps", "--target", place / "packages", wheel)


def compare_builds(places: list[Path], rounds: int) -> None:
    first = [show(p, "first build", run(p, "build", EVERYDAY, "-c", "first")) for p in places]
    turns = [[run(p, "build", EVERYDAY, "-c", f"later-{n}") for p in places] for n in range(rounds)]
    later = []
    for place, column in zip(places, zip(*turns, strict=True), strict=True):
        seconds = statistics.median(timing.seconds for timing in column)
        cpu = statistics.median(timing.cpu for timing in column)
        later.append(show(place, "later build", Timing(seconds, cpu, False)).seconds)
    print(f"first build: {first[0].seconds / later[0]:.2f} × a later one")
    if len(places) > 1:
        print(f"later build: {later[0] / later[1]:.2f} × the release's")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--release", type=Path, help="where an earlier release is installed")
    parser.add_argument("--wheel", type=Path, help="a wheel that is built already")
    parser.add_argument("--rounds", type=int, default=3, help="of later builds")
    parser.add_argument("--no-mt", action="store_true", help="leave out translation")
    arguments = parser.parse_args()
    if arguments.release and not (arguments.release / "lexdb").is_dir():
        parser.error(f"{arguments.release} has no folder lexdb")
    print(harness.machine())
    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:
        places = [today := Path(folder, "today")]
        install(today, arguments.wheel)
        if arguments.release:
            places.append(Path(folder, "release"))
            compiled = shutil.ignore_patterns("*.nb[ic]")
            shutil.copytree(arguments.release, places[1] / "packages", ignore=compiled)
        for place in places:
            servers.callback(run, place, "db", "stop")
        compare_builds(places, arguments.rounds)
        steps: dict[str, tuple[str, ...]] = {"first choose": CHOOSE, "later choose": CHOOSE}
        if not arguments.no_mt:
            steps["first mt train"] = "mt", "train"
            steps["first mt translate"] = steps["later mt translate"] = TRANSLATE
        for place in places:
            for what, command in steps.items():
                show(place, what, run(place, *command, "-c", "first"))


if __name__ == "__main__":
    main()
