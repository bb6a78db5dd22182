"""The `db` commands: the server, upgrades and backups."""

from typing import Annotated

import typer

from .options import Db, open_lexicon
from .output import tell

app = typer.Typer()
db_app = typer.Typer(no_args_is_help=True, help="The database and its server.")


@db_app.command()
def url(context: typer.Context, db: Db = None) -> None:
    """Print a URL for psql and other clients.

    Example: lexdb db url
    """
    print(open_lexicon(context, db).url())


@db_app.command()
def start(
    context: typer.Context,
    port: Annotated[
        int | None,
        typer.Option(
            "--port", metavar="N", min=1, max=65535, help="Listen on loopback too, with a password."
        ),
    ] = None,
    db: Db = None,
) -> None:
    """Start the embedded server, and print its URL.

    Example: lexdb db start
    """
    print(open_lexicon(context, db).start(port))


@db_app.command()
def stop(context: typer.Context, db: Db = None) -> None:
    """Stop the embedded server.

    Example: lexdb db stop
    """
    stopped = open_lexicon(context, db).stop()
    tell("The server has stopped." if stopped else "The server was not running.")


@db_app.command()
def upgrade(context: typer.Context, db: Db = None) -> None:
    """Migrate the database to this version's format.

    Example: lexdb db upgrade
    """
    before, after = open_lexicon(context, db).upgrade()
    if before == after:
        tell(f"The database is up to date (format {after}).")
    else:
        tell(f"The database now has format {after}" + (f"; it had {before}." if before else "."))


app.add_typer(db_app, name="db")
