"""Freezes a backup with rows in every table: `python tests/safety/record_backup.py`.

Its text comes from examples/, and so is model-written.
"""

import os
import shlex
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from lexdb.cli import app

import lexdb
from lexdb.store.backups.archive import opening
from lexdb.store.schema import REVISION

HERE = Path(__file__).resolve().parent
PAIRS = 40
CORRECTIONS = 100  # the fewest on which a post-editor is tuned
THESAURUS = ["Aa01A01= photo picture", "Aa01A02= camera"]  # its codes link the groups
STEPS = """
build pairs.tsv -c photos
mt train -c photos
mt tune held-out.tsv -c photos --from en --rounds 1
mt post-edit -c editor --drafts drafts.en --corrections corrections.en
mt correlate mt/systems --ref mt/reference.en --lang en --human mt/adequacy.tsv -m chrf -c trial
import trees trees-ja.ssg trees.ssg --langs ja,en -c bank
import dictionary glossary.tsv --name glossary
import thesaurus thesaurus.txt --name thesaurus --langs en
review add translation 写真 snapshot -c photos
review accept collocation 写真 撮る -c photos
review undo -c photos
import corpus held-out.tsv -c changed --meta year=2021
corpus edit 1 --lang en --text Edited. -c changed
corpus exclude 2 -c changed
corpus subset part --where year=2021 -c changed
"""


def make_backup(folder):
    """Files are given by relative names, so that no row holds a path of this machine."""
    work = shutil.copytree(HERE.parents[1] / "examples", folder / "examples")
    lines = (work / "everyday.tsv").read_text(encoding="utf-8").splitlines()
    english = sorted({line.split("\t")[1] for line in lines[1:]})
    short = sorted(english, key=len)[:CORRECTIONS]
    files = {
        "pairs.tsv": lines[: 1 + PAIRS],
        "drafts.en": [line.replace(" the ", " teh ") for line in short],
        "corrections.en": short,
        "thesaurus.txt": THESAURUS,
    }
    for name, content in files.items():
        (work / name).write_text("\n".join(content), encoding="utf-8")
    os.environ.update(LEXDB_DB=str(folder / "db"), LEXDB_REVIEWER="example", PGTZ="UTC")
    lexicon = lexdb.Lexicon()
    try:
        with chdir(work):
            for step in STEPS.strip().splitlines():
                app(shlex.split(step), standalone_mode=False)
        return lexicon.backup(folder / "backup.zip").file
    finally:
        lexicon.stop()


def empty_tables(path):
    with opening(path) as (_, manifest):
        return {p.table for p in manifest.parts} - {p.table for p in manifest.parts if p.rows}


if __name__ == "__main__":
    target = HERE / f"format-{REVISION}.zip"
    if target.exists():
        sys.exit(f"{target.name} is already recorded, and never changes.")
    with TemporaryDirectory() as scratch:
        Path(scratch).chmod(0o755)  # root's server runs as another user
        backup = make_backup(Path(scratch))
        if empty := empty_tables(backup):
            sys.exit(f"Add STEPS that fill {', '.join(sorted(empty))}. Nothing was recorded.")
        shutil.copyfile(backup, target)
