"""The list of commands. Only the one that is asked for is built, so that it starts quickly."""

from functools import cache
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

# Modules with an `app`, in the order of the help.
SUBJECTS = (
    "batch",
    "lookups",
    "concordance",
    "collocations",
    "synonyms",
    "expressions",
    "senses",
    "choices",
    "links",
    "terms",
    "names",
    "trees",
    "review",
    "serve",
    "mt",
    "evaluate",
    "export",
    "upkeep",
    "database",
)


class Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        self.commands = {n: c for subject in SUBJECTS for n, c in _commands(subject).items()}
        return list(self.commands)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        for subject in SUBJECTS:
            if cmd_name in _names(subject):
                return _commands(subject)[cmd_name]
        self.list_commands(ctx)  # for the suggestion of a similar name
        return self.commands.get(cmd_name)


def _app(subject: str) -> typer.Typer:
    app: typer.Typer = import_module(f".{subject}", __package__).app
    return app


def _names(subject: str) -> list[str | None]:
    app = _app(subject)
    commands = [c.name or getattr(c.callback, "__name__", "") for c in app.registered_commands]
    return [*commands, *(group.name for group in app.registered_groups)]


@cache
def _commands(subject: str) -> dict[str, Any]:
    holder = typer.Typer(rich_markup_mode=None, pretty_exceptions_enable=False)
    holder.add_typer(_app(subject))
    return dict(typer.main.get_group(holder).commands)
