"""Headless Chromium, and the pages of a copy of the example corpus."""

import shutil
import socket
import threading

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from lexdb.web import create_app

NAMES = ("chromium", "chromium-browser", "google-chrome")
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, NAMES)), None)
    if path is None:
        pytest.fail(f"these tests need one of {', '.join(NAMES)} on PATH", pytrace=False)
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def base(copy_url):
    """The address of a server in this process, which starts far sooner than the command."""
    server = uvicorn.Server(uvicorn.Config(create_app(copy_url), log_config=None, ws="none"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        server.should_exit = True
        thread.join()


@pytest.fixture
def visit(browser, base):
    """Opens a page. A script's error, a blocked style or a request elsewhere fails the test."""
    contexts, problems = [], []

    def logged(message):
        if "Content Security Policy" in message.text:
            problems.append(message.text)

    def open_page(path, **options):
        contexts.append(browser.new_context(base_url=base, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: problems.append(error))
        page.on("console", logged)
        page.on("request", lambda sent: sent.url.startswith(base) or problems.append(sent.url))
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
