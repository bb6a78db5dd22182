import re
import signal
import socket

import httpx
import psycopg
import pytest

from lexdb import LexdbError
from lexdb.web import server

REJECT = {"action": "reject", "kind": "translation", "word": "猫", "other": "cat"}
TOKEN = "a-token-for-this-test"


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_loopback_names_are_answered(client, host):
    assert client.get("/", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.test", "127.0.0.1.other.test", "192.0.2.1", "[", ""])
def test_a_foreign_host_is_refused(client, host):
    page = client.get("/word/猫", headers={"Host": host})
    assert page.status_code == 400
    assert "--allow-host" in page.text
    assert "everyday" not in page.text


def test_further_names_can_be_allowed(site, everyday_url):
    client = site(everyday_url, allow_hosts=["Lexicon.test", "0.0.0.0"])
    statuses = {"lexicon.test:80": 200, "192.0.2.1": 200, "other.test": 400}
    assert {h: client.get("/", headers={"Host": h}).status_code for h in statuses} == statuses


def test_only_our_own_origin_may_write(site, copy_url, copy):
    client = site(copy_url)
    for headers in (
        {"Origin": "http://other.test"},
        {"Origin": "http://127.0.0.1:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert client.post("/api/review", json=REJECT, headers=headers).status_code == 403
    assert client.post("/api/review", json=REJECT | {"note": "x" * 10**5}).status_code == 413
    assert not copy.review_log()
    client.post("/api/review", json=REJECT, headers={"Origin": "http://127.0.0.1"})
    assert [(row.action, row.other) for row in copy.review_log()] == [("reject", "cat")]


def test_read_only_has_no_buttons_and_takes_no_writes(site, copy_url, copy):
    client = site(copy_url, read_only=True)
    assert 'class="review"' not in client.get("/word/猫").text
    assert client.post("/api/review", json=REJECT).status_code == 403
    assert client.post("/api/review/undo", json={"id": 1}).status_code == 403
    assert not copy.review_log()


def test_a_token_is_needed_and_then_remembered(site, everyday_url):
    client = site(everyday_url, token=TOKEN)
    for path in ("/word/猫", "/word/猫?token=間違い", "/api/openapi.json"):
        assert client.get(path).status_code == 401
    assert client.post("/api/review", json=REJECT).status_code == 401
    assert client.get("/", headers={"Authorization": f"Bearer {TOKEN}"}).status_code == 200
    page = client.get(f"/word/猫?token={TOKEN}&more=1")
    assert (page.status_code, page.url.path, page.url.query) == (200, "/word/猫", b"more=1")
    assert "HttpOnly" in page.history[0].headers["set-cookie"]
    assert client.get("/word/犬").status_code == 200


@pytest.fixture
def _never_listen(monkeypatch):
    def stop(*_):
        raise LexdbError("it would listen")

    monkeypatch.setattr(server, "_listen", stop)


@pytest.mark.usefixtures("_never_listen")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--host", "0.0.0.0"], "add --read-only"),
        (["--host", "::"], "add --read-only"),
        (["--host", "0.0.0.0", "--token", ""], "add --read-only"),
        (["--host", "0.0.0.0", "--token", "short"], "12 or more"),
        (["--host", "0.0.0.0", "--read-only"], "it would listen"),
        (["--host", "0.0.0.0", "--token", TOKEN], "it would listen"),
        (["--timeout", "0"], "--timeout takes"),
        (["--port", "70000"], "--port takes"),
        (["-c", "nope"], "no corpus 'nope'"),
    ],
)
def test_what_is_checked_before_listening(command, everyday_url, options, message):
    outcome = command("serve", "--db", everyday_url, *options)
    assert outcome.status
    assert message in outcome.err


def test_a_port_in_use(command, everyday_url):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = command("serve", "--db", everyday_url, "--port", port)
    assert outcome.status == 1
    assert f"port {port} is in use" in outcome.err


def test_the_command_serves_on_loopback_until_interrupted(spawn, everyday_url):
    process = spawn("serve", "--db", everyday_url, "--port", 0)
    url = re.search(r"http://127\.0\.0\.1:\d+/", process.stderr.readline())[0]
    assert "cat" in httpx.get(f"{url}word/猫", trust_env=False, timeout=30).text
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=30)[1]
    assert process.returncode in (0, 130)


def test_a_query_is_stopped_at_the_time_limit(site, copy_url):
    client = site(copy_url, timeout=0.5)
    with psycopg.connect(copy_url) as blocker:
        blocker.execute("LOCK lexdb_store.words")
        page = client.get("/word/猫")
    assert page.status_code == 503
    assert "stopped after 0.5 s" in page.text
    assert client.get("/api/corpora").status_code == 200


@pytest.mark.parametrize("limit", [0, -1, 201, "all"])
def test_page_sizes_have_a_cap(client, limit):
    assert client.get(f"/api/completions?q=a&limit={limit}").status_code == 422


def test_corpus_text_stays_text(site, empty_url, lexicon, write):
    line = '猫は<script>alert(1)</script>です。\tA cat " onclick="x <img/src=x> \'.\n'
    lexicon.import_corpus(write("markup.tsv", "ja\ten\n" + line), corpus="markup")
    client = site(empty_url)
    for query in ("猫", "cat", "<script>alert(1)</script>", '" onclick="x', "<img/src=y>"):
        page = client.get("/", params={"q": query})
        assert not re.search('<script>|<img|" onclick="', page.text)
        assert "default-src 'none'" in page.headers["content-security-policy"]
    assert "&lt;script&gt;" in client.get("/word/猫").text


@pytest.mark.parametrize(
    "path", ["/word/", "/word/%00", "/word/%ff", "/word/猫?lang=?", "/word/猫?pos=%00", "/nope"]
)
def test_bad_addresses_get_a_page_that_says_so(client, path):
    page = client.get(path)
    assert page.status_code in (400, 404)
    assert 'class="error"' in page.text
