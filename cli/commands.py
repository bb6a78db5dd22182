"""The list of commands. Only the one that is asked for is built, so that it starts quickly."""

from functools import cache
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from .help import Command

# The sections of the help, and in each the commands with the module whose `app` has them.
SECTIONS = {
    "Build a lexicon": {
        "build": "build.jobs",
        "import": "build.jobs",
        "pair": "build.pair",
        "run": "build.jobs",
        "links": "build.links",
        "corpus": "build.corpus",
        "status": "admin.status",
    },
    "Look words up": {
        "lookup": "lookup.words",
        "translations": "lookup.words",
        "collocations": "lookup.collocations",
        "synonyms": "lookup.synonyms",
        "diff": "lookup.collocations",
        "expressions": "lookup.expressions",
        "senses": "lookup.senses",
        "choose": "lookup.senses",
        "terms": "lookup.terms",
        "glossary": "lookup.glossary",
        "serve": "lookup.serve",
    },
    "Search the text": {
        "concordance": "search.concordance",
        "memory": "search.memory",
        "alignment": "search.alignment",
        "words": "search.words",
        "keywords": "search.keywords",
        "metadata": "search.metadata",
        "sql": "search.sql",
    },
    "Check and share": {
        "check": "curate.check",
        "review": "curate.review",
        "evaluate": "curate.evaluate",
        "export": "curate.export",
    },
    "Translation, names and trees": {
        "mt": "mt.commands",
        "transliterate": "mt.names",
        "grammar": "mt.names",
        "trees": "trees.commands",
    },
    "Look after the database": {
        "db": "admin.database",
        "drop": "admin.status",
    },
}
MODULES = {name: module for section in SECTIONS.values() for name, module in section.items()}


class Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(MODULES)

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name in MODULES:
            return _commands(MODULES[cmd_name])[cmd_name]
        # Typer suggests a similar name from these.
        self.commands = {name: self.get_command(ctx, name) for name in MODULES}
        return None

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, MODULES))
        for title, names in SECTIONS.items():
            summaries = (self.get_command(ctx, name).get_short_help_str(200) for name in names)
            with formatter.section(title):
                formatter.write_dl([*zip((n.ljust(width) for n in names), summaries, strict=True)])


@cache
def _commands(module: str) -> dict[str, Any]:
    holder = typer.Typer(rich_markup_mode=None, pretty_exceptions_enable=False)
    holder.add_typer(_with_help(import_module(f".{module}", __package__).app))
    return dict(typer.main.get_group(holder).commands)


def _with_help(app: Any) -> Any:
    for command in app.registered_commands:
        command.cls = Command
    for group in app.registered_groups:
        _with_help(group.typer_instance)
    return app
