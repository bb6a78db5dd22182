"""The command that serves the pages."""

import typer

app = typer.Typer()
