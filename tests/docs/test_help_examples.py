"""The example in each command's help works as it is printed, on the files in examples/."""

import re
import runpy
import shlex
from pathlib import Path

import pytest
from lexdb.cli.help import split_help

import lexdb.web

ROOT = Path(__file__).parents[2]
COMMANDS = runpy.run_path(str(ROOT / "docs" / "generate.py"))["commands"]
HELP = {name.removeprefix("lexdb "): command.help for name, command in COMMANDS()}
OWN_SERVER = [name for name in HELP if name.startswith("db ")]

# Something that each example must show, where mere success would say little.
SHOWS = {
    "lookup": "shoot",
    "translations": "楽しみ",
    "keywords": "stir",
    "synonyms": "値段",
    "choose": "弾く",
    "transliterate": "エトムント・ヴァイス",
    "review log": "kitty",
    "mt translate": "写真",
    "mt post-edit": "He took his medicine.",
    "mt consensus": "He caught a cold last week.",
}


@pytest.fixture
def follow(command, monkeypatch, tmp_path):
    """Runs a command's example once, after the one that its help says it follows."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    done = set()

    def run(name):
        if name in done:
            return
        done.add(name)
        if earlier := re.search(r"follows that of `lexdb (.+)`", HELP[name]):
            run(earlier[1])
        example = split_help(HELP[name])[1]
        assert f"Example: {example}\n" in command(*name.split(), "--help").out
        outcome = command(*shlex.split(example)[1:])
        assert outcome.status == 0, f"{example}\n{outcome.err}"
        assert SHOWS.get(name, "") in outcome.out, example

    return run


def test_the_examples_work_in_one_database(follow, monkeypatch, copy_url):
    monkeypatch.setenv("LEXDB_DB", copy_url)
    served = []  # the example's port may be taken
    monkeypatch.setattr(lexdb.web, "serve", lambda *_, port, **__: served.append(port))
    for name in HELP:
        if name not in OWN_SERVER:
            follow(name)
    assert served == [8080]


def test_the_examples_for_the_server(follow, command, monkeypatch, tmp_path):
    monkeypatch.setenv("LEXDB_DB", str(tmp_path / "db"))
    try:
        for name in sorted(OWN_SERVER, key="db stop".__eq__):
            follow(name)
    finally:
        for folder in ("db", "restored"):
            command("db", "stop", "--db", tmp_path / folder)
