"""The `mt` group. Each of its commands has a file of its own."""

import typer

from . import mt_consensus, mt_correlate, mt_post_edit, mt_score, mt_train, mt_translate

app = typer.Typer()
mt_app = typer.Typer(no_args_is_help=True, help="Machine translation and its evaluation.")
for command in (mt_train, mt_translate, mt_post_edit, mt_score, mt_correlate, mt_consensus):
    mt_app.add_typer(command.app)
app.add_typer(mt_app, name="mt")
