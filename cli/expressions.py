"""The commands for fixed expressions."""

import typer

app = typer.Typer()
evaluate_app = typer.Typer()
