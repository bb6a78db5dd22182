"""What an installation or an image would lack, although the checkout works."""

import re
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SETUPTOOLS = PYPROJECT["tool"]["setuptools"]


def lines(name):
    stripped = (line.strip() for line in (ROOT / name).read_text(encoding="utf-8").splitlines())
    return [line for line in stripped if line and not line.startswith("#")]


def test_every_data_file_is_shipped():
    patterns = ("*.py", *SETUPTOOLS["package-data"]["*"])
    files = [
        file
        for folder in SETUPTOOLS["package-dir"].values()
        for file in (ROOT / folder).rglob("[!.]*")
        if file.is_file() and not {"__pycache__", "_compiled"} & set(file.parts)
    ]
    assert files
    assert [file for file in files if not any(map(file.match, patterns))] == []


def needed_on(system, texts):
    machine = dict(zip(("sys_platform", "platform_machine"), system.split(), strict=True))
    requirements = map(Requirement, texts)
    return [each for each in requirements if not each.marker or each.marker.evaluate(machine)]


def test_constraints_are_plain_pins():
    pins = lines("constraints.txt")
    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+(; .+)?", pin)] == []


@pytest.mark.parametrize("system", ["linux x86_64", "win32 AMD64", "darwin arm64", "darwin x86_64"])
def test_every_dependency_is_pinned_within_its_range(system):
    listed = needed_on(system, lines("constraints.txt"))
    pins = {canonicalize_name(pin.name): str(pin.specifier).removeprefix("==") for pin in listed}
    assert len(pins) == len(listed)
    project = PYPROJECT["project"]
    texts = project["dependencies"] + project["optional-dependencies"]["dev"]
    for requirement in needed_on(system, texts):
        version = pins.get(canonicalize_name(requirement.name))
        assert version, f"add {requirement.name} to constraints.txt"
        assert version in requirement.specifier


def test_all_that_the_dependencies_bring_is_pinned():
    pinned = {canonicalize_name(pin.partition("==")[0]) for pin in lines("constraints.txt")}
    project = PYPROJECT["project"]
    waiting = [*map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"])]
    seen = set()
    while waiting:
        requirement = waiting.pop()
        for extra in ("", *requirement.extras):
            if (key := (canonicalize_name(requirement.name), extra)) not in seen:
                seen.add(key)
                needed = map(Requirement, requires(requirement.name) or ())
                waiting += (
                    r for r in needed if not r.marker or r.marker.evaluate({"extra": extra})
                )
    assert {name for name, _ in seen} - pinned == set()


def test_compose_publishes_ports_on_loopback_only():
    ports = [line for line in lines("docker-compose.yml") if re.match(r'- .*:\d+"?$', line)]
    assert ports
    assert all(port.startswith('- "127.0.0.1:') for port in ports)


def test_compose_takes_the_password_from_the_environment_and_keeps_it_out_of_the_url():
    settings = dict(line.split(": ", 1) for line in lines("docker-compose.yml") if ": " in line)
    assert settings["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    assert settings["PGPASSWORD"] == settings["POSTGRES_PASSWORD"]
    assert settings["LEXDB_DB"] == "postgresql://lexdb@db:5432/lexdb"


@pytest.mark.parametrize(
    ("file", "line"),
    [
        ("docker-compose.yml", "- database:/var/lib/postgresql"),
        ("docker-compose.yml", "healthcheck:"),
        ("docker-compose.yml", "condition: service_healthy"),
        ("docker-compose.yml", "build: ."),
        ("Dockerfile", "USER lexdb"),
        ("Dockerfile", 'ENTRYPOINT ["lexdb"]'),
    ],
)
def test_container_files_have(file, line):
    assert line in lines(file)


def test_the_image_gets_the_source_and_nothing_else():
    everything, *rules = lines(".dockerignore")
    needed = {"pyproject.toml", "setup.py", "constraints.txt", PYPROJECT["project"]["readme"]}
    assert everything == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == needed | set(
        SETUPTOOLS["package-dir"].values()
    )
