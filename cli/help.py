"""How a command's --help looks."""

import inspect
import re
from typing import Any

from typer.core import TyperCommand

_RANGE = re.compile(r"(; )?(\d+<=)?x[<>]=\d+")


def split_help(text: str) -> tuple[str, str]:
    """The description, and the example as one line."""
    description, _, example = inspect.cleandoc(text).partition("Example: ")
    return description.strip(), example.strip().replace("\n", " ")


class Command(TyperCommand):
    """Shows arguments as they are declared, and no Python types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (p for p in self.params if p.param_type_name == "argument")
        return ["[OPTIONS]", *(str(argument.metavar) for argument in arguments)]

    def format_help_text(self, ctx: Any, formatter: Any) -> None:
        description, example = split_help(self.help or "")
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(description)
        formatter.write(f"\n  Example: {example}\n")  # unwrapped, so that it can be pasted

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                kind = parameter.param_type_name
                name = str(parameter.metavar) if kind == "argument" else record[0]
                meaning = _RANGE.sub("", record[1]).removesuffix("  []")
                sections.setdefault(f"{kind.title()}s", []).append((name, meaning))
        for title, rows in sorted(sections.items()):
            with formatter.section(title):
                formatter.write_dl(rows)
