"""Writes the command and view references from the code: `python docs/generate.py`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer
from lexdb.cli import app
from lexdb.cli.help import split_help

from lexdb.store.views import declared_views

DOCS = Path(__file__).parent
NOTICE = "<!-- Written by docs/generate.py. -->"
SHARED = ("--db", "--corpus", "--format", "--bom", "--workers")

COMMANDS_INTRODUCTION = """\
Results go to standard output, and all else to standard error. The exit status is 0 when done, 1
when something is not found or refused, 2 for wrong usage and 130 after Ctrl-C. `--format json`
prints an array of objects. It, `tsv` and `csv` have all columns, where a table has the main ones.

These options mean the same wherever they are taken:
"""


def commands(group: Any = None, path: str = "lexdb") -> Iterator[tuple[str, Any]]:
    group = group or typer.main.get_command(app)
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if hasattr(command, "list_commands"):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def command_reference() -> str:
    shared: dict[str, str] = {}
    lines = []
    for name, command in commands():
        description, example = split_help(command.help)
        lines += ["", f"## {name}", "", description, "", f"    {example}", ""]
        listed = [p for p in command.params if not p.hidden]
        own = [_row(p) for p in listed if p.opts[0] not in SHARED]
        common = {p.opts[0]: _row(p) for p in listed if p.opts[0] in SHARED}
        shared = common | shared
        if own:
            lines += ["| Argument | Meaning | Default |", "|---|---|---|", *own]
        if common:
            lines += [""] * bool(own) + ["Also: " + ", ".join(f"`{o}`" for o in common) + "."]
    head = ["# Commands", "", NOTICE, "", COMMANDS_INTRODUCTION]
    head += ["| Option | Meaning | Default |", "|---|---|---|", *(shared[o] for o in SHARED)]
    return "\n".join(head + lines) + "\n"


def _row(parameter: Any) -> str:
    flags = [*parameter.opts, *parameter.secondary_opts] if parameter.opts[0][0] == "-" else []
    name = f"{', '.join(flags)} {parameter.metavar or ''}".strip() or parameter.name.upper()
    default = (
        "" if parameter.default in (None, "") or parameter.default is False else parameter.default
    )
    cells = (f"`{name}`", parameter.help, str(default))
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def view_reference() -> str:
    lines = ["# Views", "", NOTICE, ""]
    lines += ["Schema `lexdb`. The same comments are in the database: `\\d+ lexdb.tokens` in psql."]
    for view in declared_views().values():
        lines += ["", f"## {view.name}", "", view.comment, "", "| Column | Meaning |", "|---|---|"]
        for column in view.columns:
            lines.append(f"| `{column.name}` | " + column.comment.replace("|", r"\|") + " |")
    return "\n".join(lines) + "\n"


PAGES = {"commands.md": command_reference, "views.md": view_reference}

if __name__ == "__main__":
    for page, text in PAGES.items():
        (DOCS / page).write_text(text(), encoding="utf-8")
