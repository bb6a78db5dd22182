"""The program `lexdb` itself: its own options, and how it ends after an error."""

import errno
import io
import os
import sys
from typing import Annotated

import typer

import lexdb
from lexdb.memory import memory_errors

from .commands import Commands
from .interrupts import ending_on_interrupt
from .options import Db
from .render.output import tell

app = typer.Typer(
    name="lexdb",
    cls=Commands,
    help="From parallel text to a lexicon in PostgreSQL. To begin:\n\n\b\n"
    "  lexdb build examples/everyday.tsv -c everyday\n"
    "  lexdb lookup 撮る -c everyday\n"
    "  lexdb serve",
    epilog="`lexdb COMMAND --help` gives a command's options and an example.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lexdb {lexdb.__version__}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    db: Db = None,
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    context.obj = db


def _prepare_streams() -> None:
    """A terminal keeps its own encoding. A file or a pipe gets the same bytes on every system."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            if stream.isatty():
                stream.reconfigure(errors="replace")
            else:
                stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    if sys.platform == "win32":
        import colorama

        colorama.just_fix_windows_console()  # which otherwise prints colours as escape sequences


def _reader_is_gone(error: OSError) -> bool:
    """As after `| head`. Windows reports that as an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or (on_windows and not sys.stdout.isatty())


def run() -> None:
    _prepare_streams()
    try:
        try:
            with memory_errors(), ending_on_interrupt():
                app(prog_name="lexdb", windows_expand_args=False)
        finally:
            sys.stdout.flush()
    except lexdb.LexdbError as error:
        tell(f"lexdb: {error}", "red")
        sys.exit(2 if isinstance(error, lexdb.UsageError) else 1)
    except OSError as error:
        if not _reader_is_gone(error):
            place = f"{error.filename}: " if error.filename else ""
            tell(f"lexdb: {place}{error.strerror or error}", "red")
        # Python would try the failed write again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
