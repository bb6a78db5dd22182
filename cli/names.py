"""Names."""

import typer

app = typer.Typer()
evaluate_app = typer.Typer()
