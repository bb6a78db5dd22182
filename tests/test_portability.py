"""What Windows lacks or does differently, as far as Linux can be made to show it."""

import io
import mimetypes
import ntpath
import os
import subprocess
import sys
import zipfile
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient
from lexdb.cli import wildcards

from lexdb.analysis.japanese.mecab import library as mecab
from lexdb.formats.corpora.documents.choosing import locate
from lexdb.formats.io import files
from lexdb.web import create_app, uploads

WITHOUT_UNIX = Path(__file__).with_name("without_unix")
# One process for all the commands, since most of their time goes on loading libraries.
COMMANDS = """
import shlex, sys
from lexdb.cli import main
for line in sys.argv[1:]:
    sys.argv = ["lexdb", *shlex.split(line)]
    try:
        main()
    except SystemExit as ended:
        print(f"[status {ended.code or 0}]", flush=True)
"""
SHARDS = """
from lexdb.jobs.corpus import reading
reading.SHARD_CHARACTERS = 50  # so that two workers have work
"""
IMPORTS = """
import importlib, pkgutil, lexdb.cli, lexdb.migrations
for package in lexdb, lexdb.cli, lexdb.migrations:
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if not module.name.endswith(("cli.__main__", "migrations.env")):  # which are programs
            print(importlib.import_module(module.name).__name__)
"""


@pytest.fixture
def without_unix(tmp_path):
    """Runs Python with the arguments, and gives the bytes of its output and its messages."""

    def run(*arguments, **variables):
        variables |= {"PYTHONPATH": str(WITHOUT_UNIX), "PYTHONWARNDEFAULTENCODING": "1"}
        variables |= {"STARTED_WITHOUT_UNIX": str(tmp_path / "started")}
        call, environment = [sys.executable, *arguments], os.environ | variables
        done = subprocess.run(call, cwd=tmp_path, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return done.stdout, done.stderr.decode()

    return run


@pytest.mark.built
def test_a_server_of_ones_own_needs_nothing_of_unix(without_unix, empty_url, pairs, write):
    write("words.csv", "猫缶,ネコカン\n")
    commands = [
        "--version",
        "build pairs.tsv -c pets --workers 2 --analyzer ja=mecab:words.csv --analyzer en=plain",
        "lookup 猫",
        "sql \"select '猫' as word, 1 as count\" --format csv",
        "export lexicon --format stardict -o pets.ifo",
        "export corpus -o pets.csv",
        "export corpus --format csv",
        "db backup pets.zip",
    ]
    out, said = without_unix("-c", SHARDS + COMMANDS + IMPORTS, *commands, LEXDB_DB=empty_url)
    *printed, modules = out.split(b"[status 0]\n")
    assert len(printed) == len(commands), said
    version, _, entry, rows, _, _, table, _ = printed
    assert version.startswith(b"lexdb ") and b"\r" not in version + entry
    assert "猫が魚を食べた。" in entry.decode().replace("[", "").replace("]", "")
    assert rows == "word,count\r\n猫,1\r\n".encode()
    assert table == pairs.with_name("pets.csv").read_bytes()
    assert table.count(b"\r") == table.count(b"\r\n") == 5
    assert "猫".encode() in pairs.with_name("pets.idx").read_bytes()
    assert zipfile.ZipFile(pairs.with_name("pets.zip")).testzip() is None
    assert pairs.with_name("started").read_text().count("workers.serving") == 2
    assert {b"lexdb.cli.watchdog", b"lexdb.store.embedded.account"} <= set(modules.split())


def test_the_embedded_server_says_what_to_use_instead(without_unix, tmp_path):
    commands = ["status", "db start", "db stop", "db url", r"lookup cat --db 'C:\lexicon'"]
    out, said = without_unix("-c", COMMANDS, *commands, LEXDB_DB="", XDG_DATA_HOME=str(tmp_path))
    assert out == b"[status 1]\n" * len(commands)
    (message,) = set(said.splitlines())
    assert all(cure in message for cure in ("WSL", "Docker", "--db postgresql://"))
    assert [path.name for path in tmp_path.iterdir()] == ["started"]


def test_only_file_names_are_expanded(command, write, tmp_path, monkeypatch):
    for name in "[a]1.en", "[a]2.en", "ref.en":
        write(name, "The cat sat on the mat.\n")
    monkeypatch.setattr(wildcards, "LEFT_TO_PROGRAMS", True)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    options = "--ref", "~/ref.en", "--lang", "en", "--metric", "bleu", "--format", "json"
    scored = command("mt", "score", "~/[a]?.en", *options)
    assert [row["system"] for row in scored.rows] == ["[a]1", "[a]2"]
    assert command("mt", "score", "*.de", *options).err == "lexdb: *.de: no such file or folder\n"
    values = {"text": ("*", "~")}
    wildcards.expand_files([SimpleNamespace(name="text", metavar="[TEXT]...")], values)
    assert values == {"text": ("*", "~")}


def test_names_of_files_have_slashes(monkeypatch):
    monkeypatch.setattr(files, "os", SimpleNamespace(fspath=os.fspath, sep=ntpath.sep))
    name = files.shown_name(PureWindowsPath(r"C:\texts\ja\guide\intro.docx"))
    assert name == "C:/texts/ja/guide/intro.docx"
    found = locate([SimpleNamespace(name=name)], ["C:\\texts\\ja\\", r"C:\texts\en"])
    assert found[name] == (0, "guide/intro.docx")
    upload = PureWindowsPath(r"C:\Temp\upload\a.tsv")
    assert uploads.without_folder(f"{upload}, C:/Temp/upload/a.tsv", upload) == "a.tsv, a.tsv"


def test_a_file_managers_litter_is_no_input(write, tmp_path):
    for name in "Thumbs.db", "desktop.ini", "text.txt":
        write(name, "x")
    with files.open_files([tmp_path]) as found:
        assert [file.path.name for file in found] == ["text.txt"]


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("D:terms.tsv", "D_terms.tsv"),
        ('"why?".txt. ', "_why__.txt"),
        ("Con.ja.txt", "_Con.ja.txt"),
        ("contract.txt", "contract.txt"),
    ],
)
def test_an_upload_gets_a_name_that_windows_takes(sent, kept):
    assert uploads._for_windows(sent) == kept


def test_scripts_are_served_as_scripts_whatever_the_system_says(tmp_path):
    mimetypes.add_type("text/plain", ".js")
    client = TestClient(create_app(tmp_path), "http://localhost")
    assert client.get("/static/search.js").headers["content-type"].startswith("text/javascript")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_a_piped_query_is_read_in_unicode_or_the_code_page(monkeypatch, encoding):
    from lexdb.cli.search.sql import _standard_input

    piped = io.BytesIO("select '写真'".encode(encoding))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped, "cp932"))
    assert _standard_input() == "select '写真'"


def test_mecabs_compiler_is_looked_for_in_its_dll(write):
    extension = write("_MeCab.pyd", "")
    assert mecab._library(extension) == str(extension)
    dll = write("libmecab.dll", "")
    assert mecab._library(extension) == str(dll)
