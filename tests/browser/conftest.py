"""Headless Chromium, and `lexdb serve` on a copy of the example corpus."""

import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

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
def visit(browser, copy_url, spawn):
    """Opens a page. A script's error, a blocked style or a request elsewhere fails the test."""
    server = spawn("serve", "--db", copy_url, "--port", 0)
    base = re.search(r"http://\S+", server.stderr.readline())[0]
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
