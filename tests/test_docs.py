import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
GENERATOR = runpy.run_path(str(ROOT / "docs" / "generate.py"))


@pytest.mark.parametrize("page", GENERATOR["PAGES"])
def test_the_references_are_current(page):
    written = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert written == GENERATOR["PAGES"][page](), "run python docs/generate.py"


def test_every_command_has_an_example_and_explains_its_options():
    for name, command in GENERATOR["commands"]():
        assert f"Example: {name}" in command.help
        assert all(parameter.help for parameter in command.params), name


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(
            r"\]\(([\w./-]+\.(?:md|png))[#)]", page.read_text(encoding="utf-8")
        ):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
