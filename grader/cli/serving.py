"""`faultbook serve`, `faultbook backup` and `faultbook restore`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...derive.messages import Message
from . import options
from .running import Command, tell
from .speaking import said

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
@click.option("--open-practice", is_flag=True, help="Let anyone practise on the bundled assignments, at /practice.")
@options.language_option
def serve(
    folder: Path, host: str, port: int, url: str, reset_password: bool, open_practice: bool, language: "Language"
) -> None:
    """Run courses in the browser.

    The first start prints a link that sets the instructor's password.
    """
    from ..web import server

    def say(message: str) -> None:
        click.echo(said(message))

    server.serve(
        folder,
        host,
        port,
        url=url,
        language=language.code,
        resets_password=reset_password,
        say=say,
        has_open_practice=open_practice,
    )


@click.command(cls=Command)
@data_option
@options.output_option
def backup(folder: Path, output: Path | None) -> None:
    """Copy the service's database, even while it runs.

    Without -o, or with a folder, the copy is named by the date and time.
    """
    from ..web.storage.backups import back_up, dated_name

    target = output or Path()
    if target.is_dir():
        target /= dated_name()
    back_up(folder, target)
    tell(Message("Wrote {file}", file=str(target)))


@click.command(cls=Command)
@click.argument("file", type=click.Path(path_type=Path))
@data_option
def restore(file: Path, folder: Path) -> None:
    """Put a backup in place of the service's database.

    Stop the service first. The copy is checked, and the old database is set aside.
    """
    from ..web.storage import backups

    aside = backups.restore(file, folder)
    tell(Message("Restored {file} into {folder}.", file=str(file), folder=str(folder)))
    if aside:
        tell(Message("The database that was there is now {file}.", file=str(aside)))
