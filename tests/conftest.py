"""One PostgreSQL server for the whole run, and a database in it for each test that writes.

The server is an embedded one, or the one at LEXDB_TEST_DB, whose role must have CREATEDB.
"""

import gc
import json
import os
import runpy
import subprocess
import sys
import uuid
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from hypothesis import settings
from lexdb.cli import main

import lexdb
from lexdb.jobs.engine.workers import count_workers
from lexdb.store.embedded import EmbeddedServer

TESTS = Path(__file__).parent
EXAMPLES = TESTS.parent / "examples"

PAIRS = """\
ja\ten
猫が魚を食べた。\tThe cat ate a fish.
犬が肉を食べた。\tThe dog ate meat.
猫が水を飲んだ。\tThe cat drank water.
犬が水を飲んだ。\tThe dog drank water.
"""

# These files run first: those whose kernels others need, then the long ones.
FIRST = """
jobs/test_cluster mt/test_decoder store/test_embedded mt/test_patterns
store/test_embedded_recovery methods/test_names mt/test_nist_ribes_meteor mt/test_impact
mt/test_mert mt/test_ngrams mt/test_translate safety/test_crashes safety/test_backups
docs/test_help_examples jobs/test_links jobs/test_runner safety/test_resuming jobs/test_choose
safety/test_upgrades safety/test_releases review/test_review jobs/test_terms mt/test_post_edit
"""

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since tests often wait for a server or for a kernel."""
    return count_workers(None) + 1


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "_built" in item.fixturenames:
            item.add_marker("built")
    ranks = {TESTS / f"{name}.py": rank for rank, name in enumerate(FIRST.split())}
    items.sort(key=lambda item: ranks.get(item.path, len(ranks)))


@pytest.fixture(scope="module", autouse=True)
def _quick_collections():
    """Each job collects garbage, and need not search all the libraries that the tests load."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def _no_default_database(monkeypatch, tmp_path):
    """A test that forgets --db must not reach the user's own lexicon."""
    monkeypatch.setenv("LEXDB_DB", str(tmp_path / "default"))


@pytest.fixture(scope="session", autouse=True)
def _no_default_cache(tmp_path_factory):
    """Nor may any test reach the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LEXDB_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("LEXDB_COMPILE_NOTE", "0")  # which test has to compile is chance
        yield


@pytest.fixture(scope="session")
def server_url(tmp_path_factory):
    if url := os.environ.get("LEXDB_TEST_DB"):
        yield url
        return
    server = EmbeddedServer(tmp_path_factory.mktemp("server") / "db")
    url = server.start()
    with psycopg.connect(url, autocommit=True) as admin:  # no test cuts the power
        admin.execute("ALTER SYSTEM SET fsync = off")
        admin.execute("SELECT pg_reload_conf()")
    yield url
    server.stop()


@contextmanager
def _database(server_url, template=None, options="ENCODING 'UTF8'"):
    name = f"lexdb_test_{uuid.uuid4().hex}"
    parts = urlsplit(server_url)
    source = urlsplit(template).path[1:] if template else "template0"
    with psycopg.connect(server_url, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {source} {options}")
        yield f"postgresql://{parts.netloc}/{name}?{parts.query}".rstrip("?")
        try:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
        except psycopg.errors.InsufficientPrivilege:  # to end autovacuum, which yields by itself
            admin.execute(f"DROP DATABASE {name}")


@pytest.fixture(scope="session")
def database_with(server_url):
    """An empty database, made with other options of CREATE DATABASE, for a `with` block."""
    return lambda options: _database(server_url, options=options)


@pytest.fixture(scope="session")
def _migrated(server_url):
    with _database(server_url) as url:
        lexdb.connect(url).close()
        yield url


@pytest.fixture
def empty_url(server_url, request):
    """A database that lexdb has never seen, unless `lexicon` would at once make its tables."""
    template = request.getfixturevalue("_migrated") if "lexicon" in request.fixturenames else None
    with _database(server_url, template) as url:
        yield url


@pytest.fixture(scope="module")
def module_url(server_url):
    """An empty database that the tests of one module share."""
    with _database(server_url) as url:
        yield url


@pytest.fixture
def lexicon(empty_url):
    """A lexicon with no corpus."""
    with lexdb.connect(empty_url) as opened:
        yield opened


@pytest.fixture(scope="session")
def kernels_called():
    """By the build of the example corpus, once that is done."""
    return set()


@pytest.fixture(scope="session")
def _built(server_url, kernels_called):
    recording = runpy.run_path(str(TESTS / "record_kernels.py"))["recording"]
    with _database(server_url) as url:
        with lexdb.connect(url) as opened, recording() as called:
            opened.build(EXAMPLES / "everyday.tsv", corpus="everyday", workers=1)
        kernels_called.update(called)
        yield url


@pytest.fixture(scope="session")
def everyday_url(server_url, _built):
    """The example corpus, built. Tests only read it."""
    with _database(server_url, _built) as url:
        yield url


@pytest.fixture(scope="session")
def everyday(everyday_url):
    with lexdb.connect(everyday_url) as opened:
        yield opened


@pytest.fixture
def copy_url(server_url, _built):
    """A copy of the built example corpus, for a test to change."""
    with _database(server_url, _built) as url:
        yield url


@pytest.fixture(scope="module")
def module_copy_url(server_url, _built):
    """A copy that the tests of one module share."""
    with _database(server_url, _built) as url:
        yield url


@pytest.fixture
def copy(copy_url):
    with lexdb.connect(copy_url) as opened:
        yield opened


@pytest.fixture
def write(tmp_path):
    def write_file(name, text):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return write_file


@pytest.fixture
def pairs(write):
    return write("pairs.tsv", PAIRS)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys, monkeypatch):
    """Run the command line in this process."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["lexdb", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """Start the command line as a process of its own. It is ended with the test."""
    processes = []

    def start(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        call = [sys.executable, "-m", "lexdb.cli", *map(str, arguments)]
        processes.append(subprocess.Popen(call, **{**pipes, **options}))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        with process:  # closes its pipes, and waits
            pass
