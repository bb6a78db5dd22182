"""Mt."""

import typer

app = typer.Typer()
