"""`faultbook serve` and `faultbook backup`."""

from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import options
from .running import Command, tell

if TYPE_CHECKING:
    from ..language.messages import Language

data_option = click.option(
    "--data",
    "folder",
    type=click.Path(path_type=Path),
    default="faultbook-data",
    show_default=True,
    metavar="DIR",
    help="The folder of the database.",
)


@click.command(cls=Command)
@data_option
@click.option("--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other computers in.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 takes a free one.")
@click.option("--url", default="", metavar="URL", help="The address that people use, such as that of a proxy.")
@click.option("--reset-password", is_flag=True, help="Print a link that sets a new password.")
@options.language_option
def serve(folder: Path, host: str, port: int, url: str, reset_password: bool, language: "Language") -> None:
    """Run courses in the browser.

    The first start prints a link that sets the instructor's password.
    """
    from ..web import server

    server.serve(folder, host, port, url=url, language=language.code, resets_password=reset_password, say=click.echo)


@click.command(cls=Command)
@data_option
@options.output_option
def backup(folder: Path, output: Path | None) -> None:
    """Copy the service's database, even while it runs.

    Without -o, or with a folder, the copy is named by the date and time.
    """
    from ..web.storage.database import back_up

    target = output or Path()
    if target.is_dir():
        target /= f"faultbook-{datetime.now():%Y-%m-%d-%H%M%S}.sqlite3"
    back_up(folder, target)
    tell(f"Wrote {target}")
