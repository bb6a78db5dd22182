"""Senses."""

import typer

app = typer.Typer()
