"""What all commands share: how --help looks, --bom beside every --format with CSV, wildcards."""

import inspect
import re
from functools import cache
from typing import Any

import typer
from typer.core import TyperCommand

from lexdb.formats.writing.rows import check_bom

from . import wildcards
from .options import BOM_HELP, Format
from .render.output import WITH_BOM

_RANGE = re.compile(r"(; )?(\d+<=)?x[<>]=\d+")


def split_help(text: str) -> tuple[str, str]:
    """The description, and the example as one line."""
    description, _, example = inspect.cleandoc(text).partition("Example: ")
    return description.strip(), example.strip().replace("\n", " ")


@cache
def _bom_option() -> Any:
    def declare(bom: bool = typer.Option(False, "--bom", help=BOM_HELP)) -> None: ...

    holder = typer.Typer(add_completion=False, rich_markup_mode=None)
    holder.command()(declare)
    return typer.main.get_command(holder).params[0]


class Command(TyperCommand):
    """Shows arguments as they are declared, and no Python types."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for index, each in enumerate(self.params, 1):
            if each.name == "format" and "csv" in (each.metavar or ""):
                self.params.insert(index, _bom_option())
                break

    def invoke(self, ctx: Any) -> Any:
        bom, format = ctx.params.pop("bom", False), ctx.params.get("format")
        to_file = ctx.params.get("output") or ctx.params.get("report")  # its name may say CSV
        if bom and format in (Format.table, Format.json) and not to_file:
            check_bom(format)
        if wildcards.LEFT_TO_PROGRAMS:
            wildcards.expand_files(self.params, ctx.params)
        before = WITH_BOM.set(bom)
        try:
            return super().invoke(ctx)
        finally:
            WITH_BOM.reset(before)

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
